package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Status;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.ValueRanks;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.PickedRows;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises the sum of two maxima of known values over the picked rows of a large table, such as a
 * spread, which is the greatest value plus the greatest negated one. A pair of thresholds only
 * filters the rows, and a looser pair allows all that a tighter one does. So the pairs that have a
 * solution lie beyond a staircase.
 *
 * <p>One sweep with a {@link LimitSieve} gives a staircase that is nowhere beyond the true one. Its
 * cheapest corner bounds the objective, and is then solved: a solution closes the proof, and a
 * refutation pushes the staircase out.
 */
final class TwoExtremes implements Steps {
  /**
   * One maximum.
   *
   * @param ranked its thresholds over the common denominator, and the first that lets each member
   *     in
   */
  private record Extreme(Expr maximum, ValueRanks ranked) {
    long threshold(int rank) {
      return ranked.values()[rank];
    }

    int count() {
      return ranked.values().length;
    }
  }

  /** The pairs widen this fast until there is a first solution, and narrow so after each. */
  private static final int STRIDE_GROWTH = 4;

  private final NormalProblem problem;
  private final Extreme first;
  private final Extreme second;
  private final long denominator;
  private final Unknowns family;
  private final Function<NormalProblem, Answer> solver;

  /** For each threshold of the first, the least of the second that is not yet ruled out. */
  private final int[] staircase;

  private TwoExtremes(
      NormalProblem problem,
      Extreme first,
      Extreme second,
      long denominator,
      Unknowns family,
      LimitSieve sieve,
      Function<NormalProblem, Answer> solver) {
    this.family = family;
    this.solver = solver;
    this.problem = problem;
    this.first = first;
    this.second = second;
    this.denominator = denominator;
    staircase = new int[first.count()];
    sweep(sieve);
  }

  /** Returns null unless the objective has that form. */
  static @Nullable TwoExtremes of(
      NormalProblem problem,
      Thresholds thresholds,
      BooleanSupplier stop,
      Function<NormalProblem, Answer> solver) {
    List<Expr> maxima = new ArrayList<>();
    if (!addMaxima(Exprs.ONE, Driver.costOf(problem), maxima)
        || maxima.size() != 2
        || maxima.stream()
            .anyMatch(
                each -> each.rows().size() != 1 || each.rows().get(0).size() < thresholds.pool())) {
      return null;
    }
    Grounding grounding =
        new Grounding(new NormalProblem(problem.assertions(), List.of()), thresholds, stop);
    PickedRows one = grounding.pickedRows(maxima.get(0));
    PickedRows other = grounding.pickedRows(maxima.get(1));
    if (one == null || other == null || !one.family().equals(other.family())) {
      return null;
    }
    List<long[]> values = Calculator.comparable(one.values(), other.values());
    if (values.isEmpty()
        || !values.stream()
            .flatMapToLong(Arrays::stream)
            .allMatch(value -> -Model.NARROW < value && value < Model.NARROW)) {
      return null;
    }
    Rational unit =
        Rational.of(1, ((Column.Scaled) one.values()).denominator())
            .gcd(Rational.of(1, ((Column.Scaled) other.values()).denominator()));
    return new TwoExtremes(
        problem,
        extreme(maxima.get(0), one, values.get(0)),
        extreme(maxima.get(1), other, values.get(1)),
        unit.denominator().longValueExact(),
        one.family(),
        new LimitSieve(one.caps(), grounding.limitsOn(one)),
        solver);
  }

  /**
   * Lists the comprehensions of a sum of maxima, with its factors inside, or tells that it is none.
   */
  private static boolean addMaxima(Expr factor, Expr node, List<Expr> maxima) {
    if (node.op() == Op.ADD) {
      return node.args().stream().allMatch(term -> addMaxima(factor, term, maxima));
    }
    if (node.op() == Op.MULTIPLY && node.arg(0).isConstant()) {
      return addMaxima(Exprs.multiply(factor, node.arg(0)), node.arg(1), maxima);
    }
    if (node.op() != Op.MAX
        || node.isKnown()
        || node.args().size() != 1
        || factor.constant().signum() <= 0) {
      return false;
    }
    Expr each = node.arg(0);
    return maxima.add(Exprs.each(each.rows(), each.where(), Exprs.multiply(factor, each.arg(1))));
  }

  private static Extreme extreme(Expr each, PickedRows rows, long[] values) {
    // The last one stays 0, which is the maximum of no rows.
    ValueRanks byRow = ValueRanks.of(Arrays.copyOf(values, values.length + 1));
    int[] ranks = new int[rows.caps().length];
    for (int row = 0; row < values.length; row++) {
      int member = (int) rows.members()[row];
      ranks[member] = Math.max(ranks[member], byRow.ranks()[row]);
    }
    return new Extreme(Exprs.max(List.of(each)), new ValueRanks(byRow.values(), ranks));
  }

  /** The sieve holds the members within the first threshold and just inside the staircase. */
  private void sweep(LimitSieve sieve) {
    int[] firstRanks = first.ranked.ranks();
    int[] secondRanks = second.ranked.ranks();
    int[] entering = inOrder(firstRanks);
    int[] leaving = inOrder(secondRanks);
    int entered = 0;
    int left = leaving.length;
    int step = second.count();
    for (int rank = 0; rank < staircase.length; rank++) {
      for (; entered < entering.length && firstRanks[entering[entered]] == rank; entered++) {
        if (secondRanks[entering[entered]] < step) {
          sieve.change(entering[entered], 1);
        }
      }
      while (step > 0 && sieve.passes()) {
        for (step--; left > 0 && secondRanks[leaving[left - 1]] == step; left--) {
          if (firstRanks[leaving[left - 1]] <= rank) {
            sieve.change(leaving[left - 1], -1);
          }
        }
      }
      staircase[rank] = step;
    }
  }

  private static int[] inOrder(int[] ranks) {
    int[] members = IntStream.range(0, ranks.length).toArray();
    IntArrays.radixSortIndirect(members, ranks, false);
    return members;
  }

  /** Returns the first threshold of the staircase's cheapest corner, or -1 if no pair is left. */
  private int cheapestCorner() {
    int best = -1;
    for (int rank = 0; rank < staircase.length; rank++) {
      if (staircase[rank] < second.count() && (best < 0 || costAt(rank) < costAt(best))) {
        best = rank;
      }
    }
    return best;
  }

  private long costAt(int rank) {
    return first.threshold(rank) + second.threshold(staircase[rank]);
  }

  @Override
  public NormalProblem plan(BiConsumer<GoalPlan.Key, String> method) {
    method.accept(GoalPlan.Key.ofObjective(0), "sliding window");
    return new NormalProblem(problem.assertions(), List.of());
  }

  /** A member is of use only within some corner that costs no more. The nearest has most room. */
  @Override
  public Expr narrowing(Rational cost) {
    long most = cost.multiply(Rational.of(denominator)).floor().longValueExact();
    int[] corners = new int[staircase.length];
    for (int rank = corners.length - 1, nearest = -1; rank >= 0; rank--) {
      nearest = staircase[rank] < second.count() && costAt(rank) <= most ? rank : nearest;
      corners[rank] = nearest;
    }
    long[] useless = new long[family.size()];
    for (int member = 0; member < useless.length; member++) {
      int corner = corners[first.ranked.ranks()[member]];
      useless[member] =
          corner < 0
                  || first.threshold(corner) + second.threshold(second.ranked.ranks()[member])
                      > most
              ? 1
              : 0;
    }
    Row row = new Row(useless.length);
    return Exprs.not(
        Exprs.exists(
            List.of(row),
            Exprs.and(
                Exprs.atMost(Exprs.ONE, Exprs.field(row, Column.of(useless))),
                Exprs.atMost(Exprs.ONE, Exprs.unknown(family, Exprs.position(row))))));
  }

  @Override
  public void solve(Bounds<Answer> found, double gap, BooleanSupplier stop) {
    // A wider pair refutes many corners at once, or else gives a solution that is nearly as good.
    long stride = 0;
    while (true) {
      int corner = cheapestCorner();
      if (corner < 0) {
        found.exhaust();
        return;
      }
      found.raise(Rational.of(costAt(corner), denominator));
      if (found.isSettled(gap)) {
        return;
      }
      int one = (int) Math.min(first.count() - 1, corner + stride);
      int other = (int) Math.min(second.count() - 1, staircase[corner] + stride);
      List<Assertion> assertions = new ArrayList<>(problem.assertions());
      assertions.add(atMost(first, one));
      assertions.add(atMost(second, other));
      Answer answer = solver.apply(new NormalProblem(assertions, List.of()));
      if (answer.assignment() != null) {
        found.offer(answer, Grounding.evaluate(Driver.costOf(problem), answer.assignment()));
        stride /= STRIDE_GROWTH;
      } else if (answer.status() == Status.INFEASIBLE) {
        for (int rank = 0; rank <= one; rank++) {
          staircase[rank] = Math.max(staircase[rank], other + 1);
        }
        stride =
            Math.min(Integer.MAX_VALUE, stride * (found.best() == null ? STRIDE_GROWTH : 2) + 1);
      } else {
        return;
      }
    }
  }

  private Assertion atMost(Extreme extreme, int rank) {
    return new Assertion(
        "objective",
        Exprs.atMost(
            extreme.maximum, Exprs.constant(Rational.of(extreme.threshold(rank), denominator))));
  }
}
