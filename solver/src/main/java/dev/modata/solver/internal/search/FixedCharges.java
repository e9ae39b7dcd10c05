package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model seen as amounts under plain rows, where an amount above its least value costs a charge.
 * The 0/1 switches that carry the charges are read by nothing else. All numbers are rounded, so
 * this serves only to guess solutions.
 */
final class FixedCharges {
  /** An amount stays at its least value where the literal holds. */
  record Switch(int amount, int off) {}

  final List<Switch> switches = new ArrayList<>();
  final List<Constraint.Linear> rows = new ArrayList<>();

  /** By the model's variables; a switch is fixed at no cost. */
  final double[] lows;

  final double[] highs;
  final double[] costs;
  final double[] charges;

  private FixedCharges(Model model, Objective objective) {
    lows = new double[model.variableCount()];
    highs = new double[lows.length];
    costs = new double[lows.length];
    charges = new double[lows.length];
    Arrays.setAll(lows, v -> orElse(model.low(v), Double.NEGATIVE_INFINITY));
    Arrays.setAll(highs, v -> orElse(model.high(v), Double.POSITIVE_INFINITY));
    for (int i = 0; i < objective.variables().length; i++) {
      costs[objective.variables()[i]] = objective.coefficients()[i].doubleValue();
    }
  }

  static double orElse(@Nullable Rational side, double open) {
    return side == null ? open : side.doubleValue();
  }

  /** Returns null if the model holds anything else. */
  static @Nullable FixedCharges of(Model model) {
    Objective objective = model.objective();
    if (objective == null
        || !model.constraints().stream().allMatch(Constraint.Linear.class::isInstance)) {
      return null;
    }
    int[] readers = new int[model.variableCount()];
    model.constraints().forEach(each -> each.forEachVariable(variable -> readers[variable]++));
    FixedCharges found = new FixedCharges(model, objective);
    for (Constraint constraint : model.constraints()) {
      Constraint.Linear row = (Constraint.Linear) constraint;
      boolean isPlain = row.guard() == Literals.TRUE;
      int[] variables = row.variables();
      boolean isSwitch = false;
      for (int term = 0; variables.length == (isPlain ? 2 : 1) && term < variables.length; term++) {
        int flag = isPlain ? variables[1 - term] : Literals.variable(row.guard());
        isSwitch =
            isSwitch
                || (readers[flag] == 1
                    && model.isBoolean(flag)
                    && found.addSwitch(row, term, flag));
      }
      if (!isSwitch && !isPlain) {
        return null;
      }
      if (!isSwitch) {
        found.rows.add(row);
      }
    }
    return Arrays.stream(found.lows).allMatch(Double::isFinite) ? found : null;
  }

  /** Tells whether the row holds its term at its least value under one value of the flag. */
  private boolean addSwitch(Constraint.Linear row, int term, int flag) {
    int amount = row.variables()[term];
    double weight = row.coefficients()[term].doubleValue();
    Rational side = weight > 0 ? row.high() : row.low();
    double[] caps = new double[2];
    for (int value = 0; value < 2; value++) {
      boolean applies =
          row.guard() == Literals.TRUE || Literals.isPositive(row.guard()) == (value == 1);
      double taken =
          row.guard() == Literals.TRUE ? value * row.coefficients()[1 - term].doubleValue() : 0;
      caps[value] =
          applies && side != null
              ? (side.doubleValue() - taken) / weight
              : Double.POSITIVE_INFINITY;
    }
    int off = caps[0] <= caps[1] ? 0 : 1;
    double charge = off == 0 ? costs[flag] : -costs[flag];
    if (caps[off] != lows[amount] || charge <= 0) {
      return false;
    }
    switches.add(
        new Switch(
            amount, off == 1 ? Literals.positive(flag) : Literals.not(Literals.positive(flag))));
    highs[amount] = Math.min(highs[amount], caps[1 - off]);
    charges[amount] += charge;
    costs[flag] = 0;
    highs[flag] = lows[flag];
    return true;
  }
}
