package dev.modata.solver.internal.table;

import it.unimi.dsi.fastutil.HashCommon;

/** Keeps the lowest-scoring rows it is offered, in a heap with the worst on top. */
public final class BestRows {
  private final double[] scores;
  private final int[] rows;
  private int size;

  public BestRows(int limit) {
    scores = new double[limit];
    rows = new int[limit];
  }

  /** Returns the score above which an offer is in vain. */
  double threshold() {
    if (size < rows.length) {
      return Double.POSITIVE_INFINITY;
    }
    return size == 0 ? Double.NEGATIVE_INFINITY : scores[0];
  }

  public void offer(int row, double score) {
    if (size < rows.length) {
      int at = size++;
      while (at > 0 && before(scores[(at - 1) / 2], rows[(at - 1) / 2], score, row)) {
        at = move((at - 1) / 2, at);
      }
      scores[at] = score;
      rows[at] = row;
    } else if (size > 0 && before(score, row, scores[0], rows[0])) {
      replaceWorst(row, score);
    }
  }

  void offerAll(BestRows other) {
    for (int i = 0; i < other.size; i++) {
      offer(other.rows[i], other.scores[i]);
    }
  }

  /** Empties the heap, and returns its rows, best first. */
  public int[] drain() {
    int[] sorted = new int[size];
    while (size > 0) {
      sorted[--size] = rows[0];
      replaceWorst(rows[size], scores[size]);
    }
    return sorted;
  }

  private void replaceWorst(int row, double score) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size
          && before(scores[child], rows[child], scores[child + 1], rows[child + 1])) {
        child++;
      }
      if (!before(score, row, scores[child], rows[child])) {
        break;
      }
      at = move(child, at);
    }
    scores[at] = score;
    rows[at] = row;
  }

  private int move(int from, int to) {
    scores[to] = scores[from];
    rows[to] = rows[from];
    return from;
  }

  private static boolean before(double score, int row, double otherScore, int otherRow) {
    return score < otherScore
        || (score == otherScore && HashCommon.mix(row) < HashCommon.mix(otherRow));
  }
}
