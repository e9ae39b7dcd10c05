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
import dev.modata.solver.Status;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.state.Ledger;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.search.Search;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BinaryOperator;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Real cells that stay data, against a variable for each. */
class RealRowsTest {
  private static final int PROBLEMS = Integer.getInteger("problems", 150);
  private static final int FIRST_SEED = Integer.getInteger("seed", 0);
  private static final Thresholds AT_ANY_SIZE = new Thresholds(4, 1, 2, 1_000, 50_000, 2);
  private static final Options OPTIONS = Options.defaults().withEngine(Engine.LAZY).withThreads(1);

  /** Far below what doubles can tell apart. */
  private static final Rational HAIR = Rational.parse("1e-25");

  private Random random;
  private int size;
  private final List<Unknowns> families = new ArrayList<>();
  private final List<Expr> assertions = new ArrayList<>();
  private final List<Objective> objectives = new ArrayList<>();

  private void start(int seed, int rows) {
    random = new Random(new SplittableRandom(seed).nextLong());
    size = rows;
    families.clear();
    assertions.clear();
    objectives.clear();
  }

  private Unknowns newFamily() {
    families.add(new Unknowns("x" + families.size(), size, Unknowns.Range.REALS));
    return families.get(families.size() - 1);
  }

  private Column whole(long low, long high) {
    return Column.of(random.longs(size, low, high + 1).toArray());
  }

  /** Returns whole numbers, tenths, or numbers that differ from whole ones by a hair. */
  private Column column(long low, long high) {
    long[] values = random.longs(size, low, high + 1).toArray();
    int kind = random.nextInt(6);
    if (kind > 0) {
      return new Column.Scaled(values, kind == 1 ? 10 : 1);
    }
    Rational[] near = new Rational[size];
    for (int i = 0; i < size; i++) {
      near[i] = Rational.of(values[i]).add(HAIR.multiply(Rational.of(values[i] * (i % 3))));
    }
    return new Column.Wide(near);
  }

  private static Expr cell(Unknowns family, Row row) {
    return Exprs.unknown(family, Exprs.position(row));
  }

  private Expr someRows(Row row) {
    return random.nextInt(4) > 0 ? Exprs.TRUE : Exprs.less(Exprs.ZERO, field(row, 0, 5));
  }

  private Expr field(Row row, long low, long high) {
    return Exprs.field(row, column(low, high));
  }

  private void forbid(Function<Row, Expr> condition) {
    Row row = new Row(size);
    assertions.add(Exprs.not(Exprs.exists(List.of(row), condition.apply(row))));
  }

  private void bound(Unknowns x) {
    if (random.nextInt(8) > 0) {
      forbid(
          row ->
              Exprs.and(
                  someRows(row),
                  Exprs.less(cell(x, row), random.nextBoolean() ? Exprs.ZERO : field(row, -3, 0))));
    }
    if (random.nextInt(4) > 0) {
      forbid(
          row ->
              Exprs.less(
                  field(row, 0, 4),
                  random.nextInt(4) > 0
                      ? cell(x, row)
                      : Exprs.multiply(Exprs.field(row, whole(-1, 6)), cell(x, row))));
    }
    if (random.nextInt(6) == 0) {
      forbid(
          row ->
              Exprs.and(
                  Exprs.equal(field(row, 0, 5), Exprs.ZERO),
                  Exprs.not(Exprs.equal(cell(x, row), Exprs.ZERO))));
    }
  }

  private Expr total(Unknowns x, Column weights) {
    Row row = new Row(size);
    return Exprs.sum(
        List.of(row), Exprs.TRUE, Exprs.multiply(Exprs.field(row, weights), cell(x, row)));
  }

  private Expr randomTotal(Unknowns lone) {
    Row row = new Row(size);
    int most = random.nextBoolean() ? 2 : 50;
    List<Expr> terms = new ArrayList<>();
    for (Unknowns x : families) {
      Expr index =
          random.nextInt(12) > 0 ? Exprs.position(row) : Exprs.field(row, whole(0, size - 1));
      terms.add(
          Exprs.multiply(
              field(row, random.nextBoolean() ? 1 : -most, most), Exprs.unknown(x, index)));
    }
    terms.add(random.nextInt(6) > 0 ? Exprs.ZERO : field(row, -1, 1));
    Expr sum = Exprs.sum(List.of(row), someRows(row), Exprs.add(terms));
    return switch (random.nextInt(10)) {
      case 0 -> Exprs.add(sum, Exprs.unknown(lone, Exprs.ZERO));
      case 1 -> Exprs.add(sum, Exprs.unknown(families.get(0), Exprs.constant(size / 2)));
      default -> sum;
    };
  }

  private NormalProblem problem() {
    return new NormalProblem(
        assertions.stream().map(each -> new Assertion("", each)).toList(), List.copyOf(objectives));
  }

  private NormalProblem randomProblem(int seed) {
    start(seed, 4 + seed * 7 % 70);
    for (int count = random.nextInt(5) / 4; count >= 0; count--) {
      bound(newFamily());
    }
    Unknowns lone =
        new Unknowns(
            "y",
            1,
            new Unknowns.Range(random.nextInt(8) == 0, Rational.ZERO, Rational.of(9), false));
    List<BinaryOperator<Expr>> relations =
        List.of(Exprs::atMost, Exprs::atMost, Exprs::equal, (a, b) -> Exprs.atMost(b, a));
    for (int count = random.nextInt(4); count >= 0; count--) {
      BinaryOperator<Expr> relation =
          random.nextInt(10) == 0 ? Exprs::less : relations.get(random.nextInt(relations.size()));
      assertions.add(
          relation.apply(randomTotal(lone), Exprs.constant(random.nextInt(-size, 4 * size))));
    }
    for (int count = (random.nextInt(8) + 4) / 5; count > 0; count--) {
      objectives.add(new Objective(randomTotal(lone), random.nextBoolean()));
    }
    return problem();
  }

  /** Returns what the bundles alone find, or null if they leave the problem to variables. */
  private static Answer sifted(NormalProblem problem, Thresholds thresholds) {
    return sifted(problem, thresholds, () -> false);
  }

  private static Answer sifted(NormalProblem problem, Thresholds thresholds, BooleanSupplier stop) {
    Grounding grounding = Grounding.withRealRows(problem, thresholds, () -> false, new Ledger());
    Run run = Run.of(OPTIONS);
    try {
      return grounding == null
          ? null
          : new Optimizer(
                  problem, grounding, new Search(), run.orUntil(stop), run, unused -> {}, "")
              .solve();
    } catch (RealRows.Unfit unfit) {
      return null;
    }
  }

  private static void assertAgrees(NormalProblem problem, Answer found, Answer plain, int seed) {
    assertThat(found.status()).as("seed %d", seed).isEqualTo(plain.status());
    assertThat(found.bounds()).as("seed %d", seed).isEqualTo(plain.bounds());
    if (found.assignment() != null) {
      Evaluator evaluator = new Evaluator(found.assignment());
      assertThat(problem.assertions())
          .as("seed %d", seed)
          .allMatch(each -> evaluator.holds(each.condition()));
      assertThat(problem.objectives().stream().map(each -> evaluator.value(each.value())))
          .as("seed %d", seed)
          .isEqualTo(found.status() == Status.OPTIMAL ? plain.objectives() : found.objectives());
    }
  }

  @Test
  void bundlesAgreeWithAVariableForEachCell() {
    Map<Status, Integer> proven = new EnumMap<>(Status.class);
    for (int seed = FIRST_SEED; seed < FIRST_SEED + PROBLEMS; seed++) {
      NormalProblem problem = randomProblem(seed);
      Answer found = sifted(problem, AT_ANY_SIZE);
      if (found == null) {
        found = Driver.solve(problem, OPTIONS, AT_ANY_SIZE);
      } else {
        proven.merge(found.status(), 1, Integer::sum);
      }
      assertAgrees(problem, found, Driver.solve(problem, OPTIONS, Thresholds.NEVER), seed);
    }
    assertThat(proven)
        .containsKeys(Status.OPTIMAL, Status.FEASIBLE, Status.INFEASIBLE, Status.UNBOUNDED);
    assertThat(proven.values().stream().mapToInt(count -> count).sum())
        .isGreaterThan(PROBLEMS * 3 / 4);
  }

  @Test
  void aLimitLeavesASolutionAndATrueBound() {
    int withGap = 0;
    for (int seed = FIRST_SEED; seed < FIRST_SEED + PROBLEMS / 2; seed++) {
      NormalProblem whole = randomProblem(seed);
      NormalProblem problem =
          new NormalProblem(whole.assertions(), whole.objectives().stream().limit(1).toList());
      Answer best = sifted(problem, AT_ANY_SIZE);
      if (best == null || best.status() != Status.OPTIMAL) {
        continue;
      }
      int[] polls = {seed % 3};
      Answer early = sifted(problem, AT_ANY_SIZE, () -> polls[0]-- <= 0);
      if (early.assignment() != null) {
        Evaluator evaluator = new Evaluator(early.assignment());
        assertThat(problem.assertions()).allMatch(each -> evaluator.holds(each.condition()));
      }
      for (Rational bound : early.bounds()) {
        int beyond = bound.compareTo(best.objectives().get(0));
        assertThat(problem.objectives().get(0).maximize() ? beyond : -beyond)
            .as("seed %d", seed)
            .isNotNegative();
        withGap += beyond == 0 ? 0 : 1;
      }
    }
    assertThat(withGap).isPositive();
  }

  private Unknowns shares(int rows) {
    start(1, rows);
    Unknowns x = newFamily();
    forbid(row -> Exprs.less(cell(x, row), Exprs.ZERO));
    forbid(row -> Exprs.less(Exprs.ONE, cell(x, row)));
    return x;
  }

  @Test
  void aLargeTableNeedsOnlyAVariableForEachSum() {
    Unknowns x = shares(12_000);
    assertions.add(Exprs.atMost(total(x, whole(1, 1000)), Exprs.constant(2_000_000)));
    assertions.add(Exprs.equal(total(x, whole(1, 1000)), Exprs.constant(2_500_000)));
    objectives.add(new Objective(total(x, whole(0, 1000)), true));
    NormalProblem problem = problem();
    Model model =
        Grounding.withRealRows(problem, Thresholds.TUNED, () -> false, new Ledger()).model(true);
    assertThat(model.variableCount()).isEqualTo(1 + 3);
    assertAgrees(
        problem,
        sifted(problem, Thresholds.TUNED),
        Driver.solve(problem, OPTIONS, Thresholds.NEVER),
        1);
  }

  @Test
  void tiedCellsEndAtTheirBoundsButForOne() {
    Unknowns x = shares(20_000);
    Expr total = total(x, whole(2, 2));
    assertions.add(Exprs.atMost(total, Exprs.constant(9_001)));
    objectives.add(new Objective(total, true));
    Answer answer = sifted(problem(), Thresholds.TUNED);
    assertThat(answer.objectives()).containsExactly(Rational.of(9_001));
    assertThat(answer.assignment().notPlain(x).values())
        .filteredOn(value -> !value.isInteger())
        .containsExactly(Rational.of(1, 2));
  }
}
