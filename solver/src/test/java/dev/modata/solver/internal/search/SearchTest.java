package dev.modata.solver.internal.search;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SearchTest {
  private static final int SEEDS = Integer.getInteger("seeds", 400);

  @ParameterizedTest
  @ValueSource(longs = {0, 1L << 31, 1L << 52})
  void agreesWithEnumeration(long centre) {
    Set<Status> seen = EnumSet.noneOf(Status.class);
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      Model model =
          new RandomModels(random, random.nextInt(7), 1 + random.nextInt(3), 7, centre)
              .draw(1 + random.nextInt(8), 9, false, seed % 4 != 0);
      Rational[] best = Models.enumerate(model);
      Search search =
          new Search(best == null ? null : new PlantedSolution(model, best), pace(seed));
      Outcome outcome = search.solve(model, Models.run(seed % 3));
      seen.add(outcome.status());
      if (best == null) {
        assertThat(outcome.status()).as("seed %d", seed).isEqualTo(Status.INFEASIBLE);
        continue;
      }
      assertSolved(model, outcome, seed);
      if (model.objective() != null) {
        assertThat(outcome.bound()).as("seed %d", seed).isEqualTo(model.objective().valueAt(best));
      }
    }
    assertThat(seen).containsExactly(Status.OPTIMAL, Status.FEASIBLE, Status.INFEASIBLE);
  }

  private static double pace(int seed) {
    return new double[] {1, 1e-5, 1e-4, 1e-3, 1e-2}[seed % 5];
  }

  private static void assertSolved(Model model, Outcome outcome, int seed) {
    assertThat(outcome.status())
        .as("seed %d", seed)
        .isEqualTo(model.objective() == null ? Status.FEASIBLE : Status.OPTIMAL);
    Rational[] values = outcome.solution().values();
    assertThat(Models.satisfies(model, values)).as("seed %d", seed).isTrue();
    if (model.objective() != null) {
      assertThat(model.objective().valueAt(values)).isEqualTo(outcome.bound());
    }
  }

  @Test
  void neverCutsOffAPlantedSolution() {
    long claims = 0;
    for (int seed = 0; seed < SEEDS / 4; seed++) {
      Random random = new Random(seed);
      RandomModels models = new RandomModels(random, 18, 6, seed % 2 == 0 ? 8 : 200, 0);
      Model model = models.draw(6 + random.nextInt(20), 30, true, seed % 4 != 0);
      Outcome first =
          new Search(new PlantedSolution(model, models.point())).solve(model, Models.run(0));
      assertSolved(model, first, seed);
      PlantedSolution best = new PlantedSolution(model, first.solution().values());
      Outcome second = new Search(best, pace(seed)).solve(model, Models.run(1));
      assertSolved(model, second, seed);
      assertThat(second.bound()).as("seed %d", seed).isEqualTo(first.bound());
      claims += best.claims();
    }
    assertThat(claims).isGreaterThan(10_000);
  }

  @Test
  void agreesWithEnumerationOnKnapsacks() {
    for (int seed = 0; seed < SEEDS / 4; seed++) {
      Random random = new Random(seed);
      Model model = RandomModels.knapsacks(random, 10, new int[] {9, 1000, 1 << 30}[seed % 3]);
      Rational[] best = Models.enumerate(model);
      Outcome outcome =
          new Search(new PlantedSolution(model, best), pace(seed)).solve(model, Models.run(0));
      assertSolved(model, outcome, seed);
      assertThat(outcome.bound()).as("seed %d", seed).isEqualTo(model.objective().valueAt(best));
    }
  }

  @Test
  void solvesSmallSystemsOverHugeDomains() {
    for (int seed = 0; seed < SEEDS / 4; seed++) {
      Random random = new Random(seed);
      RandomModels models = new RandomModels(random, 2, 4, 50, 0);
      Model model = models.draw(2 + random.nextInt(8), 4, true, seed % 2 == 0);
      long reach = 1L << (seed % 3 == 0 ? 31 : 54);
      for (int variable = 3; variable < model.variableCount(); variable++) {
        model.setBounds(variable, Rational.of(-reach), Rational.of(reach));
      }
      Run run = Models.run(0);
      Search search = new Search(new PlantedSolution(model, models.point()));
      assertSolved(
          model, search.solve(model, run.orUntil(() -> run.nodes().sum() > 300_000)), seed);
    }
  }

  @Test
  void stopsWithinTheGapWithASoundBound() {
    Model model = RandomModels.knapsacks(new Random(5), 60, 1000);
    Rational optimum = new Search().solve(model, Models.run(0)).bound();
    Outcome outcome = new Search(null, 1e-3).solve(model, Models.run(0).withGap(0.05));
    Rational value = model.objective().valueAt(outcome.solution().values());
    assertThat(outcome.status()).isEqualTo(Status.FEASIBLE);
    assertThat(optimum).isBetween(outcome.bound(), value);
    assertThat(value.subtract(outcome.bound()))
        .isLessThanOrEqualTo(value.abs().divide(Rational.of(20)));
  }

  @ParameterizedTest
  @ValueSource(longs = {1L << 31, 1L << 60})
  void refutesASlowCycleWithoutBranching(long reach) {
    Model model = new Model();
    int first = model.addInteger(-reach, reach);
    int last = first;
    for (int i = 0; i < 50; i++) {
      int next = model.addInteger(-reach, reach);
      Models.less(model, TRUE, last, next);
      last = next;
    }
    Models.less(model, TRUE, last, first);
    assertRefuted(model, 0);
  }

  @Test
  void refutesGuardedCycles() {
    Model model = new Model();
    int x = model.addInteger(-1L << 60, 1L << 60);
    int y = model.addInteger(-1L << 60, 1L << 60);
    int z = model.addInteger(-1L << 60, 1L << 60);
    int choice = model.addLiteral();
    Models.less(model, TRUE, x, y);
    Models.less(model, TRUE, y, z);
    Models.less(model, choice, y, x);
    Models.less(model, choice ^ 1, z, x);
    assertRefuted(model, 2);
  }

  @Test
  void refutesANumberThatIsEvenAndOdd() {
    Model model = wideVariables(3);
    Models.equal(model, new int[] {1, 2}, new long[] {1, -2}, 0);
    Models.equal(model, new int[] {1, 3}, new long[] {1, -2}, 1);
    assertRefuted(model, 0);
  }

  @Test
  void refutesEqualitiesByDivisibility() {
    Model plain = wideVariables(2);
    Models.equal(plain, new int[] {1, 2}, new long[] {2, -2}, 1);
    assertRefuted(plain, 0);
    Model withRemainder = wideVariables(3);
    int remainder = withRemainder.addInteger(1, 2);
    Models.equal(withRemainder, new int[] {1, 2, 3, remainder}, new long[] {3, 6, -9, 1}, 0);
    assertRefuted(withRemainder, 0);
  }

  private static Model wideVariables(int count) {
    Model model = new Model();
    for (int i = 0; i < count; i++) {
      model.addInteger(-1L << 40, 1L << 40);
    }
    return model;
  }

  private static void assertRefuted(Model model, long mostNodes) {
    Run run = Models.run(0);
    Outcome outcome = new Search().solve(model, run.orUntil(() -> run.nodes().sum() > mostNodes));
    assertThat(outcome.status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void settlesAShuffledChainInFewPushes() {
    int length = 5000;
    Model model = new Model();
    List<Integer> chain = new ArrayList<>();
    List<Integer> links = new ArrayList<>();
    for (int i = 0; i < length; i++) {
      chain.add(model.addInteger(0, length - 1));
      links.add(i);
    }
    Collections.shuffle(chain, new Random(1));
    Collections.shuffle(links, new Random(2));
    links.stream()
        .filter(i -> i > 0)
        .forEach(i -> Models.less(model, TRUE, chain.get(i - 1), chain.get(i)));
    Rational[] values = new Rational[length + 1];
    values[0] = Rational.ONE;
    links.forEach(i -> values[chain.get(i)] = Rational.of(i));
    PlantedSolution planted = new PlantedSolution(model, values);
    assertThat(new Search(planted).solve(model, Models.run(0)).solution().values())
        .isEqualTo(values);
    assertThat(planted.claims()).isLessThan(8L * length);
  }

  @Test
  void provesThePigeonholePrinciple() {
    int holes = 7;
    Model model = new Model();
    int[][] sits = new int[holes + 1][holes];
    for (int pigeon = 0; pigeon <= holes; pigeon++) {
      for (int hole = 0; hole < holes; hole++) {
        sits[pigeon][hole] = model.addLiteral();
        for (int other = 0; other < pigeon; other++) {
          model.add(
              new Constraint.Clause(new int[] {sits[pigeon][hole] ^ 1, sits[other][hole] ^ 1}));
        }
      }
      model.add(new Constraint.Clause(sits[pigeon]));
    }
    assertRefuted(model, 1_000_000);
  }

  @Test
  void givesFreeVariablesTheValueNearestZero() {
    Model model = new Model();
    model.addInteger(-5, 5);
    model.addInteger(3, 1L << 60);
    model.addInteger(-9, -2);
    model.addVariable(false, Rational.of(1, 2), null);
    assertThat(new Search().solve(model, Models.run(0)).solution().values())
        .containsExactly(
            Rational.ONE, Rational.ZERO, Rational.of(3), Rational.of(-2), Rational.of(1, 2));
  }

  @Test
  void claimsNothingWhenStopped() {
    Model model = new RandomModels(new Random(3), 30, 5, 9, 0).draw(10, 30, true, true);
    Outcome outcome = new Search().solve(model, Models.run(0).orUntil(() -> true));
    assertThat(outcome.status()).isEqualTo(Status.UNKNOWN);
  }

  /** The switch rules out thousands of columns through one row, and a clause needs one of them. */
  @Test
  void aConflictThroughALongRowIsLearntFromItsDecisions() {
    int size = 4_000;
    Model model = new Model();
    int[] variables = IntStream.range(0, size + 2).map(unused -> model.addInteger(0, 1)).toArray();
    int[] literals =
        Arrays.stream(variables, 1, variables.length).map(Literals::positive).toArray();
    long[] weights = new long[variables.length];
    Arrays.fill(weights, 1);
    weights[0] = size + 1L;
    Models.add(model, Literals.TRUE, variables, weights, null, size + 1L);
    model.add(new Constraint.Clause(literals));
    int aside = model.addLiteral();
    Propagation propagation =
        new Loader(model, Models.run(1), null).load(Search.THEORIES).propagation();
    Trail trail = propagation.trail();
    assertThat(propagation.propagate()).isTrue();
    trail.decide(aside, 1);
    trail.decide(Literals.positive(variables[0]), 1);
    assertThat(propagation.propagate()).isFalse();
    // A full analysis would leave out the first decision, which plays no part.
    assertThat(new ConflictAnalysis(propagation).learn()).isEqualTo(2);
    assertThat(propagation.propagate()).isTrue();
    assertThat(trail.isFalse(Literals.positive(variables[0]))).isTrue();
  }
}
