package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Columns;
import dev.modata.solver.internal.cuts.Relaxation;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;

/**
 * Uses the LP within the learning search, as far as it pays. It may spend a share of the work that
 * propagation does, and earns more with each conflict it finds. Between some restarts it also
 * chooses the branches.
 */
final class LpAdvice {
  private static final long LONGEST_SOLVE = 2_000_000; // Keeps learning from waiting long.
  private static final int SOLVES_EARNED_BY_A_CONFLICT = 4; // A useful LP then stays on.
  private static final int SOLVES_PER_REST = 20; // A solve is cheap only just after another.
  private static final int COST_MEMORY = 16; // Solves that the usual cost averages.
  private static final double ROUND_UP_FROM = 0.4; // Leans up, as a choice made settles more.

  private final Propagation propagation;
  private final Trail trail;
  private final Relaxation relaxation;
  private final double share;
  private final int[] fractional;
  private double credit;
  private double usualCost;
  private long paidWork;
  private boolean resting;
  private int restarts;

  LpAdvice(Propagation propagation, Relaxation relaxation, double share) {
    this.propagation = propagation;
    this.relaxation = relaxation;
    trail = propagation.trail();
    this.share = share;
    credit = share * LONGEST_SOLVE / 4;
    fractional = new int[trail.variableCount()];
  }

  /** Begins a turn; what others have propagated meanwhile earns nothing. */
  void resume() {
    relaxation.setLearning(true);
    paidWork = propagation.work();
  }

  void restarted() {
    restarts++;
  }

  /** Solves the LP if it is due, and propagates what that pushes; false on a conflict. */
  boolean propagate(long workLimit) {
    credit += share * (double) (propagation.work() - paidWork);
    paidWork = propagation.work();

    resting = credit < (resting ? SOLVES_PER_REST * usualCost : 0);
    while (!resting && credit > 0 && !relaxation.isCurrent()) {
      long start = relaxation.work();
      long limit = Math.min(workLimit - propagation.work(), start + (long) credit + LONGEST_SOLVE);
      Relaxation.State state = relaxation.solve(limit);
      double cost = (double) (relaxation.work() - start);
      usualCost += (cost - usualCost) / COST_MEMORY;
      credit -= cost;
      if (state == Relaxation.State.REFUTED) {
        credit += SOLVES_EARNED_BY_A_CONFLICT * usualCost;
        return false;
      }
      if (!propagation.propagate()) {
        return false;
      }
      if (state != Relaxation.State.SOLVED) {
        break;
      }
    }
    return true;
  }

  /** May open a level in place of the usual split of this variable; tells whether it did. */
  boolean branch(int variable) {
    if (restarts % 2 == 1 || !relaxation.isCurrent()) {
      return false;
    }
    Columns columns = relaxation.columns();
    int count = relaxation.fractional(fractional);
    if (count > 0) {
      int chosen = propagation.brancher().mostActive(fractional, count);
      long floor = columns.floor(chosen);
      if (columns.above(Views.plus(chosen), floor) > ROUND_UP_FROM) {
        trail.decide(Views.plus(chosen), floor + 1);
      } else {
        trail.decide(Views.minus(chosen), -floor);
      }
      return true;
    }
    if (columns.has(variable)) {
      propagation.brancher().split(variable, columns.rounded(variable));
    }
    return columns.has(variable);
  }
}
