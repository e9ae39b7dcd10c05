package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import java.math.BigInteger;

/**
 * Adds up fractions. The values at a vertex of a linear program have long denominators that are
 * much alike, so those are added over a common one, and the sum is reduced only once.
 */
public final class FractionSum {
  private Rational ofShort = Rational.ZERO;
  private BigInteger top = BigInteger.ZERO;
  private BigInteger bottom = BigInteger.ONE;

  public static boolean isLong(Rational value) {
    return !value.isInteger() && value.denominator().bitLength() >= Long.SIZE;
  }

  public void add(Rational value) {
    if (isLong(value)) {
      add(value.numerator(), value.denominator());
    } else {
      ofShort = ofShort.add(value);
    }
  }

  /** The denominator is positive. */
  public void add(BigInteger numerator, BigInteger denominator) {
    BigInteger[] times = bottom.divideAndRemainder(denominator);
    if (times[1].signum() != 0) {
      Rational ratio = Rational.of(bottom, denominator);
      top = top.multiply(ratio.denominator());
      bottom = bottom.multiply(ratio.denominator());
      times[0] = ratio.numerator();
    }
    top = top.add(numerator.multiply(times[0]));
  }

  public Rational value() {
    return top.signum() == 0 ? ofShort : ofShort.add(Rational.of(top, bottom));
  }
}
