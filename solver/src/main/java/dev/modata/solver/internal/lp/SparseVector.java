package dev.modata.solver.internal.lp;

import java.util.Arrays;

/** A dense array with a list of distinct places, outside which it is zero. */
final class SparseVector {
  /** Smaller entries are rounding noise, and are dropped. */
  static final double NOISE = 1e-14;

  /** Stands for a listed entry that has cancelled, since zero marks one that is not listed. */
  private static final double CANCELLED = 1e-100;

  double[] values = new double[0];
  int[] places = new int[0];
  int count;

  /** The usual share of entries that a solve into this vector leaves, which picks its method. */
  double density;

  /** Empties the vector, and makes room for so many entries. */
  void clear(int size) {
    if (values.length < size) {
      values = new double[size + size / 2];
      places = new int[values.length];
    } else if (3 * count > values.length) {
      Arrays.fill(values, 0);
    } else {
      for (int k = 0; k < count; k++) {
        values[places[k]] = 0;
      }
    }
    count = 0;
  }

  void add(int place, double amount) {
    double old = values[place];
    if (old == 0) {
      places[count++] = place;
    }
    double sum = old + amount;
    values[place] = sum == 0 ? CANCELLED : sum;
  }

  void addLine(SparseLines lines, int line, double times) {
    int[] indices = lines.indices;
    double[] entries = lines.entries;
    for (int k = lines.starts[line], end = lines.ends[line]; k < end; k++) {
      add(indices[k], times * entries[k]);
    }
  }

  void copyFrom(SparseVector other, int size) {
    clear(size);
    count = other.count;
    for (int k = 0; k < count; k++) {
      int place = other.places[k];
      places[k] = place;
      values[place] = other.values[place];
    }
  }

  double squaredNorm() {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      sum += values[places[k]] * values[places[k]];
    }
    return sum;
  }
}
