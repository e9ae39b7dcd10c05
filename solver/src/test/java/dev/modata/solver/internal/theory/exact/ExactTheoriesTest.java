package dev.modata.solver.internal.theory.exact;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.search.Search;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExactTheoriesTest {
  private static final int SEEDS = Integer.getInteger("seeds", 500);
  private static final int REACH = 3;
  private static final int TRUE = Literals.TRUE;

  private final Model model = new Model();

  private static Outcome solve(Model model) {
    return new Search().solve(model, Run.of(Options.defaults()));
  }

  private static Rational[] rationals(long... values) {
    return Arrays.stream(values).mapToObj(Rational::of).toArray(Rational[]::new);
  }

  private static Rational side(Long value) {
    return value == null ? null : Rational.of(value);
  }

  private static Constraint row(int guard, Long low, Long high, int[] variables, long... weights) {
    return new Constraint.Linear(
        guard, variables, rationals(weights), side(low), side(high), false);
  }

  private int integer() {
    return model.addVariable(true, null, null);
  }

  /** The same small box, as narrow ranges or as constraints on unbounded integers. */
  private static Model draw(int seed, boolean wide, Rational scale) {
    Random random = new Random(seed);
    Model model = new Model();
    int literals = 3;
    for (int i = 0; i < literals; i++) {
      model.addLiteral();
    }
    int count = 2 + random.nextInt(5);
    for (int i = 0; i < count; i++) {
      if (random.nextInt(4) > 0 && wide) {
        int variable = model.addVariable(true, null, null);
        model.add(row(TRUE, (long) -REACH, (long) REACH, new int[] {variable}, 1));
      } else {
        model.addInteger(-REACH, REACH);
      }
    }
    for (int i = random.nextInt(9); i >= 0; i--) {
      int[] variables = random.ints(4, 1, model.variableCount()).distinct().toArray();
      Rational[] weights = weights(random, variables.length, scale);
      int guard = random.nextBoolean() ? TRUE : 2 + random.nextInt(2 * literals);
      Rational low = Rational.of(random.nextInt(21) - 12).multiply(scale);
      Rational high = low.add(Rational.of(random.nextLong(3) * random.nextInt(4)).multiply(scale));
      int kind = random.nextInt(4);
      model.add(
          new Constraint.Linear(
              guard, variables, weights, kind == 0 ? null : low, kind == 1 ? null : high, false));
    }
    model.add(new Constraint.Clause(random.ints(2, 2, 2 + 2 * literals).toArray()));
    return model;
  }

  private static Rational[] weights(Random random, int count, Rational scale) {
    return random
        .ints(count, 1, 10)
        .mapToObj(weight -> Rational.of(random.nextBoolean() ? weight : -weight).multiply(scale))
        .toArray(Rational[]::new);
  }

  private static void addObjectiveAndFunction(Model model, int seed) {
    Random random = new Random(~seed);
    int[] variables = random.ints(4, 1, model.variableCount()).distinct().toArray();
    if (seed % 3 > 0) {
      model.minimize(
          new Objective(variables, weights(random, variables.length, Rational.ONE), Rational.ONE));
    }
    for (int i = seed % 2 == 0 ? 3 : 0; i > 0; i--) {
      int[] ends = random.ints(2, 4, model.variableCount()).toArray();
      model.add(new Constraint.Application(0, new int[] {ends[0]}, ends[1]));
    }
  }

  /** The plain twin of congruence: a clause for every pair of applications. */
  private static Model withoutApplications(Model model) {
    Model plain = model.copyOfVariables();
    plain.minimize(model.objective());
    List<Constraint.Application> seen = new ArrayList<>();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Application application) {
        for (Constraint.Application other : seen) {
          int first = application.arguments()[0];
          int second = other.arguments()[0];
          plain.add(
              new Constraint.Clause(
                  new int[] {
                    difference(plain, first, second, 1L, null),
                    difference(plain, second, first, 1L, null),
                    difference(plain, application.result(), other.result(), 0L, 0L)
                  }));
        }
        seen.add(application);
      } else {
        plain.add(constraint);
      }
    }
    return plain;
  }

  private static int difference(Model model, int first, int second, Long low, Long high) {
    if (first == second) {
      return low == 0 ? TRUE : Literals.FALSE;
    }
    int literal = model.addLiteral();
    model.add(row(literal, low, high, new int[] {first, second}, 1, -1));
    return literal;
  }

  private static void assertSatisfies(Model model, Solution solution) {
    Rational[] values = solution.values();
    Map<Rational, Rational> function = new HashMap<>();
    for (int variable = 0; variable < values.length; variable++) {
      assertThat(values[variable].isInteger() || !model.isInteger(variable)).isTrue();
    }
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Linear linear && solution.holds(linear.guard())) {
        Rational sum =
            new Objective(linear.variables(), linear.coefficients(), Rational.ZERO).valueAt(values);
        int margin = linear.strict() ? 1 : 0;
        assertThat(linear.low() == null || sum.compareTo(linear.low()) >= margin).isTrue();
        assertThat(linear.high() == null || sum.compareTo(linear.high()) <= -margin).isTrue();
      } else if (constraint instanceof Constraint.Application application) {
        Rational result = values[application.result()];
        assertThat(function.computeIfAbsent(values[application.arguments()[0]], unused -> result))
            .isEqualTo(result);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "1000000000000000000000000"})
  void agreesWithTheTrailOnSmallBoxes(String scale) {
    Set<Status> seen = new HashSet<>();
    for (int seed = 0; seed < SEEDS; seed++) {
      Model narrow = draw(seed, false, Rational.ONE);
      Model wide = draw(seed, true, Rational.parse(scale));
      addObjectiveAndFunction(narrow, seed);
      addObjectiveAndFunction(wide, seed);
      Outcome expected = solve(withoutApplications(narrow));
      Outcome outcome = solve(wide);
      assertThat(outcome.status()).as("seed %d", seed).isEqualTo(expected.status());
      assertThat(outcome.bound()).as("seed %d", seed).isEqualTo(expected.bound());
      if (outcome.solution() != null) {
        assertSatisfies(wide, outcome.solution());
      }
      seen.add(outcome.status());
    }
    assertThat(seen).containsExactlyInAnyOrder(Status.OPTIMAL, Status.FEASIBLE, Status.INFEASIBLE);
  }

  @Test
  void findsPlantedPointsOfUnboundedSystems() {
    for (int seed = 0; seed < SEEDS / 5; seed++) {
      Random random = new Random(seed);
      Model planted = new Model();
      int count = 3 + random.nextInt(8);
      long[] point = random.longs(count + 1, -1000, 1000).toArray();
      for (int i = 0; i < count; i++) {
        planted.addVariable(random.nextInt(8) > 0, null, null);
      }
      for (int i = random.nextInt(2 * count); i >= 0; i--) {
        int[] variables = random.ints(count, 1, count + 1).distinct().toArray();
        long[] weights =
            random.longs(variables.length, -30, 30).map(w -> w < 0 ? w : w + 1).toArray();
        long sum = 0;
        for (int j = 0; j < variables.length; j++) {
          sum += weights[j] * point[variables[j]];
        }
        Long low = random.nextInt(3) == 0 ? Long.valueOf(sum - 3L * random.nextInt(2)) : null;
        planted.add(row(TRUE, low, sum, variables, weights));
      }
      Outcome outcome = solve(planted);
      assertThat(outcome.status()).as("seed %d", seed).isEqualTo(Status.FEASIBLE);
      assertSatisfies(planted, outcome.solution());
    }
  }

  @Test
  void refutesACycleWithoutBranching() {
    int[] ring = {integer(), integer(), integer()};
    for (int i = 0; i < ring.length; i++) {
      model.add(row(TRUE, 1L, null, new int[] {ring[i], ring[(i + 1) % ring.length]}, 1, -1));
    }
    Run run = Run.of(Options.defaults());
    assertThat(new Search().solve(model, run).status()).isEqualTo(Status.INFEASIBLE);
    assertThat(run.nodes().sum()).isZero();
  }

  @Test
  void refutesAnOddDifferenceOfEvenNumbers() {
    model.add(row(TRUE, 1L, 1L, new int[] {integer(), integer()}, 2, -2));
    assertThat(solve(model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void refutesAnEndlessPrismWithNoWholePoint() {
    int[] xyz = {integer(), integer(), integer()};
    model.add(row(TRUE, null, 2L, xyz, 3, 3, -6));
    model.add(row(TRUE, 1L, null, xyz, 7, -2, -5));
    model.add(row(TRUE, 1L, null, xyz, -2, 7, -5));
    assertThat(solve(model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void findsAnObjectiveUnboundedOnlyIfThereIsAWholePoint() {
    int[] xyz = {integer(), integer(), integer()};
    model.add(row(TRUE, 1L, 1L, xyz, 6, -10, 15));
    model.minimize(new Objective(new int[] {xyz[0]}, rationals(-1), Rational.ZERO));
    assertThat(solve(model).status()).isEqualTo(Status.UNBOUNDED);
    model.add(row(TRUE, 0L, 0L, new int[] {xyz[2], integer()}, 1, -2));
    assertThat(solve(model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void congruenceBoundsAnObjective() {
    int x = integer();
    int y = integer();
    int[] results = {integer(), integer()};
    model.add(row(TRUE, 0L, 0L, new int[] {x, y}, 1, -1));
    model.add(new Constraint.Application(0, new int[] {x}, results[0]));
    model.add(new Constraint.Application(0, new int[] {y}, results[1]));
    model.minimize(new Objective(results, rationals(1, -1), Rational.ZERO));
    Outcome outcome = solve(model);
    assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
    assertThat(outcome.bound()).isEqualTo(Rational.ZERO);
  }

  @Test
  void anOptimumThatIsNeverReachedIsABound() {
    int[] x = {model.addVariable(false, null, null)};
    model.add(new Constraint.Linear(TRUE, x, rationals(3), Rational.ONE, null, true));
    model.minimize(new Objective(x, rationals(1), Rational.ZERO));
    Outcome outcome = solve(model);
    assertThat(outcome.status()).isEqualTo(Status.FEASIBLE);
    assertThat(outcome.bound()).isEqualTo(Rational.of(1, 3));
    assertSatisfies(model, outcome.solution());
  }

  @Test
  void settlesAThinRhombusWithFewSplits() {
    int[] xy = {integer(), integer()};
    model.add(row(TRUE, 1L, 1000L, xy, 3_141_592_653L, -2_718_281_829L));
    model.add(row(TRUE, 1L, 1000L, xy, 3_141_592_654L, -2_718_281_828L));
    Run run = Run.of(Options.defaults());
    // The two sums differ by x + y, and no point with |x + y| < 1000 is on the first strip.
    for (long sum = -999; sum < 1000; sum++) {
      long rest = Math.floorMod(-2_718_281_829L * sum, 3_141_592_653L + 2_718_281_829L);
      assertThat(rest == 0 || rest > 1000).isTrue();
    }
    assertThat(new Search().solve(model, run).status()).isEqualTo(Status.INFEASIBLE);
    assertThat(run.nodes().sum()).isLessThan(100);
  }

  @Test
  void fitsALineInFewSteps() {
    Random random = new Random(1);
    int[] slopeBaseMiss = {model.addInteger(-1L << 50, 1L << 50), integer(), integer()};
    for (int i = 0; i < 100; i++) {
      long x = i < 4 ? 9999L * (i / 2) : random.nextInt(10_000);
      long y = 37 * x + 4242 + (i < 4 ? 1000 * (i % 2) - 500 : random.nextInt(999) - 499);
      model.add(row(TRUE, y, null, slopeBaseMiss, x + 1, 1, 1));
      model.add(row(TRUE, null, y, slopeBaseMiss, x + 1, 1, -1));
    }
    model.minimize(new Objective(new int[] {slopeBaseMiss[2]}, rationals(1), Rational.ZERO));
    Run run = Run.of(Options.defaults());
    assertThat(new Search().solve(model, run).bound()).isEqualTo(Rational.of(500));
    assertThat(run.nodes().sum()).isLessThan(100);
  }

  @Test
  void mendsShortRowsWithoutRewritingALongOne() {
    int count = 2000;
    ExactSimplex simplex = new ExactSimplex(() -> false);
    Form all = Form.EMPTY;
    for (int i = 0; i < count; i++) {
      Form first = simplex.tableau.addVariable(true).definition;
      Form pair = first.plus(Rational.of(3), simplex.tableau.addVariable(true).definition);
      simplex.tighten(
          GuardedBound.given(
              simplex.tableau.variableFor(pair), false, EpsilonNumber.of(Rational.of(7))));
      all = all.plus(Rational.ONE, pair);
    }
    simplex.tighten(
        GuardedBound.given(simplex.tableau.variableFor(all), false, EpsilonNumber.ZERO));
    assertThat(simplex.check()).isTrue();
    assertThat(simplex.tableau.work).isLessThan(100L * count);
  }

  @Test
  void leavesFreeValuesNearZero() {
    int[] pair = new int[2];
    Arrays.setAll(
        pair, unused -> model.addVariable(true, side(Long.MIN_VALUE), side(Long.MAX_VALUE)));
    model.add(row(TRUE, 7L, null, pair, 3, -2));
    for (Rational value : solve(model).solution().values()) {
      assertThat(value.abs()).isLessThan(Rational.of(10));
    }
  }
}
