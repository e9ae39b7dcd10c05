package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One solve over ever wider cores. A solution lies either in the core, which the next engine
 * bounds, or outside it, where it exceeds the dual bound by the cost of leaving. The lesser of the
 * two bounds the whole problem, and the proof closes once it reaches the best solution.
 */
final class Widening {
  private static final int GROWTH = 4;

  private final BlockModel whole;
  private final int variableCount;
  private final ModelSolver next;
  private final Run run;
  private final @Nullable ObjectiveLattice lattice;

  private @Nullable Solution best;
  private @Nullable Rational bestValue;
  private @Nullable Rational dualValue;
  private @Nullable Rational lowerBound;
  private String engine = Outcome.OWN_SEARCH;

  /** The last core, if it is known to hold nothing better than the best. */
  private @Nullable CoreChoice searched;

  /** Solutions get this many variables: those of the model that was taken apart. */
  Widening(BlockModel whole, int variableCount, ModelSolver next, Run run) {
    this.whole = whole;
    this.variableCount = variableCount;
    this.next = next;
    this.run = run;
    Objective objective = whole.rest.objective();
    lattice = objective == null ? null : new ObjectiveLattice(whole, objective);
  }

  /** Solves with every row in one core. */
  Outcome solveExpanded() {
    Outcome outcome = solveCore(CoreChoice.everything(whole));
    return outcome == null ? soFar() : outcome;
  }

  /**
   * Prices the rows, and widens a core from the given size.
   *
   * @param allFrom a core this large or larger might as well hold every row
   */
  Outcome solvePriced(Relaxation relaxation, int firstSize, long allFrom) {
    run.observer().rowsLeft(whole.rowCount());
    Master master = new Master(whole, relaxation, run);
    Prices prices = master.solve();
    for (WorkingSet set : master.sets()) {
      if (!set.block.isPool() && set.rows.isEmpty()) {
        return Outcome.infeasible(); // Asked for its best rows, the membership had none.
      }
    }
    if (prices.isRay()) {
      Rational excess = new DualBound(whole, relaxation, prices).value();
      if (excess != null && excess.signum() > 0) {
        return Outcome.infeasible();
      }
      prices = Prices.none(relaxation.rows.size(), whole.blocks.size());
    }
    DualBound bound = new DualBound(whole, relaxation, prices);
    dualValue = bound.value();
    if (refutes(dualValue)) {
      return Outcome.infeasible();
    }
    raiseBound(dualValue);

    Outcome outcome = null;
    if (!run.shouldStop() && isIntegral(master.sets())) {
      outcome = solveCore(CoreChoice.support(master.sets()));
      searched = null; // It closes rows as the LP does, and later cores as their scores do.
    }
    for (long size = firstSize; outcome == null && !run.shouldStop(); size *= GROWTH) {
      boolean all = size >= allFrom;
      if (all && (Double.isInfinite(gap()) || size > GROWTH * whole.rowCount())) {
        return solveExpanded();
      }
      int wanted =
          (int) Math.min(Integer.MAX_VALUE / 2, all ? whole.rowCount() * GROWTH + size : size);
      double slack = best == null && size > firstSize ? gap() : slack();
      outcome = solveCore(CoreChoice.cheapest(bound, master.sets(), wanted, gap(), slack));
    }
    return outcome == null ? soFar() : outcome;
  }

  private static boolean isIntegral(List<WorkingSet> sets) {
    for (WorkingSet set : sets) {
      if (!set.isIntegral()) {
        return false;
      }
    }
    return true;
  }

  /** Returns the most that a row may cost if it is to be part of a better solution. */
  private double gap() {
    Rational sought =
        lattice == null ? Rational.ZERO : bestValue == null ? null : lattice.justBelow(bestValue);
    return sought == null || dualValue == null
        ? Double.POSITIVE_INFINITY
        : Math.nextUp(sought.subtract(dualValue).doubleValue());
  }

  /** With no objective every solution has the value zero, which a positive bound rules out. */
  private boolean refutes(@Nullable Rational bound) {
    return lattice == null && bound != null && bound.signum() > 0;
  }

  /** Returns the most that a row may cost in a solution that meets the proven bound. */
  private double slack() {
    return lowerBound == null || dualValue == null
        ? 0
        : lowerBound.subtract(dualValue).doubleValue();
  }

  /** Returns the final outcome, or null if a wider core is needed. */
  private @Nullable Outcome solveCore(CoreChoice choice) {
    try {
      checkSize(choice);
    } catch (LimitExceededException tooLarge) {
      if (best == null) {
        throw tooLarge;
      }
      return soFar();
    }
    boolean complete = choice.costToLeave() == Double.POSITIVE_INFINITY;
    Rational outside =
        complete || dualValue == null
            ? null
            : dualValue.add(ExactDuals.exactly(choice.costToLeave()));
    if (complete || choice.costToLeave() > gap()) {
      run.observer().rowsLeft(choice.rowsKept());
    }
    List<Linear> cutoff =
        lattice == null || bestValue == null ? List.of() : List.of(lattice.betterThan(bestValue));
    Core core = new Core(whole, choice.selections(), cutoff);
    if (searched != null) {
      core.exclude(searched.selections());
    }
    Outcome outcome = next.solve(core.model, run.withObserver(observer(complete, outside)));

    Solution found = outcome.solution();
    if (found != null) {
      best = core.lift(found, variableCount);
      bestValue = lattice == null ? null : lattice.valueAt(best.values());
      engine = outcome.engine();
      if (choice.costToLeave() > gap()) {
        run.observer().rowsLeft(choice.rowsKept());
      }
      if (lattice == null || outcome.status() == Status.UNBOUNDED) {
        return new Outcome(outcome.status(), best, null, engine);
      }
    }
    boolean exhausted = outcome.status() == Status.INFEASIBLE;
    searched = exhausted || outcome.status() == Status.OPTIMAL ? choice : null;
    if (exhausted && best == null && (complete || refutes(outside))) {
      return new Outcome(Status.INFEASIBLE, null, null, outcome.engine());
    }
    Rational inside = exhausted || outcome.status() == Status.OPTIMAL ? bestValue : outcome.bound();
    if (exhausted && best == null) {
      raiseBound(outside);
      return null;
    }
    raiseBound(complete ? inside : lesser(inside, outside));
    // A core that the engine left open, on a limit of its own, would be no easier with more rows.
    return complete || isCloseEnough() || (found == null && !exhausted) ? soFar() : null;
  }

  private void checkSize(CoreChoice choice) {
    long terms = 0;
    for (int index = 0; index < whole.blocks.size(); index++) {
      Block block = whole.blocks.get(index);
      terms += block.isPool() ? choice.selections().get(index).open().length : 0;
    }
    LimitExceededException.checkExpansion(terms);
  }

  private static @Nullable Rational lesser(@Nullable Rational first, @Nullable Rational second) {
    return first == null || second == null ? null : first.min(second);
  }

  private Run.Observer observer(boolean complete, @Nullable Rational outside) {
    return new Run.Observer() {
      @Override
      public void solution(Rational objective) {
        run.observer().solution(objective);
      }

      @Override
      public void bound(Rational bound) {
        raiseBound(complete ? bound : lesser(bound, outside));
      }
    };
  }

  /** Takes a bound on the solutions that are better than the best. */
  private synchronized void raiseBound(@Nullable Rational bound) {
    if (lattice == null || bound == null) {
      return;
    }
    Rational rounded = lattice.roundUp(bestValue == null ? bound : bound.min(bestValue));
    if (lowerBound == null || rounded.compareTo(lowerBound) > 0) {
      lowerBound = rounded;
      run.observer().bound(rounded);
    }
  }

  private boolean isProven() {
    return bestValue != null && lowerBound != null && lowerBound.compareTo(bestValue) >= 0;
  }

  private boolean isCloseEnough() {
    return isProven()
        || (bestValue != null && lowerBound != null && run.withinGap(bestValue, lowerBound));
  }

  private Outcome soFar() {
    Status status = isProven() ? Status.OPTIMAL : best == null ? Status.UNKNOWN : Status.FEASIBLE;
    return new Outcome(status, best, lowerBound, engine);
  }
}
