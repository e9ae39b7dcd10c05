package dev.modata.solver.internal.drive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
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
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.ground.state.Thresholds;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Every way of grounding, and presolve after it, against the evaluator on every assignment. */
class RandomNormalFormTest {
  private static final int PROBLEMS = Integer.getInteger("problems", 600);
  private static final int FIRST_SEED = Integer.getInteger("seed", 0);
  private static final int NEVER = Integer.MAX_VALUE;

  private static final List<Thresholds> METHODS =
      List.of(
          Thresholds.TUNED,
          new Thresholds(1, 1, 1, 1, 1, 2),
          new Thresholds(NEVER, NEVER, NEVER, 1, 1, NEVER));

  private static List<Assignment> assignments(List<Unknowns> families) {
    List<Assignment> all = new ArrayList<>();
    long rest = 0;
    for (long code = 0; rest == 0; code++) {
      Assignment assignment = new Assignment();
      rest = code;
      for (Unknowns family : families) {
        long low = family.range().low().longValueExact();
        long values = family.range().high().longValueExact() - low + 1;
        for (int index = 0; index < family.size(); index++) {
          assignment.set(family, index, Rational.of(low + rest % values));
          rest /= values;
        }
      }
      all.add(assignment);
    }
    return all.subList(0, all.size() - 1);
  }

  @Test
  void everyMethodAgreesWithEnumeration() {
    int solvable = 0;
    for (int seed = FIRST_SEED; seed < FIRST_SEED + PROBLEMS; seed++) {
      solvable += solvesLikeEnumeration(seed) ? 1 : 0;
    }
    assertThat(solvable).isBetween(PROBLEMS / 5, PROBLEMS * 4 / 5);
  }

  /** Tells whether the problem has a solution. */
  private static boolean solvesLikeEnumeration(int seed) {
    RandomExprs exprs = new RandomExprs(seed, 7);
    Expr condition =
        Exprs.and(seed % 6 == 0 ? exprs.lookups() : exprs.condition(2), exprs.condition(1));
    Expr objective = exprs.number(seed % 2 + 1);
    Rational best = null;
    for (Assignment assignment : assignments(exprs.families)) {
      Evaluator evaluator = new Evaluator(assignment);
      if (evaluator.holds(condition)) {
        best = best == null ? evaluator.value(objective) : best.max(evaluator.value(objective));
      }
    }
    NormalProblem problem =
        new NormalProblem(
            List.of(new Assertion("all", condition)), List.of(new Objective(objective, true)));
    check(problem, best, Engine.EAGER, Thresholds.TUNED, seed);
    for (Thresholds thresholds : METHODS) {
      check(problem, best, Engine.LAZY, thresholds, seed);
    }
    return best != null;
  }

  private static void check(
      NormalProblem problem, Rational best, Engine engine, Thresholds thresholds, int seed) {
    String which = "seed " + seed + ", " + engine + ", " + thresholds;
    Answer answer;
    try {
      answer = Driver.solve(problem, Options.defaults().withEngine(engine), thresholds);
    } catch (RuntimeException fault) {
      throw new AssertionError(which, fault);
    }
    assertThat(answer.status())
        .as(which)
        .isEqualTo(best == null ? Status.INFEASIBLE : Status.OPTIMAL);
    if (best != null) {
      Evaluator evaluator = new Evaluator(answer.assignment());
      assertThat(answer.objectives()).as(which).containsExactly(best);
      assertThat(evaluator.holds(problem.assertions().get(0).condition())).as(which).isTrue();
      assertThat(evaluator.value(problem.objectives().get(0).value())).as(which).isEqualTo(best);
    }
  }

  @Test
  void alternativesAreTheNextBestAndAllDiffer() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + PROBLEMS / 10; seed++) {
      RandomExprs exprs = new RandomExprs(seed, 5);
      Expr condition = Exprs.and(exprs.condition(1), exprs.condition(0), exprs.condition(0));
      Expr objective = exprs.number(1);
      List<Rational> best =
          assignments(exprs.families).stream()
              .map(Evaluator::new)
              .filter(evaluator -> evaluator.holds(condition))
              .map(evaluator -> evaluator.value(objective))
              .sorted()
              .limit(12)
              .toList();
      NormalProblem problem =
          new NormalProblem(
              List.of(new Assertion("all", condition)), List.of(new Objective(objective, false)));
      List<Answer> answers =
          Driver.solve(problem, exprs.families, 12, Options.defaults(), METHODS.get(seed % 2));
      assertThat(answers.stream().flatMap(answer -> answer.objectives().stream()))
          .as("seed " + seed)
          .containsExactlyElementsOf(best);
      assertThat(answers.subList(0, best.size()))
          .allMatch(answer -> new Evaluator(answer.assignment()).holds(condition))
          .extracting(answer -> exprs.families.stream().map(answer.assignment()::notPlain).toList())
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void theCalculatorAgreesWithTheEvaluator() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + PROBLEMS; seed++) {
      RandomExprs exprs = new RandomExprs(seed, 40);
      List<Assignment> all = assignments(exprs.families);
      Assignment assignment = all.get(seed * 31 % all.size());
      Calculator calculator = new Calculator(assignment, new Bindings(() -> false));
      for (Expr expr : List.of(exprs.number(1), exprs.condition(1), exprs.condition(2))) {
        assertThat(calculator.value(expr))
            .as("seed " + seed)
            .isEqualTo(new Evaluator(assignment).value(expr));
      }
    }
  }
}
