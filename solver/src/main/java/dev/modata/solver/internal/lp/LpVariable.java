package dev.modata.solver.internal.lp;

import java.util.Arrays;

/** A column, or the slack of a row, in scaled units. */
final class LpVariable {
  static final int NONBASIC = -1;

  /** The column's number, or the complement of the row's. */
  int index;

  /** What one scaled unit is in the caller's units. */
  double scale = 1;

  double givenCost;
  double cost;
  double low;
  double high;

  /** The value while nonbasic. */
  double value;

  /** Not kept up to date for a fixed column. */
  double reducedCost;

  /** The entry in the current pivot row. */
  double alpha;

  /** While basic, the squared norm of its row of the basis inverse. */
  double weight = 1;

  int position = NONBASIC;

  /** The place among the columns that are not fixed, or -1. */
  int openAt = -1;

  boolean changed;

  /** Whether this is the slack of a row that is gone. */
  boolean removed;

  int[] rows;
  double[] entries;
  int size;

  LpVariable(int index, double low, double high, int capacity) {
    this.index = index;
    this.low = low;
    this.high = high;
    rows = new int[capacity];
    entries = new double[capacity];
  }

  boolean isSlack() {
    return index < 0;
  }

  boolean isBasic() {
    return position != NONBASIC;
  }

  void append(int row, double entry) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size + 4);
      entries = Arrays.copyOf(entries, rows.length);
    }
    rows[size] = row;
    entries[size++] = entry;
  }

  double dot(double[] byRow) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += entries[i] * byRow[rows[i]];
    }
    return sum;
  }

  void addTo(double[] byRow, double times) {
    for (int i = 0; i < size; i++) {
      byRow[rows[i]] += times * entries[i];
    }
  }
}
