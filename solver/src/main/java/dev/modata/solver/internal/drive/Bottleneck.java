package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.NormalProblem.Objective;
import dev.modata.solver.Status;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.model.Bounds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Optimises a first objective that is the greatest or least known value among the chosen rows of a
 * large table. As a number it would need a variable for each row; as a threshold it only filters
 * them. So this bisects over the values that it can take, solving for feasibility at each.
 */
final class Bottleneck {
  private final NormalProblem problem;
  private final Expr cost;
  private final Rational sign;

  /** Every value that the cost can have, ascending. */
  private final Rational[] candidates;

  private Bottleneck(NormalProblem problem, Expr cost, Rational sign, Rational[] candidates) {
    this.problem = problem;
    this.cost = cost;
    this.sign = sign;
    this.candidates = candidates;
  }

  /** Returns null unless the objective has that form, over at least so many rows. */
  static @Nullable Bottleneck of(NormalProblem problem, int leastRows) {
    if (problem.objectives().isEmpty()) {
      return null;
    }
    Objective first = problem.objectives().get(0);
    Rational sign = first.maximize() ? Rational.MINUS_ONE : Rational.ONE;
    Expr cost = Driver.costOf(problem);
    boolean scaled = cost.op() == Op.MULTIPLY && cost.arg(0).isConstant();
    Expr max = scaled ? cost.arg(1) : cost;
    if (max.op() != Op.MAX || max.isKnown() || max.args().size() != 1) {
      return null;
    }
    Expr each = max.arg(0);
    Expr value = Exprs.multiply(scaled ? cost.arg(0) : Exprs.ONE, each.arg(1));
    if (!value.isKnown() || each.rows().size() != 1 || each.rows().get(0).size() < leastRows) {
      return null;
    }
    Calculator calculator = new Calculator(new Assignment(), new Bindings(() -> false));
    if (!(calculator.column(value, Frame.all(each.rows().get(0)))
        instanceof Column.Scaled column)) {
      return null;
    }
    // The last one stays 0, which is the maximum of no rows.
    long[] values = Arrays.copyOf(column.numerators(), column.size() + 1);
    Arrays.sort(values);
    Rational[] candidates =
        Arrays.stream(values)
            .distinct()
            .mapToObj(numerator -> Rational.of(numerator, column.denominator()))
            .toArray(Rational[]::new);
    return new Bottleneck(problem, cost, sign, candidates);
  }

  /** Takes a way to solve problems whose first objective is not of this form. */
  Answer solve(Function<NormalProblem, Answer> solver) {
    Bounds<Answer> found = new Bounds<>(true);
    found.raise(candidates[0]);
    int low = 0;
    int high = candidates.length - 1;
    Answer last;
    do {
      int middle = found.best() == null ? high : (low + high) >>> 1;
      last = solver.apply(atMost(middle, List.of()));
      if (last.assignment() != null) {
        high = Arrays.binarySearch(candidates, Grounding.evaluate(cost, last.assignment()));
        found.offer(last, candidates[high]);
      } else if (found.best() == null) {
        return last;
      } else if (last.status() == Status.INFEASIBLE) {
        low = middle + 1;
        found.raise(candidates[low]);
      }
    } while (last.status() != Status.UNKNOWN && !found.isSettled(0));
    Answer best = Objects.requireNonNull(found.best());
    Status status = found.status();
    List<Rational> bounds = new ArrayList<>(List.of(candidates[low].multiply(sign)));
    List<Objective> later = problem.objectives().subList(1, problem.objectives().size());
    if (status == Status.OPTIMAL && !later.isEmpty()) {
      last = solver.apply(atMost(high, later));
      if (last.status() == Status.UNBOUNDED) {
        return last;
      }
      best = last.assignment() == null ? best : last;
      status = last.assignment() == null ? Status.FEASIBLE : last.status();
      bounds.addAll(last.bounds());
    }
    Assignment values = Objects.requireNonNull(best.assignment());
    List<Rational> objectives =
        problem.objectives().stream()
            .map(each -> Grounding.evaluate(each.value(), values))
            .toList();
    return new Answer(status, values, objectives, bounds, last.nodes(), best.engine());
  }

  private NormalProblem atMost(int candidate, List<Objective> objectives) {
    List<Assertion> assertions = new ArrayList<>(problem.assertions());
    assertions.add(
        new Assertion("objective", Exprs.atMost(cost, Exprs.constant(candidates[candidate]))));
    return new NormalProblem(assertions, objectives);
  }
}
