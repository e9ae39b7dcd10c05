package dev.modata.solver.internal.lp;

import java.util.Arrays;

/**
 * The basis as sparse triangular factors, kept up to date by Forrest and Tomlin's method. Each
 * basic variable is placed at its pivot row, so solves need no permutation.
 */
final class LuFactors {
  /** Errors add up over updates, even where solves stay quick. */
  private static final int MOST_UPDATES = 1000;

  /** Values and duals are worked out afresh with the factors, so fewer updates would not pay. */
  private static final int LEAST_UPDATES = 50;

  private static final int SPARE_IN_A_ROW = 2;

  private final Markowitz elimination = new Markowitz();
  private final SparseLines lowerColumns = new SparseLines();
  private final SparseLines lowerRows = new SparseLines();
  private final SparseLines upperColumns = new SparseLines();
  private final SparseLines upperRows = new SparseLines();
  private final TriangularSweep lowerSweep = new TriangularSweep();
  private final TriangularSweep upperSweep = new TriangularSweep();

  /** For each update, the multiples of other rows that were taken from its row. */
  private final SparseLines rowOperations = new SparseLines();

  private final int[] updatedRows = new int[MOST_UPDATES];

  /** The entering column and the leaving row part-way through their solves. */
  private final SparseVector spike = new SparseVector();

  private final SparseVector spikeRow = new SparseVector();
  private double[] inverses = new double[0];
  private double[] ones = new double[0];
  private int[] given = new int[0];
  private int size;
  private int updates;
  private int notStaleBefore;
  private long otherWork;
  private long workWhenFactored;
  private long costOfFactoring;

  int updates() {
    return updates;
  }

  long work() {
    return otherWork + lowerSweep.work + upperSweep.work;
  }

  /** Tells whether solves have cost enough to pay for new factors, given what else those cost. */
  boolean isStale(long furtherCost) {
    return updates == MOST_UPDATES
        || (updates >= notStaleBefore
            && work() - workWhenFactored > 4 * (costOfFactoring + furtherCost));
  }

  /** Has the factors last for the next few updates, which are to be undone. */
  void keepForAWhile() {
    notStaleBefore = updates + 2 * LEAST_UPDATES;
  }

  /** Returns the rows in the order of their pivots, which is sparse only before any update. */
  int[] pivotOrder() {
    return upperSweep.rows();
  }

  /**
   * Factors the basis, reordering it. Where it is singular, the slacks of the rows without a pivot
   * replace the dependent variables.
   *
   * @return whether the basis was regular
   */
  boolean factor(SparseLines matrix, int[] basis, int[] slacks, int size) {
    this.size = size;
    reserve();
    elimination.eliminate(matrix, basis, size);
    System.arraycopy(basis, 0, given, 0, size);
    SparseLines upper = elimination.upper;
    upperColumns.reset(size);
    int rank = elimination.rank;
    for (int row = 0; row < size; row++) {
      int position = elimination.positionOfRow[row];
      if (position < 0) {
        elimination.order[rank++] = row;
        basis[row] = slacks[row];
        inverses[row] = 1;
        continue;
      }
      basis[row] = given[position];
      inverses[row] = 1 / elimination.pivots[row];
      upperColumns.open(row, upper.size(position));
      for (int k = upper.starts[position]; k < upper.ends[position]; k++) {
        upperColumns.append(row, upper.indices[k], upper.entries[k]);
      }
    }
    upperRows.transpose(upperColumns, size, size, SPARE_IN_A_ROW);
    lowerColumns.copyFrom(elimination.lower, size);
    lowerRows.transpose(lowerColumns, size, size, 0);
    lowerSweep.reset(elimination.order, size, size);
    upperSweep.reset(elimination.order, size, size + MOST_UPDATES);
    rowOperations.reset(0);
    updates = 0;
    notStaleBefore = LEAST_UPDATES;
    costOfFactoring =
        elimination.work + 10L * size + 4L * (upperColumns.footprint() + lowerRows.footprint());
    otherWork += costOfFactoring;
    workWhenFactored = work();
    return elimination.rank == size;
  }

  private void reserve() {
    if (inverses.length < size) {
      inverses = new double[size + size / 2];
      given = new int[inverses.length];
      ones = new double[inverses.length];
      Arrays.fill(ones, 1);
    }
  }

  /** Multiplies a column by the inverse. The one that is to enter is kept for {@link #update}. */
  void solve(SparseVector vector, boolean enters) {
    if (lowerRows.footprint() > 0) {
      lowerSweep.solve(lowerColumns, ones, true, vector);
    }
    for (int k = 0; k < updates; k++) {
      double taken = rowOperations.dot(k, vector.values);
      if (taken != 0) {
        vector.add(updatedRows[k], -taken);
      }
    }
    otherWork += rowOperations.footprint() + 2L * updates;
    if (enters) {
      spike.copyFrom(vector, size);
    }
    upperSweep.solve(upperColumns, inverses, false, vector);
    noteDensity(vector);
  }

  /** Multiplies a row by the inverse. The unit row that is to leave is kept for {@link #update}. */
  void solveTransposed(SparseVector vector, boolean leaves) {
    upperSweep.solve(upperRows, inverses, true, vector);
    if (leaves) {
      spikeRow.copyFrom(vector, size);
    }
    for (int k = updates - 1; k >= 0; k--) {
      double value = vector.values[updatedRows[k]];
      if (Math.abs(value) > SparseVector.NOISE) {
        vector.addLine(rowOperations, k, -value);
        otherWork += 2L * rowOperations.size(k);
      }
    }
    otherWork += updates;
    if (lowerRows.footprint() > 0) {
      lowerSweep.solve(lowerRows, ones, false, vector);
    }
    noteDensity(vector);
  }

  private void noteDensity(SparseVector vector) {
    vector.density += ((double) vector.count / Math.max(1, size) - vector.density) / 16;
  }

  /** Replaces the variable at a position, given the entering column's solved entry there. */
  void update(int position, double pivot) {
    for (int k = upperColumns.starts[position]; k < upperColumns.ends[position]; k++) {
      upperRows.remove(upperColumns.indices[k], position);
    }
    for (int k = upperRows.starts[position]; k < upperRows.ends[position]; k++) {
      upperColumns.remove(upperRows.indices[k], position);
    }
    otherWork += 8L * (upperColumns.size(position) + upperRows.size(position) + spike.count);
    upperRows.ends[position] = upperRows.starts[position];
    upperColumns.open(position, spike.count);
    for (int k = 0; k < spike.count; k++) {
      int row = spike.places[k];
      if (row != position && Math.abs(spike.values[row]) > SparseVector.NOISE) {
        upperColumns.append(position, row, spike.values[row]);
        upperRows.append(row, position, spike.values[row]);
      }
    }
    rowOperations.open(updates, spikeRow.count);
    for (int k = 0; k < spikeRow.count; k++) {
      int row = spikeRow.places[k];
      if (row != position) {
        rowOperations.append(updates, row, -spikeRow.values[row] / inverses[position]);
      }
    }
    updatedRows[updates++] = position;
    inverses[position] /= pivot;
    upperSweep.moveToEnd(position);
  }

  /** Copies what updates change. Both must stem from one call of {@link #factor}. */
  void copyUpdatesFrom(LuFactors other) {
    size = other.size;
    reserve();
    updates = other.updates;
    upperColumns.copyFrom(other.upperColumns, size);
    upperRows.copyFrom(other.upperRows, size);
    rowOperations.copyFrom(other.rowOperations, updates);
    upperSweep.copyFrom(other.upperSweep);
    System.arraycopy(other.inverses, 0, inverses, 0, size);
    System.arraycopy(other.updatedRows, 0, updatedRows, 0, updates);
    otherWork += (4L * size + upperColumns.footprint() + upperRows.footprint()) / 4;
  }
}
