package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Rows;
import java.util.Arrays;
import java.util.List;

/**
 * Clauses and guarded linears over a witness and some 0/1 variables, solved for one row at a time
 * by unit propagation. Its variables are numbered afresh: the constant 1, the witness, the rest.
 */
final class LocalLogic {
  /** What the rest of the model would have a 0/1 variable be. */
  enum Wish {
    NONE,
    FALSE,
    TRUE,
    BOTH
  }

  /** The row cannot be the witness. */
  static final int REFUTED = -1;

  /** Every variable has a value, and no other choice would suit the rest of the model better. */
  static final int SETTLED = 0;

  private static final long OPEN = Long.MIN_VALUE;

  private final List<Constraint> constraints;
  private final Wish[] wishes;
  private final long[] values;

  /** Takes a wish for each variable. The linears' terms are all in the witness. */
  LocalLogic(List<Constraint> constraints, Wish[] wishes) {
    this.constraints = constraints;
    this.wishes = wishes;
    values = new long[wishes.length];
  }

  long value(int variable) {
    return values[variable];
  }

  /** Returns {@link #SETTLED}, {@link #REFUTED}, or a variable whose value is a real choice. */
  int solve(Rows rows, int row) {
    Arrays.fill(values, OPEN);
    values[0] = 1;
    for (int column = 0; column < rows.width(); column++) {
      values[column + 1] = rows.column(column)[row];
    }
    for (Constraint constraint : constraints) {
      if (constraint instanceof Linear linear
          && !holds(linear)
          && !require(Literals.not(linear.guard()))) {
        return REFUTED;
      }
    }
    if (!propagate()) {
      return REFUTED;
    }
    int granted = SETTLED;
    for (int variable = 0; variable < values.length; variable++) {
      if (values[variable] == OPEN && wishes[variable] != Wish.NONE) {
        if (wishes[variable] == Wish.BOTH) {
          return variable;
        }
        values[variable] = wishes[variable] == Wish.TRUE ? 1 : 0;
        granted = variable;
      }
    }
    if (!propagate()) {
      return granted;
    }
    for (int variable = 0; variable < values.length; variable++) {
      if (values[variable] == OPEN && !guess(variable, 0) && !guess(variable, 1)) {
        return variable;
      }
    }
    return SETTLED;
  }

  private boolean holds(Linear linear) {
    Rational sum = Rational.ZERO;
    for (int i = 0; i < linear.variables().length; i++) {
      sum = sum.add(linear.coefficients()[i].multiply(Rational.of(values[linear.variables()[i]])));
    }
    return Sum.isWithin(sum, linear.low(), linear.high(), linear.strict());
  }

  private boolean guess(int variable, int value) {
    long[] before = values.clone();
    values[variable] = value;
    if (propagate()) {
      return true;
    }
    System.arraycopy(before, 0, values, 0, values.length);
    return false;
  }

  private boolean isTrue(int literal) {
    return values[Literals.variable(literal)] == (Literals.isPositive(literal) ? 1 : 0);
  }

  private boolean require(int literal) {
    if (values[Literals.variable(literal)] == OPEN) {
      values[Literals.variable(literal)] = Literals.isPositive(literal) ? 1 : 0;
    }
    return isTrue(literal);
  }

  private boolean propagate() {
    for (boolean changed = true; changed; ) {
      changed = false;
      for (Constraint constraint : constraints) {
        if (constraint instanceof Constraint.Clause clause) {
          int possible = 0;
          int last = Literals.FALSE;
          for (int literal : clause.literals()) {
            if (!isTrue(Literals.not(literal)) && literal != last) {
              possible++;
              last = literal;
            }
          }
          if (possible == 0) {
            return false;
          }
          changed |= possible == 1 && !isTrue(last) && require(last);
        }
      }
    }
    return true;
  }
}
