package dev.modata.solver.internal.lp;

import java.util.Arrays;

/**
 * A sparse LU factorisation of the basis, with updates in product form.
 *
 * <p>Columns with one entry left, and then rows with one, are peeled off with no fill. The kernel
 * that remains is eliminated column by column, shortest first, on the sparsest row whose entry is
 * large enough. Each basic variable is then placed at its pivot row, so solves need no permutation.
 */
final class BasisFactor {
  private static final double THRESHOLD = 0.1;
  private static final double SINGULAR = 1e-10;
  private static final int MOST_UPDATES = 100;

  private final EtaFile lower = new EtaFile();
  private final EtaFile upper = new EtaFile();
  private final EtaFile updates = new EtaFile();
  private int size;
  private int pivots;

  private LpVariable[] columns = new LpVariable[0];
  private int[] rowStarts = new int[1];
  private int[] rowColumns = new int[0];
  private int[] rowCounts = new int[0];

  /** The entries in rows not yet pivoted on, or a negative number once the column has been. */
  private int[] columnCounts = new int[0];

  private boolean[] pivoted = new boolean[0];
  private int[] stack = new int[0];
  private long[] kernel = new long[0];
  private double[] dense = new double[0];

  /** Returns the cost of one solve. */
  int entries() {
    return size + lower.size() + upper.size() + updates.size();
  }

  int pivots() {
    return pivots;
  }

  /** Tells whether solves have slowed enough to pay for a new factorisation. */
  boolean isStale() {
    return pivots >= MOST_UPDATES
        || (long) pivots * updates.size() > 8L * (3 * size + lower.size() + upper.size()) + 100;
  }

  /**
   * Factors the basis, reordering it. Where it is singular, slacks replace the dependent variables,
   * which become nonbasic.
   *
   * @return whether the basis was regular
   */
  boolean factor(LpVariable[] basis, MatrixRow[] rows, int size) {
    this.size = size;
    pivots = 0;
    lower.truncate(0);
    upper.truncate(0);
    updates.truncate(0);
    index(basis);
    peelColumns(basis);
    peelRows(basis);
    eliminateKernel(basis);
    boolean regular = true;
    for (int row = 0; row < size; row++) {
      if (!pivoted[row]) {
        regular = false;
        basis[row] = rows[row].slack;
        basis[row].weight = 1;
      }
      basis[row].position = row;
    }
    return regular;
  }

  private void index(LpVariable[] basis) {
    if (columns.length < size) {
      columns = new LpVariable[2 * size];
      rowStarts = new int[2 * size + 1];
      rowCounts = new int[2 * size];
      columnCounts = new int[2 * size];
      pivoted = new boolean[2 * size];
      stack = new int[2 * size];
      kernel = new long[2 * size];
      dense = new double[2 * size];
    }
    System.arraycopy(basis, 0, columns, 0, size);
    Arrays.fill(rowCounts, 0, size, 0);
    Arrays.fill(pivoted, 0, size, false);
    for (int j = 0; j < size; j++) {
      LpVariable column = columns[j];
      columnCounts[j] = column.size;
      for (int i = 0; i < column.size; i++) {
        rowCounts[column.rows[i]]++;
      }
    }
    int total = 0;
    for (int row = 0; row < size; row++) {
      total += rowCounts[row];
      rowStarts[row] = total;
    }
    rowStarts[size] = total;
    if (rowColumns.length < total) {
      rowColumns = new int[2 * total];
    }
    for (int j = 0; j < size; j++) {
      LpVariable column = columns[j];
      for (int i = 0; i < column.size; i++) {
        rowColumns[--rowStarts[column.rows[i]]] = j;
      }
    }
  }

  private void peelColumns(LpVariable[] basis) {
    int depth = 0;
    for (int j = 0; j < size; j++) {
      if (columnCounts[j] == 1) {
        stack[depth++] = j;
      }
    }
    while (depth > 0) {
      int j = stack[--depth];
      if (columnCounts[j] != 1) {
        continue;
      }
      int entry = 0;
      while (pivoted[columns[j].rows[entry]]) {
        entry++;
      }
      if (Math.abs(columns[j].entries[entry]) > SINGULAR) {
        int row = columns[j].rows[entry];
        pivotWithoutFill(j, entry, basis);
        for (int i = rowStarts[row]; i < rowStarts[row + 1]; i++) {
          if (--columnCounts[rowColumns[i]] == 1) {
            stack[depth++] = rowColumns[i];
          }
        }
      }
    }
  }

  private void peelRows(LpVariable[] basis) {
    int depth = 0;
    for (int row = 0; row < size; row++) {
      if (!pivoted[row] && rowCounts[row] == 1) {
        stack[depth++] = row;
      }
    }
    while (depth > 0) {
      int row = stack[--depth];
      if (rowCounts[row] != 1) {
        continue;
      }
      int at = rowStarts[row];
      while (columnCounts[rowColumns[at]] < 0) {
        at++;
      }
      LpVariable column = columns[rowColumns[at]];
      int entry = 0;
      while (column.rows[entry] != row) {
        entry++;
      }
      if (Math.abs(column.entries[entry]) > SINGULAR) {
        pivotWithoutFill(rowColumns[at], entry, basis);
        for (int i = 0; i < column.size; i++) {
          if (!pivoted[column.rows[i]] && --rowCounts[column.rows[i]] == 1) {
            stack[depth++] = column.rows[i];
          }
        }
      }
    }
  }

  private void pivotWithoutFill(int j, int entry, LpVariable[] basis) {
    LpVariable column = columns[j];
    for (int i = 0; i < column.size; i++) {
      if (i != entry) {
        write(column.rows[i], column.entries[i], column.entries[entry]);
      }
    }
    finish(j, column.rows[entry], column.entries[entry], basis);
  }

  private void write(int row, double entry, double pivot) {
    if (pivoted[row]) {
      upper.add(row, entry);
    } else {
      lower.add(row, entry / pivot);
    }
  }

  private void finish(int j, int row, double pivot, LpVariable[] basis) {
    lower.finish(row, 1);
    upper.finish(row, pivot);
    pivoted[row] = true;
    columnCounts[j] = -1;
    basis[row] = columns[j];
  }

  private void eliminateKernel(LpVariable[] basis) {
    int count = 0;
    int openRows = 0;
    for (int i = 0; i < size; i++) {
      if (columnCounts[i] >= 0) {
        kernel[count++] = (long) columnCounts[i] << 32 | i;
      }
      if (!pivoted[i]) {
        stack[openRows++] = i;
      }
    }
    Arrays.sort(kernel, 0, count);
    int firstEta = lower.count();
    for (int k = 0; k < count; k++) {
      int j = (int) kernel[k];
      LpVariable column = columns[j];
      column.addTo(dense, 1);
      for (int eta = firstEta; eta < lower.count(); eta++) {
        lower.solve(eta, dense);
      }
      int pivotRow = choosePivot(openRows);
      double pivot = pivotRow < 0 ? 0 : dense[pivotRow];
      for (int i = 0; i < openRows; i++) {
        take(stack[i], pivotRow, pivot);
      }
      for (int i = 0; i < column.size; i++) {
        take(column.rows[i], pivotRow, pivot);
        rowCounts[column.rows[i]]--;
      }
      if (pivotRow < 0) {
        column.position = LpVariable.NONBASIC;
      } else {
        finish(j, pivotRow, pivot, basis);
      }
    }
  }

  private void take(int row, int pivotRow, double pivot) {
    if (pivotRow >= 0 && row != pivotRow && Math.abs(dense[row]) > EtaFile.ZERO) {
      write(row, dense[row], pivot);
    }
    dense[row] = 0;
  }

  private int choosePivot(int openRows) {
    double largest = 0;
    for (int i = 0; i < openRows; i++) {
      if (!pivoted[stack[i]] && Math.abs(dense[stack[i]]) > largest) {
        largest = Math.abs(dense[stack[i]]);
      }
    }
    int best = -1;
    for (int i = 0; i < openRows && largest > SINGULAR; i++) {
      int row = stack[i];
      if (!pivoted[row]
          && Math.abs(dense[row]) >= THRESHOLD * largest
          && (best < 0
              || rowCounts[row] < rowCounts[best]
              || (rowCounts[row] == rowCounts[best]
                  && Math.abs(dense[row]) > Math.abs(dense[best])))) {
        best = row;
      }
    }
    return best;
  }

  /** Replaces the variable at a position by one whose solved column is given. */
  void update(int position, double[] column) {
    for (int row = 0; row < size; row++) {
      if (row != position && Math.abs(column[row]) > EtaFile.ZERO) {
        updates.add(row, column[row]);
      }
    }
    updates.finish(position, column[position]);
    pivots++;
  }

  /** Multiplies a column vector by the basis inverse. */
  void solve(double[] vector) {
    for (int eta = 0; eta < lower.count(); eta++) {
      lower.solve(eta, vector);
    }
    for (int eta = upper.count() - 1; eta >= 0; eta--) {
      upper.solve(eta, vector);
    }
    for (int eta = 0; eta < updates.count(); eta++) {
      updates.solve(eta, vector);
    }
  }

  /** Multiplies a row vector by the basis inverse. */
  void solveTransposed(double[] vector) {
    for (int eta = updates.count() - 1; eta >= 0; eta--) {
      updates.solveTransposed(eta, vector);
    }
    for (int eta = 0; eta < upper.count(); eta++) {
      upper.solveTransposed(eta, vector);
    }
    for (int eta = lower.count() - 1; eta >= 0; eta--) {
      lower.solveTransposed(eta, vector);
    }
  }
}
