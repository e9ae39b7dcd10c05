package dev.modata.solver.internal.presolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.presolve.PresolveModels.Shape;
import dev.modata.solver.internal.search.Search;
import dev.modata.solver.internal.theory.table.TableModels;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Presolve against enumeration, on models that make each of its rules fire. */
class PresolverTest {
  private static final int FIRST = Integer.getInteger("seed", 0);
  private static final int MODELS = Integer.getInteger("models", 150);
  private static final int LEAST_FIRINGS = 10;

  private static PresolveModels draw(Shape shape, int seed) {
    return new PresolveModels(shape, new Random(new SplittableRandom(seed).nextLong()));
  }

  @Test
  void theRestHasTheSameOptimumAndItsSolutionsMapBack() {
    Map<PresolveRule, Integer> firings = new EnumMap<>(PresolveRule.class);
    int split = 0;
    for (Shape shape : EnumSet.complementOf(EnumSet.of(Shape.REALS))) {
      for (int seed = FIRST; seed < FIRST + MODELS; seed++) {
        PresolveModels drawn = draw(shape, seed);
        int[] parts = {0};
        ModelSolver rest =
            new PartSolver(
                (part, run) -> {
                  parts[0]++;
                  return Enumeration.solve(part);
                });
        Presolver presolver = new Presolver(drawn.model, () -> false);
        Outcome outcome = presolver.solve(drawn.hulls, rest, TableModels.run(seed));
        assertSame(drawn.model, outcome, Enumeration.solve(drawn.model), shape + " " + seed);
        presolver.fired().forEach(rule -> firings.merge(rule, 1, Integer::sum));
        split += parts[0] > 1 ? 1 : 0;
      }
    }
    assertThat(firings).containsOnlyKeys(PresolveRule.values());
    assertThat(firings.values()).as("%s", firings).allMatch(count -> count >= LEAST_FIRINGS);
    assertThat(split).as("models solved in parts").isGreaterThanOrEqualTo(LEAST_FIRINGS);
  }

  @Test
  void withRealsTheSearchAgreesWithAndWithoutPresolve() {
    for (int seed = FIRST; seed < FIRST + MODELS; seed++) {
      Model model = draw(Shape.REALS, seed).model;
      Outcome plain = new Search().solve(model, TableModels.run(seed));
      Outcome outcome = Presolver.solve(model, List.of(), new Search(), TableModels.run(seed));
      assertSame(model, outcome, plain, "seed " + seed);
    }
  }

  @ParameterizedTest
  @EnumSource
  void impliedBoundsKeepEverySolution(Shape shape) {
    int solutions = 0;
    for (int seed = FIRST; seed < FIRST + MODELS / 4; seed++) {
      Model model = draw(shape, seed).model;
      Model bounds = Presolver.bounds(model, List.of());
      for (Rational[] values : Enumeration.solutions(model)) {
        solutions++;
        assertThat(TableModels.satisfies(bounds, new Solution(values)))
            .as("seed %d", seed)
            .isTrue();
      }
    }
    assertThat(solutions).isGreaterThan(MODELS);
  }

  private static void assertSame(Model model, Outcome outcome, Outcome expected, String which) {
    assertThat(outcome.status()).as(which).isEqualTo(expected.status());
    if (outcome.solution() != null) {
      assertThat(TableModels.satisfies(model, outcome.solution())).as(which).isTrue();
    }
    if (expected.status() == Status.OPTIMAL) {
      assertThat(model.objective().valueAt(outcome.solution().values()))
          .as(which)
          .isEqualTo(outcome.bound())
          .isEqualTo(expected.bound());
    }
  }
}
