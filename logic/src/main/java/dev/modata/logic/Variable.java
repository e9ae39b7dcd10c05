package dev.modata.logic;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An unknown number. Two variables are the same only if they are the same object. */
public final class Variable implements Term {
  private final String name;
  private final boolean integer;
  private final @Nullable Rational low;
  private final @Nullable Rational high;

  private Variable(String name, boolean integer, @Nullable Rational low, @Nullable Rational high) {
    this.name = name;
    this.integer = integer;
    this.low = low;
    this.high = high;
  }

  /** Returns a new integer with no bounds. */
  public static Variable integer(String name) {
    return new Variable(name, true, null, null);
  }

  /** Returns a new integer from {@code low} to {@code high}, both included. */
  public static Variable integer(String name, long low, long high) {
    if (low > high) {
      throw new IllegalArgumentException(name + " has no value from " + low + " to " + high);
    }
    return new Variable(name, true, Rational.of(low), Rational.of(high));
  }

  /** Returns a new real number with no bounds. */
  public static Variable real(String name) {
    return new Variable(name, false, null, null);
  }

  /** Returns the name, which serves only for display. */
  public String name() {
    return name;
  }

  /** Tells whether this takes only whole values. */
  public boolean isInteger() {
    return integer;
  }

  /** Returns the least value, if there is one. */
  public Optional<Rational> low() {
    return Optional.ofNullable(low);
  }

  /** Returns the greatest value, if there is one. */
  public Optional<Rational> high() {
    return Optional.ofNullable(high);
  }

  @Override
  public String toString() {
    return name;
  }
}
