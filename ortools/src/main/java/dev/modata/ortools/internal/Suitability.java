package dev.modata.ortools.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;

/**
 * Decides whether CP-SAT may have a model. It reports bounds and closes gaps in doubles, so it gets
 * only models where every value and every sum is an integer that a double holds exactly.
 */
final class Suitability {
  /** No value or sum goes further than this from zero. */
  static final long RANGE = 1L << 51;

  private static final long MOST_TERMS = 2_000_000; // Encoding more would take seconds.
  private static final long MOST_ROWS = 30_000; // Each costs CP-SAT a variable.
  private static final int TERMS_PER_PAIR = 8; // In CP-SAT's expansion.

  private final Model model;
  private final double[] magnitudes;
  private long terms;
  private long rows;

  private Suitability(Model model) {
    this.model = model;
    magnitudes = new double[model.variableCount()];
  }

  static boolean suits(Model model) {
    return new Suitability(model).check();
  }

  private boolean check() {
    for (int v = 0; v < magnitudes.length; v++) {
      Rational low = model.low(v);
      Rational high = model.high(v);
      if (!model.isInteger(v) || low == null || high == null || low.compareTo(high) > 0) {
        return false;
      }
      magnitudes[v] = Math.max(1, Math.max(-low.doubleValue(), high.doubleValue()));
      if (magnitudes[v] > RANGE) {
        return false;
      }
    }
    for (Constraint constraint : model.constraints()) {
      if (!suits(constraint) || terms > MOST_TERMS || rows > MOST_ROWS) {
        return false;
      }
    }
    Objective objective = model.objective();
    return objective == null || fits(objective.variables(), objective.coefficients());
  }

  private boolean suits(Constraint constraint) {
    if (constraint instanceof Constraint.Clause clause) {
      terms += clause.literals().length;
      return true;
    } else if (constraint instanceof Constraint.Linear linear) {
      return fits(linear.variables(), linear.coefficients());
    } else if (constraint instanceof Constraint.AllDifferent different) {
      // CP-SAT may write it out with a literal for each variable and value, and cannot be stopped
      // then.
      long count = different.variables().length;
      terms += count * (TERMS_PER_PAIR * count + different.taken().length);
      return true;
    } else if (constraint instanceof Constraint.Membership membership) {
      long size = (long) membership.rows().size() + membership.symbolicRows().length;
      rows += size;
      terms += size * membership.witness().length;
      for (int variable : membership.witness()) {
        if (2 * magnitudes[variable] * (size + 1) > RANGE) {
          return false;
        }
      }
      return true;
    }
    return false;
  }

  private boolean fits(int[] variables, Rational[] coefficients) {
    terms += variables.length;
    double sum = 0;
    for (int i = 0; i < variables.length; i++) {
      sum += Math.abs(coefficients[i].doubleValue()) * magnitudes[variables[i]];
    }
    return sum <= RANGE;
  }
}
