package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * The number {@code real + epsilons * ε}, for a positive ε smaller than any that matters. A strict
 * bound {@code x < c} is the plain bound {@code x <= c - ε}.
 */
record EpsilonNumber(Rational real, Rational epsilons) implements Comparable<EpsilonNumber> {
  static final EpsilonNumber ZERO = of(Rational.ZERO);
  private static final Rational HALF = Rational.of(1, 2);

  static EpsilonNumber of(Rational real) {
    return new EpsilonNumber(real, Rational.ZERO);
  }

  boolean isPlain() {
    return epsilons.signum() == 0;
  }

  boolean isZero() {
    return real.signum() == 0 && isPlain();
  }

  boolean isInteger() {
    return real.isInteger() && isPlain();
  }

  /** Returns {@code this + factor * other}. */
  EpsilonNumber plus(Rational factor, EpsilonNumber other) {
    if (other.isZero()) {
      return this;
    }
    return new EpsilonNumber(
        real.add(factor.multiply(other.real)),
        other.isPlain() ? epsilons : epsilons.add(factor.multiply(other.epsilons)));
  }

  EpsilonNumber minus(EpsilonNumber other) {
    return plus(Rational.MINUS_ONE, other);
  }

  EpsilonNumber times(Rational factor) {
    if (factor.equals(Rational.ONE) || isZero()) {
      return this;
    }
    return new EpsilonNumber(
        real.multiply(factor), isPlain() ? epsilons : epsilons.multiply(factor));
  }

  EpsilonNumber over(Rational divisor) {
    if (divisor.equals(Rational.ONE) || isZero()) {
      return this;
    }
    return new EpsilonNumber(
        quotient(real, divisor), isPlain() ? epsilons : quotient(epsilons, divisor));
  }

  /** Divides, sparing the greatest common divisor where big integers leave no remainder. */
  static Rational quotient(Rational dividend, Rational divisor) {
    if (!dividend.isLong() && dividend.isInteger() && divisor.isInteger()) {
      BigInteger[] division = dividend.numerator().divideAndRemainder(divisor.numerator());
      if (division[1].signum() == 0) {
        return Rational.of(division[0]);
      }
    }
    return dividend.divide(divisor);
  }

  Rational floor() {
    return real.isInteger() && epsilons.signum() < 0 ? real.subtract(Rational.ONE) : real.floor();
  }

  Rational ceiling() {
    return real.isInteger() && epsilons.signum() > 0 ? real.add(Rational.ONE) : real.ceiling();
  }

  Rational round() {
    return real.add(HALF).floor();
  }

  double approximate() {
    return approximate(real);
  }

  /** Trades the last bits of {@link Rational#doubleValue} for speed on big numbers. */
  static double approximate(Rational number) {
    if (number.isLong()) {
      return (double) number.longValueExact();
    }
    double quotient = number.numerator().doubleValue() / number.denominator().doubleValue();
    return Double.isFinite(quotient) ? quotient : number.doubleValue();
  }

  Rational at(Rational epsilon) {
    return isPlain() ? real : real.add(epsilons.multiply(epsilon));
  }

  @Override
  public int compareTo(EpsilonNumber other) {
    int order = real.compareTo(other.real);
    return order != 0 ? order : epsilons.compareTo(other.epsilons);
  }

  // Written out, because the generated ones cost a cold JVM tens of milliseconds to link.
  @Override
  public boolean equals(@Nullable Object object) {
    return object instanceof EpsilonNumber other
        && real.equals(other.real)
        && epsilons.equals(other.epsilons);
  }

  @Override
  public int hashCode() {
    return 31 * real.hashCode() + epsilons.hashCode();
  }
}
