package dev.modata.solver.internal.mixed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp.State;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.search.Search;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Branch-and-cut in doubles against the exact tableau, and its cuts against a planted point. */
class MixedSearchTest {
  private static final int MODELS = Integer.getInteger("models", 600);
  private static final int FIRST_SEED = Integer.getInteger("seed", 0);

  /** A search that is audited does not leave the exact tableau. */
  private static final Search TABLEAU =
      new Search(
          new Auditor() {
            @Override
            public void nogood(Reason facts) {}

            @Override
            public void inequality(int[] variables, long[] coefficients, int size, long high) {}

            @Override
            public void solution(Rational[] values) {}
          });

  private final Map<Status, Integer> seen = new EnumMap<>(Status.class);
  private int stuck;

  private static Run run(long seed) {
    return Run.of(Options.defaults().withThreads(1).withSeed(seed));
  }

  private void agrees(MixedModels made, int seed) {
    Bounds<Solution> found = new Bounds<>(true);
    MixedSearch search = new MixedSearch(MixedModel.of(made.model), run(seed), found, cut -> {});
    for (boolean going = true; going; ) {
      going = search.step();
    }
    Outcome expected = TABLEAU.solve(made.model, run(seed));
    if (found.best() != null) {
      assertThat(made.isSolvedBy(found.best().values())).as("seed %d", seed).isTrue();
    }
    if (search.isStuck()) {
      stuck++;
      return;
    }
    seen.merge(expected.status(), 1, Integer::sum);
    assertThat(found.status()).as("seed %d", seed).isEqualTo(expected.status());
    if (expected.status() == Status.OPTIMAL || expected.status() == Status.FEASIBLE) {
      assertThat(found.bound()).as("seed %d", seed).isEqualTo(expected.bound());
    }
  }

  @Test
  void linearProgramsAgreeWithTheExactTableau() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + MODELS; seed++) {
      agrees(MixedModels.small(seed, false), seed);
    }
    assertThat(seen)
        .containsKeys(Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED, Status.FEASIBLE);
    assertThat(stuck).isLessThanOrEqualTo(MODELS / 100);
  }

  @Test
  void mixedProgramsAgreeWithTheExactTableau() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + MODELS; seed++) {
      agrees(
          seed % 20 == 1 ? MixedModels.lots(seed / 20, 2, 4) : MixedModels.small(seed, true), seed);
    }
    assertThat(seen).containsKeys(Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED);
    assertThat(stuck).isLessThanOrEqualTo(MODELS / 50);
  }

  /** With no solution in hand, every solution is sought, and so must survive. */
  @Test
  void aPlantedPointSurvivesEveryCutAndBound() {
    int[] cuts = new int[1];
    for (int seed = FIRST_SEED; seed < FIRST_SEED + MODELS / 2; seed++) {
      MixedModels made =
          seed % 10 == 1 ? MixedModels.lots(seed / 10, 4, 10) : MixedModels.small(seed, true);
      Rational[] point = made.planted.toArray(Rational[]::new);
      if (!made.isSolvedBy(point)) {
        continue;
      }
      String which = "seed " + seed;
      Consumer<MixedRow> auditor =
          cut -> {
            cuts[0]++;
            assertThat(cut.exact().sumAt(point)).as(which).isLessThanOrEqualTo(cut.exact().high());
          };
      MixedModel model = MixedModel.of(made.model);
      MixedBox box = new MixedBox(made.model);
      MixedFindings findings = new MixedFindings(model, run(seed), new Bounds<>(true), auditor);
      MixedRoot root = new MixedRoot(findings, model.rows(), box, auditor);
      State state = root.solve(Integer.MAX_VALUE);
      assertThat(state != State.SOLVED || root.probe()).as(which).isTrue();
      do {
        state = root.solve(Integer.MAX_VALUE);
        assertThat(state).as(which).isNotEqualTo(State.CLOSED);
        assertThat(root.lp.bound())
            .as(which)
            .isLessThanOrEqualTo(Directed.below(model.cost().exact().sumAt(point)));
      } while (state == State.SOLVED && root.cut(0, 10, seed % 4 == 0));
      for (int j = 0; j < point.length; j++) {
        assertThat(box.lows[j]).as(which).isLessThanOrEqualTo(Directed.below(point[j]));
        assertThat(box.highs[j]).as(which).isGreaterThanOrEqualTo(Directed.above(point[j]));
      }
    }
    assertThat(cuts[0]).isGreaterThan(MODELS);
  }

  @Test
  void aHintedVertexSavesPivotsAndChangesNoAnswer() {
    long[] pivots = new long[2];
    for (int seed = FIRST_SEED; seed < FIRST_SEED + MODELS / 3; seed++) {
      MixedModels made = MixedModels.small(seed, false);
      Outcome cold = TABLEAU.solve(made.model, run(seed));
      for (int j = 1; j < made.model.variableCount(); j++) {
        made.model.setHint(
            j, cold.solution() == null ? seed % 3 : cold.solution().values()[j].doubleValue());
      }
      agrees(made, seed);
      for (int hinted = 0; hinted < 2 && cold.status() == Status.OPTIMAL; hinted++) {
        MixedModel model = MixedModel.of(made.model);
        FixedIntegers program = new FixedIntegers(model, () -> false);
        if (hinted == 1) {
          HintedBasis.restore(model, program.simplex());
        }
        long before = program.simplex().iterations();
        program.estimate();
        pivots[hinted] += program.simplex().iterations() - before;
      }
    }
    assertThat(pivots[1]).isLessThan(pivots[0]);
  }

  /** A floating solver's advice may be anything. */
  @Test
  void wrongAdviceGivesNoWrongFinding() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + MODELS / 3; seed++) {
      MixedModels made = MixedModels.small(seed, seed % 2 == 0);
      FloatingAdvice advice = FloatingAdvice.on(made.model);
      Random random = new Random(seed);
      double[] values = random.doubles(advice.columnCount(), -0.4, 1.4).toArray();
      BitSet basic = BitSet.valueOf(new long[] {random.nextLong()});
      Bounds<Solution> found = new Bounds<>(true);
      (advice.hasIntegers()
              ? advice.repair(values, () -> false)
              : advice.certify(
                  basic.get(0, values.length),
                  basic.get(32, 32 + advice.rows().size()),
                  values,
                  () -> false))
          .accept(found);
      if (found.best() != null) {
        assertThat(made.isSolvedBy(found.best().values())).as("seed %d", seed).isTrue();
      }
      if (found.isSettled(0)) {
        Outcome expected = TABLEAU.solve(made.model, run(seed));
        assertThat(found.status()).as("seed %d", seed).isEqualTo(expected.status());
        assertThat(found.status() != Status.OPTIMAL || found.bound().equals(expected.bound()))
            .as("seed %d", seed)
            .isTrue();
        seen.merge(found.status(), 1, Integer::sum);
      }
    }
    assertThat(seen).containsKeys(Status.OPTIMAL, Status.INFEASIBLE);
  }
}
