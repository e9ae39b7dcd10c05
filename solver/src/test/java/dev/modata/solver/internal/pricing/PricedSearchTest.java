package dev.modata.solver.internal.pricing;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.search.Search;
import dev.modata.solver.internal.theory.table.TableModels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PricedSearchTest {
  private static final int SEEDS = Integer.getInteger("seeds", 200);

  @ParameterizedTest
  @ValueSource(ints = {1, 100, 1_000_000})
  void agreesWithTheSearchOverEveryRow(int leastCore) {
    Set<Status> seen = EnumSet.noneOf(Status.class);
    for (int seed = 0; seed < (leastCore == 1 ? SEEDS : SEEDS / 4); seed++) {
      Model model = RandomPricedModels.draw(new Random(seed), 14);
      Outcome plain = new Search().solve(withoutPools(model), TableModels.run(0));
      List<Rational> bounds = new ArrayList<>();
      Run run = TableModels.run(0).withObserver(boundsInto(bounds));
      Outcome priced = new PricedSearch(new Search(), leastCore).solve(model, run);
      seen.add(priced.status());
      assertThat(priced.status()).as("seed %d", seed).isEqualTo(plain.status());
      if (priced.status() != Status.INFEASIBLE) {
        assertThat(TableModels.satisfies(model, priced.solution())).as("seed %d", seed).isTrue();
      }
      if (priced.status() == Status.OPTIMAL) {
        assertThat(valueOf(model, priced)).as("seed %d", seed).isEqualTo(plain.bound());
        assertThat(priced.bound()).as("seed %d", seed).isEqualTo(plain.bound());
        assertThat(bounds).as("seed %d", seed).allMatch(b -> b.compareTo(plain.bound()) <= 0);
      }
    }
    assertThat(seen).containsExactly(Status.OPTIMAL, Status.FEASIBLE, Status.INFEASIBLE);
  }

  @Test
  void pricesAModelsOwnColumnsToTheSameOptimum() {
    int gathered = 0;
    for (int seed = 0; seed < SEEDS / 2; seed++) {
      Model model = withoutPools(RandomPricedModels.draw(new Random(seed), 14, false));
      ColumnPools pools = ColumnPools.of(model, 0, 2);
      if (pools != null) {
        gathered++;
        Outcome plain = new Search().solve(model, TableModels.run(0));
        Outcome priced = new PricedSearch(new Search(), 1).solve(pools.pooled, TableModels.run(0));
        assertThat(priced.status()).as("seed %d", seed).isEqualTo(plain.status());
        if (plain.status() == Status.OPTIMAL) {
          Solution lifted = pools.lift(priced.solution());
          assertThat(TableModels.satisfies(model, lifted)).as("seed %d", seed).isTrue();
          assertThat(model.objective().valueAt(lifted.values())).isEqualTo(plain.bound());
        }
      }
    }
    assertThat(gathered).isGreaterThan(10);
  }

  /** With no objective, a bound at the optimum can be met, and one just past it cannot. */
  @Test
  void decidesBoundsOnEitherSideOfTheOptimum() {
    for (int seed = 0; seed < SEEDS / 2; seed++) {
      Model model = RandomPricedModels.draw(new Random(seed), 14);
      Outcome best = new PricedSearch(new Search()).solve(model, TableModels.run(0));
      for (int past = 0; best.status() == Status.OPTIMAL && past <= 1; past++) {
        Objective objective = model.objective();
        Rational high = best.bound().subtract(objective.offset());
        Model decision = model.copy();
        decision.minimize(null);
        decision.add(
            new Constraint.Linear(
                TRUE,
                objective.variables(),
                objective.coefficients(),
                null,
                high.subtract(Rational.of(past)),
                false));
        Outcome outcome = new PricedSearch(new Search(), 1).solve(decision, TableModels.run(0));
        assertThat(outcome.status())
            .as("seed %d", seed)
            .isEqualTo(past == 0 ? Status.FEASIBLE : Status.INFEASIBLE);
        assertThat(past == 1 || TableModels.satisfies(decision, outcome.solution())).isTrue();
      }
    }
  }

  @Test
  void claimsOnlyWhatIsTrueWheneverItIsStopped() {
    for (int seed = 0; seed < SEEDS / 8; seed++) {
      Model model = RandomPricedModels.draw(new Random(seed), 14);
      Outcome full = new PricedSearch(new Search(), 1).solve(model, TableModels.run(0));
      for (int polls = 0; full.status() == Status.OPTIMAL && polls < 200; polls += 1 + polls / 3) {
        AtomicInteger left = new AtomicInteger(polls);
        Run run = TableModels.run(0).orUntil(() -> left.decrementAndGet() < 0);
        Outcome cut = new PricedSearch(new Search(), 1).solve(model, run);
        assertThat(cut.status()).isIn(Status.UNKNOWN, Status.FEASIBLE, Status.OPTIMAL);
        assertThat(cut.solution() == null || TableModels.satisfies(model, cut.solution())).isTrue();
        assertThat(cut.bound() == null || cut.bound().compareTo(full.bound()) <= 0).isTrue();
        assertThat(cut.status() != Status.OPTIMAL || valueOf(model, cut).equals(full.bound()))
            .isTrue();
      }
    }
  }

  /** Taking 30,000 rows goes through a sample and a band. */
  @ParameterizedTest
  @ValueSource(ints = {10, 30_000})
  void takesTheBestOfManyRowsWithATinyCore(int count) {
    long[] values = new Random(1).longs(100_000, 1, 1_000_000).toArray();
    Model model = new Model();
    int total = model.addInteger(0, 1L << 50);
    addPool(model, model.addInteger(0, count), new Rows(values.length, values), total);
    TableModels.minimize(model, new int[] {total}, -1);
    Outcome outcome = solveWithCoresUpTo(500, model);
    assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
    assertThat(TableModels.satisfies(model, outcome.solution())).isTrue();
    assertThat(outcome.solution().values()[total].longValueExact())
        .isEqualTo(Arrays.stream(values).sorted().skip(values.length - count).sum());
  }

  @Test
  void provesByPricingAloneThatNoRowsCanMeetTwoSums() {
    Random random = new Random(2);
    long[] weights = random.longs(50_000, 100, 1000).toArray();
    long[] values = Arrays.stream(weights).map(w -> 2 * w - random.nextInt(50)).toArray();
    Model model = new Model();
    int weight = model.addInteger(0, 10_000);
    int value = model.addInteger(20_001, 1L << 50);
    addPool(model, model.addInteger(0, 50_000), new Rows(50_000, weights, values), weight, value);
    assertThat(solveWithCoresUpTo(0, model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void needsOnlyASmallCoreAmongManyTies(boolean fewestRows) {
    long[] sizes = new Random(3).longs(100_000, 1, 8).toArray();
    Model model = new Model();
    int count = model.addInteger(0, sizes.length);
    addPool(model, count, new Rows(sizes.length, sizes), model.addInteger(100, 100));
    if (fewestRows) {
      TableModels.minimize(model, new int[] {count}, 1);
    }
    Outcome outcome = solveWithCoresUpTo(2000, model);
    assertThat(outcome.status()).isEqualTo(fewestRows ? Status.OPTIMAL : Status.FEASIBLE);
    assertThat(TableModels.satisfies(model, outcome.solution())).isTrue();
    assertThat(!fewestRows || outcome.solution().values()[count].longValueExact() == 15).isTrue();
  }

  @Test
  void givesDistinctSlotsTheBestRowsWithATinyCore() {
    long[] worths = new Random(4).longs(50_000, 1, 1_000_000).toArray();
    Rows rows = new Rows(50_000, IntStream.range(0, 50_000).asLongStream().toArray(), worths);
    Model model = new Model();
    int[] keys = TableModels.variables(model, 5, 0, 50_000);
    int[] held = TableModels.variables(model, 5, 0, 1_000_000);
    IntStream.range(0, 5).forEach(i -> model.add(TableModels.member(rows, keys[i], held[i])));
    model.add(new Constraint.AllDifferent(keys, new long[0]));
    TableModels.minimize(model, held, -1, -2, -3, -4, -5);
    Outcome outcome = solveWithCoresUpTo(100, model);
    assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Arrays.stream(held).mapToLong(v -> outcome.solution().values()[v].longValueExact()))
        .containsExactlyElementsOf(Arrays.stream(worths).sorted().skip(49_995).boxed().toList());
  }

  /** Each cell is within 0.4% of a multiple of 100,000, and so is any sum. */
  @Test
  void findsTheGapsBetweenNearMultiplesInFewBranches() {
    Random random = new Random(5);
    long[] taxes =
        random.longs(150, 0, 6).map(rate -> rate * (100_000 + random.nextInt(400))).toArray();
    Model model = new Model();
    addPool(
        model,
        model.addInteger(0, 40),
        new Rows(150, taxes),
        model.addInteger(4_030_000, 4_070_000));
    Run run = TableModels.run(0);
    Outcome outcome =
        new PricedSearch(new Search()).solve(model, run.orUntil(() -> run.nodes().sum() > 20_000));
    assertThat(outcome.status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void keepsTheOptimumWhenItSplitsOnUnits() {
    int split = 0;
    for (int seed = 0; seed < SEEDS / 8; seed++) {
      Random random = new Random(seed);
      long[] prices = random.longs(40, 9_700, 10_000).toArray();
      long[] taxes = Arrays.stream(prices).map(price -> price * random.nextInt(5) / 10).toArray();
      Model model = new Model();
      int price = model.addInteger(0, 1_000_000);
      int least = random.nextInt(2_000, 9_000);
      addPool(
          model,
          model.addInteger(0, 4),
          new Rows(40, prices, taxes),
          price,
          model.addInteger(least, least + 300));
      TableModels.minimize(model, new int[] {price}, -1);
      AtomicInteger branches = new AtomicInteger();
      BiFunction<Model, Run, RowsAtHand> prepare =
          (branch, run) -> {
            branches.incrementAndGet();
            BlockModel blocks = BlockModel.of(branch, true, 1);
            return new RowsAtHand(
                blocks,
                new LinearRelaxation(blocks),
                model.variableCount(),
                4,
                40,
                new Search(),
                run);
          };
      List<Rational> bounds = new ArrayList<>();
      Outcome priced =
          new UnitBranching(model, prepare, -1, TableModels.run(0).withObserver(boundsInto(bounds)))
              .solve();
      Outcome plain = new PricedSearch(new Search(), 1_000_000).solve(model, TableModels.run(0));
      assertThat(priced.status()).as("seed %d", seed).isEqualTo(plain.status());
      assertThat(priced.bound()).as("seed %d", seed).isEqualTo(plain.bound());
      if (plain.status() == Status.OPTIMAL) {
        assertThat(TableModels.satisfies(model, priced.solution())).isTrue();
        assertThat(bounds).allMatch(bound -> bound.compareTo(plain.bound()) <= 0);
      }
      split += branches.get() > 1 ? 1 : 0;
    }
    assertThat(split).isGreaterThan(SEEDS / 32);
  }

  private static void addPool(Model model, int count, Rows rows, int... totals) {
    model.add(new Constraint.Pool(7, rows, null, 1, count, totals));
  }

  private static Outcome solveWithCoresUpTo(int variables, Model model) {
    ModelSolver next =
        (core, run) -> {
          assertThat(core.variableCount()).isLessThanOrEqualTo(variables);
          return new Search().solve(core, run);
        };
    return new PricedSearch(next).solve(model, TableModels.run(0));
  }

  private static Rational valueOf(Model model, Outcome outcome) {
    return model.objective().valueAt(outcome.solution().values());
  }

  private static Run.Observer boundsInto(List<Rational> bounds) {
    return new Run.Observer() {
      @Override
      public void bound(Rational bound) {
        bounds.add(bound);
      }
    };
  }

  /** The plain twin: a variable for every row of every pool, and memberships left as they are. */
  private static Model withoutPools(Model model) {
    Model plain = model.copyOfVariables();
    plain.minimize(model.objective());
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Pool pool) {
        int[] times = new int[pool.rows().size()];
        Arrays.setAll(
            times, row -> plain.addInteger(0, pool.caps() == null ? pool.cap() : pool.caps()[row]));
        addSum(plain, times, Arrays.stream(times).mapToLong(row -> 1).toArray(), pool.count());
        for (int j = 0; j < pool.totals().length; j++) {
          addSum(plain, times, pool.rows().column(j), pool.totals()[j]);
        }
        for (RowGroups groups : pool.groupings()) {
          for (int group = 0; group < groups.gates().length; group++) {
            int own = group;
            int[] rows =
                IntStream.range(0, times.length)
                    .filter(row -> groups.groupOf()[row] == own)
                    .toArray();
            groups.tie(plain, group, rows, Arrays.stream(rows).map(row -> times[row]).toArray());
          }
        }
      } else {
        plain.add(constraint);
      }
    }
    return plain;
  }

  private static void addSum(Model model, int[] times, long[] cells, int total) {
    int last = times.length;
    int[] rows = IntStream.rangeClosed(0, last).filter(r -> r == last || cells[r] != 0).toArray();
    int[] variables = Arrays.stream(rows).map(r -> r == last ? total : times[r]).toArray();
    long[] weights = Arrays.stream(rows).mapToLong(r -> r == last ? -1 : cells[r]).toArray();
    model.add(TableModels.linear(TRUE, variables, weights, 0L, 0L));
  }
}
