package dev.modata.logic;

import java.util.List;

/**
 * An unknown function on numbers: equal arguments give equal results. Two are the same only if they
 * are the same object.
 */
public final class FunctionSymbol {
  private final String name;
  private final int arity;
  private final boolean integer;

  private FunctionSymbol(String name, int arity, boolean integer) {
    if (arity < 1) {
      throw new IllegalArgumentException(name + " needs at least one argument");
    }
    this.name = name;
    this.arity = arity;
    this.integer = integer;
  }

  /** Returns a new function whose results are integers. */
  public static FunctionSymbol integer(String name, int arity) {
    return new FunctionSymbol(name, arity, true);
  }

  /** Returns a new function whose results are real numbers. */
  public static FunctionSymbol real(String name, int arity) {
    return new FunctionSymbol(name, arity, false);
  }

  /** Returns this function's result at the arguments. */
  public Term apply(Term... arguments) {
    return new Term.Call(this, List.of(arguments));
  }

  /** Returns the name, which serves only for display. */
  public String name() {
    return name;
  }

  /** Returns the number of arguments. */
  public int arity() {
    return arity;
  }

  /** Tells whether the results are whole. */
  public boolean isInteger() {
    return integer;
  }

  @Override
  public String toString() {
    return name;
  }
}
