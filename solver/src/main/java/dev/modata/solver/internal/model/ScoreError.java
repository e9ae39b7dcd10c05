package dev.modata.solver.internal.model;

/**
 * How wrong a score in floating point can be, whoever computes it: a scan of rows at hand, DuckDB
 * or a server. Every proof that rests on a score gives this much away.
 */
public final class ScoreError {
  /** Sums and products of a few numbers below this stay far from overflow. */
  public static final double HUGE = 1e50;

  /** Twice the relative error of one rounding. */
  private static final double ULP = 0x1p-52;

  /**
   * Covers a weight's four units in the last place, the conversion of a cell, and the bound's own.
   */
  private static final int ULPS_OF_A_TERM = 12;

  private ScoreError() {}

  /**
   * Bounds the distance between a sum of weights times cells, added in any order, and the exact sum
   * under any weights that these approximate to 2^-50 of their size. Underflow is left out.
   *
   * @param size at least the sum of the terms' magnitudes
   */
  public static double ofSum(double size, int terms) {
    return size * (terms + ULPS_OF_A_TERM) * ULP;
  }
}
