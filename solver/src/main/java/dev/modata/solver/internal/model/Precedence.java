package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** That one integer variable is at least so far below another. */
public record Precedence(int first, int second, long distance) {
  /** Sums of millions of distances this short stay narrow. */
  private static final double LONGEST = 0x1p36;

  /** Returns what a constraint says in this form where its guard holds. */
  public static List<Precedence> of(Constraint constraint, Model model) {
    if (!(constraint instanceof Constraint.Linear row)
        || row.variables().length != 2
        || !row.coefficients()[0].abs().equals(Rational.ONE)
        || !row.coefficients()[0].equals(row.coefficients()[1].negate())
        || !model.isNarrow(row.variables()[0])
        || !model.isNarrow(row.variables()[1])) {
      return List.of();
    }
    int plus = row.variables()[row.coefficients()[0].signum() > 0 ? 0 : 1];
    int minus = row.variables()[row.coefficients()[0].signum() > 0 ? 1 : 0];
    List<Precedence> found = new ArrayList<>();
    add(plus, minus, row.high() == null ? null : row.high().negate(), found);
    add(minus, plus, row.low(), found);
    return found;
  }

  private static void add(int first, int second, @Nullable Rational distance, List<Precedence> to) {
    if (distance != null && Math.abs(distance.doubleValue()) < LONGEST) {
      to.add(new Precedence(first, second, distance.longValueExact()));
    }
  }
}
