package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.TheoryObjective;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The best solution so far, the proven bound, and the outcome that they amount to. */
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
  private boolean withinGap;

  Incumbent(Loader.Loaded loaded) {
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
    return values != null && (model.objective() == null || infimum == null || withinGap);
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
      run.observer().solution(value);
      checkGap();
    }
    Auditor auditor = trail.auditor();
    if (auditor != null) {
      auditor.solution(found);
    }
    return true;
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
      run.observer().bound(Objects.requireNonNull(bound()));
      checkGap();
    }
  }

  private void checkGap() {
    Rational bound = bound();
    withinGap =
        values != null && bound != null && (cost == costBound || run.withinGap(value, bound));
  }

  private @Nullable Rational bound() {
    Objective objective = model.objective();
    return objective == null || costBound == Long.MIN_VALUE
        ? null
        : objective.offset().add(Rational.of(costBound));
  }

  /** Returns the outcome; {@code exhausted} says that no better solution exists. */
  Outcome outcome(boolean exhausted) {
    if (values == null) {
      return exhausted ? Outcome.infeasible() : new Outcome(Status.UNKNOWN, null, bound());
    }
    Solution solution = new Solution(values);
    if (model.objective() == null) {
      return new Outcome(Status.FEASIBLE, solution, null);
    }
    if (infimum == null) {
      return new Outcome(Status.UNBOUNDED, solution, null);
    }
    if (exhausted || cost == costBound) {
      return new Outcome(
          infimum.equals(value) ? Status.OPTIMAL : Status.FEASIBLE, solution, infimum);
    }
    return new Outcome(Status.FEASIBLE, solution, bound());
  }
}
