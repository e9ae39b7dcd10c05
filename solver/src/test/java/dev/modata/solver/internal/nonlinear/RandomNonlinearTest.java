package dev.modata.solver.internal.nonlinear;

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
import dev.modata.solver.internal.ground.state.Thresholds;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * Random products, quotients and squares of bounded integers must have the optima that enumeration
 * gives, whether they are multiplied out or left curved. Set {@code -Dproblems} and {@code -Dseed}.
 */
class RandomNonlinearTest {
  private static final Written HERE =
      (obstacle, unbounded) -> new IllegalStateException(obstacle.name());

  @Test
  void agreesWithEnumeration() {
    long first = Long.getLong("seed", 0);
    int solved = 0;
    for (long seed = first; seed < first + Long.getLong("problems", 120); seed++) {
      Maker maker = new Maker(seed);
      NormalProblem problem = maker.problem();
      List<Rational> best = enumerate(problem, maker.families, new Assignment(), 0);
      solved += best == null ? 0 : 1;
      for (Thresholds thresholds : List.of(Thresholds.TUNED, Thresholds.NEVER)) {
        Options options =
            Options.defaults()
                .withThreads(1)
                .withEngine(seed % 3 == 0 ? Engine.EAGER : Engine.LAZY);
        Answer answer = Driver.solve(problem, options, thresholds);
        assertThat(answer.status())
            .as("seed %d", seed)
            .isEqualTo(best == null ? Status.INFEASIBLE : Status.OPTIMAL);
        if (best != null) {
          assertThat(answer.objectives()).as("seed %d", seed).isEqualTo(best);
          assertThat(values(problem, answer.assignment())).as("seed %d", seed).isEqualTo(best);
        }
      }
    }
    assertThat(solved).isPositive();
  }

  private static List<Rational> values(NormalProblem problem, Assignment assignment) {
    Evaluator evaluator = new Evaluator(assignment);
    return problem.assertions().stream().allMatch(each -> evaluator.holds(each.condition()))
        ? problem.objectives().stream().map(each -> evaluator.value(each.value())).toList()
        : null;
  }

  private static List<Rational> enumerate(
      NormalProblem problem, List<Unknowns> families, Assignment assignment, int next) {
    if (next == families.size()) {
      return values(problem, assignment);
    }
    Unknowns.Range range = families.get(next).range();
    List<Rational> best = null;
    for (Rational value = range.low(); range.contains(value); value = value.add(Rational.ONE)) {
      assignment.set(families.get(next), 0, value);
      List<Rational> here = enumerate(problem, families, assignment, next + 1);
      best = here != null && (best == null || beats(problem, here, best)) ? here : best;
    }
    return best;
  }

  private static boolean beats(NormalProblem problem, List<Rational> first, List<Rational> second) {
    for (int i = 0; i < first.size(); i++) {
      if (!first.get(i).equals(second.get(i))) {
        return (first.get(i).compareTo(second.get(i)) > 0)
            == problem.objectives().get(i).maximize();
      }
    }
    return false;
  }

  private static final class Maker {
    final List<Unknowns> families = new ArrayList<>();
    private final Random random;

    Maker(long seed) {
      random = new Random(seed * 7919);
      boolean bits = seed % 4 == 0;
      for (int i = 0; i < (bits ? 7 : 3); i++) {
        int low = bits ? 0 : random.nextInt(7) - 4;
        families.add(
            new Unknowns(
                "x" + i, 1, Unknowns.Range.integers(low, low + (bits ? 1 : random.nextInt(7)))));
      }
    }

    NormalProblem problem() {
      List<Assertion> assertions = new ArrayList<>();
      for (int i = random.nextInt(3); i > 0; i--) {
        assertions.add(
            new Assertion(
                "a" + i,
                random.nextInt(3) == 0 ? Exprs.or(condition(), condition()) : condition()));
      }
      List<Objective> objectives = new ArrayList<>();
      for (int i = random.nextInt(4) == 0 ? 2 : 1; i > 0; i--) {
        objectives.add(
            switch (random.nextInt(5)) {
              case 0 -> new Objective(squares(), false);
              case 1 -> new Objective(Exprs.root(squares(), HERE), random.nextInt(4) == 0);
              case 2 ->
                  new Objective(Exprs.quotient(whole(1), whole(1), HERE), random.nextBoolean());
              default -> new Objective(number(), random.nextBoolean());
            });
      }
      return new NormalProblem(assertions, objectives);
    }

    private Expr constant(int most) {
      return Exprs.constant(
          Rational.of(random.nextInt(2 * most + 1) - most, 1 + random.nextInt(4) / 3));
    }

    private Expr condition() {
      Expr left =
          switch (random.nextInt(6)) {
            case 0 -> Exprs.root(squares(), HERE);
            case 1 -> Exprs.quotient(whole(1), linear(), HERE);
            case 2 ->
                random.nextBoolean()
                    ? linear()
                    : Exprs.subtract(linear(), Exprs.root(whole(1), HERE));
            default -> number();
          };
      Expr right = constant(12);
      return switch (random.nextInt(7)) {
        case 0 -> Exprs.equal(left, right);
        case 1 -> Exprs.not(Exprs.equal(left, right));
        case 2 -> Exprs.less(left, right);
        case 3, 4 -> Exprs.atMost(right, left);
        default -> Exprs.atMost(left, right);
      };
    }

    private Expr linear() {
      List<Expr> terms = new ArrayList<>(List.of(constant(4)));
      families.stream()
          .filter(unused -> random.nextInt(3) > 0)
          .forEach(family -> terms.add(Exprs.multiply(constant(3), Exprs.unknown(family))));
      return Exprs.add(terms);
    }

    private Expr squares() {
      List<Expr> terms = new ArrayList<>();
      for (int i = random.nextInt(9); i >= 0; i--) {
        Expr side =
            random.nextInt(8) == 0 ? Exprs.greatest(List.of(linear(), Exprs.ZERO)) : linear();
        terms.add(Exprs.product(side, side, HERE));
      }
      return Exprs.add(terms);
    }

    /** Returns a number that moves in whole steps, and so may be a factor or a divisor. */
    private Expr whole(int depth) {
      return switch (depth == 0 ? 0 : random.nextInt(7)) {
        case 0, 1 -> linear();
        case 2, 3 -> Exprs.product(whole(depth - 1), linear(), HERE);
        case 4 -> Exprs.abs(whole(depth - 1));
        case 5 ->
            Exprs.ifThenElse(Exprs.atMost(linear(), Exprs.ZERO), whole(depth - 1), Exprs.ZERO);
        default -> Exprs.add(whole(depth - 1), whole(depth - 1));
      };
    }

    private Expr number() {
      return switch (random.nextInt(6)) {
        case 0 -> Exprs.add(Exprs.quotient(whole(1), linear(), HERE), linear());
        case 1 -> Exprs.product(Exprs.quotient(linear(), linear(), HERE), linear(), HERE);
        case 2 -> Exprs.subtract(linear(), squares());
        default -> whole(2);
      };
    }
  }
}
