package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.model.Variables;
import java.util.Arrays;

/** Short fractions near numbers, and the precision at which a search for an irrational one ends. */
public final class Approximations {
  /** A solution and a bound that agree to this share are as close as doubles can steer them. */
  public static final double CLOSE = 1e-9;

  private Approximations() {}

  /** Returns the difference from a number that counts as close. */
  public static Rational tolerance(Rational value) {
    return Directed.exactly(CLOSE * (Math.abs(value.doubleValue()) + CLOSE));
  }

  /** Returns the fraction with the least denominator in a range, by continued fractions. */
  public static Rational simplest(Rational low, Rational high) {
    if (low.signum() <= 0) {
      return high.signum() >= 0 ? Rational.ZERO : simplest(high.negate(), low.negate()).negate();
    }
    if (low.ceiling().compareTo(high) <= 0) {
      return low.ceiling();
    }
    Rational whole = low.floor();
    return whole.add(
        Rational.ONE.divide(
            simplest(
                Rational.ONE.divide(high.subtract(whole)),
                Rational.ONE.divide(low.subtract(whole)))));
  }

  /** Returns the point on a binary grid that keeps so many bits of the largest given variable. */
  static Rational[] rounded(Rational[] values, int[] variables, int bits) {
    double largest =
        Arrays.stream(variables)
            .mapToDouble(j -> Math.abs(values[j].doubleValue()))
            .max()
            .orElse(0);
    Rational[] near = values.clone();
    if (largest > 0 && Double.isFinite(largest)) {
      Rational grid = Directed.exactly(Math.scalb(1.0, Math.getExponent(largest) - bits));
      Variables.visit(
          variables,
          j -> near[j] = values[j].divide(grid).add(Rational.of(1, 2)).floor().multiply(grid));
    }
    return near;
  }

  static Rational[] exactly(double[] values) {
    return Arrays.stream(values)
        .mapToObj(value -> Double.isFinite(value) ? Directed.exactly(value) : Rational.ZERO)
        .toArray(Rational[]::new);
  }
}
