package dev.modata.solver.internal.ground.state;

/**
 * The least number of rows at which each method beats writing the rows out. They affect only speed.
 *
 * @param lazyTerms as {@code lazy}, but in terms written out, where the rows carry unknowns or hold
 *     subqueries, so that each round of solving is likely to be dear
 */
public record Thresholds(int witness, int pool, int box, int lazy, int lazyTerms, int key) {
  public static final Thresholds TUNED = new Thresholds(4, 1_500, 48, 1_000, 50_000, 2);

  private static final int MAX = Integer.MAX_VALUE;

  /** Writes everything out. */
  public static final Thresholds NEVER = new Thresholds(MAX, MAX, MAX, MAX, MAX, MAX);

  /**
   * The simplex takes all rows sooner than in rounds, unless they so outnumber its real columns.
   */
  public int rowsPerReal() {
    return lazy / 50;
  }

  /** The simplex takes a family of reals as fast as bundles do, up to about so many members. */
  public long realPool() {
    return 4L * pool;
  }

  /** Bundles pay where the real cells outnumber the sums over them by this much. */
  public int realsPerSum() {
    return 1 + pool / 4;
  }

  /** Rounds of tangents grow with the square of the reals, and each is worth so many rows. */
  public int rowsPerSquaredReal() {
    return lazy / 10;
  }
}
