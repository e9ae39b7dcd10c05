package dev.modata.solver.internal.lp;

import java.util.Arrays;

/** The equation {@code sum of entries * columns + slack = 0}. */
final class MatrixRow {
  final LpVariable slack;

  /** How many rows were added before this one, removed ones included. */
  final long serial;

  LpVariable[] columns;
  double[] entries;
  int size;

  MatrixRow(LpVariable slack, int capacity, long serial) {
    this.serial = serial;
    this.slack = slack;
    columns = new LpVariable[capacity];
    entries = new double[capacity];
  }

  void append(LpVariable column, double entry) {
    if (size == columns.length) {
      columns = Arrays.copyOf(columns, 2 * size + 4);
      entries = Arrays.copyOf(entries, columns.length);
    }
    columns[size] = column;
    entries[size++] = entry;
  }

  /** Returns a bound on the slack's magnitude that the columns' bounds imply. */
  double reach() {
    double reach = 1;
    for (int i = 0; i < size; i++) {
      reach += Math.abs(entries[i]) * Math.max(-columns[i].low, columns[i].high);
    }
    return 2 * reach;
  }
}
