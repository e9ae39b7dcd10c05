package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What an engine found. A model with no objective is at best {@code FEASIBLE}.
 *
 * @param solution present if optimal, feasible or unbounded
 * @param bound a proven lower bound on the objective, offset included
 * @param engine who answered: {@link #OWN_SEARCH} or another's name
 */
public record Outcome(
    Status status, @Nullable Solution solution, @Nullable Rational bound, String engine) {
  public static final String OWN_SEARCH = "lazy";

  public Outcome(Status status, @Nullable Solution solution, @Nullable Rational bound) {
    this(status, solution, bound, OWN_SEARCH);
  }

  /** Returns what the findings amount to. */
  public static Outcome of(Bounds<Solution> found, String engine) {
    return new Outcome(found.status(), found.best(), found.bound(), engine);
  }

  /** Adds this to the findings on the same model, and tells whether its solution is their best. */
  public boolean addTo(Bounds<Solution> found, @Nullable Objective objective) {
    Rational cost =
        objective == null || solution == null
            ? Rational.ZERO
            : objective.valueAt(solution.values());
    boolean taken = solution != null && found.offer(solution, cost);
    if (status == Status.UNBOUNDED) {
      found.runAway();
    } else if (status == Status.INFEASIBLE || status == Status.OPTIMAL) {
      found.exhaustBelow(solution == null ? null : cost);
    }
    found.raise(bound);
    return taken;
  }

  /** Returns this with its solution, if any, restated for the model that this one came from. */
  public Outcome lift(UnaryOperator<Solution> restate) {
    return solution == null ? this : new Outcome(status, restate.apply(solution), bound, engine);
  }

  /** Returns this for a cost that follows from its own by an increasing function. */
  public Outcome withBound(UnaryOperator<Rational> restate) {
    return bound == null ? this : new Outcome(status, solution, restate.apply(bound), engine);
  }

  public static Outcome infeasible() {
    return new Outcome(Status.INFEASIBLE, null, null);
  }

  public static Outcome unknown() {
    return new Outcome(Status.UNKNOWN, null, null);
  }
}
