package dev.modata.ortools.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import org.jspecify.annotations.Nullable;

/**
 * What both engines have found on one model. It observes our own search, hears from CP-SAT, passes
 * each improvement on, and makes one outcome. With no objective, every solution has the value 0.
 */
final class Findings implements Run.Observer {
  static final String CP_SAT = "cp-sat";

  private final Run run;
  private final @Nullable Objective objective;
  private @Nullable Rational ownValue;
  private @Nullable Rational shownValue;
  private @Nullable Rational shownBound;
  private @Nullable Solution solution;
  private @Nullable Rational value;
  private @Nullable Rational bound;
  private boolean infeasible;
  private volatile boolean settled;
  private volatile boolean declined;

  Findings(Model model, Run run) {
    this.run = run;
    objective = model.objective();
  }

  @Override
  public synchronized void solution(Rational objective) {
    ownValue = least(ownValue, objective);
    show(objective);
    settle();
  }

  @Override
  public synchronized void bound(Rational proven) {
    if (objective != null && (shownBound == null || proven.compareTo(shownBound) > 0)) {
      shownBound = proven;
      run.observer().bound(proven);
    }
  }

  @Override
  public synchronized void rowsLeft(long rows) {
    run.observer().rowsLeft(rows);
  }

  private void show(Rational better) {
    if (objective != null && (shownValue == null || better.compareTo(shownValue) < 0)) {
      shownValue = better;
      run.observer().solution(better);
    }
  }

  /** CP-SAT's solution passed the check. */
  synchronized void found(Solution checked, Rational itsValue) {
    if (value == null || itsValue.compareTo(value) < 0) {
      solution = checked;
      value = itsValue;
    }
    show(itsValue);
    settle();
  }

  /** CP-SAT proved that no solution is below this. */
  synchronized void proved(Rational proven) {
    bound = bound == null ? proven : bound.max(proven);
    bound(proven);
    settle();
  }

  /** CP-SAT proved that no solution beats this value, or with none that there is no solution. */
  synchronized void exhausted(@Nullable Rational toBeat) {
    if (toBeat != null) {
      proved(toBeat);
    } else {
      infeasible = true;
      settled = true;
    }
  }

  /** CP-SAT cannot take the model, or is not to be believed on it. */
  synchronized void declined() {
    bound = null;
    declined = true;
  }

  private void settle() {
    settled |= objective == null ? solution != null : closes(bestValue());
  }

  private boolean closes(@Nullable Rational best) {
    return best != null
        && bound != null
        && (best.compareTo(bound) <= 0 || run.withinGap(best, bound));
  }

  /** Returns the value of the best solution that the outcome can hold. */
  synchronized @Nullable Rational bestValue() {
    return value == null ? ownValue : least(ownValue, value);
  }

  private static Rational least(@Nullable Rational known, Rational other) {
    return known == null ? other : known.min(other);
  }

  /** Tells whether our own search can stop. */
  boolean isSettled() {
    return settled;
  }

  /** Tells whether CP-SAT can stop. */
  boolean hasEnoughOfCpSat() {
    return settled || declined;
  }

  /** Joins what CP-SAT found to the outcome of our own search. */
  synchronized Outcome join(Outcome own) {
    Solution best = own.solution();
    Rational bestValue =
        best == null ? null : objective == null ? Rational.ZERO : objective.valueAt(best.values());
    boolean better = value != null && (bestValue == null || value.compareTo(bestValue) < 0);
    boolean ownProof = own.status() == Status.OPTIMAL || own.status() == Status.INFEASIBLE;
    boolean belowBound = bestValue != null && bound != null && bestValue.compareTo(bound) < 0;
    if ((better && ownProof) || (infeasible && best != null) || belowBound) {
      throw new IllegalStateException("CP-SAT and modata's own search contradict each other");
    }
    if (ownProof || (objective == null && best != null)) {
      return own;
    }
    if (infeasible) {
      return new Outcome(Status.INFEASIBLE, null, null, CP_SAT);
    }
    if (better) {
      best = solution;
      bestValue = value;
    }
    Rational proven = own.bound();
    if (objective != null && bound != null) {
      proven = proven == null ? bound : proven.max(bound);
    }
    String engine = better || settled ? CP_SAT : own.engine();
    if (bestValue == null) {
      return new Outcome(Status.UNKNOWN, null, proven, engine);
    }
    boolean optimal = objective != null && proven != null && bestValue.compareTo(proven) <= 0;
    return new Outcome(optimal ? Status.OPTIMAL : Status.FEASIBLE, best, proven, engine);
  }
}
