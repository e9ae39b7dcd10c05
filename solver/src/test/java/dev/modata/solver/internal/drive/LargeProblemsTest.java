package dev.modata.solver.internal.drive;

import static dev.modata.logic.internal.normal.Exprs.ONE;
import static dev.modata.logic.internal.normal.Exprs.TRUE;
import static dev.modata.logic.internal.normal.Exprs.and;
import static dev.modata.logic.internal.normal.Exprs.atMost;
import static dev.modata.logic.internal.normal.Exprs.constant;
import static dev.modata.logic.internal.normal.Exprs.equal;
import static dev.modata.logic.internal.normal.Exprs.exists;
import static dev.modata.logic.internal.normal.Exprs.field;
import static dev.modata.logic.internal.normal.Exprs.less;
import static dev.modata.logic.internal.normal.Exprs.not;
import static dev.modata.logic.internal.normal.Exprs.position;
import static dev.modata.logic.internal.normal.Exprs.sum;
import static dev.modata.logic.internal.normal.Exprs.unknown;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.NormalProblem.Objective;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.state.Thresholds;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The methods that only large tables reach, on problems whose optimum a sort gives. */
class LargeProblemsTest {
  private static final int SIZE = 5_000;
  private static final Unknowns.Range INT =
      new Unknowns.Range(
          true, Rational.of(Integer.MIN_VALUE), Rational.of(Integer.MAX_VALUE), true);

  private final long[] values = new Random(3).longs(SIZE, 1, 1_000_000).toArray();
  private final long[] sorted = LongStream.of(values).sorted().toArray();
  private final Row row = new Row(SIZE);
  private final List<Row> rows = List.of(row);
  private final Expr value = field(row, Column.of(values));
  private final Expr pick =
      unknown(new Unknowns("pick", SIZE, Unknowns.Range.BOOLEAN), position(row));

  private static Answer minimize(Expr objective, Expr... conditions) {
    return Driver.solve(
        new NormalProblem(
            List.of(new Assertion("all", and(conditions))),
            List.of(new Objective(objective, false))),
        Options.defaults());
  }

  private static void assertLeast(long expected, Expr objective, Expr... conditions) {
    Answer answer = minimize(objective, conditions);
    assertThat(answer.status()).isEqualTo(Status.OPTIMAL);
    assertThat(answer.objectives()).containsExactly(Rational.of(expected));
    assertThat(Grounding.evaluate(objective, answer.assignment())).isEqualTo(Rational.of(expected));
    assertThat(Grounding.evaluate(and(conditions), answer.assignment())).isEqualTo(Rational.ONE);
  }

  @Test
  void theFewestChangedCellsAreThoseWithTheMostRoom() {
    Expr raise = unknown(new Unknowns("raise", SIZE, INT), position(row));
    long needed = Arrays.stream(sorted, SIZE - 70, SIZE).sum() + 1;
    assertLeast(
        71,
        sum(rows, not(equal(raise, Exprs.ZERO)), ONE),
        not(exists(rows, Exprs.or(less(raise, Exprs.negate(value)), less(value, raise)))),
        atMost(constant(needed), sum(rows, TRUE, raise)));
  }

  @Test
  void aRowWhoseKeyIsNamedTwiceCountsOnce() {
    Expr key = unknown(new Unknowns("key", 1, INT));
    Expr named = Exprs.or(equal(position(row), key), equal(key, position(row)));
    assertLeast(-sorted[SIZE - 1], Exprs.negate(sum(rows, named, value)));
  }

  @Test
  void theLeastTotalDistanceIsFromTheMedian() {
    long expected = LongStream.of(values).map(v -> Math.abs(v - sorted[SIZE / 2])).sum();
    for (Unknowns.Range range : List.of(INT, Unknowns.Range.REALS)) {
      Expr centre = unknown(new Unknowns("centre", 1, range));
      assertLeast(expected, sum(rows, TRUE, Exprs.abs(Exprs.subtract(value, centre))));
    }
  }

  @Test
  void aConcaveSumThatGrowsForEverIsUnbounded() {
    Expr stock = unknown(new Unknowns("stock", 1, INT));
    Expr demand = field(row, Column.of(LongStream.of(values).map(v -> v % 9).toArray()));
    Expr gain = sum(rows, TRUE, Exprs.add(Exprs.least(List.of(stock, demand)), stock));
    assertThat(minimize(Exprs.negate(gain)).status()).isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void theSmallestChangeIsTheShortfall() {
    Expr cell = unknown(new Unknowns("cell", SIZE, INT), position(row));
    assertLeast(
        12_345,
        sum(rows, TRUE, Exprs.abs(Exprs.subtract(cell, value))),
        equal(constant(LongStream.of(values).sum() - 12_345), sum(rows, TRUE, cell)));
  }

  @Test
  void theLeastMaximumOfSevenPicksIsTheSeventhValue() {
    Expr greatest = Exprs.max(List.of(Exprs.each(rows, atMost(ONE, pick), value)));
    assertLeast(sorted[6], greatest, equal(constant(7), sum(rows, TRUE, pick)));
  }

  @Test
  void aUniversalOverAProductIsSearchedByIndex() {
    Row other = new Row(SIZE);
    Expr gap = Exprs.subtract(field(other, Column.of(values)), value);
    Expr reach = unknown(new Unknowns("reach", 1, INT));
    long least = Long.MAX_VALUE;
    for (int i = 0; i < SIZE; i++) {
      for (int j = i + 1; j < SIZE && sorted[j] - sorted[i] < least; j++) {
        least = sorted[j] - sorted[i] > 40_000 ? sorted[j] - sorted[i] : least;
      }
    }
    Expr tooNear = and(less(constant(40_000), gap), less(gap, reach));
    assertLeast(-least, Exprs.negate(reach), not(exists(List.of(row, other), tooNear)));
  }

  @Test
  void theLeastGreatestDistanceNeedsOnlyTheOutermostRows() {
    Expr centre = unknown(new Unknowns("centre", 1, new Unknowns.Range(false, null, null, false)));
    Expr furthest =
        Exprs.max(List.of(Exprs.each(rows, Exprs.TRUE, Exprs.abs(Exprs.subtract(value, centre)))));
    assertLeast(sorted[SIZE - 1] - sorted[0], Exprs.multiply(constant(2), furthest));
    NormalProblem problem = new NormalProblem(List.of(), List.of(new Objective(furthest, false)));
    assertThat(new Grounding(problem, Thresholds.TUNED, () -> false).model(false).variableCount())
        .isLessThan(SIZE / 10);
  }

  /**
   * The apex has a long denominator, and the rows that cut it off do so by less than a rounding.
   */
  @Test
  void offendersAreFoundExactlyAtLongFractions() {
    Expr x = unknown(new Unknowns("x", 1, new Unknowns.Range(false, Rational.ZERO, null, false)));
    Rational fine = Rational.of(BigInteger.ONE, BigInteger.valueOf(3).pow(60));
    for (Rational unit : List.of(fine, fine.add(Rational.ONE))) {
      Expr allowed = Exprs.multiply(constant(unit), value);
      Answer answer = minimize(Exprs.negate(x), not(exists(rows, less(allowed, x))));
      assertThat(answer.objectives()).containsExactly(unit.multiply(Rational.of(-sorted[0])));
    }
  }

  @Test
  void onlyAMachineRangeDoesNotBoundAnObjective() {
    Expr x = unknown(new Unknowns("x", 1, INT));
    Expr beyondInt = less(x, constant(-10_000_000_000L));
    assertThat(minimize(x, Exprs.or(atMost(x, ONE), beyondInt)).status())
        .isEqualTo(Status.UNBOUNDED);
    // No ray leads from a solution into the branch that lies beyond the range.
    assertLeast(1, x, Exprs.or(atMost(ONE, x), beyondInt));
    assertThat(minimize(x, beyondInt).status()).isEqualTo(Status.INFEASIBLE);
    assertLeast(Integer.MIN_VALUE, x, not(beyondInt));
  }
}
