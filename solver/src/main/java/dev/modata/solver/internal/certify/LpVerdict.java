package dev.modata.solver.internal.certify;

import dev.modata.logic.Rational;

/** What has been proven of a linear program. */
public sealed interface LpVerdict {
  /**
   * A best point.
   *
   * @param point the columns' values and the rows' sums
   * @param prices how much the optimum rises for each unit that a member's bound does
   */
  record Optimum(ScaledVector point, ScaledVector prices, Rational value) implements LpVerdict {}

  /** A point from which the objective falls without end. */
  record Endless(ScaledVector point) implements LpVerdict {}

  /** The verdicts that have no point. */
  enum Pointless implements LpVerdict {
    INFEASIBLE,
    /** Told to stop, or floating point found no basis that holds up. */
    UNDECIDED
  }
}
