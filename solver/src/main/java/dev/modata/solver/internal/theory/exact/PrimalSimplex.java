package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;

/**
 * The primal simplex method. From values within all bounds it moves one nonbasic variable at a time
 * for as long as that improves the target. After a run of steps of length zero, Bland's rule takes
 * over until there is progress again, so it ends.
 */
final class PrimalSimplex {
  private static final int BLAND_AFTER = 30; // Steps of length zero that suggest a cycle.
  private static final int CANDIDATES = 32;

  private final ExactSimplex simplex;
  private final ExactTableau tableau;
  private final ExactVariable target;
  private final boolean raise;
  private int stalls;
  private int cursor;

  /** The target must be pinned and not dormant. */
  PrimalSimplex(ExactSimplex simplex, ExactVariable target, boolean raise) {
    this.simplex = simplex;
    this.target = target;
    this.raise = raise;
    tableau = simplex.tableau;
  }

  /** Moves to an optimum; returns false, at some point within bounds, if there is none. */
  boolean run() {
    stalls = 0;
    while (true) {
      ExactTableau.Row row = target.row;
      ExactVariable entering = target;
      boolean up = raise;
      if (row != null) {
        int position = chooseEntering(row.form);
        if (position < 0) {
          return true;
        }
        entering = tableau.variable(row.form, position);
        up = raise == (row.form.signAt(position) > 0);
      } else if (target.isAt(raise)) {
        return true;
      }
      if (!step(entering, up)) {
        return false;
      }
      simplex.spend(1);
    }
  }

  /** Returns the position of the steepest of the next few variables that would help, or -1. */
  private int chooseEntering(Form form) {
    boolean bland = stalls > BLAND_AFTER;
    int start = bland ? 0 : cursor;
    int best = -1;
    int seen = 0;
    for (int k = 0; k < form.size() && seen < (bland ? 1 : CANDIDATES); k++) {
      int i = (start + k) % form.size();
      ExactVariable variable = tableau.variable(form, i);
      if (variable.row == null && !variable.isAt(raise == (form.signAt(i) > 0))) {
        seen++;
        cursor = i;
        if (best < 0 || Math.abs(form.approximateAt(i)) > Math.abs(form.approximateAt(best))) {
          best = i;
        }
      }
    }
    return best;
  }

  /** Moves a nonbasic variable until some bound is met; returns false if none ever is. */
  private boolean step(ExactVariable entering, boolean up) {
    GuardedBound limit = entering.bound(up);
    EpsilonNumber room =
        limit == null ? EpsilonNumber.ZERO : limit.value().minus(entering.numerator);
    Rational rate = up ? Rational.ONE : Rational.MINUS_ONE;
    room = room.times(rate);
    rate = Rational.ONE;
    for (ExactTableau.Row row : tableau.column(entering)) {
      ExactVariable basic = row.basic;
      Rational weight = row.form.get(entering.index);
      boolean rises = up == (weight.signum() > 0);
      GuardedBound bound = basic.bound(rises);
      if (bound == null) {
        continue;
      }
      EpsilonNumber scaled = bound.value().times(basic.denominator);
      EpsilonNumber gap = rises ? scaled.minus(basic.numerator) : basic.numerator.minus(scaled);
      int order = limit == null ? -1 : gap.times(rate).compareTo(room.times(weight.abs()));
      if (limit == null || order < 0 || (order == 0 && basic.index < limit.variable().index)) {
        limit = bound;
        room = gap;
        rate = weight.abs();
      }
    }
    if (limit == null) {
      return false;
    }
    stalls = room.isZero() ? stalls + 1 : 0;
    ExactTableau.Row blocking = limit.variable().row;
    if (blocking == null) {
      tableau.move(entering, limit.value());
    } else {
      tableau.pivot(blocking, limit.value(), entering);
    }
    return true;
  }
}
