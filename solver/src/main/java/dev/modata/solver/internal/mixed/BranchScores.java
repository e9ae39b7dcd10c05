package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Chooses the column to branch on by the rise in the objective that each unit of it has brought. A
 * column with too little history is tried for a few iterations (Achterberg, Koch and Martin).
 */
final class BranchScores {
  /** Tells that a trial fixed a column, so that the node must be solved again. */
  static final int TIGHTENED = -1;

  static final int CLOSED = -2;

  /** After so many observations in each direction, an average is believed. */
  private static final int RELIABLE = 4;

  /** Trials end after so many in a row have found no better column. */
  private static final int PATIENCE = 6;

  private static final int TRIAL_ITERATIONS = 60;

  /** Keeps a rise of zero on one side from hiding the other, as a share of the usual rise. */
  private static final double FLOOR = 1e-4;

  /** By view: the upper one for a branch down. */
  private final double[] sums;

  private final int[] counts;
  private final int[] deadEnds;
  private double total;
  private long observations;
  private long trialWork;

  BranchScores(int columns) {
    sums = new double[2 * columns];
    counts = new int[sums.length];
    deadEnds = new int[sums.length];
  }

  long trialWork() {
    return trialWork;
  }

  void record(int view, double distance, double rise) {
    double rate = Math.max(0, rise) / Math.max(distance, NodeLp.INTEGRAL);
    sums[view] += rate;
    counts[view]++;
    total += rate;
    observations++;
  }

  void recordDeadEnd(int view) {
    deadEnds[view]++;
  }

  private double usual() {
    return total > 0 ? total / (double) observations : 1;
  }

  static double distance(int view, double value) {
    return (view & 1) == 1 ? value - Math.floor(value) : Math.ceil(value) - value;
  }

  static double bound(int view, double value) {
    return (view & 1) == 1 ? Math.floor(value) : Math.floor(value) + 1;
  }

  double estimate(int view, double value) {
    return distance(view, value) * (counts[view] == 0 ? usual() : sums[view] / counts[view]);
  }

  private double score(int column, double down, double up) {
    return side(2 * column + 1, down) * side(2 * column, up);
  }

  private double side(int view, double rise) {
    double deadShare = deadEnds[view] / (1.0 + deadEnds[view] + counts[view]);
    return (rise + FLOOR * usual() * (1 + 10 * deadShare)) * (1 + 2 * deadShare);
  }

  private double score(int column, double value) {
    return score(column, estimate(2 * column + 1, value), estimate(2 * column, value));
  }

  private boolean isReliable(int column) {
    return counts[2 * column] + deadEnds[2 * column] >= RELIABLE
        && counts[2 * column + 1] + deadEnds[2 * column + 1] >= RELIABLE;
  }

  /** Returns one of the columns, {@link #TIGHTENED} or {@link #CLOSED}. */
  int choose(IntArrayList columns, NodeLp lp, BoxPropagator propagator, long allowance) {
    double[] point = lp.point;
    columns.unstableSort((a, b) -> Double.compare(score(b, point[b]), score(a, point[a])));
    long start = lp.work() + propagator.work();
    boolean saved = false;
    int best = columns.getInt(0);
    double bestScore = -1;
    for (int k = 0, idle = 0; k < columns.size() && idle < PATIENCE && best >= 0; k++, idle++) {
      int column = columns.getInt(k);
      double score = score(column, point[column]);
      if (!isReliable(column) && lp.work() + propagator.work() - start < allowance) {
        if (!saved) {
          lp.simplex().checkpoint();
          saved = true;
        }
        double down = trial(2 * column + 1, lp, propagator);
        double up = trial(2 * column, lp, propagator);
        score = score(column, down, up);
        if (Double.isInfinite(down) || Double.isInfinite(up)) {
          int open = Double.isInfinite(down) ? 2 * column : 2 * column + 1;
          lp.box.tighten(open, bound(open, point[column]));
          column = Double.isInfinite(down) && Double.isInfinite(up) ? CLOSED : TIGHTENED;
        }
      }
      if (score > bestScore || column < 0) {
        best = column;
        bestScore = score;
        idle = 0;
      }
    }
    trialWork += lp.work() + propagator.work() - start;
    return best;
  }

  /** Returns about how much a branch raises the objective; infinity is proven. */
  private double trial(int view, NodeLp lp, BoxPropagator propagator) {
    double value = lp.point[view >> 1];
    int mark = lp.box.mark();
    boolean possible = lp.box.tighten(view, bound(view, value)) && propagator.propagate();
    double reached = possible ? lp.probe(TRIAL_ITERATIONS) : Double.POSITIVE_INFINITY;
    propagator.undo(mark);
    if (possible) {
      lp.send();
      lp.simplex().rollBack();
    }
    if (reached >= Double.MAX_VALUE) {
      recordDeadEnd(view);
      return reached == Double.MAX_VALUE ? usual() / FLOOR : reached;
    }
    record(view, distance(view, value), reached - lp.value());
    return Math.max(0, reached - lp.value());
  }
}
