package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;

/** Minimise {@code offset + sum of coefficients * variables}; the coefficients are integers. */
public record Objective(int[] variables, Rational[] coefficients, Rational offset) {
  public Rational valueAt(Rational[] values) {
    Rational total = offset;
    for (int i = 0; i < variables.length; i++) {
      total = total.add(coefficients[i].multiply(values[variables[i]]));
    }
    return total;
  }
}
