package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.TheoryObjective;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One search's best solution, as its trail needs it. What it finds and proves goes to the bounds.
 */
final class Incumbent {
  private final Model model;
  private final Propagation propagation;
  private final Trail trail;
  private final Run run;
  private final int costVariable;

  /** The costs of any two solutions differ by a multiple of this. */
  private final long costStep;

  private final @Nullable TheoryObjective goal;

  private Rational @Nullable [] values;
  private Rational @Nullable [] demanded;
  private Rational value = Rational.ZERO;

  /** The value, or the smaller one that solutions like this one approach; null for no end. */
  private @Nullable Rational infimum = Rational.ZERO;

  private long cost = Long.MAX_VALUE;
  private long costBound = Long.MIN_VALUE;
  private final Bounds<Solution> bounds;
  private boolean settled;

  Incumbent(Loader.Loaded loaded, Bounds<Solution> bounds) {
    this.bounds = bounds;
    model = loaded.model();
    propagation = loaded.propagation();
    trail = propagation.trail();
    run = propagation.run();
    costVariable = loaded.costVariable();
    goal = loaded.goal();
    NarrowRow objective = loaded.cost();
    long divisor = 0;
    for (int i = 0; objective != null && i < objective.size(); i++) {
      boolean open = !trail.isFixed(objective.variables()[i]);
      divisor = open ? NarrowRow.gcd(divisor, objective.coefficients()[i]) : divisor;
    }
    costStep = Math.max(1, divisor);
  }

  boolean exists() {
    return values != null;
  }

  /** Returns the best solution's objective without its offset, or the greatest long. */
  long cost() {
    return cost;
  }

  /** Tells whether nothing is left to search for. */
  boolean suffices() {
    return settled;
  }

  /** Returns a narrow variable's value in the best solution. */
  long value(int variable) {
    return Objects.requireNonNull(values)[variable].longValueExact();
  }

  /**
   * Takes the solution that the trail and the theories now hold, which beats the last. Once the run
   * should stop, propagation may have been cut short, so nothing is taken and false is returned.
   */
  boolean recordUnlessStopped() {
    if (run.shouldStop()) {
      return false;
    }
    propagation.brancher().rememberAssignment();
    Rational[] found = new Rational[model.variableCount()];
    for (int variable = 0; variable < found.length; variable++) {
      found[variable] =
          model.isNarrow(variable) ? Rational.of(trail.low(variable)) : nearestZero(variable);
    }
    propagation.addValues(found);
    values = found;
    Objective objective = model.objective();
    if (objective != null) {
      value = objective.valueAt(found);
      infimum = goal == null ? value : goal.infimum(value);
      cost = goal == null ? value.subtract(objective.offset()).longValueExact() : cost;
    }
    bounds.offer(new Solution(found), value);
    if (infimum == null) {
      bounds.runAway();
    }
    settled = bounds.isSettled(run.gap());
    Auditor auditor = trail.auditor();
    if (auditor != null) {
      auditor.solution(found);
    }
    return true;
  }

  /**
   * Takes over another engine's better solution, so that this search prunes by it and builds on it.
   */
  void adoptBest() {
    Solution best = bounds.best();
    Objective objective = model.objective();
    if (best != null && objective != null && goal == null && costVariable >= 0) {
      Rational its = objective.valueAt(best.values());
      if (values == null || its.compareTo(value) < 0) {
        values = best.values();
        value = its;
        infimum = its;
        cost = its.subtract(objective.offset()).longValueExact();
      }
    }
  }

  private Rational nearestZero(int variable) {
    Rational low = model.low(variable);
    Rational high = model.high(variable);
    Rational raised = low == null ? Rational.ZERO : low.max(Rational.ZERO);
    return high == null ? raised : raised.min(high);
  }

  /**
   * At the root, rules out all solutions that are no better than the best, and propagates; false on
   * a conflict.
   */
  boolean demandBetter() {
    if (goal != null && values != demanded) {
      demanded = values;
      Rational limit = Objects.requireNonNull(infimum);
      goal.demand(limit, limit.equals(value));
      propagation.scheduleAll();
    } else if (cost != Long.MAX_VALUE) {
      trail.setHigh(costVariable, cost - costStep, trail.reason());
    }
    return propagation.propagate();
  }

  /** At the root, takes the cost variable's lower bound as proven. */
  void raiseBoundToRoot() {
    if (costVariable >= 0) {
      raiseBound(trail.low(costVariable));
    }
  }

  /** Notes that every solution better than the best costs at least this much. */
  void raiseBound(long bound) {
    if (Math.min(bound, cost) > costBound) {
      costBound = Math.min(bound, cost);
      bounds.raise(Objects.requireNonNull(model.objective()).offset().add(Rational.of(costBound)));
      settled = bounds.isSettled(run.gap());
    }
  }

  /** Takes the proof, if that is how a turn ended. */
  void conclude(Ending ending) {
    if (ending == Ending.EXHAUSTED && infimum != null) {
      bounds.exhaustBelow(values == null ? null : infimum);
    }
  }
}
