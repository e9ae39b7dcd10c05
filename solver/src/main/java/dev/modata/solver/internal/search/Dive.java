package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Columns;
import dev.modata.solver.internal.cuts.Relaxation;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;

/**
 * Heads for a solution by rounding the LP's point one variable at a time, solving again after each.
 * It rounds up the fullest fraction, since a choice made settles more than one declined.
 */
final class Dive {
  private static final double COST_BONUS = 0.5; // Outweighs all but a much fuller fraction.

  private final Propagation propagation;
  private final Trail trail;
  private final Relaxation relaxation;
  private final int[] fractional;

  Dive(Propagation propagation, Relaxation relaxation) {
    this.propagation = propagation;
    this.relaxation = relaxation;
    trail = propagation.trail();
    fractional = new int[trail.variableCount()];
  }

  /** Dives from a root whose LP is solved until the LP's work passes a limit, and returns there. */
  void run(Incumbent incumbent, long workLimit) {
    Columns columns = relaxation.columns();
    boolean alive = true;
    while (alive) {
      int count = relaxation.fractional(fractional);
      if (count == 0) {
        Completion.tryPoint(propagation, columns, incumbent);
        break;
      }
      if (relaxation.work() > workLimit) {
        Completion.tryRounding(propagation, columns, incumbent);
        break;
      }
      int variable = fullest(count, columns);
      long floor = columns.floor(variable);
      int level = trail.level();
      alive = descend(Views.plus(variable), floor + 1, workLimit);
      if (!alive) {
        propagation.backtrack(level);
        alive = descend(Views.minus(variable), -floor, workLimit);
      }
    }
    propagation.backtrack(0);
  }

  /** A variable with no cost may only stand for others, so it goes after those that have one. */
  private int fullest(int count, Columns columns) {
    int best = -1;
    double bestScore = -1;
    for (int i = 0; i < count; i++) {
      int variable = fractional[i];
      double score =
          columns.above(Views.plus(variable), columns.floor(variable))
              + (relaxation.hasCost(variable) ? COST_BONUS : 0);
      best = score > bestScore ? variable : best;
      bestScore = Math.max(score, bestScore);
    }
    return best;
  }

  private boolean descend(int view, long bound, long workLimit) {
    trail.decide(view, bound);
    return propagation.propagateWith(relaxation, 2 * workLimit) == Relaxation.State.SOLVED
        && !propagation.run().shouldStop();
  }
}
