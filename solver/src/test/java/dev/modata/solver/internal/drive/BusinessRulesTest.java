package dev.modata.solver.internal.drive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.NormalProblem.Objective;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.internal.ground.rewrite.PickForms;
import dev.modata.solver.internal.ground.state.Thresholds;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Fees for groups, spreads and how-to queries: their own methods against writing every row out. */
class BusinessRulesTest {
  private static final int PROBLEMS = Integer.getInteger("problems", 60);
  private static final int FIRST_SEED = Integer.getInteger("seed", 0);
  private static final Thresholds AT_ANY_SIZE = new Thresholds(4, 1, 2, 1_000, 50_000, 2);
  private static final int GROUPS = 4;

  private Random random;
  private int size;
  private Unknowns cells;
  private final List<Objective> later = new ArrayList<>();
  private final List<Expr> assertions = new ArrayList<>();

  private void start(int seed, int mostRows, long low, long high) {
    random = new Random(new SplittableRandom(seed).nextLong());
    size = random.nextInt(GROUPS, mostRows);
    cells = new Unknowns("x", size, Unknowns.Range.integers(low, high));
    assertions.clear();
    later.clear();
  }

  private Column column(long low, long high) {
    return new Column.Scaled(random.longs(size, low, high + 1).toArray(), 1);
  }

  private Expr number(int low, int high) {
    return Exprs.constant(random.nextInt(low, high + 1));
  }

  private Expr cell(Row row) {
    return Exprs.unknown(cells, Exprs.position(row));
  }

  private Expr picked(Row row) {
    return Exprs.atMost(Exprs.ONE, cell(row));
  }

  private Expr total(Function<Row, Expr> value) {
    Row row = new Row(size);
    return Exprs.sum(List.of(row), Exprs.TRUE, value.apply(row));
  }

  private Expr weighted(Column weights) {
    return total(row -> Exprs.multiply(Exprs.field(row, weights), cell(row)));
  }

  private void limit(Expr number, Expr bound) {
    int kind = random.nextInt(7);
    assertions.add(
        kind == 0
            ? Exprs.equal(number, bound)
            : kind < 4 ? Exprs.atMost(number, bound) : Exprs.less(bound, number));
  }

  private void limitPicks() {
    assertions.add(Exprs.atMost(total(this::cell), number(2, 6)));
    assertions.add(Exprs.atMost(number(0, 3), total(this::cell)));
    for (int count = random.nextInt(3); count > 0; count--) {
      limit(weighted(column(-2, 9)), number(0, 25));
    }
    if (random.nextInt(4) == 0) {
      limit(Exprs.unknown(cells, number(0, size - 1)), Exprs.ZERO);
    }
  }

  /** Returns the total of a weight over the groups that have a picked row. */
  private Expr overUsedGroups(Column groupOf, Column weights) {
    Row group = new Row(weights.size());
    Row row = new Row(size);
    Expr used =
        Exprs.exists(
            List.of(row),
            Exprs.and(Exprs.equal(Exprs.field(row, groupOf), Exprs.position(group)), picked(row)));
    return Exprs.sum(List.of(group), used, Exprs.field(group, weights));
  }

  private NormalProblem problem(int seed, Expr cost) {
    List<Objective> objectives = new ArrayList<>(later);
    objectives.add(0, new Objective(seed % 2 == 0 ? cost : Exprs.negate(cost), seed % 2 == 1));
    return new NormalProblem(
        assertions.stream().map(each -> new Assertion("", each)).toList(), objectives);
  }

  /** Solves both ways, and tells whether there is a solution. */
  private boolean agree(int seed, Expr cost) {
    NormalProblem problem = problem(seed, cost);
    Options options = Options.defaults().withEngine(Engine.LAZY).withThreads(1);
    Answer plain = Driver.solve(problem, options, Thresholds.NEVER);
    Answer fast = Driver.solve(problem, options, AT_ANY_SIZE);
    assertThat(fast.status()).as("seed %d", seed).isEqualTo(plain.status());
    assertThat(fast.objectives()).as("seed %d", seed).isEqualTo(plain.objectives());
    if (fast.assignment() != null) {
      Evaluator evaluator = new Evaluator(fast.assignment());
      assertThat(assertions).as("seed %d", seed).allMatch(evaluator::holds);
      assertThat(fast.objectives())
          .isEqualTo(
              problem.objectives().stream().map(each -> evaluator.value(each.value())).toList());
      assertThat(fast.bounds()).isEqualTo(fast.objectives());
    }
    return fast.assignment() != null;
  }

  private void check(IntFunction<Expr> cost) {
    long solvable =
        IntStream.range(FIRST_SEED, FIRST_SEED + PROBLEMS)
            .filter(seed -> agree(seed, cost.apply(seed)))
            .count();
    assertThat(solvable).isBetween(PROBLEMS / 4L, PROBLEMS - 1L);
  }

  @Test
  void feesAndCountsOfGroups() {
    check(
        seed -> {
          start(seed, seed % 10 == 0 ? 600 : 30, 0, 1 + seed % 3 / 2);
          limitPicks();
          int groups = GROUPS + size / 20;
          Column groupOf = column(0, groups);
          limit(
              overUsedGroups(
                  seed % 7 == 0 ? column(0, groups) : groupOf,
                  Column.of(LongStream.generate(() -> 1).limit(groups).toArray())),
              number(1, 3));
          return Exprs.add(
              weighted(column(-1000, 100)),
              overUsedGroups(groupOf, Column.of(random.longs(groups, -20, 300).toArray())));
        });
  }

  /** Returns a sum over the rows of one group. */
  private Expr inGroup(Row group, Column groupOf, Column weights) {
    Row row = new Row(size);
    return Exprs.sum(
        List.of(row),
        Exprs.equal(Exprs.field(row, groupOf), Exprs.position(group)),
        Exprs.multiply(Exprs.field(row, weights), cell(row)));
  }

  private Expr isUsed(Row group, Column groupOf, Column filter) {
    Row row = new Row(size);
    return Exprs.exists(
        List.of(row),
        Exprs.and(
            Exprs.equal(Exprs.field(row, groupOf), Exprs.position(group)),
            picked(row),
            Exprs.atMost(Exprs.ONE, Exprs.field(row, filter))));
  }

  private Expr breach(Row group, Column groupOf) {
    Expr own =
        Exprs.field(group, new Column.Scaled(random.longs(group.size(), 0, 24).toArray(), 2));
    Expr sum = inGroup(group, groupOf, new Column.Scaled(random.longs(size, -2, 18).toArray(), 3));
    Expr count = inGroup(group, groupOf, column(1, 1));
    Expr used = isUsed(group, groupOf, column(1, 1));
    return switch (random.nextInt(11)) {
      case 9 ->
          Exprs.and(
              used,
              Exprs.less(
                  Exprs.multiply(Exprs.constant(Rational.of(2, 3)), weighted(column(-1, 6))), sum));
      case 10 -> Exprs.and(used, Exprs.atMost(Exprs.multiply(own, count), total(this::cell)));
      case 0 -> Exprs.less(number(1, 2), count);
      case 1 -> Exprs.atMost(Exprs.add(own, Exprs.ONE), sum);
      case 2 -> Exprs.and(used, Exprs.less(sum, own));
      case 3 -> Exprs.and(used, Exprs.not(Exprs.equal(count, number(1, 2))));
      case 4 -> Exprs.less(Exprs.multiply(own, count), sum);
      case 5 -> Exprs.and(used, Exprs.not(isUsed(group, groupOf, column(0, 1))));
      case 6 -> Exprs.and(Exprs.less(own, number(1, 3)), Exprs.not(used));
      case 7 -> Exprs.and(Exprs.less(Exprs.ONE, count), Exprs.less(sum, own));
      default -> Exprs.and(Exprs.less(own, number(1, 6)), used);
    };
  }

  @Test
  void rulesOnEachGroup() {
    check(
        seed -> {
          start(seed, seed % 10 == 0 ? 400 : 60, 0, 1 + seed % 3 / 2);
          limitPicks();
          int groups = 2 + size / 12;
          Column groupOf = column(0, groups);
          for (int rules = random.nextInt(1, 3); rules > 0; rules--) {
            Row group = new Row(groups);
            Column own = random.nextInt(4) == 0 ? column(0, groups) : groupOf;
            Expr breach =
                random.nextInt(3) == 0
                    ? Exprs.or(breach(group, own), breach(group, own))
                    : breach(group, own);
            assertions.add(Exprs.not(Exprs.exists(List.of(group), breach)));
          }
          return Exprs.add(
              weighted(column(-1000, 100)),
              overUsedGroups(
                  groupOf, Column.of(random.longs(groups, 0, 1 + seed % 2 * 900).toArray())));
        });
  }

  private Expr greatest(Column values, long factor, Column filter) {
    Row row = new Row(size);
    Expr where = Exprs.and(Exprs.atMost(Exprs.ONE, Exprs.field(row, filter)), picked(row));
    return Exprs.max(
        List.of(
            Exprs.each(
                List.of(row),
                where,
                Exprs.multiply(Exprs.constant(Rational.of(factor, 4)), Exprs.field(row, values)))));
  }

  @Test
  void spreadsAndOtherSumsOfTwoMaxima() {
    check(
        seed -> {
          start(seed, 24, 0, 1 + seed % 3 / 2);
          limitPicks();
          Column values = column(-10, 40);
          Column filter = column(seed % 5 == 0 ? 0 : 1, 4);
          Expr cost =
              Exprs.add(
                  greatest(values, 4, filter),
                  seed % 4 == 0
                      ? greatest(column(-5, 9), 3, filter)
                      : greatest(values, -4, filter));
          assertThat(
                  TwoExtremes.of(
                      new NormalProblem(List.of(), List.of(new Objective(cost, false))),
                      AT_ANY_SIZE,
                      () -> false,
                      unused -> null))
              .isNotNull();
          return cost;
        });
  }

  private Expr inhabited(Expr maximum) {
    assertions.add(Exprs.exists(maximum.arg(0).rows(), maximum.arg(0).where()));
    return maximum;
  }

  @Test
  void maximaInLimitsAndBesideSums() {
    check(
        seed -> {
          start(seed, 30, 0, 1 + seed % 3 / 2);
          limitPicks();
          Column values = column(-10, 40);
          Column filter = column(seed % 5 == 0 ? 0 : 1, 4);
          assertions.removeIf(each -> !each.scans());
          Expr highest =
              seed % 3 == 0
                  ? greatest(column(0, 30), 4, filter)
                  : inhabited(greatest(values, 4, filter));
          Expr spread =
              Exprs.add(
                  highest,
                  inhabited(
                      seed % 7 == 0
                          ? greatest(column(-5, 9), 3, filter)
                          : greatest(values, -4, filter)));
          Expr cost = weighted(column(-30, 5));
          switch (random.nextInt(5)) {
            case 0 -> cost = Exprs.add(cost, Exprs.multiply(number(1, 4), highest));
            case 1 -> cost = Exprs.add(cost, spread);
            case 2 -> assertions.add(Exprs.less(spread, number(0, 20)));
            case 3 -> assertions.add(Exprs.atMost(spread, weighted(column(0, 4))));
            default -> {
              later.add(new Objective(cost, false));
              return spread;
            }
          }
          assertThat(
                  ExtremeBranching.of(
                      problem(seed, cost), AT_ANY_SIZE, () -> false, unused -> null))
              .isNotNull();
          return cost;
        });
  }

  private Expr overSlots(Column keys, Column values) {
    Row slot = new Row(cells.size());
    Row row = new Row(size);
    return Exprs.sum(
        List.of(slot, row),
        Exprs.equal(cell(slot), Exprs.field(row, keys)),
        Exprs.add(Exprs.field(row, values), random.nextInt(4) == 0 ? cell(slot) : Exprs.ZERO));
  }

  @Test
  void slotsThatNothingTellsApart() {
    check(
        seed -> {
          start(seed, 10, 0, 0);
          size += 3;
          cells =
              new Unknowns(
                  "slots", random.nextInt(2, 5), Unknowns.Range.integers(-1, size + seed % 3 - 1));
          Column keys =
              seed % 4 == 0 ? column(-1, size - 1) : Column.of(LongStream.range(0, size).toArray());
          Row slot = new Row(cells.size());
          Row row = new Row(size);
          if (seed % 5 > 0) {
            assertions.add(
                Exprs.distinct(List.of(Exprs.each(List.of(slot), Exprs.TRUE, cell(slot)))));
          }
          if (seed % 4 == 1) {
            Expr parent =
                Exprs.and(
                    Exprs.equal(cell(slot), Exprs.field(row, keys)),
                    Exprs.atMost(Exprs.ONE, Exprs.field(row, column(0, 2))));
            assertions.add(
                Exprs.not(
                    Exprs.exists(List.of(slot), Exprs.not(Exprs.exists(List.of(row), parent)))));
          }
          limit(overSlots(keys, column(-2, 9)), number(0, 25));
          limit(overSlots(seed % 6 == 0 ? column(0, size - 1) : keys, column(0, 3)), number(0, 6));
          Expr cost = overSlots(keys, column(-30, 30));
          NormalProblem problem = problem(seed, cost);
          assertThat(PickForms.of(problem, AT_ANY_SIZE, () -> false).problem())
              .isNotSameAs(problem);
          return cost;
        });
  }

  @Test
  void flagsThatAreNearlyAllSet() {
    check(
        seed -> {
          start(seed, 40, 0, 1);
          size += 24;
          cells = new Unknowns("deleted", size, Unknowns.Range.BOOLEAN);
          Row row = new Row(size);
          assertions.add(
              Exprs.atMost(
                  Exprs.sum(List.of(row), Exprs.not(picked(row)), Exprs.ONE), number(1, 3)));
          Column weights = column(0, 9);
          limit(
              Exprs.sum(List.of(row), Exprs.not(picked(row)), Exprs.field(row, weights)),
              number(0, 25));
          Expr cost = weighted(column(-20, 50));
          NormalProblem problem = problem(seed, cost);
          assertThat(PickForms.of(problem, AT_ANY_SIZE, () -> false).problem())
              .isNotSameAs(problem);
          return cost;
        });
  }

  @Test
  void realCellsUnderAFewSums() {
    check(
        seed -> {
          start(seed, seed % 10 == 0 ? 400 : 30, 0, 0);
          cells = new Unknowns("x", size, Unknowns.Range.REALS);
          Row row = new Row(size);
          Expr low =
              seed % 3 == 0
                  ? Exprs.field(row, new Column.Scaled(random.longs(size, -3, 2).toArray(), 3))
                  : Exprs.ZERO;
          Expr capped = Exprs.atMost(Exprs.ONE, Exprs.field(row, column(seed % 4 == 0 ? 0 : 1, 9)));
          assertions.add(
              Exprs.not(
                  Exprs.exists(
                      List.of(row),
                      Exprs.or(
                          Exprs.less(cell(row), low),
                          Exprs.and(capped, Exprs.less(number(1, 2), cell(row)))))));
          for (int count = random.nextInt(1, 4); count > 0; count--) {
            Expr sum =
                weighted(
                    new Column.Scaled(random.longs(size, seed % 5 == 0 ? -3 : 0, 9).toArray(), 2));
            Expr side = number(-2, 20);
            assertions.add(
                List.of(Exprs.equal(sum, side), Exprs.atMost(sum, side), Exprs.atMost(side, sum))
                    .get(random.nextInt(3)));
          }
          if (seed % 6 == 0) {
            later.add(new Objective(weighted(column(0, 5)), false));
          }
          return Exprs.add(weighted(column(-4, 4)), number(0, 3));
        });
  }

  @Test
  void fewestChanges() {
    check(
        seed -> {
          start(seed, seed % 5 == 0 ? 60 : 12, -1, GROUPS - 1);
          Column old = column(-1, GROUPS - (seed % 4 == 0 ? 0 : 1));
          for (int count = 1 + random.nextInt(2); count > 0; count--) {
            Column weights = column(seed % 3 - 1, 3);
            Expr group = number(0, GROUPS - 1);
            Function<Expr, Expr> measure =
                List.<Function<Expr, Expr>>of(
                        x -> x,
                        x -> Exprs.equal(x, group),
                        x -> Exprs.abs(x),
                        x -> Exprs.ifThenElse(Exprs.less(x, group), x, Exprs.ONE))
                    .get(random.nextInt(4));
            Expr was =
                total(
                    row ->
                        Exprs.multiply(
                            Exprs.field(row, weights), measure.apply(Exprs.field(row, old))));
            limit(
                total(row -> Exprs.multiply(Exprs.field(row, weights), measure.apply(cell(row)))),
                Exprs.add(was, number(-9, 9)));
          }
          Row row = new Row(size);
          Column banned = column(-1, 4 * GROUPS);
          assertions.add(
              Exprs.not(
                  Exprs.exists(
                      List.of(row),
                      seed % 2 == 0
                          ? Exprs.equal(cell(row), Exprs.field(row, banned))
                          : Exprs.less(Exprs.field(row, banned), cell(row)))));
          Column charges = column(1, 1 + seed % 3);
          Expr cost =
              total(
                  each ->
                      Exprs.multiply(
                          Exprs.field(each, charges),
                          Exprs.not(Exprs.equal(cell(each), Exprs.field(each, old)))));
          assertThat(
                  FewestChanges.of(
                      new NormalProblem(List.of(), List.of(new Objective(cost, false))),
                      AT_ANY_SIZE,
                      () -> false,
                      unused -> null))
              .isNotNull();
          return cost;
        });
  }
}
