package dev.modata.solver.internal.theory.linear;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Model;
import java.util.Objects;

/** Tells which sums the trail can propagate with no check for overflow. */
public final class NarrowSums {
  /** The most that the magnitudes of a row's terms may add up to. */
  public static final long LIMIT = 1L << 61;

  private NarrowSums() {}

  /** Tells whether a linear constraint with these terms belongs to the trail. */
  public static boolean fitsRow(Model model, int[] variables, Rational[] coefficients) {
    return fits(model, variables, coefficients, LIMIT);
  }

  /** Tells whether an objective with these terms belongs to the trail. */
  public static boolean fitsObjective(Model model, int[] variables, Rational[] coefficients) {
    return fits(model, variables, coefficients, Model.NARROW);
  }

  private static boolean fits(Model model, int[] variables, Rational[] coefficients, long limit) {
    long room = limit;
    for (int i = 0; i < variables.length; i++) {
      if (!model.isNarrow(variables[i]) || !Model.isNarrow(coefficients[i])) {
        return false;
      }
      long low = Objects.requireNonNull(model.low(variables[i])).longValueExact();
      long high = Objects.requireNonNull(model.high(variables[i])).longValueExact();
      long reach = Math.max(1, Math.max(Math.abs(low), Math.abs(high)));
      long weight = Math.abs(coefficients[i].longValueExact());
      long term = weight * reach;
      if (Math.multiplyHigh(weight, reach) != 0 || term < 0 || term > room) {
        return false;
      }
      room -= term;
    }
    return true;
  }
}
