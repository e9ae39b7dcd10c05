package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.solver.Status;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.certify.LpVerdict.Optimum;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.ScoreError;
import dev.modata.solver.internal.table.BestRows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.FullScan;
import dev.modata.solver.internal.table.Score;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Solves {@link RealProgram} by column generation, in exact arithmetic. A few cells are columns of
 * the LP, and all others rest at their plainest values. The LP's optimum is that of the whole once
 * no resting cell would pay to move at its exact prices. Floating scores find the cells that would,
 * and any score within its error of zero is worked out exactly.
 *
 * <p>A first phase minimises by how much the sums miss their bounds, in the same way.
 */
final class RealPricing implements Steps {
  /** A round costs a scan, and a column little. Later rounds double the LP. */
  private static final int FIRST_BATCH = 128;

  private final RealProgram cells;
  private final NormalProblem problem;
  private final Rows rows;
  private final IntArrayList moving = new IntArrayList();
  private final BitSet isMoving = new BitSet();

  /** By variable of a form: each column's total over the resting cells. */
  private final Rational[] resting;

  RealPricing(RealProgram cells, NormalProblem problem) {
    this.cells = cells;
    this.problem = problem;
    rows = new Rows(cells.family.size(), cells.columns.toArray(new long[0][]));
    resting = new Rational[rows.width() + 1];
    Arrays.fill(resting, Rational.ZERO);
  }

  @Override
  public NormalProblem plan(BiConsumer<GoalPlan.Key, String> method) {
    problem
        .assertions()
        .forEach(each -> method.accept(GoalPlan.Key.of(each.name()), "priced reals"));
    if (!problem.objectives().isEmpty()) {
      method.accept(GoalPlan.Key.ofObjective(0), "priced reals");
    }
    return new NormalProblem(List.of(), List.of());
  }

  @Override
  public void solve(Bounds<Answer> found, double gap, BooleanSupplier stop) {
    for (int member = 0; member < rows.size(); member++) {
      addResting(member, cells.plainest(member));
    }
    Box hull = new FullScan(rows, 1).summarize(new Box(rows.width())).hull();
    LinearForm cost =
        cells.cost.isConstant()
            ? LinearForm.ZERO
            : cells.cost.times(Rational.ONE.divide(cells.cost.scale().abs()));
    boolean feasible = false;
    while (!stop.getAsBoolean()
        && new Certifier(stop).solve(program(feasible ? cost : null)) instanceof Optimum optimum) {
      if (feasible || optimum.value().signum() == 0) {
        if (!offer(optimum, found) || found.isSettled(0)) {
          return;
        }
        if (!feasible) {
          feasible = true;
          continue;
        }
      }
      LinearForm reduced = feasible ? cost : LinearForm.ZERO;
      for (int row = 0; row < cells.sums.size(); row++) {
        reduced = reduced.minus(cells.sums.get(row).totals().times(optimum.prices().get(~row)));
      }
      if (!bringIn(reduced, hull)) {
        found.exhaust();
        return;
      }
    }
  }

  private void addResting(int member, Rational value) {
    for (int column = 0; value.signum() != 0 && column < rows.width(); column++) {
      resting[column + 1] =
          resting[column + 1].add(value.multiply(Rational.of(rows.column(column)[member])));
    }
  }

  /** With no cost, each sum gets a column for missing either side, and those cost 1. */
  private ExactProgram program(@Nullable LinearForm cost) {
    int count = moving.size();
    int width = count + 2 * cells.sums.size();
    Rational[] costs = new Rational[width];
    @Nullable Rational[] lows = new Rational[width];
    @Nullable Rational[] highs = new Rational[width];
    for (int j = 0; j < width; j++) {
      int member = j < count ? moving.getInt(j) : -1;
      costs[j] =
          member < 0 ? Rational.ONE : cost == null ? Rational.ZERO : cells.weight(cost, member);
      lows[j] = member < 0 ? Rational.ZERO : cells.lows[member];
      highs[j] = member >= 0 ? cells.highs[member] : cost == null ? null : Rational.ZERO;
    }
    List<Range> ranges = new ArrayList<>();
    for (RealProgram.BoundedSum sum : cells.sums) {
      IntArrayList columns =
          IntArrayList.of(count + 2 * ranges.size(), count + 2 * ranges.size() + 1);
      List<Rational> weights = new ArrayList<>(List.of(Rational.ONE, Rational.MINUS_ONE));
      for (int j = 0; j < count; j++) {
        Rational weight = cells.weight(sum.totals(), moving.getInt(j));
        if (weight.signum() != 0) {
          columns.add(j);
          weights.add(weight);
        }
      }
      Rational taken = sum.totals().valueAt(resting);
      ranges.add(
          new Range(
              columns.toIntArray(),
              weights.toArray(new Rational[0]),
              less(sum.low(), taken),
              less(sum.high(), taken)));
    }
    return new ExactProgram(costs, lows, highs, ranges);
  }

  private static @Nullable Rational less(@Nullable Rational side, Rational taken) {
    return side == null ? null : side.subtract(taken);
  }

  /** Offers the LP's point, unless it lies beyond the range of the cells' type. */
  private boolean offer(Optimum optimum, Bounds<Answer> found) {
    Assignment values = new Assignment();
    for (int member = 0; member < rows.size(); member++) {
      if (cells.plainest(member).signum() != 0) {
        values.set(cells.family, member, cells.plainest(member));
      }
    }
    Rational cost = cells.cost.valueAt(resting);
    for (int j = 0; j < moving.size(); j++) {
      Rational value = optimum.point().get(j);
      values.set(cells.family, moving.getInt(j), value);
      cost = cost.add(value.multiply(cells.weight(cells.cost, moving.getInt(j))));
    }
    boolean inRange =
        values.notPlain(cells.family).values().stream().allMatch(cells.family.range()::contains);
    if (inRange) {
      found.offer(
          new Answer(Status.FEASIBLE, values, List.of(), List.of(), 0, Outcome.OWN_SEARCH), cost);
    }
    return inRange;
  }

  /** Makes columns of the resting cells that pay most to move, and tells whether any does. */
  private boolean bringIn(LinearForm reduced, Box hull) {
    // Only signs and order matter, so the weights are scaled to where doubles hold them.
    Rational largest =
        Arrays.stream(reduced.coefficients())
            .map(Rational::abs)
            .reduce(Rational.ZERO, Rational::max);
    double[] weights = new double[rows.width()];
    for (int k = 0; k < reduced.size(); k++) {
      weights[reduced.variables()[k] - 1] = reduced.coefficients()[k].divide(largest).doubleValue();
    }
    Score score = new Score(0, weights);
    double error = score.error(hull) + 1 / ScoreError.HUGE;
    double[] scores = score.ofAll(rows);
    BestRows best = new BestRows(Math.max(FIRST_BATCH, moving.size()));
    for (int pass = 0, offered = 0; pass < 2 && offered == 0 && reduced.size() > 0; pass++) {
      for (int member = 0; member < scores.length; member++) {
        if ((Math.abs(scores[member]) > error) == (pass == 0) && !isMoving.get(member)) {
          int sign =
              pass == 0 ? (scores[member] < 0 ? -1 : 1) : cells.weight(reduced, member).signum();
          Rational end = sign < 0 ? cells.highs[member] : cells.lows[member];
          if (sign != 0 && !cells.plainest(member).equals(end)) {
            best.offer(member, -Math.abs(scores[member]));
            offered++;
          }
        }
      }
    }
    int[] members = best.drain();
    for (int member : members) {
      moving.add(member);
      isMoving.set(member);
      addResting(member, cells.plainest(member).negate());
    }
    return members.length > 0;
  }
}
