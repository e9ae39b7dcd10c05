package dev.modata.solver.internal.sifting;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * Exact sums of very many products. Data has few denominators, so a sum is kept over a multiple of
 * them all, and is reduced only when it is read.
 */
final class ProductSums {
  private final long[] wholes;
  private final @Nullable BigInteger[] numerators;
  private final BigInteger[] denominators;

  ProductSums(int count) {
    wholes = new long[count];
    numerators = new BigInteger[count];
    denominators = new BigInteger[count];
  }

  void add(int sum, long first, Rational second) {
    if (second.isLong()) {
      long other = second.longValueExact();
      long product = first * other;
      long total = wholes[sum] + product;
      if (Math.multiplyHigh(first, other) == product >> 63
          && ((wholes[sum] ^ total) & (product ^ total)) >= 0) {
        wholes[sum] = total;
        return;
      }
    }
    addFraction(sum, BigInteger.valueOf(first).multiply(second.numerator()), second.denominator());
  }

  void add(int sum, Rational first, Rational second) {
    addFraction(
        sum,
        first.numerator().multiply(second.numerator()),
        first.denominator().multiply(second.denominator()));
  }

  private void addFraction(int sum, BigInteger numerator, BigInteger denominator) {
    BigInteger old = numerators[sum];
    if (old == null) {
      numerators[sum] = numerator;
      denominators[sum] = denominator;
    } else if (denominator.equals(denominators[sum])) {
      numerators[sum] = old.add(numerator);
    } else {
      BigInteger[] times = denominators[sum].divideAndRemainder(denominator);
      if (times[1].signum() != 0) {
        BigInteger missing = denominator.divide(denominator.gcd(times[1]));
        old = old.multiply(missing);
        denominators[sum] = denominators[sum].multiply(missing);
        times[0] = denominators[sum].divide(denominator);
      }
      numerators[sum] = old.add(numerator.multiply(times[0]));
    }
  }

  Rational get(int sum) {
    BigInteger numerator = numerators[sum];
    Rational whole = Rational.of(wholes[sum]);
    return numerator == null ? whole : whole.add(Rational.of(numerator, denominators[sum]));
  }
}
