package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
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

  public static Outcome infeasible() {
    return new Outcome(Status.INFEASIBLE, null, null);
  }

  public static Outcome unknown() {
    return new Outcome(Status.UNKNOWN, null, null);
  }
}
