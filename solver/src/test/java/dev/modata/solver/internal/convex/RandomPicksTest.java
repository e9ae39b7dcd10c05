package dev.modata.solver.internal.convex;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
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
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Picks of three rows, at the sizes from which each method for squares over picks starts, against
 * trying every three. Set {@code -Dproblems} and {@code -Dseed}.
 */
class RandomPicksTest {
  private static final Written HERE =
      (obstacle, unbounded) -> new IllegalStateException(obstacle.name());

  /** Makes the assertions beyond the count, and last the cost. */
  private interface Kind {
    List<Expr> make(Random random, List<Expr> bits);
  }

  @Test
  void leastRisk() {
    compare(
        12,
        (random, bits) ->
            List.of(Exprs.atMost(Exprs.ZERO, sum(random, bits, 9)), risk(random, bits)));
  }

  @Test
  void leastCostAtALimitedRisk() {
    compare(
        12,
        (random, bits) ->
            List.of(
                Exprs.atMost(risk(random, bits), Exprs.constant(300 + random.nextInt(900))),
                sum(random, bits, 50)));
  }

  @Test
  void leastVarianceOfWideValues() {
    compare(
        14,
        (random, bits) -> {
          long[] values = random.longs(bits.size(), -20_000, 60_000).toArray();
          Expr total =
              Exprs.add(
                  IntStream.range(0, values.length)
                      .mapToObj(j -> Exprs.multiply(Exprs.constant(values[j]), bits.get(j)))
                      .toList());
          Expr squares =
              Exprs.add(
                  IntStream.range(0, values.length)
                      .mapToObj(
                          j ->
                              Exprs.multiply(
                                  Exprs.constant(3 * values[j] * values[j]), bits.get(j)))
                      .toList());
          return List.of(
              Exprs.atMost(Exprs.ZERO, sum(random, bits, 9)),
              Exprs.subtract(squares, Exprs.product(total, total, HERE)));
        });
  }

  @Test
  void leastCostOfPairs() {
    compare(
        22,
        (random, bits) -> {
          List<Expr> terms = new ArrayList<>(List.of(sum(random, bits, 30)));
          for (int i = 0; i < bits.size(); i++) {
            for (Expr other : bits.subList(0, i)) {
              Expr cost = Exprs.constant(random.nextInt(200) - 60);
              Expr held = Exprs.atMost(Exprs.ONE, other);
              terms.add(
                  i % 2 == 0
                      ? Exprs.ifThenElse(held, Exprs.multiply(cost, bits.get(i)), Exprs.ZERO)
                      : Exprs.multiply(
                          cost, Exprs.and(held, Exprs.atMost(Exprs.ONE, bits.get(i)))));
            }
          }
          return List.of(Exprs.atMost(Exprs.ZERO, sum(random, bits, 9)), Exprs.add(terms));
        });
  }

  private static Expr sum(Random random, List<Expr> bits, int most) {
    return Exprs.add(
        bits.stream()
            .map(bit -> Exprs.multiply(Exprs.constant(random.nextInt(2 * most + 1) - most), bit))
            .toList());
  }

  private static Expr risk(Random random, List<Expr> bits) {
    return Exprs.add(
        Stream.generate(() -> sum(random, bits, 9))
            .limit(8 + random.nextInt(12))
            .map(side -> Exprs.product(side, side, HERE))
            .toList());
  }

  private static void compare(int size, Kind kind) {
    long first = Long.getLong("seed", 0);
    for (long seed = first; seed < first + Long.getLong("problems", 4); seed++) {
      Unknowns family = new Unknowns("held", size, Unknowns.Range.BOOLEAN);
      List<Expr> bits =
          IntStream.range(0, size).mapToObj(j -> Exprs.unknown(family, Exprs.constant(j))).toList();
      List<Expr> parts = kind.make(new Random(seed * 7919), bits);
      List<Assertion> assertions =
          List.of(
              new Assertion("count", Exprs.equal(Exprs.add(bits), Exprs.constant(3))),
              new Assertion("rule", parts.get(0)));
      List<Rational> costs = new ArrayList<>();
      for (int held = 0; held < 1 << size; held++) {
        if (Integer.bitCount(held) == 3) {
          Assignment pick = new Assignment();
          BitSet.valueOf(new long[] {held}).stream()
              .forEach(j -> pick.set(family, j, Rational.ONE));
          Evaluator at = new Evaluator(pick);
          costs.addAll(at.holds(parts.get(0)) ? List.of(at.value(parts.get(1))) : List.of());
        }
      }
      Answer answer =
          Driver.solve(
              new NormalProblem(assertions, List.of(new Objective(parts.get(1), false))),
              Options.defaults().withThreads(1).withEngine(Engine.LAZY));
      assertThat(answer.status())
          .as("seed %d", seed)
          .isEqualTo(costs.isEmpty() ? Status.INFEASIBLE : Status.OPTIMAL);
      if (!costs.isEmpty()) {
        Evaluator at = new Evaluator(answer.assignment());
        assertThat(assertions).as("seed %d", seed).allMatch(each -> at.holds(each.condition()));
        assertThat(answer.objectives())
            .as("seed %d", seed)
            .containsExactly(Collections.min(costs))
            .containsExactly(at.value(parts.get(1)));
      }
    }
  }
}
