package dev.modata.solver.internal.exact;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.search.Reason;
import dev.modata.solver.internal.search.Views;

/**
 * A bound on a variable, which holds wherever the trail has {@code view >= threshold}. A bound that
 * holds always cites the literal that is always true.
 */
record Bound(Var variable, boolean upper, Value value, int view, long threshold) {
  /** Returns the bound that a literal switches on, rounded inwards if the variable is whole. */
  static Bound of(Var variable, boolean upper, Value value, int literal) {
    if (variable.integer && !value.isInteger()) {
      value = Value.of(upper ? value.floor() : value.ceiling());
    }
    return new Bound(variable, upper, value, literal, Views.truth(literal));
  }

  /** Returns a bound that needs no reason, or one that is tried and then taken back. */
  static Bound given(Var variable, boolean upper, Value value) {
    return of(variable, upper, value, Literals.TRUE);
  }

  /** Returns the bound that holds exactly where this one fails, under the opposite literal. */
  Bound complement() {
    Rational step = upper ? Rational.ONE : Rational.MINUS_ONE;
    Value beyond = new Value(value.real(), value.epsilons().add(step));
    return of(variable, !upper, beyond, Literals.not(view));
  }

  boolean excludes(Value other) {
    int order = other.compareTo(value);
    return upper ? order > 0 : order < 0;
  }

  void addTo(Reason reason) {
    reason.add(view, threshold);
  }
}
