package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Columns;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import java.util.Arrays;

/**
 * Turns the LP's point into a solution of a model of rows and clauses, by fixing and propagating.
 */
final class Completion {
  private Completion() {}

  /**
   * Fixes the columns to their rounded values, all at once, and then the other variables one by
   * one. Tells whether that gave a solution. The caller undoes the levels.
   */
  static boolean tryPoint(Propagation propagation, Columns columns, Incumbent incumbent) {
    Trail trail = propagation.trail();
    for (int column = 0; column < columns.count(); column++) {
      int variable = columns.variable(column);
      trail.decideValue(variable, columns.rounded(variable));
    }
    return fixTheRest(propagation, incumbent);
  }

  /**
   * Fixes the columns one by one, the most nearly integral first, as near their values as it can.
   */
  static boolean tryRounding(Propagation propagation, Columns columns, Incumbent incumbent) {
    Trail trail = propagation.trail();
    long[] order = new long[columns.count()];
    for (int column = 0; column < order.length; column++) {
      int variable = columns.variable(column);
      double error = Math.abs(columns.above(Views.plus(variable), columns.rounded(variable)));
      // Variables that the LP leaves at their low bound go last, to fill what room is left.
      float key =
          columns.rounded(variable) > trail.low(variable) ? (float) error : 2 - (float) error;
      order[column] = (long) Float.floatToRawIntBits(key) << 32 | variable;
    }
    Arrays.sort(order);
    for (long entry : order) {
      int variable = (int) entry;
      if (!trail.isFixed(variable)) {
        trail.decideValue(variable, columns.rounded(variable));
        if (!propagation.propagate()) {
          return false;
        }
      }
    }
    return fixTheRest(propagation, incumbent);
  }

  /** Has the learning search start out towards the LP's point. */
  static void preferPoint(Propagation propagation, Columns columns) {
    for (int column = 0; column < columns.count(); column++) {
      propagation.prefer(columns.variable(column), columns.rounded(columns.variable(column)));
    }
  }

  /** Fixes what is still open to its preferred values, and tells whether that gave a solution. */
  static boolean fixTheRest(Propagation propagation, Incumbent incumbent) {
    Brancher brancher = propagation.brancher();
    while (propagation.propagate()) {
      int variable = brancher.nextVariable();
      if (variable < 0) {
        return incumbent.recordUnlessStopped();
      }
      propagation.trail().decideValue(variable, brancher.target(variable));
    }
    return false;
  }
}
