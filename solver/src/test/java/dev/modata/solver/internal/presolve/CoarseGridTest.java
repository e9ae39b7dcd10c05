package dev.modata.solver.internal.presolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.search.Search;
import dev.modata.solver.internal.theory.table.TableModels;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CoarseGridTest {
  private static final int STEP = 600;

  @Test
  void keepsTheOptimumWhetherOrNotTheDataHasSteps() {
    int coarsened = 0;
    for (int seed = 0; seed < 400; seed++) {
      Model model = draw(new Random(seed * 0x9E3779B97F4A7C15L));
      boolean[] asGiven = {false};
      Outcome outcome =
          CoarseGrid.solve(
              model,
              (rest, run) -> {
                asGiven[0] = rest.equals(model);
                return new Search().solve(rest, run);
              },
              TableModels.run(seed));
      Outcome plain = new Search().solve(model, TableModels.run(seed));
      assertThat(outcome.status()).as("seed %d", seed).isEqualTo(plain.status());
      if (plain.solution() != null) {
        assertThat(model.objective().valueAt(outcome.solution().values()))
            .as("seed %d", seed)
            .isEqualTo(plain.bound())
            .isEqualTo(outcome.bound());
        coarsened += asGiven[0] ? 0 : 1;
      }
    }
    assertThat(coarsened).isGreaterThan(40);
  }

  /** Mostly a number of whole steps. */
  private static Rational amount(Random random, int low, int high) {
    return Rational.of(
        (long) STEP * random.nextInt(low, high)
            + (random.nextInt(14) == 0 ? random.nextInt(-1, 2) : 0));
  }

  private static Model draw(Random random) {
    Model model = new Model();
    List<LinearForm> times = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      times.add(
          LinearForm.variable(
              model.addVariable(true, amount(random, -2, 1), amount(random, 4, 9))));
    }
    int choice = model.addLiteral();
    LinearForm count = LinearForm.variable(model.addInteger(0, 3));
    for (int i = 0; i < 4; i++) {
      Collections.shuffle(times, random);
      LinearForm excess =
          times
              .get(0)
              .minus(times.get(1).times(Rational.of(random.nextInt(12) == 0 ? 2 : 1)))
              .plus(amount(random, -2, 3));
      excess =
          switch (random.nextInt(8)) {
            case 0 -> excess.plus(times.get(2));
            case 1 -> excess.minus(times.get(2));
            case 2 -> excess.minus(count.times(amount(random, 1, 3)));
            default -> excess;
          };
      Linears.addAtMostZero(
          model,
          new int[] {Literals.TRUE, choice, Literals.not(choice)}[random.nextInt(3)],
          excess,
          false);
    }
    LinearForm cost =
        times
            .get(0)
            .plus(times.get(1).times(Rational.of(random.nextInt(-1, 4))))
            .plus(count.times(Rational.of(250)))
            .times(Rational.of(random.nextBoolean() ? 1 : -1));
    model.minimize(new Objective(cost.variables(), cost.coefficients(), cost.offset()));
    return model;
  }
}
