package dev.modata.solver.internal.certify;

import dev.modata.logic.Rational;

/**
 * A number for each column and each row, as integers over one positive denominator. Sums of them
 * then need no common divisor, which costs far more than a product.
 */
public record ScaledVector(Rational[] columns, Rational[] rows, Rational denominator) {
  Rational numerator(int member) {
    return member >= 0 ? columns[member] : rows[~member];
  }

  public Rational get(int member) {
    return numerator(member).divide(denominator);
  }

  public int compare(int member, Rational value) {
    return numerator(member).compareTo(value.multiply(denominator));
  }

  /** Returns about how far a member is above a value. */
  double above(int member, Rational value) {
    Rational excess = numerator(member).subtract(value.multiply(denominator));
    int cut = Math.max(0, denominator.numerator().bitLength() - Double.MAX_EXPONENT / 2);
    return cut == 0
        ? excess.doubleValue() / denominator.doubleValue()
        : excess.numerator().shiftRight(cut).doubleValue()
            / excess.denominator().doubleValue()
            / denominator.numerator().shiftRight(cut).doubleValue();
  }

  public Rational[] columnValues() {
    Rational[] values = new Rational[columns.length];
    for (int j = 0; j < values.length; j++) {
      values[j] = get(j);
    }
    return values;
  }
}
