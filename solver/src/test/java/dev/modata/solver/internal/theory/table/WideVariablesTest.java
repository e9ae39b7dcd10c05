package dev.modata.solver.internal.theory.table;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.search.Search;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WideVariablesTest {
  private static final Rational BEYOND = Rational.of(1L << 62);

  /** The bounds become linear constraints, so the variables look wide but the answer stays. */
  @Test
  void agreesWithEnumerationWhenBoundsAreHidden() {
    for (int seed = 0; seed < 120; seed++) {
      var kind =
          seed % 2 == 0 ? RandomTableModels.Kind.BOX_SUM : RandomTableModels.Kind.ALL_DIFFERENT;
      Model model = RandomTableModels.draw(new Random(seed), kind);
      model.constraints().removeIf(constraint -> constraint instanceof Constraint.Membership);
      Model wide = model.copy();
      for (int variable = 2 + seed % 3; variable < model.variableCount(); variable++) {
        long low = model.narrowLow(variable);
        long high = model.narrowHigh(variable);
        wide.add(TableModels.linear(TRUE, new int[] {variable}, new long[] {1}, low, high));
        wide.setBounds(variable, null, null);
      }
      assertSolvedAs(model, solve(wide), seed);
    }
  }

  @Test
  void agreesWithEnumerationOnValuesFarFromZero() {
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      Model model = new Model();
      // Around the end of the stand-ins' range, the end of the narrow range, and beyond.
      long centre = (seed % 2 == 0 ? 1 : -1) * ((Model.NARROW / 2) << (seed % 3));
      int[] variables = new int[random.nextInt(2, 5)];
      Arrays.setAll(
          variables, i -> model.addInteger(centre - random.nextInt(2), centre + random.nextInt(3)));
      variables[0] = model.addVariable(true, BEYOND, BEYOND.add(Rational.ONE));
      model.add(new Constraint.AllDifferent(variables, new long[] {centre + random.nextInt(2)}));
      TableModels.minimize(model, variables, random.longs(variables.length, 1, 4).toArray());
      assertSolvedAs(model, solve(model), seed);
    }
  }

  @Test
  void letsASideLieFarBeyondTheData() {
    Model model = new Model();
    int side = model.addVariable(true, BEYOND, null);
    int total = model.addVariable(true, null, null);
    Constraint.Side[] sides = {new Constraint.Side(0, true, side, 0)};
    model.add(new Constraint.BoxSum(TRUE, new Rows(3, new long[] {4, -7, 9}), sides, null, total));
    assertThat(solve(model).solution().values()[total]).isEqualTo(Rational.of(3));
  }

  private static Outcome solve(Model model) {
    return new WideVariables(new Search()).solve(model, TableModels.run(0));
  }

  private static void assertSolvedAs(Model model, Outcome outcome, int seed) {
    List<Rational[]> solutions = TableModels.solutions(model);
    assertThat(outcome.status() == Status.INFEASIBLE)
        .as("seed %d", seed)
        .isEqualTo(solutions.isEmpty());
    if (!solutions.isEmpty()) {
      assertThat(TableModels.satisfies(model, outcome.solution())).as("seed %d", seed).isTrue();
    }
    if (!solutions.isEmpty() && model.objective() != null) {
      assertThat(solutions.stream().map(model.objective()::valueAt).min(Comparator.naturalOrder()))
          .as("seed %d", seed)
          .contains(model.objective().valueAt(outcome.solution().values()));
    }
  }
}
