package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Literals;

/**
 * A bound on a variable, which holds wherever the trail has {@code view >= threshold}. A bound that
 * holds always cites the literal that is always true.
 */
record GuardedBound(
    ExactVariable variable, boolean upper, EpsilonNumber value, int view, long threshold) {
  /** Returns the bound that a literal switches on, rounded inwards if the variable is whole. */
  static GuardedBound of(ExactVariable variable, boolean upper, EpsilonNumber value, int literal) {
    if (variable.integer && !value.isInteger()) {
      value = EpsilonNumber.of(upper ? value.floor() : value.ceiling());
    }
    return new GuardedBound(variable, upper, value, literal, Views.truth(literal));
  }

  /** Returns a bound that needs no reason, or one that is tried and then taken back. */
  static GuardedBound given(ExactVariable variable, boolean upper, EpsilonNumber value) {
    return of(variable, upper, value, Literals.TRUE);
  }

  /** Returns the bound that holds exactly where this one fails, under the opposite literal. */
  GuardedBound complement() {
    Rational step = upper ? Rational.ONE : Rational.MINUS_ONE;
    EpsilonNumber beyond = new EpsilonNumber(value.real(), value.epsilons().add(step));
    return of(variable, !upper, beyond, Literals.not(view));
  }

  boolean excludes(EpsilonNumber other) {
    int order = other.compareTo(value);
    return upper ? order > 0 : order < 0;
  }

  void addTo(Reason reason) {
    reason.add(view, threshold);
  }
}
