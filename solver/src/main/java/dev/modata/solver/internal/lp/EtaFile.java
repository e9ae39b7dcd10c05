package dev.modata.solver.internal.lp;

import java.util.Arrays;

/** A sequence of matrices that each differ from the identity in one column. */
final class EtaFile {
  static final double ZERO = 1e-14;

  private int[] pivots = new int[8];
  private double[] inverses = new double[8];
  private int[] starts = new int[9];
  private int count;
  private int[] rows = new int[32];
  private double[] entries = new double[32];
  private int size;

  int count() {
    return count;
  }

  int size() {
    return size + count;
  }

  void truncate(int count) {
    this.count = count;
    size = starts[count];
  }

  /** Adds an entry off the diagonal to the column being written. */
  void add(int row, double entry) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size);
      entries = Arrays.copyOf(entries, 2 * size);
    }
    rows[size] = row;
    entries[size++] = entry;
  }

  /** Ends a column; one of the identity is left out. */
  void finish(int pivot, double diagonal) {
    if (diagonal == 1 && size == starts[count]) {
      return;
    }
    if (count == pivots.length) {
      pivots = Arrays.copyOf(pivots, 2 * count);
      inverses = Arrays.copyOf(inverses, 2 * count);
      starts = Arrays.copyOf(starts, 2 * count + 1);
    }
    pivots[count] = pivot;
    inverses[count] = 1 / diagonal;
    starts[++count] = size;
  }

  /** Multiplies a column vector by the inverse of one matrix. */
  void solve(int eta, double[] vector) {
    double value = vector[pivots[eta]];
    if (Math.abs(value) > ZERO) {
      value *= inverses[eta];
      vector[pivots[eta]] = value;
      for (int i = starts[eta], end = starts[eta + 1]; i < end; i++) {
        vector[rows[i]] -= entries[i] * value;
      }
    }
  }

  /** Multiplies a row vector by the inverse of one matrix. */
  void solveTransposed(int eta, double[] vector) {
    double value = vector[pivots[eta]];
    for (int i = starts[eta], end = starts[eta + 1]; i < end; i++) {
      value -= entries[i] * vector[rows[i]];
    }
    vector[pivots[eta]] = value * inverses[eta];
  }
}
