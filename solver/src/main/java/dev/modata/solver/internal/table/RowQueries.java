package dev.modata.solver.internal.table;

/** The four questions, each about the rows that lie in a box. A row is known by its position. */
public interface RowQueries {
  /**
   * Some rows, in brief.
   *
   * @param hull each column's least and greatest value; empty if there is no row
   */
  record Summary(long count, Box hull) {}

  /** How many rows are there, and what is each column's least and greatest value? */
  Summary summarize(Box box);

  /** Which is the least value that half of the rows do not exceed? There must be a row. */
  long median(Box box, int column);

  /**
   * Which rows score lowest? Returns up to {@code limit}, best first. Ties fall in a fixed order
   * that is scattered over the table, so that they give a fair sample.
   */
  int[] best(Box box, Score score, int limit);

  /** Which rows score at most the threshold? Returns them in ascending order. */
  int[] passing(Box box, Score score, double threshold);
}
