package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic on doubles that rounds in a given direction. The error of each operation is found
 * exactly, so a result that needs no rounding gets none, and whole data give whole proofs.
 */
public final class Directed {
  /** Every integer up to this is a double. */
  public static final double WHOLE = 0x1p53;

  /** Below this, the error of a product may itself underflow. */
  private static final double TINY = 0x1p-960;

  private Directed() {}

  /** Returns {@code a + b - sum}, where sum is the rounded one (Knuth). */
  static double errorOfSum(double a, double b, double sum) {
    double shifted = sum - a;
    return (a - (sum - shifted)) + (b - shifted);
  }

  public static double addUp(double a, double b) {
    double sum = a + b;
    return errorOfSum(a, b, sum) > 0 ? Math.nextUp(sum) : sum;
  }

  public static double addDown(double a, double b) {
    return 0.0 - addUp(-a, -b);
  }

  /** Zero times anything is zero, also times an open bound. */
  public static double timesUp(double a, double b) {
    if (a == 0 || b == 0) {
      return 0;
    }
    double product = a * b;
    boolean low = Math.abs(product) < TINY || Math.fma(a, b, -product) > 0;
    return low ? Math.nextUp(product) : product;
  }

  public static double timesDown(double a, double b) {
    return 0.0 - timesUp(-a, b);
  }

  /** The divisor is positive. */
  public static double divideUp(double a, double divisor) {
    double quotient = a / divisor;
    return timesDown(quotient, divisor) < a ? Math.nextUp(quotient) : quotient;
  }

  /** Returns the greatest double that is not above a number; null is minus infinity. */
  public static double below(@Nullable Rational value) {
    if (value == null) {
      return Double.NEGATIVE_INFINITY;
    }
    double nearest = value.doubleValue();
    if (Double.isInfinite(nearest)) {
      return Math.nextDown(nearest);
    }
    boolean whole = value.isInteger() && Math.abs(nearest) < WHOLE;
    return whole || exactly(nearest).compareTo(value) <= 0 ? nearest : Math.nextDown(nearest);
  }

  /** Returns the least double that is not below a number; null is infinity. */
  public static double above(@Nullable Rational value) {
    return value == null ? Double.POSITIVE_INFINITY : 0.0 - below(value.negate());
  }

  /** Returns the value of a finite double. */
  public static Rational exactly(double value) {
    if (value == Math.rint(value) && Math.abs(value) < WHOLE) {
      return Rational.of((long) value);
    }
    int exponent = Math.getExponent(value) - 52;
    long digits = (long) Math.scalb(value, -exponent);
    int zeros = Long.numberOfTrailingZeros(digits);
    digits >>= zeros;
    exponent += zeros;
    if (exponent < 0 && exponent > -63) {
      return Rational.of(digits, 1L << -exponent);
    }
    return Rational.of(
        BigInteger.valueOf(digits).shiftLeft(Math.max(0, exponent)),
        BigInteger.ONE.shiftLeft(Math.max(0, -exponent)));
  }

  /** Returns the value of a double, or null for an infinite one. */
  public static @Nullable Rational orOpen(double bound) {
    return Double.isInfinite(bound) ? null : exactly(bound);
  }
}
