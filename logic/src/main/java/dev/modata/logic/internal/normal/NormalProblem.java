package dev.modata.logic.internal.normal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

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

  /** Returns the problem with each condition and objective changed in one way. */
  public NormalProblem map(UnaryOperator<Expr> change) {
    return new NormalProblem(
        assertions.stream()
            .map(each -> new Assertion(each.name(), change.apply(each.condition())))
            .toList(),
        objectives.stream()
            .map(each -> new Objective(change.apply(each.value()), each.maximize()))
            .toList());
  }

  /** Returns the problem with one more condition. */
  public NormalProblem with(String name, Expr condition) {
    List<Assertion> more = new ArrayList<>(assertions);
    more.add(new Assertion(name, condition));
    return new NormalProblem(more, objectives);
  }

  /** Returns every condition and objective. */
  public List<Expr> expressions() {
    return Stream.concat(
            assertions.stream().map(Assertion::condition),
            objectives.stream().map(Objective::value))
        .toList();
  }
}
