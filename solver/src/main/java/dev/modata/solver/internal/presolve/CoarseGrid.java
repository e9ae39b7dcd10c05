package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Counts fine variables in the coarse steps of their data, as timestamps in minutes where every
 * duration is whole minutes. That keeps a best solution if rounding them all down to a step breaks
 * no row and raises no cost; or else if rounding them all up does.
 *
 * <p>Rounding down cannot break {@code sum <= side} unless the sum subtracts a fine variable. If it
 * subtracts just one, once, and the other integers' coefficients and the side are whole steps, then
 * that variable is at least a whole number of steps plus the added ones, and stays so.
 */
final class CoarseGrid {
  /** A fine variable has more values than this, and no larger coefficient. */
  private static final Rational MANY = Rational.of(1000);

  private final Model model;
  private final BitSet fine = new BitSet();

  private CoarseGrid(Model model) {
    this.model = model;
    for (int variable = 1; variable < model.variableCount(); variable++) {
      Rational low = model.low(variable);
      Rational high = model.high(variable);
      fine.set(
          variable,
          model.isInteger(variable)
              && (low == null || high == null || high.subtract(low).compareTo(MANY) > 0));
    }
    for (int i = 0; i < model.constraints().size() && !fine.isEmpty(); i++) {
      Constraint constraint = model.constraints().get(i);
      if (constraint instanceof Constraint.Linear row) {
        for (int j = 0; j < row.variables().length; j++) {
          if (row.coefficients()[j].abs().compareTo(MANY) > 0) {
            fine.clear(row.variables()[j]);
          }
        }
      } else {
        constraint.forEachOperand(fine::clear);
      }
    }
  }

  /** Has the next stage solve the model, in coarser steps and simplified again if it has any. */
  static Outcome solve(Model model, ModelSolver next, Run run) {
    CoarseGrid grid = new CoarseGrid(model);
    Rational step = grid.fine.isEmpty() ? Rational.ONE : grid.step(1).max(grid.step(-1));
    return step.compareTo(Rational.ONE) <= 0
        ? next.solve(model, run)
        : Presolver.solve(grid.coarse(step), List.of(), next, run)
            .lift(solution -> grid.restore(solution, step));
  }

  /**
   * Returns the largest step to which the variables may be rounded down, or up if the sign is -1.
   */
  private Rational step(int sign) {
    Objective cost = model.objective();
    for (int j = 0; cost != null && j < cost.variables().length; j++) {
      if (fine.get(cost.variables()[j]) && sign * cost.coefficients()[j].signum() < 0) {
        return Rational.ONE;
      }
    }
    Rational step = Rational.ZERO;
    for (int variable = fine.nextSetBit(0);
        variable >= 0;
        variable = fine.nextSetBit(variable + 1)) {
      Rational end = sign > 0 ? model.low(variable) : model.high(variable);
      step = end == null ? step : step.gcd(end);
    }
    for (int i = 0; i < model.constraints().size() && !step.equals(Rational.ONE); i++) {
      if (model.constraints().get(i) instanceof Constraint.Linear row) {
        step = step.gcd(step(row, sign, row.high())).gcd(step(row, -sign, row.low()));
      }
    }
    return step;
  }

  /**
   * Returns what one side of a row needs the step to divide, given the sign of the terms that
   * rounding helps.
   */
  private Rational step(Constraint.Linear row, int helped, @Nullable Rational side) {
    if (side == null) {
      return Rational.ZERO;
    }
    Rational harmed = Rational.ZERO;
    Rational step = side;
    for (int j = 0; j < row.variables().length; j++) {
      Rational coefficient = row.coefficients()[j];
      if (!fine.get(row.variables()[j])) {
        step = model.isInteger(row.variables()[j]) ? step.gcd(coefficient) : Rational.ONE;
      } else if (coefficient.signum() != helped) {
        harmed = harmed.add(coefficient.abs());
      }
    }
    return harmed.signum() == 0
        ? Rational.ZERO
        : harmed.equals(Rational.ONE) && step.isInteger() ? step : Rational.ONE;
  }

  private Model coarse(Rational step) {
    Model coarse = model.copyOfVariables();
    fine.stream()
        .forEach(
            variable -> {
              Rational low = model.low(variable);
              Rational high = model.high(variable);
              coarse.setBounds(
                  variable,
                  low == null ? null : low.divide(step).ceiling(),
                  high == null ? null : high.divide(step).floor());
            });
    for (Constraint constraint : model.constraints()) {
      Constraint scaled = constraint;
      if (constraint instanceof Constraint.Linear row) {
        LinearForm.Builder sum = new LinearForm.Builder();
        Rational[] coefficients = scaled(row.variables(), row.coefficients(), step);
        for (int j = 0; j < coefficients.length; j++) {
          sum.add(row.variables()[j], coefficients[j]);
        }
        scaled =
            Linears.between(coarse, row.guard(), sum.build(), row.low(), row.high(), row.strict());
      }
      if (scaled != null) {
        coarse.add(scaled);
      }
    }
    Objective cost = model.objective();
    coarse.minimize(
        cost == null
            ? null
            : new Objective(
                cost.variables(),
                scaled(cost.variables(), cost.coefficients(), step),
                cost.offset()));
    return coarse;
  }

  private Rational[] scaled(int[] variables, Rational[] coefficients, Rational step) {
    Rational[] scaled = new Rational[coefficients.length];
    Arrays.setAll(
        scaled, j -> fine.get(variables[j]) ? coefficients[j].multiply(step) : coefficients[j]);
    return scaled;
  }

  private Solution restore(Solution solution, Rational step) {
    Rational[] values = solution.values().clone();
    fine.stream().forEach(variable -> values[variable] = values[variable].multiply(step));
    return new Solution(values, solution.picks());
  }
}
