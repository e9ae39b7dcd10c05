package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import java.util.Arrays;
import java.util.List;

/**
 * A continuous program in doubles, scaled so that its entries are near 1. A <em>member</em> is a
 * variable, or after them a linear row, or after those a curved one.
 */
final class FloatingProgram {
  /** Each pass halves the exponents by which rows and columns are off (Ruiz). */
  private static final int SCALING_PASSES = 8;

  final int variableCount;
  final SmoothFunction cost;
  final SmoothFunction[] rows;
  final double[] lows;
  final double[] highs;

  /** By member, what 1 stands for in the exact program. */
  final double[] units;

  private double costUnit = 1;

  /** Takes the share of its size by which each curved row is to hold with room to spare. */
  FloatingProgram(ContinuousProgram program, double margin) {
    Model model = program.model();
    List<Constraint.Linear> linear = program.rows();
    variableCount = model.variableCount();
    cost = new SmoothFunction(program.cost(), false, LinearForm.ZERO);
    rows = new SmoothFunction[linear.size() + program.curved().size()];
    lows = new double[variableCount + rows.length];
    highs = new double[lows.length];
    units = new double[lows.length];
    Arrays.fill(lows, Double.NEGATIVE_INFINITY);
    Arrays.fill(units, 1);
    highs[0] = Double.POSITIVE_INFINITY;
    for (int variable = 1; variable < variableCount; variable++) {
      lows[variable] = ExactProgram.floatLow(model.low(variable));
      highs[variable] = ExactProgram.floatHigh(model.high(variable));
    }
    for (int i = 0; i < linear.size(); i++) {
      rows[i] = new SmoothFunction(Quadratic.of(linear.get(i).form()), false, LinearForm.ZERO);
      lows[variableCount + i] = ExactProgram.floatLow(linear.get(i).low());
      highs[variableCount + i] = ExactProgram.floatHigh(linear.get(i).high());
    }
    for (int i = linear.size(); i < rows.length; i++) {
      CurvedRow row = program.curved().get(i - linear.size());
      rows[i] = new SmoothFunction(row.inner(), row.root(), row.outer());
    }
    for (int pass = 0; pass < SCALING_PASSES; pass++) {
      scale();
    }
    for (int member = 0; member < lows.length; member++) {
      lows[member] /= units[member];
      highs[member] /= units[member];
    }
    for (int i = linear.size(); i < rows.length; i++) {
      highs[variableCount + i] = -margin * (rows[i].offset() > 0 ? rows[i].offset() : 1);
    }
  }

  /** Brings each function's greatest entry to 1, and each variable's half way there. */
  private void scale() {
    double[] greatest = new double[variableCount];
    double[] sizes = new double[rows.length];
    double costSize = measure(cost, greatest);
    Arrays.setAll(sizes, i -> measure(rows[i], greatest));
    double[] steps = new double[variableCount];
    Arrays.setAll(steps, j -> greatest[j] > 0 ? 1 / Math.sqrt(greatest[j]) : 1);
    cost.rescale(1 / costSize, steps);
    costUnit *= costSize;
    for (int i = 0; i < rows.length; i++) {
      rows[i].rescale(1 / sizes[i], steps);
      units[variableCount + i] *= sizes[i];
    }
    for (int j = 0; j < variableCount; j++) {
      units[j] *= steps[j];
    }
  }

  private static double measure(SmoothFunction function, double[] greatest) {
    double[] sizes = function.sensitivities();
    double most = Arrays.stream(sizes).filter(size -> size > 0).max().orElse(1);
    for (int k = 0; k < sizes.length; k++) {
      greatest[function.variables[k]] = Math.max(greatest[function.variables[k]], sizes[k] / most);
    }
    return most;
  }

  /** Returns a member's price in the exact program. */
  double unscaledPrice(int member, double price) {
    return price * costUnit / units[member];
  }
}
