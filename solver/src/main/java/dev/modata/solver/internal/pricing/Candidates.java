package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;

/**
 * A table from which rows are picked. Each row has a number for each of some <em>terms</em>. Only
 * the table's <em>core</em> is at hand, and it grows at its end.
 */
public interface Candidates {
  /** Returns a number that the table's size does not exceed. */
  double count();

  /** Returns how often a row may be picked. */
  int most();

  int termCount();

  int coreSize();

  /** Tells whether the core is the whole table. */
  boolean isComplete();

  /** Returns a term's exact value in a row of the core. */
  Rational term(int row, int term);

  /**
   * Adds the rows of lowest score to the core. A row's score is the weighted sum of its terms.
   *
   * @param weights each within 2^-50 of its size from the true weight
   * @param limit how many rows to ask for; the core may hold some of them already
   * @param ceiling rows that score more are not wanted
   * @return a number that the exact score of no row outside the core is below
   */
  double fetchBest(double[] weights, int limit, double ceiling);

  /** Adds every row to the core. */
  void fetchAll();
}
