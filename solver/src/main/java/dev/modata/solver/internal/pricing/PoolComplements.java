package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Restates each pool of which most must be taken by what is left out. Pricing starts from no rows,
 * and so is quick only where few are taken; to delete all but a few rows is to pick those.
 */
final class PoolComplements {
  final Model flipped;
  private final Model model;
  private final List<Pool> pools = new ArrayList<>();

  private PoolComplements(Model model) {
    this.model = model;
    flipped = model.copyOfVariables();
    flipped.minimize(model.objective());
    for (Constraint constraint : model.constraints()) {
      flipped.add(
          constraint instanceof Pool pool && isMostlyTaken(pool, model) ? flip(pool) : constraint);
    }
  }

  /** Returns null if no pool is of that kind. */
  static @Nullable PoolComplements of(Model model) {
    return model.constraints().stream()
            .anyMatch(constraint -> constraint instanceof Pool pool && isMostlyTaken(pool, model))
        ? new PoolComplements(model)
        : null;
  }

  private static long cap(Pool pool, int row) {
    long[] caps = pool.caps();
    return caps == null ? pool.cap() : caps[row];
  }

  /** Returns a column's total with every row at its cap; column -1 is the count. */
  private static Rational full(Pool pool, int column) {
    long total = 0;
    for (int row = 0; row < pool.rows().size(); row++) {
      total += cap(pool, row) * (column < 0 ? 1 : pool.rows().column(column)[row]);
    }
    return Rational.of(total);
  }

  /** Tells whether the count, or some total, must be nearer to its full value than to zero. */
  private static boolean isMostlyTaken(Pool pool, Model model) {
    for (int column = -1; pool.groupings().isEmpty() && column < pool.totals().length; column++) {
      int variable = column < 0 ? pool.count() : pool.totals()[column];
      Rational low = model.low(variable);
      Rational high = model.high(variable);
      Rational least =
          low != null && low.signum() > 0 ? low : high != null && high.signum() < 0 ? high : null;
      if (least != null && exceedsHalf(least, pool, column)) {
        return true;
      }
    }
    return false;
  }

  private static boolean exceedsHalf(Rational least, Pool pool, int column) {
    double half = 0;
    double needed = Math.abs(least.doubleValue());
    for (int row = 0; row < pool.rows().size() && half < needed; row++) {
      half +=
          Math.abs(
                  (double) cap(pool, row)
                      * (double) (column < 0 ? 1 : pool.rows().column(column)[row]))
              / 2;
    }
    return half < needed;
  }

  private Pool flip(Pool pool) {
    pools.add(pool);
    int[] totals = new int[pool.totals().length];
    Arrays.setAll(totals, column -> rest(pool.totals()[column], full(pool, column)));
    return new Pool(
        pool.id(),
        pool.rows(),
        pool.caps(),
        pool.cap(),
        rest(pool.count(), full(pool, -1)),
        totals);
  }

  /** Returns a new variable for what a total falls short of its full value. */
  private int rest(int total, Rational full) {
    int rest = flipped.addInteger(-Model.NARROW, Model.NARROW);
    Linears.addZero(
        flipped,
        Literals.TRUE,
        LinearForm.variable(total).plus(LinearForm.variable(rest)).plus(full.negate()));
    return rest;
  }

  /** Turns a solution of the flipped model into one of the model. */
  Solution lift(Solution solution) {
    Map<Integer, Solution.Picks> picks = new HashMap<>(solution.picks());
    for (Pool pool : pools) {
      long[] times = new long[pool.rows().size()];
      Arrays.setAll(times, row -> cap(pool, row));
      Solution.Picks left = Objects.requireNonNull(picks.get(pool.id()));
      for (int i = 0; i < left.rows().length; i++) {
        times[left.rows()[i]] -= left.times()[i];
      }
      picks.put(pool.id(), new Solution.Picks(IntStream.range(0, times.length).toArray(), times));
    }
    return new Solution(Arrays.copyOf(solution.values(), model.variableCount()), picks);
  }
}
