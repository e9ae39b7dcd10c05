package dev.modata.solver.internal.presolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.search.Search;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RunningTotalsTest {
  @Test
  void balancesHaveTheOptimumOfTheTotals() {
    int chained = 0;
    int optimal = 0;
    for (int seed = 0; seed < 150; seed++) {
      Random random = new Random(seed);
      Model model = new Model();
      LinearForm total = LinearForm.ZERO;
      LinearForm.Builder cost = new LinearForm.Builder();
      for (int step = 0; step < 9; step++) {
        int variable =
            model.addVariable(step > 0 && random.nextInt(4) == 0, Rational.of(-3), Rational.of(5));
        // Mostly a part of the total is carried over; now and then a row leaves the chain.
        total =
            total
                .times(Rational.of(1 + random.nextInt(3), 2))
                .plus(
                    LinearForm.variable(variable)
                        .times(Rational.of(random.nextBoolean() ? -2 : 3)));
        LinearForm row = random.nextInt(6) == 0 ? total.plus(LinearForm.variable(1)) : total;
        Rational low = Rational.of(random.nextInt(14) - 9);
        model.add(
            Linears.between(
                model,
                Literals.TRUE,
                row,
                low,
                random.nextBoolean() ? null : low.add(Rational.of(random.nextInt(9))),
                false));
        cost.add(variable, Rational.of(random.nextInt(9) - 4));
      }
      LinearForm sum = cost.build();
      model.minimize(new Objective(sum.variables(), sum.coefficients(), Rational.ZERO));
      Model named = RunningTotals.named(model);
      Outcome expected = new Search().solve(model, Run.of(Options.defaults()));
      Outcome outcome = new Search().solve(named, Run.of(Options.defaults()));
      assertThat(outcome.status()).as("seed %d", seed).isEqualTo(expected.status());
      assertThat(outcome.bound()).as("seed %d", seed).isEqualTo(expected.bound());
      chained += named.variableCount() > model.variableCount() ? 1 : 0;
      optimal += expected.status() == Status.OPTIMAL ? 1 : 0;
    }
    assertThat(chained).isGreaterThan(50);
    assertThat(optimal).isGreaterThan(50);
  }
}
