package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Branch and price, on the whole number of {@link NearMultiples} in a pool's totals. Where the LP
 * takes a fraction of a unit, its prices favour rows that no good solution has, and so do its
 * cores. Each side of that fraction gets prices and cores of its own, the side with the better
 * bound first. The two sides cover every solution, whatever the unit, since each row counts a whole
 * number.
 */
final class UnitBranching {
  /** Each count is one more column of the table, and each split prices the table twice more. */
  private static final int MOST_COUNTS = 3;

  private static final int MOST_SPLITS = 32;

  /** Nearer to a whole number, a split hardly moves the prices. */
  private static final double LEAST_FRACTION = 0.02;

  /** The rows that the LP has seen include a sample, so only the cheapest of them give the unit. */
  private static final int CHEAPEST_ROWS = 48;

  private record PoolTerm(int pool, int term) {}

  private record UnitSplit(PoolTerm total, Rows rows, double unit, double taken) {
    double fraction() {
      return Math.abs(taken - Math.rint(taken));
    }
  }

  /** The solutions whose counts are within some ranges, priced. */
  private final class UnitBranch implements Run.Observer {
    final Map<PoolTerm, long[]> ranges;
    final Run own = run.withObserver(this).orUntil(this::isDue);
    final RowsAtHand rows;
    final CostFloor floor;

    /** Of the solutions in all other branches. */
    CostFloor others = CostFloor.UNKNOWN;

    volatile long lastNode = Long.MAX_VALUE;

    UnitBranch(Map<PoolTerm, long[]> ranges) {
      this.ranges = ranges;
      rows = prepare.apply(ranges.isEmpty() ? model : within(ranges), own);
      floor = rows.price();
    }

    boolean isDue() {
      return run.nodes().sum() > lastNode;
    }

    @Override
    public void solution(Rational objective) {
      run.observer().solution(objective);
    }

    @Override
    public void bound(Rational bound) {
      all.raise(others.with(CostFloor.at(bound)).least());
    }

    @Override
    public void rowsLeft(long count) {
      if (ranges.isEmpty()) {
        run.observer().rowsLeft(count);
      }
    }
  }

  private final Model model;
  private final BiFunction<Model, Run, RowsAtHand> prepare;
  private final long patience;
  private final Run run;
  private final Bounds<Solution> all;
  private final Map<PoolTerm, Double> units = new HashMap<>();
  private final Map<PoolTerm, long[]> multiples = new HashMap<>();
  private int splits;
  private String engine = Outcome.OWN_SEARCH;

  /**
   * Takes a way to prepare the pricing of the model, or of one with more variables and columns.
   *
   * @param patience a branch is split only once its cores have taken so many nodes
   */
  UnitBranching(Model model, BiFunction<Model, Run, RowsAtHand> prepare, long patience, Run run) {
    this.model = model;
    this.prepare = prepare;
    this.patience = patience;
    this.run = run;
    all = new Bounds<>(model.objective() != null, run.observer());
  }

  Outcome solve() {
    PricingLoop.prove(all, search(new UnitBranch(Map.of()), CostFloor.EMPTY));
    return Outcome.of(all, engine);
  }

  /** Returns a floor of the branch's solutions that are better than the best. */
  private CostFloor search(UnitBranch branch, CostFloor others) {
    branch.others = others;
    Bounds<Solution> found = new Bounds<>(model.objective() != null, branch);
    Solution before = all.best();
    if (before != null) {
      found.offer(before, costIn(all));
    }
    PricingLoop.prove(found, branch.floor);
    UnitSplit split = found.isSettled(0) || splits == MOST_SPLITS ? null : splitOf(branch.rows);
    if (!all.isSettled(run.gap())) {
      branch.lastNode = split == null ? Long.MAX_VALUE : run.nodes().sum() + patience;
      PricingLoop.widen(branch.rows, found, run.gap(), branch.own.stop());
    }
    Solution best = found.best();
    if (before == null || !before.equals(best)) {
      engine = branch.rows.engine();
    }
    if (best != null) {
      all.offer(best, costIn(found));
    }
    if (found.status() == Status.UNBOUNDED) {
      all.runAway();
    }
    CostFloor floor =
        found.status() == Status.INFEASIBLE ? CostFloor.EMPTY : CostFloor.at(found.bound());
    return split == null || !branch.isDue() || found.isSettled(run.gap()) || run.shouldStop()
        ? floor
        : searchSides(branch, split);
  }

  private static Rational costIn(Bounds<Solution> found) {
    return Objects.requireNonNullElse(found.cost(), Rational.ZERO);
  }

  private CostFloor searchSides(UnitBranch branch, UnitSplit split) {
    splits++;
    units.put(split.total, split.unit);
    multiples.computeIfAbsent(
        split.total, total -> NearMultiples.multiples(split.rows.column(total.term), split.unit));
    long[] range =
        branch.ranges.getOrDefault(split.total, new long[] {-Model.NARROW, Model.NARROW});
    long below = Math.max(range[0], Math.min(range[1] - 1, (long) Math.floor(split.taken)));
    UnitBranch low = side(branch, split, range[0], below);
    UnitBranch high = side(branch, split, Math.min(range[1], below + 1), range[1]);
    boolean lowFirst = low.floor.with(high.floor).equals(low.floor);
    UnitBranch second = lowFirst ? high : low;
    CostFloor first = search(lowFirst ? low : high, branch.others.with(second.floor));
    return first.with(search(second, branch.others.with(first)));
  }

  private UnitBranch side(UnitBranch branch, UnitSplit split, long low, long high) {
    Map<PoolTerm, long[]> ranges = new LinkedHashMap<>(branch.ranges);
    ranges.put(split.total, new long[] {low, high});
    return new UnitBranch(ranges);
  }

  /** Returns the count of which the LP takes the greatest fraction, or null if it takes none. */
  private @Nullable UnitSplit splitOf(RowsAtHand priced) {
    UnitSplit best = null;
    for (int index = 0; index < priced.sets().size(); index++) {
      WorkingSet set = priced.sets().get(index);
      if (!(set.block.source() instanceof Pool pool)
          || set.nextInBase(0) >= 0
          || set.isIntegral()) {
        continue;
      }
      int[] seen = priced.rowsInLp(index);
      int[] cheapest = Arrays.copyOf(seen, Math.min(seen.length, CHEAPEST_ROWS));
      for (int term = 0; term < pool.totals().length; term++) {
        PoolTerm total = new PoolTerm(pool.id(), term);
        long[] cells = pool.rows().column(term);
        boolean isNew = !units.containsKey(total);
        if (pool.totals()[term] >= model.variableCount()
            || !priced.isPriced(set.block.variables()[term])
            || (isNew && units.size() == MOST_COUNTS)) {
          continue;
        }
        double unit =
            isNew
                ? NearMultiples.unit(Frame.pick(cells, cheapest))
                : units.getOrDefault(total, 0.0);
        double taken = 0;
        for (int position = 0; unit != 0 && position < set.values.length; position++) {
          taken +=
              set.values[position]
                  * (double) Math.round((double) cells[set.rows.getInt(position)] / unit);
        }
        UnitSplit split = new UnitSplit(total, pool.rows(), unit, taken);
        best = split.fraction() > (best == null ? LEAST_FRACTION : best.fraction()) ? split : best;
      }
    }
    return best;
  }

  /** Returns the model with a further total for each count. */
  private Model within(Map<PoolTerm, long[]> ranges) {
    Model narrowed = model.copyOfVariables();
    narrowed.minimize(model.objective());
    for (Constraint constraint : model.constraints()) {
      narrowed.add(constraint instanceof Pool pool ? counted(pool, ranges, narrowed) : constraint);
    }
    return narrowed;
  }

  private Pool counted(Pool pool, Map<PoolTerm, long[]> ranges, Model narrowed) {
    List<long[]> columns = new ArrayList<>();
    IntStream.range(0, pool.totals().length).forEach(term -> columns.add(pool.rows().column(term)));
    IntArrayList totals = new IntArrayList(pool.totals());
    ranges.forEach(
        (total, range) -> {
          if (total.pool == pool.id()) {
            columns.add(multiples.get(total));
            totals.add(narrowed.addInteger(range[0], range[1]));
          }
        });
    return new Pool(
        pool.id(),
        new Rows(pool.rows().size(), columns.toArray(new long[0][])),
        pool.caps(),
        pool.cap(),
        pool.count(),
        totals.toIntArray(),
        pool.groupings());
  }
}
