package dev.modata.solver.internal.lp;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * The program as equations {@code a * x + slack = 0}, scaled by powers of two. Columns and slacks
 * alike are variables, numbered as they come; the number of a removed slack is used again.
 */
final class ScaledProgram {
  /** Geometric scaling has all but settled after so many passes. */
  private static final int SCALING_PASSES = 4;

  /** Beyond this, scaling a column would make the tolerances mean too much or too little. */
  private static final double WIDEST_COLUMN_SCALE = 1 << 20;

  /** By variable, its entries by row; and by row, its entries by variable, the slack first. */
  SparseLines columns = new SparseLines();

  SparseLines rows = new SparseLines();
  int variableCount;
  int rowCount;
  int columnCount;
  int[] slacks = new int[0];
  int[] variableOfColumn = new int[0];

  /** By variable, its column's number or the complement of its row's. */
  int[] origins = new int[0];

  /** What one scaled unit of a variable is in the caller's units. */
  double[] scales = new double[0];

  double[] lows = new double[0];
  double[] highs = new double[0];

  /** In the caller's units. */
  double[] costs = new double[0];

  /** By variable, how many were added before it; -1 for a number that is not in use. */
  long[] serials = new long[0];

  long variablesEver;
  long entryCount;
  private final IntArrayList unused = new IntArrayList();
  private int scaledRows;
  private int scaledColumns;

  private int addVariable(int origin, double low, double high, int room) {
    int variable = unused.isEmpty() ? variableCount++ : unused.popInt();
    if (variable == origins.length) {
      int size = 2 * variable + 8;
      origins = Arrays.copyOf(origins, size);
      scales = Arrays.copyOf(scales, size);
      lows = Arrays.copyOf(lows, size);
      highs = Arrays.copyOf(highs, size);
      costs = Arrays.copyOf(costs, size);
      serials = Arrays.copyOf(serials, size);
      slacks = Arrays.copyOf(slacks, size);
      variableOfColumn = Arrays.copyOf(variableOfColumn, size);
    }
    origins[variable] = origin;
    scales[variable] = 1;
    lows[variable] = low;
    highs[variable] = high;
    costs[variable] = 0;
    serials[variable] = variablesEver++;
    columns.open(variable, room);
    return variable;
  }

  int addColumn(double low, double high, int room) {
    int variable = addVariable(columnCount, low, high, room);
    variableOfColumn[columnCount++] = variable;
    return variable;
  }

  /** Returns the new row's slack. */
  int addRow(double low, double high, int room) {
    int slack = addVariable(~rowCount, -high, -low, 1);
    slacks[rowCount] = slack;
    rows.open(rowCount, room + 1);
    rows.append(rowCount, slack, 1);
    columns.append(slack, rowCount++, 1);
    return slack;
  }

  void addEntry(int row, int variable, double entry) {
    if (entry != 0) {
      double scaled = entry * scales[variable] / scales[slacks[row]];
      rows.append(row, variable, scaled);
      columns.append(variable, row, scaled);
      entryCount++;
    }
  }

  /** Removes rows of a scaled program; the others keep their order. */
  void removeRows(boolean[] removed) {
    SparseLines kept = new SparseLines();
    int count = 0;
    for (int row = 0; row < rowCount; row++) {
      int slack = slacks[row];
      if (removed[row]) {
        entryCount -= rows.size(row) - 1;
        serials[slack] = -1;
        lows[slack] = 0;
        highs[slack] = 0;
        costs[slack] = 0;
        unused.add(slack);
        continue;
      }
      kept.open(count, rows.size(row));
      for (int k = rows.starts[row]; k < rows.ends[row]; k++) {
        kept.append(count, rows.indices[k], rows.entries[k]);
      }
      origins[slack] = ~count;
      slacks[count++] = slack;
    }
    rows = kept;
    rowCount = count;
    scaledRows = count;
    columns.transpose(rows, rowCount, variableCount, 1);
  }

  boolean isScaled() {
    return scaledRows == rowCount && scaledColumns == columnCount;
  }

  /**
   * Scales what is new: a whole program geometrically, and later rows and columns by their tops.
   */
  void scale() {
    double[] factors = new double[variableCount];
    Arrays.fill(factors, 1);
    boolean whole = scaledRows == 0 && scaledColumns == 0;
    for (int pass = whole ? SCALING_PASSES : 0; pass >= 0; pass--) {
      for (int row = scaledRows; row < rowCount; row++) {
        factors[slacks[row]] = powerOfTwo(rowSize(row, factors, pass > 0));
      }
      for (int column = scaledColumns; column < columnCount; column++) {
        int variable = variableOfColumn[column];
        double wanted = 1 / columnSize(variable, factors, pass > 0);
        // A column is scaled up no further than its range, so that 0/1 columns stay as they are.
        double most = Math.min(WIDEST_COLUMN_SCALE, Math.max(1, highs[variable] - lows[variable]));
        factors[variable] = powerOfTwo(Math.max(1 / WIDEST_COLUMN_SCALE, Math.min(most, wanted)));
      }
    }
    apply(factors, whole);
  }

  private double rowSize(int row, double[] factors, boolean geometric) {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (int k = rows.starts[row] + 1; k < rows.ends[row]; k++) {
      double size = Math.abs(rows.entries[k]) * factors[rows.indices[k]];
      least = size < least ? size : least;
      most = size > most ? size : most;
    }
    return typical(least, most, geometric);
  }

  private double columnSize(int variable, double[] factors, boolean geometric) {
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (int k = columns.starts[variable]; k < columns.ends[variable]; k++) {
      double size = Math.abs(columns.entries[k]) / factors[slacks[columns.indices[k]]];
      least = size < least ? size : least;
      most = size > most ? size : most;
    }
    return typical(least, most, geometric);
  }

  private static double typical(double least, double most, boolean geometric) {
    return most == 0 ? 1 : geometric ? Math.sqrt(least) * Math.sqrt(most) : most;
  }

  private static double powerOfTwo(double value) {
    return Math.scalb(1.0, Math.getExponent(value * Math.sqrt(2)));
  }

  private void apply(double[] factors, boolean whole) {
    for (int row = scaledColumns < columnCount ? 0 : scaledRows; row < rowCount; row++) {
      for (int k = rows.starts[row]; k < rows.ends[row]; k++) {
        rows.entries[k] *= factors[rows.indices[k]] / factors[slacks[row]];
      }
    }
    for (int variable = 0; variable < variableCount; variable++) {
      scales[variable] *= factors[variable];
      lows[variable] /= factors[variable];
      highs[variable] /= factors[variable];
      // An old column has the new rows at its end; a new one has them in its caller's order.
      int from = factors[variable] == 1 && origins[variable] < scaledColumns ? scaledRows : 0;
      for (int k = columns.ends[variable] - 1;
          !whole && k >= columns.starts[variable] && columns.indices[k] >= from;
          k--) {
        columns.entries[k] *= factors[variable] / factors[slacks[columns.indices[k]]];
      }
    }
    if (whole) {
      columns.transpose(rows, rowCount, variableCount, 0);
    }
    scaledRows = rowCount;
    scaledColumns = columnCount;
  }

  /** Goes by the geometric mean, so that a few huge penalties do not drown the other costs. */
  double costScale() {
    long exponents = 0;
    int count = 0;
    for (int variable = 0; variable < variableCount; variable++) {
      if (costs[variable] != 0) {
        exponents += Math.getExponent(costs[variable] * scales[variable]);
        count++;
      }
    }
    return Math.scalb(1.0, (int) (-exponents / Math.max(1, count)));
  }
}
