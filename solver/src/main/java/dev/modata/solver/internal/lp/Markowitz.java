package dev.modata.solver.internal.lp;

import java.util.Arrays;

/**
 * Sparse Gaussian elimination of a basis. Columns with one entry left, and then rows with one, are
 * peeled off with no fill. In the kernel that remains, each pivot is the one with the fewest
 * products among a few that are large within their columns (Suhl and Suhl).
 */
final class Markowitz {
  /** A pivot's least share of its column's largest entry: the usual trade of fill for accuracy. */
  private static final double THRESHOLD = 0.1;

  private static final double SINGULAR = 1e-11;

  /** Looking at more rows and columns than this finds little better pivots. */
  private static final int SEARCHED = 4;

  /** By pivot row, the multiples of it that were taken from later rows. */
  final SparseLines lower = new SparseLines();

  /** By position in the given basis, the entries in earlier pivot rows. */
  final SparseLines upper = new SparseLines();

  /** The pivot rows in order; and by row its pivot and its column's position, or -1. */
  int[] order = new int[0];

  double[] pivots = new double[0];
  int[] positionOfRow = new int[0];
  int rank;
  long work;

  private final SparseLines columns = new SparseLines();
  private final SparseLines rows = new SparseLines();
  private final CountBuckets columnBuckets = new CountBuckets();
  private final CountBuckets rowBuckets = new CountBuckets();

  /** While peeling, the entries that are left; negative for a column that is done. */
  private int[] columnCounts = new int[0];

  private int[] rowCounts = new int[0];
  private int[] stack = new int[0];
  private double[] largest = new double[0];
  private double[] multipliers = new double[0];
  private int[] seenIn = new int[0];
  private int stamp;
  private int chosenRow;
  private int chosenColumn;

  /** Eliminates the columns of the matrix that the basis names, as far as they are independent. */
  void eliminate(SparseLines matrix, int[] basis, int size) {
    reserve(size);
    lower.reset(size);
    upper.reset(size);
    rank = 0;
    work = 10L * size;
    Arrays.fill(positionOfRow, 0, size, -1);
    for (int j = 0; j < size; j++) {
      int at = matrix.starts[basis[j]];
      columnCounts[j] = matrix.size(basis[j]);
      if (columnCounts[j] == 1
          && positionOfRow[matrix.indices[at]] < 0
          && Math.abs(matrix.entries[at]) > SINGULAR) {
        record(matrix.indices[at], j, matrix.entries[at]);
      }
    }
    loadOpenColumns(matrix, basis, size);
    peelColumns(size);
    peelRows(size);
    int open = loadKernel(size);
    while (rank < size && choosePivot(open)) {
      eliminateChosen();
    }
  }

  private void reserve(int size) {
    if (order.length < size) {
      int room = size + size / 2;
      order = new int[room];
      pivots = new double[room];
      positionOfRow = new int[room];
      columnCounts = new int[room];
      rowCounts = new int[room];
      stack = new int[room];
      largest = new double[room];
      multipliers = new double[room];
      seenIn = new int[room];
    }
    Arrays.fill(seenIn, 0, size, 0);
    stamp = 0;
  }

  private void record(int row, int column, double pivot) {
    order[rank++] = row;
    pivots[row] = pivot;
    positionOfRow[row] = column;
    columnCounts[column] = -1;
  }

  private void loadOpenColumns(SparseLines matrix, int[] basis, int size) {
    columns.reset(size);
    for (int j = 0; j < size; j++) {
      if (columnCounts[j] >= 0) {
        columns.open(j, columnCounts[j]);
        upper.open(j, columnCounts[j]);
        for (int k = matrix.starts[basis[j]], end = matrix.ends[basis[j]]; k < end; k++) {
          int row = matrix.indices[k];
          (positionOfRow[row] < 0 ? columns : upper).append(j, row, matrix.entries[k]);
        }
        work += 6L * columnCounts[j];
        columnCounts[j] = columns.size(j);
      }
    }
    rows.transpose(columns, size, size, 0);
  }

  private void peelColumns(int size) {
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
      int at = columns.starts[j];
      while (positionOfRow[columns.indices[at]] >= 0) {
        at++;
      }
      int row = columns.indices[at];
      if (Math.abs(columns.entries[at]) > SINGULAR) {
        pivotWithoutFill(row, j, columns.entries[at]);
        for (int k = rows.starts[row]; k < rows.ends[row]; k++) {
          if (--columnCounts[rows.indices[k]] == 1) {
            stack[depth++] = rows.indices[k];
          }
        }
      }
    }
  }

  /** No peeled column has an entry in an open row, so the rows' counts are still their sizes. */
  private void peelRows(int size) {
    int depth = 0;
    for (int row = 0; row < size; row++) {
      rowCounts[row] = positionOfRow[row] < 0 ? rows.size(row) : -1;
      if (rowCounts[row] == 1) {
        stack[depth++] = row;
      }
    }
    while (depth > 0) {
      int row = stack[--depth];
      if (rowCounts[row] != 1) {
        continue;
      }
      int at = rows.starts[row];
      while (columnCounts[rows.indices[at]] < 0) {
        at++;
      }
      int j = rows.indices[at];
      if (Math.abs(rows.entries[at]) > SINGULAR) {
        pivotWithoutFill(row, j, rows.entries[at]);
        for (int k = columns.starts[j]; k < columns.ends[j]; k++) {
          if (--rowCounts[columns.indices[k]] == 1) {
            stack[depth++] = columns.indices[k];
          }
        }
      }
    }
  }

  private void pivotWithoutFill(int pivotRow, int column, double pivot) {
    for (int k = columns.starts[column]; k < columns.ends[column]; k++) {
      int row = columns.indices[k];
      if (positionOfRow[row] >= 0) {
        upper.append(column, row, columns.entries[k]);
      } else if (row != pivotRow) {
        lower.append(pivotRow, row, columns.entries[k] / pivot);
      }
    }
    record(pivotRow, column, pivot);
  }

  private int loadKernel(int size) {
    int open = size - rank;
    if (open == 0) {
      return 0;
    }
    columnBuckets.reset(size, open);
    rowBuckets.reset(size, open);
    for (int j = 0; j < size; j++) {
      int kept = columns.starts[j];
      for (int k = kept; columnCounts[j] >= 0 && k < columns.ends[j]; k++) {
        if (positionOfRow[columns.indices[k]] >= 0) {
          upper.append(j, columns.indices[k], columns.entries[k]);
        } else {
          columns.indices[kept] = columns.indices[k];
          columns.entries[kept++] = columns.entries[k];
        }
      }
      columns.ends[j] = kept;
      if (columnCounts[j] >= 0) {
        largest[j] = -1;
        columnBuckets.add(j, columns.size(j));
      }
    }
    rows.transpose(columns, size, size, 2);
    for (int row = 0; row < size; row++) {
      if (positionOfRow[row] < 0) {
        rowBuckets.add(row, rows.size(row));
      }
    }
    return open;
  }

  private double leastPivot(int column) {
    if (largest[column] < 0) {
      double most = 0;
      for (int k = columns.starts[column]; k < columns.ends[column]; k++) {
        double size = Math.abs(columns.entries[k]);
        most = size > most ? size : most;
      }
      largest[column] = most;
    }
    return Math.max(SINGULAR, THRESHOLD * largest[column]);
  }

  private boolean choosePivot(int greatestCount) {
    long best = Long.MAX_VALUE;
    int searched = 0;
    for (int count = 1; count <= greatestCount; count++) {
      long unbeatable = (long) (count - 1) * (count - 1);
      for (int j = columnBuckets.first[count]; j >= 0; j = columnBuckets.next[j]) {
        double least = leastPivot(j);
        for (int k = columns.starts[j]; k < columns.ends[j]; k++) {
          long products = (long) (count - 1) * (rows.size(columns.indices[k]) - 1);
          if (products < best && Math.abs(columns.entries[k]) >= least) {
            best = products;
            chosenRow = columns.indices[k];
            chosenColumn = j;
          }
        }
        if (best <= unbeatable || (++searched >= SEARCHED && best < Long.MAX_VALUE)) {
          return true;
        }
      }
      for (int row = rowBuckets.first[count]; row >= 0; row = rowBuckets.next[row]) {
        for (int k = rows.starts[row]; k < rows.ends[row]; k++) {
          int j = rows.indices[k];
          long products = (long) (count - 1) * (columns.size(j) - 1);
          if (products < best && Math.abs(columns.entries[columns.find(j, row)]) >= leastPivot(j)) {
            best = products;
            chosenRow = row;
            chosenColumn = j;
          }
        }
        if (best <= unbeatable || (++searched >= SEARCHED && best < Long.MAX_VALUE)) {
          return true;
        }
      }
    }
    return best < Long.MAX_VALUE;
  }

  private void eliminateChosen() {
    int pivotRow = chosenRow;
    int pivotColumn = chosenColumn;
    double pivot = columns.remove(pivotColumn, pivotRow);
    rows.remove(pivotRow, pivotColumn);
    columnBuckets.remove(pivotColumn);
    rowBuckets.remove(pivotRow);
    record(pivotRow, pivotColumn, pivot);
    lower.open(pivotRow, columns.size(pivotColumn));
    for (int k = columns.starts[pivotColumn]; k < columns.ends[pivotColumn]; k++) {
      int row = columns.indices[k];
      multipliers[row] = columns.entries[k] / pivot;
      lower.append(pivotRow, row, multipliers[row]);
      rows.remove(row, pivotColumn);
      rowBuckets.remove(row);
    }
    for (int k = rows.starts[pivotRow]; k < rows.ends[pivotRow]; k++) {
      int j = rows.indices[k];
      double entry = columns.remove(j, pivotRow);
      upper.append(j, pivotRow, entry);
      subtractFrom(j, entry, pivotRow);
      largest[j] = -1;
      columnBuckets.remove(j);
      columnBuckets.add(j, columns.size(j));
    }
    for (int k = lower.starts[pivotRow]; k < lower.ends[pivotRow]; k++) {
      int row = lower.indices[k];
      multipliers[row] = 0;
      rowBuckets.add(row, rows.size(row));
    }
    work += 40;
  }

  /** Takes the pivot column's multipliers, times an entry of the pivot row, from a column. */
  private void subtractFrom(int column, double times, int pivotRow) {
    int mark = ++stamp;
    int missing = lower.size(pivotRow);
    work += 2L * (missing + columns.size(column)) + 10;
    int[] indices = columns.indices;
    double[] entries = columns.entries;
    for (int k = columns.ends[column] - 1, start = columns.starts[column]; k >= start; k--) {
      int row = indices[k];
      if (multipliers[row] != 0) {
        seenIn[row] = mark;
        missing--;
        entries[k] -= times * multipliers[row];
        if (Math.abs(entries[k]) < SparseVector.NOISE) {
          columns.remove(column, row);
          rows.remove(row, column);
        }
      }
    }
    for (int k = lower.starts[pivotRow]; missing > 0; k++) {
      int row = lower.indices[k];
      if (seenIn[row] != mark) {
        missing--;
        double fill = -times * multipliers[row];
        if (Math.abs(fill) >= SparseVector.NOISE) {
          columns.append(column, row, fill);
          rows.append(row, column, 0);
        }
      }
    }
  }
}
