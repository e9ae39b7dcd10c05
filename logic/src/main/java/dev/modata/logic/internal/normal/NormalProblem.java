package dev.modata.logic.internal.normal;

import java.util.List;

/**
 * Conditions that must all hold, and objectives of which each breaks the ties of those before. No
 * expression has a free row.
 */
public record NormalProblem(List<Assertion> assertions, List<Objective> objectives) {
  /** A condition, under the name by which a conflict reports it. */
  public record Assertion(String name, Expr condition) {}

  /** A number to make least or greatest. */
  public record Objective(Expr value, boolean maximize) {}

  public NormalProblem {
    assertions = List.copyOf(assertions);
    objectives = List.copyOf(objectives);
  }
}
