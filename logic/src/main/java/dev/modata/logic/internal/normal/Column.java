package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;

/** Known numbers, one for each row. Arrays are shared, never copied and never written again. */
public sealed interface Column {
  int size();

  Rational get(int row);

  /** Longs over one positive denominator: the form that the fast paths read. */
  record Scaled(long[] numerators, long denominator) implements Column {
    @Override
    public int size() {
      return numerators.length;
    }

    @Override
    public Rational get(int row) {
      return Rational.of(numerators[row], denominator);
    }
  }

  /** Numbers that do not fit {@link Scaled}. */
  record Wide(Rational[] values) implements Column {
    @Override
    public int size() {
      return values.length;
    }

    @Override
    public Rational get(int row) {
      return values[row];
    }
  }

  static Scaled of(long... integers) {
    return new Scaled(integers, 1);
  }

  /** Returns the values in scaled form if they fit it. */
  static Column of(Rational[] values) {
    Rational unit = Rational.ONE;
    for (Rational value : values) {
      if (!value.isInteger()) {
        unit = unit.gcd(value);
        if (unit.denominator().bitLength() > 62) {
          return new Wide(values);
        }
      }
    }
    Rational denominator = Rational.of(unit.denominator());
    long[] numerators = new long[values.length];
    for (int row = 0; row < values.length; row++) {
      Rational scaled = values[row].multiply(denominator);
      if (!scaled.isLong()) {
        return new Wide(values);
      }
      numerators[row] = scaled.longValueExact();
    }
    return new Scaled(numerators, denominator.longValueExact());
  }
}
