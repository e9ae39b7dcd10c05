package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.presolve.Presolver;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Refines a model at solutions of its linear relaxation, each of which costs far less than a
 * search. The relaxation only suggests which of the problem's own conditions to add, so its
 * floating point, and the constraints that it leaves out, cannot make an answer wrong.
 */
final class FractionalRounds {
  /** A tour of a few hundred towns needs about half as many. */
  private static final int MOST_ROUNDS = 60;

  /** The simplex needs a few pivots for each row, unless it is lost. */
  private static final int PIVOTS_PER_ROW = 50;

  private final Simplex simplex = new Simplex();

  private FractionalRounds() {}

  static void cut(Grounding grounding, Supplier<Model> models, Run run) {

    for (int round = 0;
        round < MOST_ROUNDS && grounding.cutsFractions() && !run.shouldStop();
        round++) {
      Model model = models.get();
      double[] values =
          new FractionalRounds().solve(model, Presolver.bounds(model, grounding.hulls()), run);
      if (values == null || !grounding.cut(values)) {
        return;
      }
    }
  }

  private double @Nullable [] solve(Model model, Model bounds, Run run) {
    for (int variable = 0; variable < model.variableCount(); variable++) {
      simplex.addColumn(0, end(bounds.low(variable), -1), end(bounds.high(variable), 1));
    }
    Objective objective = model.objective();
    for (int i = 0; objective != null && i < objective.variables().length; i++) {
      simplex.setCost(objective.variables()[i], objective.coefficients()[i].doubleValue());
    }
    model.constraints().forEach(constraint -> add(constraint, bounds));
    Simplex.Result result = Simplex.Result.UNFINISHED;
    for (int slice = 0;
        slice < PIVOTS_PER_ROW && result == Simplex.Result.UNFINISHED && !run.shouldStop();
        slice++) {
      result = simplex.solve(simplex.rowCount() + 1L);
    }
    if (result != Simplex.Result.OPTIMAL) {
      return null;
    }
    double[] values = new double[model.variableCount()];
    Arrays.setAll(values, simplex::value);
    return values;
  }

  private static double end(@Nullable Rational bound, int side) {
    return bound == null ? side * Double.POSITIVE_INFINITY : bound.doubleValue();
  }

  private void add(Constraint constraint, Model bounds) {
    if (constraint instanceof Constraint.Linear row && isSure(row.guard(), bounds)) {
      double[] entries =
          Arrays.stream(row.coefficients()).mapToDouble(Rational::doubleValue).toArray();
      simplex.addRow(end(row.low(), -1), end(row.high(), 1), row.variables(), entries);
    } else if (constraint instanceof Constraint.Clause clause
        && Arrays.stream(clause.literals()).noneMatch(literal -> isSure(literal, bounds))) {
      LinearForm.Builder builder = new LinearForm.Builder();
      Arrays.stream(clause.literals()).forEach(literal -> builder.add(LinearForm.literal(literal)));
      LinearForm sum = builder.build();
      double[] entries =
          Arrays.stream(sum.coefficients()).mapToDouble(Rational::doubleValue).toArray();
      simplex.addRow(
          1 - sum.offset().doubleValue(), Double.POSITIVE_INFINITY, sum.variables(), entries);
    }
  }

  private static boolean isSure(int literal, Model bounds) {
    return Rational.ONE.equals(LinearForm.literal(literal).low(bounds));
  }
}
