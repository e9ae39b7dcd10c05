package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import org.jspecify.annotations.Nullable;

/** Restates a narrow model so that exact arithmetic takes its rows. */
public final class ExactRestatement {
  private static final int MOST_TERMS = 20_000; // A larger exact tableau is too slow.

  private ExactRestatement() {}

  /**
   * Returns a model with the same variables and solutions, in which the ranges of the numbers are
   * constraints; or null if it has no numbers but 0 and 1, or is too large for a tableau.
   */
  public static @Nullable Model of(Model model) {
    Model wide = model.copy();
    long terms = 0;
    for (Constraint constraint : model.constraints()) {
      terms += constraint instanceof Constraint.Linear linear ? linear.variables().length : 0;
    }
    for (int variable = 1; variable < model.variableCount(); variable++) {
      if (!model.isBoolean(variable)) {
        Rational[] unit = {Rational.ONE};
        int[] alone = {variable};
        wide.setBounds(variable, null, null);
        wide.add(
            new Constraint.Linear(
                Literals.TRUE, alone, unit, model.low(variable), model.high(variable), false));
      }
    }
    return terms > MOST_TERMS || wide.constraints().size() == model.constraints().size()
        ? null
        : wide;
  }
}
