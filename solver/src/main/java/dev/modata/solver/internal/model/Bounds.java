package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * The best solution found, the bound proven, and the status that follows. Every loop that searches
 * keeps its findings here, so this is the one place that says optimal or infeasible.
 *
 * <p>Costs are minimised. The invariant is {@code bound <= optimum <= cost}; a finding that breaks
 * it shows a fault in some proof, and throws. Safe across threads.
 *
 * @param <S> the form of a solution
 */
public final class Bounds<S> {
  private final boolean hasObjective;
  private final Run.Observer observer;
  private @Nullable S best;
  private @Nullable Rational cost;
  private @Nullable Rational bound;
  private boolean infeasible;
  private boolean unbounded;

  /** Starts with nothing known. With no objective, costs and bounds are ignored. */
  public Bounds(boolean hasObjective) {
    this(hasObjective, Run.Observer.NONE);
  }

  /** Also tells an observer of each better cost and bound. */
  public Bounds(boolean hasObjective, Run.Observer observer) {
    this.hasObjective = hasObjective;
    this.observer = observer;
  }

  /** Takes a solution unless the best costs less, and tells whether it did. */
  public synchronized boolean offer(S solution, Rational itsCost) {
    if (infeasible || (bound != null && itsCost.compareTo(bound) < 0)) {
      throw new IllegalStateException("a solution contradicts what was proven before");
    }
    int order = cost == null ? -1 : itsCost.compareTo(cost);
    best = order <= 0 ? solution : best;
    if (order < 0 && hasObjective) {
      cost = itsCost;
      observer.solution(itsCost);
    }
    return order <= 0;
  }

  /** Takes a proof that every solution better than the best costs at least this; null is none. */
  public synchronized void raise(@Nullable Rational least) {
    if (least != null && hasObjective && !unbounded) {
      Rational proven = cost == null ? least : least.min(cost);
      if (bound == null || proven.compareTo(bound) > 0) {
        bound = proven;
        observer.bound(proven);
      }
    }
  }

  /** Takes a proof that no solution is better than the best, or with none that there is none. */
  public synchronized void exhaust() {
    if (best == null || hasObjective) {
      exhaustBelow(cost);
    }
  }

  /**
   * Takes a proof that no solution at all costs less than this, or with null that there is none.
   */
  public synchronized void exhaustBelow(@Nullable Rational least) {
    if (best != null && (least == null || (cost != null && cost.compareTo(least) < 0))) {
      throw new IllegalStateException("a proof contradicts a solution that was found before");
    }
    infeasible |= least == null;
    raise(least);
  }

  /** Takes a proof that from the best solution the cost falls without end. */
  public synchronized void runAway() {
    unbounded = true;
    bound = null;
  }

  public synchronized Status status() {
    if (best == null) {
      return infeasible ? Status.INFEASIBLE : Status.UNKNOWN;
    }
    if (unbounded) {
      return Status.UNBOUNDED;
    }
    return cost != null && cost.equals(bound) ? Status.OPTIMAL : Status.FEASIBLE;
  }

  /** Tells whether a search may end: nothing is left to prove, or this relative gap is reached. */
  public synchronized boolean isSettled(double gap) {
    return switch (status()) {
      case UNKNOWN -> false;
      case FEASIBLE ->
          !hasObjective || (cost != null && bound != null && isWithin(gap, cost, bound));
      default -> true;
    };
  }

  static boolean isWithin(double gap, Rational cost, Rational bound) {
    return gap > 0 && cost.subtract(bound).doubleValue() <= gap * cost.abs().doubleValue();
  }

  public synchronized @Nullable S best() {
    return best;
  }

  /** Returns the best solution's cost. */
  public synchronized @Nullable Rational cost() {
    return cost;
  }

  /** Returns a cost that no solution is below. */
  public synchronized @Nullable Rational bound() {
    return infeasible ? null : bound;
  }
}
