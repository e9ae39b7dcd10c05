package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.model.Literals;
import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A linear constraint under a guard, both exactly and in doubles. The doubles' sides are rounded
 * outwards, and their entries are exact unless the row {@link #isRounded}.
 */
public final class MixedRow {
  /** A rounded entry is within this share of the true one. */
  static final double ROUNDING = 0x1p-52;

  private static final long LAST_BITS = 0xFFF;

  public final int[] columns;
  public final double[] entries;
  public final double low;
  public final double high;
  public final int guard;
  public final boolean isRounded;
  public final boolean isCut;
  private @Nullable Range exact;

  /** Takes a row with integer coefficients. */
  public MixedRow(Range exact, int guard) {
    this.exact = exact;
    this.guard = guard;
    columns = exact.columns();
    entries = ExactProgram.nearest(exact.coefficients());
    low = Directed.below(exact.low());
    high = Directed.above(exact.high());
    boolean rounded = false;
    for (double entry : entries) {
      rounded |= Math.abs(entry) >= Directed.WHOLE;
    }
    isRounded = rounded;
    isCut = false;
  }

  /** Takes a cut, whose doubles are its exact meaning. */
  public MixedRow(int[] columns, double[] entries, double high) {
    this.columns = columns;
    this.entries = entries;
    this.high = high;
    low = Double.NEGATIVE_INFINITY;
    guard = Literals.TRUE;
    isRounded = false;
    isCut = true;
  }

  /** Returns the row with integer coefficients, which for a cut is a multiple of it. */
  public Range exact() {
    if (exact == null) {
      Rational[] coefficients = new Rational[entries.length];
      BigInteger scale = BigInteger.ONE;
      for (int k = 0; k < entries.length; k++) {
        coefficients[k] = Directed.exactly(entries[k]);
        scale = scale.max(coefficients[k].denominator());
      }
      Rational factor = Rational.of(scale);
      Arrays.setAll(coefficients, k -> coefficients[k].multiply(factor));
      exact = new Range(columns, coefficients, null, Directed.exactly(high).multiply(factor));
    }
    return exact;
  }

  /**
   * Tells whether this is a cut whose numbers seem rounded, as their last bits are in use. Rounding
   * has weakened such a cut, so it seldom proves a tie.
   */
  public boolean isWeakened() {
    long bits = Double.doubleToRawLongBits(high);
    for (int k = 0; k < entries.length && isCut; k++) {
      bits |= Double.doubleToRawLongBits(entries[k]);
    }
    return isCut && (bits & LAST_BITS) != 0;
  }

  /** Returns the entry of a column that the row has. */
  public double entryOf(int column) {
    int at = 0;
    while (columns[at] != column) {
      at++;
    }
    return entries[at];
  }

  public double sumAt(double[] point) {
    double sum = 0;
    for (int k = 0; k < columns.length; k++) {
      sum += entries[k] * point[columns[k]];
    }
    return sum;
  }
}
