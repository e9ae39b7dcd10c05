package dev.modata.solver.internal.model;

import java.util.function.IntUnaryOperator;

/**
 * A literal is an int: {@code 2v} says that the 0/1 variable v is 1, {@code 2v + 1} that it is 0.
 */
public final class Literals {
  /** Holds always, since variable 0 of every model is the constant 1. */
  public static final int TRUE = 0;

  public static final int FALSE = 1;

  private Literals() {}

  public static int positive(int variable) {
    return 2 * variable;
  }

  public static int not(int literal) {
    return literal ^ 1;
  }

  public static int variable(int literal) {
    return literal >> 1;
  }

  public static int rename(int literal, IntUnaryOperator to) {
    return positive(to.applyAsInt(variable(literal))) | (literal & 1);
  }

  public static boolean isPositive(int literal) {
    return (literal & 1) == 0;
  }
}
