package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.model.LinearForm;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.stream.Stream;

/** A quadratic or its root, plus a linear form, in doubles. It holds its gradient at one point. */
final class SmoothFunction {
  /** Keeps a root's gradient finite where its square is 0. */
  private static final double LEAST_SQUARE = 1e-24;

  final int[] variables;

  /** The inner part's second derivatives in one triangle, by places among the variables. */
  final int[] firsts;

  final int[] seconds;
  final double[] curvatures;
  final double[] gradient;
  double value;

  /** The sum of the magnitudes of the terms that vary, against which errors are measured. */
  double magnitude;

  /** Times the curvatures, this is at least the function's own second derivatives. */
  double bend = 1;

  private final boolean root;
  private final double[] innerSlopes;
  private final double[] outerSlopes;
  private double innerOffset;
  private double outerOffset;

  SmoothFunction(Quadratic inner, boolean root, LinearForm outer) {
    this.root = root;
    variables =
        Stream.of(inner.variables(), inner.linear().variables(), outer.variables())
            .flatMapToInt(Arrays::stream)
            .sorted()
            .distinct()
            .toArray();
    gradient = new double[variables.length];
    innerSlopes = slopes(inner.linear());
    outerSlopes = slopes(outer);
    innerOffset = inner.linear().offset().doubleValue();
    outerOffset = outer.offset().doubleValue();
    IntArrayList rows = new IntArrayList();
    IntArrayList columns = new IntArrayList();
    DoubleArrayList entries = new DoubleArrayList();
    double scale = 2 * inner.scale().doubleValue();
    for (int k = 0; k < inner.variables().length; k++) {
      LinearForm row = inner.rows()[k];
      int place = Arrays.binarySearch(variables, inner.variables()[k]);
      for (int i = 0; i < row.size() && row.variables()[i] <= inner.variables()[k]; i++) {
        rows.add(place);
        columns.add(Arrays.binarySearch(variables, row.variables()[i]));
        entries.add(scale * row.coefficients()[i].doubleValue());
      }
    }
    firsts = rows.toIntArray();
    seconds = columns.toIntArray();
    curvatures = entries.toDoubleArray();
  }

  private double[] slopes(LinearForm form) {
    double[] slopes = new double[variables.length];
    for (int k = 0; k < form.size(); k++) {
      slopes[Arrays.binarySearch(variables, form.variables()[k])] =
          form.coefficients()[k].doubleValue();
    }
    return slopes;
  }

  /** Returns the size of the constant terms. */
  double offset() {
    return Math.abs(outerOffset)
        + (root ? Math.sqrt(Math.abs(innerOffset)) : Math.abs(innerOffset));
  }

  /** Returns, by place, how much the function moves when a variable does by 1. */
  double[] sensitivities() {
    double[] sizes = new double[variables.length];
    for (int k = 0; k < curvatures.length; k++) {
      sizes[firsts[k]] +=
          firsts[k] != seconds[k] ? 0 : root ? Math.sqrt(curvatures[k]) : curvatures[k];
    }
    for (int k = 0; k < sizes.length; k++) {
      sizes[k] = sizes[k] > 0 ? sizes[k] : Math.abs(outerSlopes[k] + (root ? 0 : innerSlopes[k]));
    }
    return sizes;
  }

  /** Multiplies the function by a factor, and counts each variable in its given unit. */
  void rescale(double factor, double[] units) {
    double inner = root ? factor * factor : factor;
    for (int k = 0; k < curvatures.length; k++) {
      curvatures[k] *= inner * units[variables[firsts[k]]] * units[variables[seconds[k]]];
    }
    for (int k = 0; k < variables.length; k++) {
      innerSlopes[k] *= inner * units[variables[k]];
      outerSlopes[k] *= factor * units[variables[k]];
    }
    innerOffset *= inner;
    outerOffset *= factor;
  }

  void evaluate(double[] point) {
    Arrays.fill(gradient, 0);
    for (int k = 0; k < curvatures.length; k++) {
      gradient[firsts[k]] += curvatures[k] * point[variables[seconds[k]]];
      gradient[seconds[k]] +=
          firsts[k] == seconds[k] ? 0 : curvatures[k] * point[variables[firsts[k]]];
    }
    double inner = innerOffset;
    double size = 0;
    for (int k = 0; k < variables.length; k++) {
      double x = point[variables[k]];
      inner += x * (gradient[k] / 2 + innerSlopes[k]);
      size += Math.abs(x * gradient[k]) + Math.abs(x * innerSlopes[k]);
    }
    value = root ? Math.sqrt(Math.max(inner, LEAST_SQUARE)) : inner;
    magnitude = root ? Math.sqrt(size) : size;
    bend = root ? 0.5 / value : 1;
    value += outerOffset;
    for (int k = 0; k < variables.length; k++) {
      gradient[k] = bend * (gradient[k] + innerSlopes[k]) + outerSlopes[k];
      value += outerSlopes[k] * point[variables[k]];
      magnitude += Math.abs(outerSlopes[k] * point[variables[k]]);
    }
  }
}
