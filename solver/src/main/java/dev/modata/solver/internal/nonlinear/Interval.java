package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The numbers between two ends, of which a null one is open. */
record Interval(@Nullable Rational low, @Nullable Rational high) {
  static final Interval ALL = new Interval(null, null);
  static final Interval NOT_NEGATIVE = new Interval(Rational.ZERO, null);

  static Interval at(Rational value) {
    return new Interval(value, value);
  }

  boolean isBounded() {
    return low != null && high != null;
  }

  Rational least() {
    return Objects.requireNonNull(low);
  }

  Rational most() {
    return Objects.requireNonNull(high);
  }

  /** An empty interval is found only in a model with no solution, where anything may be assumed. */
  boolean isPoint() {
    return isBounded() && least().compareTo(most()) >= 0;
  }

  /** Tells whether it may hold a number of this sign. */
  boolean allows(int sign) {
    return (low == null || sign > 0 || low.signum() <= sign)
        && (high == null || sign < 0 || high.signum() >= sign);
  }

  Interval plus(Interval other) {
    return new Interval(
        low == null || other.low == null ? null : low.add(other.low),
        high == null || other.high == null ? null : high.add(other.high));
  }

  Interval times(Rational factor) {
    Rational first = low == null ? null : low.multiply(factor);
    Rational second = high == null ? null : high.multiply(factor);
    return factor.signum() == 0
        ? at(factor)
        : factor.signum() > 0 ? new Interval(first, second) : new Interval(second, first);
  }

  Interval times(Interval other) {
    if (isBounded() || other.isBounded()) {
      return isBounded() ? other.times(least()).hull(other.times(most())) : other.times(this);
    }
    return allows(-1) || other.allows(-1) ? ALL : NOT_NEGATIVE;
  }

  Interval hull(Interval other) {
    return new Interval(
        low == null || other.low == null ? null : low.min(other.low),
        high == null || other.high == null ? null : high.max(other.high));
  }

  Interval meet(Interval other) {
    return new Interval(
        low == null ? other.low : other.low == null ? low : low.max(other.low),
        high == null ? other.high : other.high == null ? high : high.min(other.high));
  }

  Interval integers() {
    return new Interval(low == null ? null : low.ceiling(), high == null ? null : high.floor());
  }
}
