package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The best solution so far, the proven bound, and the outcome that they amount to. */
final class Incumbent {
  private final Model model;
  private final Propagation propagation;
  private final Trail trail;
  private final Run run;
  private final int costVariable;
  private final @Nullable Goal goal;

  private Rational @Nullable [] values;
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

  /** Takes the solution that the trail and the theories now hold, which beats the last. */
  void record() {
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
  }

  private Rational nearestZero(int variable) {
    Rational low = model.low(variable);
    Rational high = model.high(variable);
    Rational raised = low == null ? Rational.ZERO : low.max(Rational.ZERO);
    return high == null ? raised : raised.min(high);
  }

  /** At the root, rules out all solutions that are no better than the best. */
  void demandBetter() {
    if (goal != null) {
      Rational limit = Objects.requireNonNull(infimum);
      goal.demand(limit, limit.equals(value));
      propagation.scheduleAll();
    } else if (values != null) {
      trail.setHigh(costVariable, cost - 1, trail.reason());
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
