package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.math.BigInteger;

/** Square roots of fractions. That of a negative number is 0. */
public final class SquareRoots {
  /** A bound on a root is this close, which is far closer than a double can tell. */
  private static final int BITS = 80;

  private SquareRoots() {}

  /** Returns the root if it is rational, and else the nearest double as SQL prints it. */
  public static Rational nearest(Rational square) {
    Rational root = below(square);
    return square.signum() <= 0 || root.multiply(root).equals(square)
        ? root
        : Rational.of(BigDecimal.valueOf(root.doubleValue()));
  }

  /** Returns the root if it is rational, and else a number just below it. */
  public static Rational below(Rational square) {
    if (square.signum() <= 0) {
      return Rational.ZERO;
    }
    Rational root = Rational.of(square.numerator().sqrt(), square.denominator().sqrt());
    if (root.multiply(root).equals(square)) {
      return root;
    }
    int shift =
        Math.max(0, BITS + (square.denominator().bitLength() - square.numerator().bitLength()) / 2);
    BigInteger scaled = square.numerator().shiftLeft(2 * shift).divide(square.denominator());
    return Rational.of(scaled.sqrt(), BigInteger.ONE.shiftLeft(shift));
  }

  /** Returns the root if it is rational, and else a number just above it. */
  public static Rational above(Rational square) {
    Rational root = below(square);
    return square.signum() <= 0 || root.multiply(root).equals(square)
        ? root
        : root.add(root.divide(Rational.of(BigInteger.ONE.shiftLeft(BITS - 2))));
  }
}
