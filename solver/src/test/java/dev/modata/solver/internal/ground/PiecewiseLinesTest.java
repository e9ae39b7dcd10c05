package dev.modata.solver.internal.ground;

import static dev.modata.logic.internal.normal.Exprs.add;
import static dev.modata.logic.internal.normal.Exprs.constant;
import static dev.modata.logic.internal.normal.Exprs.equal;
import static dev.modata.logic.internal.normal.Exprs.multiply;
import static dev.modata.logic.internal.normal.Exprs.subtract;
import static dev.modata.logic.internal.normal.Exprs.unknown;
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
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.model.Model;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Choices over one quantity against the evaluator, in each direction in which they may err. */
class PiecewiseLinesTest {
  private static final Unknowns.Range ANY = new Unknowns.Range(false, null, null, false);

  private static Expr line(Random random, Expr x) {
    return add(multiply(constant(random.nextInt(7) - 3), x), constant(random.nextInt(9) - 4));
  }

  private static Expr test(Random random, Expr x) {
    return switch (random.nextInt(7)) {
      case 0 -> equal(line(random, x), Exprs.ZERO);
      case 1 -> Exprs.and(test(random, x), Exprs.less(x, constant(random.nextInt(5))));
      case 2, 3 -> Exprs.less(line(random, x), Exprs.ZERO);
      default -> Exprs.atMost(line(random, x), x);
    };
  }

  private static Expr choice(Random random, Expr x, int depth) {
    return depth <= 0
        ? line(random, x)
        : Exprs.ifThenElse(
            test(random, x), choice(random, x, depth - 2), choice(random, x, depth - 1));
  }

  private static Answer solve(Expr condition, Expr objective, boolean maximize) {
    return Driver.solve(
        new NormalProblem(
            List.of(new Assertion("at", condition)), List.of(new Objective(objective, maximize))),
        Options.defaults().withEngine(Engine.LAZY));
  }

  @Test
  void theValueAtEachPointIsTheEvaluators() {
    for (int seed = 0; seed < Integer.getInteger("problems", 400); seed++) {
      Random random = new Random(seed);
      boolean whole = random.nextBoolean();
      Rational low = random.nextInt(3) == 0 ? null : Rational.of(-random.nextInt(3));
      Rational high = random.nextInt(3) == 0 ? null : Rational.of(random.nextBoolean() ? 3 : 5_000);
      Unknowns family = new Unknowns("x", 1, new Unknowns.Range(whole, low, high, false));
      Expr x = unknown(family);
      Expr other = unknown(new Unknowns("other", 1, ANY));
      Expr copy = unknown(new Unknowns("copy", 1, ANY));
      Expr value = choice(random, x, 1 + seed % 4);
      Rational point = Rational.of(random.nextInt(13) - 6, 2);
      point = (whole ? point.floor() : point).max(low == null ? point.floor() : low);
      Assignment at = new Assignment();
      at.set(family, 0, point);
      Rational expected = new Evaluator(at).value(value);
      // Two equations pin the quantity without giving it bounds that would settle the choice.
      Expr pinned =
          Exprs.and(
              equal(add(x, other), constant(point)), equal(subtract(x, other), constant(point)));
      for (boolean maximize : new boolean[] {false, true}) {
        for (Answer answer :
            List.of(
                solve(pinned, value, maximize),
                solve(Exprs.and(pinned, equal(copy, value)), copy, maximize))) {
          assertThat(answer.status()).as("seed %d", seed).isEqualTo(Status.OPTIMAL);
          assertThat(answer.objectives()).as("seed %d", seed).containsExactly(expected);
        }
      }
    }
  }

  @Test
  void risingTiersNeedNoIntegerAndASetUpOnlyOne() {
    Expr x = unknown(new Unknowns("x", 1, new Unknowns.Range(false, Rational.ZERO, null, false)));
    Expr tiers =
        Exprs.ifThenElse(
            Exprs.atMost(x, constant(10)),
            x,
            Exprs.ifThenElse(
                Exprs.less(x, constant(20)),
                add(multiply(constant(2), x), constant(-10)),
                add(multiply(constant(5), x), constant(-70))));
    Expr setUp = Exprs.ifThenElse(Exprs.less(Exprs.ZERO, x), add(x, constant(50)), Exprs.ZERO);
    assertThat(integersIn(tiers)).isZero();
    assertThat(integersIn(setUp)).isOne();
  }

  private static long integersIn(Expr cost) {
    Model model =
        new Grounding(
                new NormalProblem(List.of(), List.of(new Objective(cost, false))),
                Thresholds.TUNED,
                () -> false)
            .model(false);
    return IntStream.range(1, model.variableCount()).filter(model::isInteger).count();
  }
}
