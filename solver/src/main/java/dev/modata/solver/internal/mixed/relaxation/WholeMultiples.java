package dev.modata.solver.internal.mixed.relaxation;

/**
 * Scales multipliers to the small integers that they most likely stand for. Sums of whole rows by
 * those have no rounding at all, so they can prove a tie, and cancel a column that has no bounds.
 */
public final class WholeMultiples {
  /** With a larger denominator, products with rows would be rounded anyway. */
  private static final double LARGEST_SCALE = 1e7;

  private static final double NOISE = 1e-11;

  private WholeMultiples() {}

  /** Multiplies the first values by a scale and returns it; or leaves them, and returns 1. */
  public static double scale(double[] values, int count) {
    double largest = 0;
    for (int i = 0; i < count; i++) {
      largest = Math.max(largest, Math.abs(values[i]));
    }
    double scale = 1;
    for (int i = 0; i < count; i++) {
      double tolerance = NOISE * largest * scale;
      scale *= denominator(Math.abs(values[i] * scale), tolerance, LARGEST_SCALE / scale);
      // Beyond this, any number is within the noise of some fraction.
      if (scale > LARGEST_SCALE || NOISE * largest * scale > 1e-3) {
        return 1;
      }
    }
    for (int i = 0; i < count; i++) {
      values[i] = Math.rint(values[i] * scale);
    }
    return scale;
  }

  /**
   * Returns the greatest common divisor of the first values and one more, or 1 unless all are
   * whole.
   */
  public static double commonDivisor(double[] values, int count, double more) {
    long common = 0;
    for (int i = 0; i <= count && common != 1; i++) {
      double value = Math.abs(i < count ? values[i] : more);
      if (value != Math.rint(value) || value >= Directed.WHOLE) {
        return 1;
      }
      for (long rest = (long) value; rest != 0; ) {
        long next = common % rest;
        common = rest;
        rest = next;
      }
    }
    return (double) Math.max(1, common);
  }

  /** Returns the denominator of the first convergent that is near, or one above the limit. */
  private static double denominator(double value, double tolerance, double limit) {
    double before = 0;
    double denominator = 1;
    double rest = value - Math.floor(value);
    while (denominator <= limit
        && Math.abs(value * denominator - Math.rint(value * denominator))
            > tolerance * denominator) {
      double inverse = 1 / rest;
      double next = before + Math.floor(inverse) * denominator;
      rest = inverse - Math.floor(inverse);
      before = denominator;
      denominator = next;
    }
    return denominator;
  }
}
