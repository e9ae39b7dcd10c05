package dev.modata.logic.internal;

import dev.modata.logic.internal.NormalProblem.Assertion;
import dev.modata.logic.internal.NormalProblem.Objective;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Reduces tables to arithmetic: a comprehension becomes one guarded tuple for each binding of its
 * rows. The result binds no row and reads no column. It is the baseline for the lazy engine, and
 * its oracle.
 */
public final class EagerReduction {
  private final Bindings bindings;
  private final Evaluator known;
  private final NestedLoops loops;
  private final Bindings.Memo<Expr> memo;
  private long terms;

  private EagerReduction(BooleanSupplier stop) {
    bindings = new Bindings(stop);
    known = new Evaluator(new Assignment(), bindings);
    loops = new NestedLoops(bindings, Expr::isKnown, known::value);
    memo = bindings.new Memo<>();
  }

  /** Returns an equivalent problem, or throws {@link LimitExceededException}. */
  public static NormalProblem reduce(NormalProblem problem) {
    return reduce(problem, () -> false);
  }

  /** Does the same, but throws {@link StoppedException} once told to stop. */
  public static NormalProblem reduce(NormalProblem problem, BooleanSupplier stop) {
    EagerReduction reduction = new EagerReduction(stop);
    List<Assertion> assertions = new ArrayList<>();
    for (Assertion assertion : problem.assertions()) {
      assertions.add(new Assertion(assertion.name(), reduction.expand(assertion.condition())));
    }
    List<Objective> objectives = new ArrayList<>();
    for (Objective objective : problem.objectives()) {
      objectives.add(new Objective(reduction.expand(objective.value()), objective.maximize()));
    }
    return new NormalProblem(assertions, objectives);
  }

  private Expr expand(Expr node) {
    if (node.isKnown()) {
      return node.isConstant() ? node : Exprs.constant(known.value(node));
    }
    if (!node.scans() && node.freeRows().isEmpty()) {
      return node;
    }
    Expr result = memo.get(node);
    if (result == null) {
      LimitExceededException.checkExpansion(++terms);
      result =
          switch (node.op()) {
            case SUM, MAX, DISTINCT -> Exprs.rebuild(node, tuples(node.args()));
            case EXISTS -> Exprs.or(tuples(node.args()).stream().map(Expr::where).toList());
            default -> Exprs.rebuild(node, expand(node.args()));
          };
      memo.put(node, result);
    }
    return result;
  }

  private List<Expr> expand(List<Expr> nodes) {
    List<Expr> expanded = new ArrayList<>(nodes.size());
    for (Expr node : nodes) {
      expanded.add(expand(node));
    }
    return expanded;
  }

  private List<Expr> tuples(List<Expr> comprehensions) {
    List<Expr> tuples = new ArrayList<>();
    for (Expr each : comprehensions) {
      loops.run(
          each,
          () -> {
            LimitExceededException.checkExpansion(++terms);
            tuples.add(Exprs.each(List.of(), expand(each.where()), expand(each.values())));
            return true;
          });
    }
    return tuples;
  }
}
