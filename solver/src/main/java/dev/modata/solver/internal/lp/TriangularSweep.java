package dev.modata.solver.internal.lp;

import java.util.Arrays;

/**
 * An order of the rows in which a factor is triangular, and substitution along it. A sparse vector
 * marks its entries in a bit set by rank, so that a solve costs little more than its products.
 */
final class TriangularSweep {
  /** Above this share of entries, marking them costs more than testing every row. */
  private static final double DENSE = 0.15;

  /** The rows by rank; -1 where a row has moved to the end. */
  private int[] order = new int[0];

  private int[] ranks = new int[0];
  private long[] marks = new long[0];
  private int length;

  /** Counts the rows and entries that solves have touched. */
  long work;

  void reset(int[] rows, int size, int room) {
    reserve(room);
    System.arraycopy(rows, 0, order, 0, size);
    for (int rank = 0; rank < size; rank++) {
      ranks[rows[rank]] = rank;
    }
    length = size;
  }

  private void reserve(int room) {
    if (order.length < room) {
      order = new int[room + room / 2];
      ranks = new int[order.length];
      marks = new long[order.length / 64 + 1];
    }
  }

  void moveToEnd(int row) {
    order[ranks[row]] = -1;
    ranks[row] = length;
    order[length++] = row;
  }

  int[] rows() {
    return Arrays.stream(order, 0, length).filter(row -> row >= 0).toArray();
  }

  void copyFrom(TriangularSweep other) {
    reserve(other.length);
    length = other.length;
    System.arraycopy(other.order, 0, order, 0, length);
    System.arraycopy(other.ranks, 0, ranks, 0, length);
  }

  /**
   * Solves in place. Each row's value is scaled by its inverse pivot, and then that multiple of its
   * line is taken from the rows that come after it.
   */
  void solve(SparseLines lines, double[] inverses, boolean forward, SparseVector vector) {
    if (vector.density > DENSE || vector.count > DENSE * length) {
      solveDense(lines, inverses, forward, vector);
    } else {
      solveSparse(lines, inverses, forward, vector);
    }
  }

  private void solveDense(
      SparseLines lines, double[] inverses, boolean forward, SparseVector vector) {
    double[] values = vector.values;
    int[] indices = lines.indices;
    double[] entries = lines.entries;
    int count = 0;
    int products = 0;
    int step = forward ? 1 : -1;
    for (int left = length, rank = forward ? 0 : length - 1; left > 0; left--, rank += step) {
      int row = order[rank];
      if (row < 0) {
        continue;
      }
      double value = values[row];
      if (Math.abs(value) > SparseVector.NOISE) {
        value *= inverses[row];
        values[row] = value;
        vector.places[count++] = row;
        int end = lines.ends[row];
        products += end - lines.starts[row];
        for (int k = lines.starts[row]; k < end; k++) {
          values[indices[k]] -= value * entries[k];
        }
      } else {
        values[row] = 0;
      }
    }
    vector.count = count;
    work += length + products + 2L * count;
  }

  private void solveSparse(
      SparseLines lines, double[] inverses, boolean forward, SparseVector vector) {
    double[] values = vector.values;
    int[] indices = lines.indices;
    double[] entries = lines.entries;
    for (int k = 0; k < vector.count; k++) {
      int rank = ranks[vector.places[k]];
      marks[rank >> 6] |= 1L << rank;
    }
    int count = 0;
    int products = 0;
    int words = (length + 63) >> 6;
    int step = forward ? 1 : -1;
    for (int left = words, word = forward ? 0 : words - 1; left > 0; left--, word += step) {
      long bits;
      while ((bits = marks[word]) != 0) {
        int bit = forward ? Long.numberOfTrailingZeros(bits) : 63 - Long.numberOfLeadingZeros(bits);
        marks[word] = bits ^ (1L << bit);
        int row = order[word << 6 | bit];
        double value = values[row];
        if (Math.abs(value) > SparseVector.NOISE) {
          value *= inverses[row];
          values[row] = value;
          vector.places[count++] = row;
          int end = lines.ends[row];
          products += end - lines.starts[row];
          for (int k = lines.starts[row]; k < end; k++) {
            int target = indices[k];
            int rank = ranks[target];
            values[target] -= value * entries[k];
            marks[rank >> 6] |= 1L << rank;
          }
        } else {
          values[row] = 0;
        }
      }
    }
    vector.count = count;
    work += words + 2L * products + 6L * count;
  }
}
