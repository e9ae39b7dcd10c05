package dev.modata.logic.internal.reduce;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NestedLoops;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.NormalProblem.Objective;
import dev.modata.logic.internal.normal.Row;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
  private final Map<Expr, Double> sizes = new HashMap<>();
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
            case SUM, MAX, DISTINCT, REACHED -> Exprs.rebuild(node, tuples(node.args()));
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
      if (!LimitExceededException.fits(terms + most(each))) {
        count(each, new long[] {terms});
      }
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

  /** Returns a number of terms that a node does not exceed, whatever its filters pass. */
  private double most(Expr node) {
    Double most = node.isKnown() ? Double.valueOf(0) : sizes.get(node);
    if (most == null) {
      most = 1 + node.args().stream().mapToDouble(this::most).sum();
      for (Row row : node.op() == Op.EACH ? node.rows() : List.<Row>of()) {
        most *= row.size();
      }
      sizes.put(node, most);
    }
    return most;
  }

  /**
   * Adds up terms that a comprehension is sure to give, without making them: those that read all
   * its rows, and so are new at each binding.
   */
  private void count(Expr each, long[] total) {
    Set<Expr> fresh = new LinkedHashSet<>();
    each.args().forEach(arg -> addReaders(arg, each.rows(), fresh));
    List<Expr> inner = fresh.stream().filter(node -> node.op() == Op.EACH).toList();
    int weight = 1 + fresh.size() - inner.size();
    loops.run(
        each,
        () -> {
          total[0] += weight;
          LimitExceededException.checkExpansion(total[0]);
          inner.forEach(nested -> count(nested, total));
          return true;
        });
  }

  private static void addReaders(Expr node, List<Row> rows, Set<Expr> readers) {
    if (!node.isKnown()
        && !rows.isEmpty()
        && node.freeRows().containsAll(rows)
        && readers.add(node)
        && node.op() != Op.EACH) {
      node.args().forEach(arg -> addReaders(arg, rows, readers));
    }
  }
}
