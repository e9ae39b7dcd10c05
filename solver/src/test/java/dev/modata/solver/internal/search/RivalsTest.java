package dev.modata.solver.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The engines that restate a model, each with no other beside it, against the plain search. */
class RivalsTest {
  private static final int MODELS = Integer.getInteger("models", 200);

  @Test
  void thresholdsAloneFindTheLeastMaximum() {
    int infeasible = 0;
    for (int seed = 0; seed < MODELS; seed++) {
      Model model = bottleneck(new SplittableRandom(seed));
      Rational[] best = Models.enumerate(model);
      Outcome outcome = Bystander.watch(model, ThresholdRival.entry(new Search()));
      assertThat(outcome.status())
          .as("seed %d", seed)
          .isEqualTo(best == null ? Status.INFEASIBLE : Status.OPTIMAL);
      if (best != null) {
        assertThat(outcome.bound()).as("seed %d", seed).isEqualTo(model.objective().valueAt(best));
        assertThat(Models.satisfies(model, outcome.solution().values()))
            .as("seed %d", seed)
            .isTrue();
      }
      infeasible += best == null ? 1 : 0;
    }
    assertThat(infeasible).isBetween(1, MODELS / 2);
  }

  /** Rows that a level must stay above, or below, some of them only under a guard. */
  private static Model bottleneck(SplittableRandom random) {
    Model model = new Model();
    int[] variables =
        IntStream.range(0, 6)
            .map(
                i ->
                    i < 5
                        ? model.addInteger(0, 1)
                        : model.addInteger(random.nextInt(-9, 0), random.nextInt(9)))
            .toArray();
    int sign = random.nextBoolean() ? 1 : -1;
    for (int row = 0; row < 4; row++) {
      long[] weights = random.longs(6, 1, 6).map(w -> random.nextBoolean() ? w : -w).toArray();
      boolean isUpper = random.nextBoolean();
      weights[5] = random.nextLong(1, 4) * (isUpper ? -sign : sign);
      Long side = random.nextLong(-8, 9);
      int guard = random.nextInt(4) == 0 ? Literals.positive(variables[row]) : Literals.TRUE;
      Models.add(model, guard, variables, weights, isUpper ? null : side, isUpper ? side : null);
    }
    Models.minimize(model, new int[] {variables[5]}, sign * random.nextLong(1, 4));
    return model;
  }

  @Test
  void theRelaxationOfAFineGridGivesTrueBoundsAndSolutions() {
    int settled = 0;
    for (int seed = 0; seed < MODELS; seed++) {
      Model model = amounts(new SplittableRandom(seed));
      Outcome plain = new Search().solve(model, Models.run(seed));
      Outcome own = Bystander.watch(model, FineGridRival.entry(new Search()));
      if (own.solution() != null) {
        assertThat(own.solution().values()).allMatch(Rational::isInteger);
        assertThat(Models.satisfies(model, own.solution().values())).as("seed %d", seed).isTrue();
      }
      if (own.bound() != null && plain.bound() != null) {
        assertThat(own.bound()).as("seed %d", seed).isLessThanOrEqualTo(plain.bound());
      }
      if (List.of(Status.OPTIMAL, Status.INFEASIBLE).contains(own.status())) {
        assertThat(own.status()).as("seed %d", seed).isEqualTo(plain.status());
        assertThat(own.bound()).as("seed %d", seed).isEqualTo(plain.bound());
        settled++;
      }
    }
    assertThat(settled).isBetween(MODELS / 4, MODELS - 1);
  }

  @Test
  void annealingFindsPaymentsThatSplitIntoPlantedCircles() {
    for (int seed = 0; seed < 6; seed++) {
      Model model = payments(new SplittableRandom(seed), seed % 2 == 0);
      Scheduler scheduler = new Scheduler(model, Models.run(seed));
      Contender rival = ChargeRival.entry(new Search()).enter(scheduler);
      for (int turn = 0; turn < 2; turn++) {
        rival.takeTurn();
      }
      assertThat(Models.satisfies(model, scheduler.found().best().values()))
          .as("seed %d", seed)
          .isTrue();
      // Each of the three circles of four people needs three payments.
      assertThat(scheduler.found().cost().subtract(model.objective().offset()))
          .as("seed %d", seed)
          .isLessThanOrEqualTo(Rational.of(9));
    }
  }

  /** Six payers and six payees, whose switches are guards or else limits. */
  private static Model payments(SplittableRandom random, boolean guarded) {
    Model model = new Model();
    long[] owes = random.longs(6, 100, 200).toArray();
    int[] amounts = IntStream.range(0, 36).map(i -> model.addInteger(0, 300)).toArray();
    int[] flags = IntStream.range(0, 36).map(i -> model.addInteger(0, 1)).toArray();
    long[] shifts = random.longs(3, 1, 90).toArray();
    long[] ones = {1, 1, 1, 1, 1, 1};
    for (int person = 0; person < 6; person++) {
      Models.equal(
          model, Arrays.copyOfRange(amounts, 6 * person, 6 * person + 6), ones, owes[person]);
      int[] received =
          IntStream.iterate(person, i -> i < 36, i -> i + 6).map(i -> amounts[i]).toArray();
      Models.equal(
          model, received, ones, owes[person] + (person % 2 == 0 ? 1 : -1) * shifts[person / 2]);
    }
    for (int i = 0; i < 36; i++) {
      if (guarded) {
        Models.add(
            model,
            Literals.not(Literals.positive(flags[i])),
            new int[] {amounts[i]},
            new long[] {1},
            null,
            0L);
      } else {
        Models.add(
            model, Literals.TRUE, new int[] {amounts[i], flags[i]}, new long[] {1, -300}, null, 0L);
      }
    }
    Models.minimize(model, flags, Arrays.stream(flags).mapToLong(flag -> 1).toArray());
    return model;
  }

  /** Amounts that each need a set-up, under rows that seldom meet on the grid. */
  private static Model amounts(SplittableRandom random) {
    Model model = new Model();
    int[] variables =
        IntStream.range(0, 6).map(i -> model.addInteger(0, i < 3 ? 900 : 1)).toArray();
    for (int i = 0; i < 3; i++) {
      Models.add(
          model,
          Literals.not(Literals.positive(variables[i + 3])),
          new int[] {variables[i]},
          new long[] {1},
          null,
          0L);
      long side = random.nextLong(200, 4000);
      Models.add(
          model,
          Literals.TRUE,
          variables,
          random.longs(6, 1, 6).toArray(),
          i < 2 ? side : null,
          i < 2 ? null : 2 * side);
    }
    Models.minimize(
        model,
        variables,
        IntStream.range(0, 6).mapToLong(i -> random.nextLong(1, i < 3 ? 4 : 500)).toArray());
    return model;
  }
}
