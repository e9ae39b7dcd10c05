package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.theory.linear.NarrowRow;

/** An unguarded row that the LP may hold. */
final class PoolRow {
  final NarrowRow row;
  final boolean isCut;

  /** A bound on the magnitudes of the terms and one side, added up. */
  final double magnitude;

  final double norm;

  /** The sides, measured from the columns' origins. */
  final double low;

  final double high;

  /** How many looks in a row found it of no use. */
  int age;

  PoolRow(NarrowRow row, boolean isCut, Trail trail, Columns columns) {
    this.row = row;
    this.isCut = isCut;
    long atOrigin = 0;
    double squares = 0;
    for (int i = 0; i < row.size(); i++) {
      atOrigin += row.coefficients()[i] * columns.origin(row.variables()[i]);
      squares += (double) row.coefficients()[i] * (double) row.coefficients()[i];
    }
    double side =
        Math.max(
            hasLow() ? Math.abs((double) row.low()) : 0,
            hasHigh() ? Math.abs((double) row.high()) : 0);
    magnitude = side + row.magnitude(trail);
    norm = Math.sqrt(squares);
    low = hasLow() ? (double) (row.low() - atOrigin) : Double.NEGATIVE_INFINITY;
    high = hasHigh() ? (double) (row.high() - atOrigin) : Double.POSITIVE_INFINITY;
  }

  boolean hasLow() {
    return row.low() != NarrowRow.NO_LOW;
  }

  boolean hasHigh() {
    return row.high() != NarrowRow.NO_HIGH;
  }

  /** Tells whether the side that a multiple of this sign needs, to give "at most", exists. */
  boolean hasSideFor(double times) {
    return times > 0 ? hasHigh() : times < 0 && hasLow();
  }

  long sideFor(double times) {
    return times > 0 ? row.high() : row.low();
  }

  /** Returns the sum at the LP's point, measured from the origins. */
  double activity(Columns columns) {
    int[] variables = row.variables();
    long[] coefficients = row.coefficients();
    double sum = 0;
    for (int i = 0; i < variables.length; i++) {
      sum += (double) coefficients[i] * columns.offset(variables[i]);
    }
    return sum;
  }

  /** Returns how far outside the row the LP's point lies; negative if inside. */
  double violation(Columns columns) {
    double activity = activity(columns);
    return Math.max(low - activity, activity - high) / norm;
  }
}
