package dev.modata.solver.internal.convex;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.NormalProblem.Objective;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.model.LinearForm;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Convex problems over reals, each against a plain way to the same number. Set {@code -Dproblems}
 * and {@code -Dseed}.
 */
class RandomConvexTest {
  private static final Written HERE =
      (obstacle, unbounded) -> new IllegalStateException(obstacle.name());
  private static final Options OPTIONS = Options.defaults().withThreads(1).withEngine(Engine.LAZY);

  private static long[] seeds(int usual) {
    long first = Long.getLong("seed", 0);
    return LongStream.range(first, first + Long.getLong("problems", usual)).toArray();
  }

  /** A point minimises a convex function just if it minimises the tangent there, which is an LP. */
  @Test
  void noPointIsBelowTheTangentAtAnOptimum() {
    Set<Status> seen = new HashSet<>();
    for (long seed : seeds(80)) {
      Maker maker = new Maker(seed, 2 + (int) (seed % 5));
      List<Assertion> rows = maker.rows();
      List<Expr> sides = maker.sides(1 + maker.random.nextInt(6));
      Expr slope = seed % 3 == 0 ? maker.linear() : Exprs.ZERO;
      Expr cost = Exprs.add(squares(sides), slope);
      Answer answer = minimize(rows, cost);
      seen.add(answer.status());
      if (answer.status() == Status.OPTIMAL) {
        Evaluator at = check(rows, cost, answer, seed);
        List<Expr> tangent = new ArrayList<>(List.of(slope));
        sides.forEach(
            side ->
                tangent.add(
                    Exprs.multiply(Exprs.constant(at.value(side).multiply(Rational.of(2))), side)));
        assertThat(minimize(rows, Exprs.add(tangent)).objectives())
            .as("seed %d", seed)
            .containsExactly(at.value(Exprs.add(tangent)));
      } else {
        assertThat(answer.status())
            .as("seed %d", seed)
            .isIn(Status.INFEASIBLE, Status.UNBOUNDED)
            .isEqualTo(minimize(rows, slope).status());
      }
    }
    assertThat(seen).contains(Status.OPTIMAL, Status.INFEASIBLE);
  }

  @Test
  void aLimitOnTheNumberHeldGivesTheBestOfAllChoices() {
    for (long seed : seeds(12)) {
      Maker maker = new Maker(seed, 6);
      int most = 2 + (int) (seed % 2);
      List<Assertion> rows =
          new ArrayList<>(
              List.of(new Assertion("", Exprs.equal(Exprs.add(maker.cells), Exprs.ONE))));
      rows.add(new Assertion("", Exprs.atMost(Exprs.ZERO, maker.linear())));
      maker.cells.forEach(cell -> rows.add(new Assertion("", Exprs.atMost(Exprs.ZERO, cell))));
      List<Expr> sides = maker.sides(3);
      // Risks of their own make the matrix definite, so that the perspective bound is used.
      maker.cells.stream()
          .filter(unused -> seed % 4 > 0)
          .forEach(
              cell -> sides.add(Exprs.multiply(Exprs.constant(2 + maker.random.nextInt(6)), cell)));
      Expr cost = squares(sides);
      List<Rational> optima = new ArrayList<>();
      for (int held = 0; held < 1 << maker.cells.size(); held++) {
        List<Assertion> only = new ArrayList<>(rows);
        for (int j = 0; j < maker.cells.size(); j++) {
          only.add(
              new Assertion(
                  "",
                  (held >> j & 1) == 1
                      ? Exprs.TRUE
                      : Exprs.atMost(maker.cells.get(j), Exprs.ZERO)));
        }
        optima.addAll(
            Integer.bitCount(held) == most ? minimize(only, cost).objectives() : List.of());
      }
      Expr count =
          Exprs.add(maker.cells.stream().map(cell -> Exprs.less(Exprs.ZERO, cell)).toList());
      rows.add(new Assertion("", Exprs.atMost(count, Exprs.constant(most))));
      Answer answer = minimize(rows, cost);
      assertThat(answer.status())
          .as("seed %d", seed)
          .isEqualTo(optima.isEmpty() ? Status.INFEASIBLE : Status.OPTIMAL);
      if (!optima.isEmpty()) {
        assertThat(check(rows, cost, answer, seed).value(cost))
            .as("seed %d", seed)
            .isEqualTo(Collections.min(optima));
      }
    }
  }

  /** The optimum of cost + risk is also the least cost at that optimum's own risk. */
  @Test
  void aBoundedRiskGivesTheCostOfItsPricedTwin() {
    for (long seed : seeds(25)) {
      Maker maker = new Maker(seed, 2 + (int) (seed % 4));
      List<Assertion> rows = maker.rows();
      Expr risk = squares(maker.sides(6));
      Expr cost = Exprs.multiply(Exprs.constant(20), maker.linear());
      Answer priced = minimize(rows, Exprs.add(cost, risk));
      if (priced.status() == Status.OPTIMAL) {
        Evaluator at = new Evaluator(priced.assignment());
        Rational least = at.value(cost);
        rows.add(new Assertion("", Exprs.atMost(risk, Exprs.constant(at.value(risk)))));
        Answer answer = minimize(rows, cost);
        assertThat(answer.status()).as("seed %d", seed).isIn(Status.OPTIMAL, Status.FEASIBLE);
        Rational found = check(rows, cost, answer, seed).value(cost);
        assertThat(least).as("seed %d", seed).isBetween(answer.bounds().get(0), found);
        assertThat(found.subtract(answer.bounds().get(0)).doubleValue())
            .as("seed %d", seed)
            .isLessThan(1e-4 * (1 + least.abs().doubleValue()));
      }
    }
  }

  @Test
  void aMatrixHasTheValuesOfItsProductsAtAnyWidth() {
    for (long seed : seeds(60)) {
      Random random = new Random(seed);
      int bits = 1 + (int) (seed * 7 % 80);
      Supplier<Rational> number =
          () ->
              Rational.of(
                  new BigInteger(bits, random).subtract(new BigInteger(bits, random)),
                  BigInteger.valueOf(seed % 5 == 0 ? 1 + random.nextInt(3) : 1));
      Supplier<LinearForm> form =
          () ->
              LinearForm.of(
                      random.ints(3, 1, 6).toArray(),
                      Stream.generate(number).limit(3).toArray(Rational[]::new))
                  .plus(number.get());
      Rational[] point = Stream.generate(number).limit(6).toArray(Rational[]::new);
      List<WeightedProduct> terms = new ArrayList<>();
      Rational value = Rational.ZERO;
      for (int i = 0; i < 6; i++) {
        LinearForm left = form.get();
        WeightedProduct term =
            new WeightedProduct(
                Rational.of(random.nextInt(5) - 2), left, i % 2 == 0 ? left : form.get());
        terms.add(term);
        value =
            value.add(
                term.weight().multiply(left.valueAt(point)).multiply(term.right().valueAt(point)));
      }
      assertThat(Quadratic.of(terms).valueAt(point)).as("seed %d", seed).isEqualTo(value);
      assertThat(Quadratic.of(terms).tangentAt(point).valueAt(point))
          .as("seed %d", seed)
          .isEqualTo(value);
    }
  }

  @Test
  void aMatrixThatDoublesCannotTellFromSingularIsDecidedExactly() {
    LinearForm sum = LinearForm.variable(1).plus(LinearForm.variable(2));
    LinearForm other = LinearForm.variable(2);
    for (int sign = -1; sign <= 1; sign++) {
      Rational tiny = Rational.of(BigInteger.valueOf(sign), BigInteger.TEN.pow(30));
      List<WeightedProduct> terms =
          List.of(
              new WeightedProduct(Rational.ONE, sum, sum), new WeightedProduct(tiny, other, other));
      assertThat(Definiteness.isConvex(Quadratic.of(terms))).isEqualTo(sign >= 0);
    }
  }

  private static Evaluator check(List<Assertion> rows, Expr cost, Answer answer, long seed) {
    Evaluator at = new Evaluator(answer.assignment());
    assertThat(rows).as("seed %d", seed).allMatch(row -> at.holds(row.condition()));
    assertThat(answer.objectives()).as("seed %d", seed).containsExactly(at.value(cost));
    return at;
  }

  private static Answer minimize(List<Assertion> rows, Expr cost) {
    return Driver.solve(new NormalProblem(rows, List.of(new Objective(cost, false))), OPTIONS);
  }

  private static Expr squares(List<Expr> sides) {
    return Exprs.add(sides.stream().map(side -> Exprs.product(side, side, HERE)).toList());
  }

  private static final class Maker {
    final Random random;
    final List<Expr> cells;

    Maker(long seed, int size) {
      random = new Random(seed * 7919);
      Unknowns family = new Unknowns("x", size, Unknowns.Range.REALS);
      cells =
          IntStream.range(0, size).mapToObj(j -> Exprs.unknown(family, Exprs.constant(j))).toList();
    }

    Expr linear() {
      List<Expr> terms = new ArrayList<>(List.of(Exprs.constant(random.nextInt(7) - 3)));
      cells.forEach(cell -> terms.add(Exprs.multiply(Exprs.constant(random.nextInt(7) - 3), cell)));
      return Exprs.add(terms);
    }

    List<Expr> sides(int count) {
      return new ArrayList<>(Stream.generate(this::linear).limit(count).toList());
    }

    /** Small numbers make many sides meet in one point, and many optima lie on them unpriced. */
    List<Assertion> rows() {
      List<Expr> rows = new ArrayList<>();
      for (Expr cell : cells) {
        rows.add(
            random.nextInt(3) == 0
                ? Exprs.TRUE
                : Exprs.atMost(Exprs.constant(-random.nextInt(2)), cell));
        rows.add(
            random.nextInt(2) == 0
                ? Exprs.TRUE
                : Exprs.atMost(cell, Exprs.constant(random.nextInt(3))));
      }
      for (int i = random.nextInt(5); i > 0; i--) {
        rows.add(
            random.nextInt(4) == 0
                ? Exprs.equal(linear(), Exprs.ZERO)
                : Exprs.atMost(linear(), Exprs.ZERO));
      }
      return new ArrayList<>(rows.stream().map(row -> new Assertion("", row)).toList());
    }
  }
}
