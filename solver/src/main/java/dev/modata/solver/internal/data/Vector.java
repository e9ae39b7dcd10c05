package dev.modata.solver.internal.data;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import java.util.Arrays;

/**
 * Fractions over one denominator, with arithmetic that throws {@link ArithmeticException} on
 * overflow. Element i is {@code values[i & mask]}, so a mask of 0 repeats one value at no cost.
 */
record Vector(long[] values, int mask, long denominator) {
  static Vector of(Rational value) {
    return value.isLong()
        ? new Vector(new long[] {value.longValueExact()}, 0, 1)
        : new Vector(
            new long[] {value.numerator().longValueExact()},
            0,
            value.denominator().longValueExact());
  }

  static Vector of(Column column) {
    if (column instanceof Column.Scaled scaled) {
      return new Vector(scaled.numerators(), -1, scaled.denominator());
    }
    throw new ArithmeticException("a column does not fit longs");
  }

  Column.Scaled toColumn(int size) {
    if (mask != 0) {
      return new Column.Scaled(values, denominator);
    }
    long[] repeated = new long[size];
    Arrays.fill(repeated, values[0]);
    return new Column.Scaled(repeated, denominator);
  }

  private long[] resultWith(Vector other) {
    return new long[mask != 0 ? values.length : other.values.length];
  }

  /** Returns the least denominator that both can be written over. */
  long commonDenominator(Vector other) {
    long shared = Rational.of(denominator).gcd(Rational.of(other.denominator)).longValueExact();
    return Math.multiplyExact(denominator / shared, other.denominator);
  }

  /** Returns the same numbers over a multiple of the denominator. */
  Vector over(long multiple) {
    if (multiple == denominator) {
      return this;
    }
    Vector scaled = times(of(Rational.of(multiple / denominator)));
    return new Vector(scaled.values, mask, multiple);
  }

  Vector times(Vector other) {
    long[] result = resultWith(other);
    for (int i = 0; i < result.length; i++) {
      result[i] = Math.multiplyExact(values[i & mask], other.values[i & other.mask]);
    }
    return new Vector(
        result, mask | other.mask, Math.multiplyExact(denominator, other.denominator));
  }

  Vector plus(Vector other) {
    long common = commonDenominator(other);
    long[] a = over(common).values;
    long[] b = other.over(common).values;
    long[] result = resultWith(other);
    for (int i = 0; i < result.length; i++) {
      result[i] = Math.addExact(a[i & mask], b[i & other.mask]);
    }
    return new Vector(result, mask | other.mask, common);
  }

  /** Returns 1 where this is equal to the other, or also less if asked, and 0 elsewhere. */
  Vector compare(Vector other, boolean orLess) {
    long common = commonDenominator(other);
    long[] a = over(common).values;
    long[] b = other.over(common).values;
    long[] result = resultWith(other);
    for (int i = 0; i < result.length; i++) {
      long left = a[i & mask];
      long right = b[i & other.mask];
      result[i] = (orLess ? left <= right : left == right) ? 1 : 0;
    }
    return new Vector(result, mask | other.mask, 1);
  }

  /** Returns {@code then} where this is not 0, and {@code otherwise} where it is. */
  Vector choose(Vector then, Vector otherwise) {
    if (mask == 0) {
      return values[0] != 0 ? then : otherwise;
    }
    long common = then.commonDenominator(otherwise);
    long[] a = then.over(common).values;
    long[] b = otherwise.over(common).values;
    long[] result = new long[values.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = values[i] != 0 ? a[i & then.mask] : b[i & otherwise.mask];
    }
    return new Vector(result, -1, common);
  }

  Vector floor() {
    if (denominator == 1) {
      return this;
    }
    long[] result = new long[values.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = Math.floorDiv(values[i], denominator);
    }
    return new Vector(result, mask, 1);
  }

  /** Returns the elements at the given whole indexes. */
  Vector at(Vector indexes) {
    long[] whole = indexes.floor().values;
    long[] result = new long[whole.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = values[(int) whole[i] & mask];
    }
    return new Vector(result, indexes.mask, denominator);
  }
}
