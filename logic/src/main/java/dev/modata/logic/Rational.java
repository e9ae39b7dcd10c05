package dev.modata.logic;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An exact, immutable fraction of any size. Arithmetic runs on longs until a result needs more. */
public final class Rational implements Comparable<Rational> {
  private static final int CACHED = 1024;

  /** Every greater power of five is a multiple of this, which few other numbers are. */
  private static final BigInteger FIVES = BigInteger.valueOf(5).pow(20);

  private static final Rational[] SMALL = smallIntegers();

  public static final Rational ZERO = of(0);
  public static final Rational ONE = of(1);
  public static final Rational MINUS_ONE = of(-1);

  // Always in lowest terms with a positive denominator, and big only if a part's magnitude exceeds
  // Long.MAX_VALUE. So equal numbers have equal fields, and negation cannot overflow.
  private final long num;
  private final long den;
  private final @Nullable Big big;

  private record Big(BigInteger num, BigInteger den) {}

  private Rational(long num, long den, @Nullable Big big) {
    this.num = num;
    this.den = den;
    this.big = big;
  }

  private static Rational[] smallIntegers() {
    Rational[] all = new Rational[2 * CACHED];
    for (int i = 0; i < all.length; i++) {
      all[i] = new Rational(i - CACHED, 1, null);
    }
    return all;
  }

  /** Returns the integer. */
  public static Rational of(long value) {
    if (value >= -CACHED && value < CACHED) {
      return SMALL[(int) value + CACHED];
    }
    return value == Long.MIN_VALUE ? of(BigInteger.valueOf(value)) : new Rational(value, 1, null);
  }

  /** Returns the quotient; throws {@link ArithmeticException} if the denominator is zero. */
  public static Rational of(long numerator, long denominator) {
    if (denominator == 1) {
      return of(numerator);
    }
    if (denominator <= 0 || numerator == Long.MIN_VALUE) {
      return of(BigInteger.valueOf(numerator), BigInteger.valueOf(denominator));
    }
    long common = gcd(Math.abs(numerator), denominator);
    return reduced(numerator / common, denominator / common);
  }

  /** Returns the integer. */
  public static Rational of(BigInteger value) {
    return reduced(value, BigInteger.ONE);
  }

  /** Returns the quotient; throws {@link ArithmeticException} if the denominator is zero. */
  public static Rational of(BigInteger numerator, BigInteger denominator) {
    if (denominator.signum() == 0) {
      throw new ArithmeticException("division by zero");
    }
    if (denominator.equals(BigInteger.ONE)) {
      return of(numerator);
    }
    BigInteger common = LehmerGcd.of(numerator, denominator);
    if (denominator.signum() < 0) {
      common = common.negate();
    }
    return reduced(numerator.divide(common), denominator.divide(common));
  }

  /** Returns the decimal's exact value. */
  public static Rational of(BigDecimal value) {
    return value.scale() <= 0
        ? of(value.toBigIntegerExact())
        : of(value.unscaledValue(), BigInteger.TEN.pow(value.scale()));
  }

  /** Reads a decimal such as {@code -1.25}, or a quotient of two such as {@code 1/3}. */
  public static Rational parse(String text) {
    int slash = text.indexOf('/');
    return slash < 0
        ? of(new BigDecimal(text))
        : of(new BigDecimal(text.substring(0, slash)))
            .divide(of(new BigDecimal(text.substring(slash + 1))));
  }

  private static Rational reduced(long num, long den) {
    return den == 1 ? of(num) : new Rational(num, den, null);
  }

  private static Rational reduced(BigInteger num, BigInteger den) {
    if (num.bitLength() < 64 && den.bitLength() < 64 && num.longValue() != Long.MIN_VALUE) {
      return reduced(num.longValue(), den.longValue());
    }
    return new Rational(num.signum(), den.equals(BigInteger.ONE) ? 1 : 0, new Big(num, den));
  }

  private static long gcd(long a, long b) {
    while (b != 0) {
      long rest = a % b;
      a = b;
      b = rest;
    }
    return a;
  }

  private static boolean productFits(long a, long b) {
    long low = a * b;
    return Math.multiplyHigh(a, b) == (low >> 63) && low != Long.MIN_VALUE;
  }

  /** Returns the numerator in lowest terms, which carries the sign. */
  public BigInteger numerator() {
    return big == null ? BigInteger.valueOf(num) : big.num;
  }

  /** Returns the denominator in lowest terms, which is positive. */
  public BigInteger denominator() {
    return big == null ? BigInteger.valueOf(den) : big.den;
  }

  /** Returns -1, 0 or 1. */
  public int signum() {
    return Long.signum(num);
  }

  /** Tells whether the denominator is 1. */
  public boolean isInteger() {
    return den == 1;
  }

  /** Tells whether this is an integer of magnitude at most {@link Long#MAX_VALUE}. */
  public boolean isLong() {
    return den == 1 && big == null;
  }

  /** Returns the value; throws {@link ArithmeticException} unless it is a long. */
  public long longValueExact() {
    if (den != 1) {
      throw new ArithmeticException(this + " is not an integer");
    }
    return big == null ? num : big.num.longValueExact();
  }

  /** Returns {@code this + other}. */
  public Rational add(Rational other) {
    if (other.num == 0) {
      return this;
    }
    if (num == 0) {
      return other;
    }
    if (big == null
        && other.big == null
        && productFits(num, other.den)
        && productFits(other.num, den)
        && productFits(den, other.den)) {
      long a = num * other.den;
      long b = other.num * den;
      long sum = a + b;
      if (((a ^ sum) & (b ^ sum)) >= 0) {
        return of(sum, den * other.den);
      }
    }
    if (den == 1 && other.den == 1) {
      return of(numerator().add(other.numerator()));
    }
    // Only a factor that the denominators share can cancel (Knuth, 4.5.1).
    BigInteger shared = LehmerGcd.of(denominator(), other.denominator());
    BigInteger own = without(denominator(), shared);
    BigInteger sum =
        numerator()
            .multiply(without(other.denominator(), shared))
            .add(other.numerator().multiply(own));
    BigInteger common = LehmerGcd.of(sum, shared);
    return reduced(without(sum, common), own.multiply(without(other.denominator(), common)));
  }

  private static BigInteger without(BigInteger value, BigInteger factor) {
    return factor.equals(BigInteger.ONE) ? value : value.divide(factor);
  }

  /** Returns {@code this - other}. */
  public Rational subtract(Rational other) {
    return add(other.negate());
  }

  /** Returns {@code this * other}. */
  public Rational multiply(Rational other) {
    if (big == null
        && other.big == null
        && productFits(num, other.num)
        && productFits(den, other.den)) {
      return of(num * other.num, den * other.den);
    }
    BigInteger first = LehmerGcd.of(numerator(), other.denominator());
    BigInteger second = LehmerGcd.of(other.numerator(), denominator());
    return reduced(
        without(numerator(), first).multiply(without(other.numerator(), second)),
        without(denominator(), second).multiply(without(other.denominator(), first)));
  }

  /** Returns {@code this / other}; throws {@link ArithmeticException} if that is zero. */
  public Rational divide(Rational other) {
    if (other.big == null && other.num != 0) {
      return multiply(reduced(other.num < 0 ? -other.den : other.den, Math.abs(other.num)));
    }
    if (other.num == 0) {
      throw new ArithmeticException("division by zero");
    }
    BigInteger top = other.num < 0 ? other.denominator().negate() : other.denominator();
    return multiply(reduced(top, other.numerator().abs()));
  }

  /** Returns {@code -this}. */
  public Rational negate() {
    return big == null ? reduced(-num, den) : reduced(big.num.negate(), big.den);
  }

  /** Returns the magnitude. */
  public Rational abs() {
    return num < 0 ? negate() : this;
  }

  /** Returns the greatest integer that is not above this. */
  public Rational floor() {
    if (den == 1) {
      return this;
    }
    if (big == null) {
      return of(Math.floorDiv(num, den));
    }
    BigInteger truncated = big.num.divide(big.den);
    return of(num < 0 ? truncated.subtract(BigInteger.ONE) : truncated);
  }

  /** Returns the least integer that is not below this. */
  public Rational ceiling() {
    return den == 1 ? this : floor().add(ONE);
  }

  /** Returns the greatest number of which both are whole multiples, or 0 if both are 0. */
  public Rational gcd(Rational other) {
    if (isLong() && other.isLong()) {
      return of(gcd(Math.abs(num), Math.abs(other.num)));
    }
    BigInteger a = denominator();
    BigInteger b = other.denominator();
    return reduced(
        LehmerGcd.of(numerator(), other.numerator()), without(a, LehmerGcd.of(a, b)).multiply(b));
  }

  /** Returns the lesser of the two. */
  public Rational min(Rational other) {
    return compareTo(other) <= 0 ? this : other;
  }

  /** Returns the greater of the two. */
  public Rational max(Rational other) {
    return compareTo(other) >= 0 ? this : other;
  }

  /** Returns the nearest double. */
  public double doubleValue() {
    if (big == null && (den == 1 || (Math.abs(num) | den) < 1L << 53)) {
      return (double) num / (double) den;
    }
    // A quotient of 55 bits or more, made odd if it is inexact, rounds as the fraction does.
    int shift = 56 + denominator().bitLength() - numerator().bitLength();
    BigInteger[] parts =
        numerator()
            .abs()
            .shiftLeft(Math.max(0, shift))
            .divideAndRemainder(denominator().shiftLeft(Math.max(0, -shift)));
    return signum() * Math.scalb((double) (parts[0].longValue() | parts[1].signum()), -shift);
  }

  /** Returns the exact decimal, or nothing if its digits never end. */
  public Optional<BigDecimal> toDecimal() {
    BigInteger odd = denominator().shiftRight(denominator().getLowestSetBit());
    if (big != null && odd.compareTo(FIVES) > 0 && odd.mod(FIVES).signum() != 0) {
      return Optional.empty();
    }
    try {
      return Optional.of(new BigDecimal(numerator()).divide(new BigDecimal(denominator())));
    } catch (ArithmeticException endless) {
      return Optional.empty();
    }
  }

  @Override
  public int compareTo(Rational other) {
    if (big == null && other.big == null) {
      if (den == other.den) {
        return Long.compare(num, other.num);
      }
      int high = Long.compare(Math.multiplyHigh(num, other.den), Math.multiplyHigh(other.num, den));
      return high != 0 ? high : Long.compareUnsigned(num * other.den, other.num * den);
    }
    if (signum() != other.signum() || equals(other)) {
      return Integer.compare(signum(), other.signum());
    }
    return numerator()
        .multiply(other.denominator())
        .compareTo(other.numerator().multiply(denominator()));
  }

  @Override
  public boolean equals(@Nullable Object object) {
    return object instanceof Rational other
        && num == other.num
        && den == other.den
        && (big == null ? other.big == null : big.equals(other.big));
  }

  @Override
  public int hashCode() {
    return big == null ? 31 * Long.hashCode(num) + Long.hashCode(den) : big.hashCode();
  }

  /** Returns {@code 7} or {@code -1/3}, as {@link #parse} reads them. */
  @Override
  public String toString() {
    return den == 1 ? numerator().toString() : numerator() + "/" + denominator();
  }
}
