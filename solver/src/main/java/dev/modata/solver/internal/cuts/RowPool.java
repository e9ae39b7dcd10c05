package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.lp.Simplex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The rows of the relaxation. Only those that have been violated of late are in the simplex; the
 * others wait outside, where a cut that stays unused is forgotten.
 */
final class RowPool {
  private static final double VIOLATED = 1e-7;
  private static final int SMALLEST_BATCH =
      2_000; // Each round repeats many of the last one's pivots.
  private static final int LONGEST_WAIT = 30;

  private final Simplex simplex;
  private final Columns columns;
  private final List<PoolRow> active = new ArrayList<>();
  private final List<PoolRow> waiting = new ArrayList<>();
  private long[] ranking = new long[0];
  private long work;

  RowPool(Simplex simplex, Columns columns) {
    this.simplex = simplex;
    this.columns = columns;
  }

  /** Returns the simplex's rows, in its order. */
  List<PoolRow> active() {
    return active;
  }

  List<PoolRow> waiting() {
    return waiting;
  }

  long work() {
    return work;
  }

  void activate(PoolRow pooled) {
    int[] indices = new int[pooled.row.size()];
    double[] entries = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = columns.column(pooled.row.variables()[i]);
      entries[i] = (double) pooled.row.coefficients()[i];
    }
    simplex.addRow(pooled.low, pooled.high, indices, entries);
    pooled.age = 0;
    active.add(pooled);
    work += 10L * indices.length;
  }

  /** Brings in the rows that the LP's point breaks worst, and tells whether there were any. */
  boolean activateViolated() {
    if (ranking.length < waiting.size()) {
      ranking = new long[2 * waiting.size()];
    }
    int count = 0;
    for (int i = 0; i < waiting.size(); i++) {
      double violation = waiting.get(i).violation(columns);
      work += 4 + waiting.get(i).row.size();
      if (violation > VIOLATED) {
        ranking[count++] = (long) -Float.floatToRawIntBits((float) violation) << 32 | i;
      }
    }
    if (count == 0) {
      return false;
    }
    Arrays.sort(ranking, 0, count);
    count = Math.min(count, Math.max(SMALLEST_BATCH, active.size() / 2));
    for (int i = 0; i < count; i++) {
      ranking[i] = (int) ranking[i];
    }
    Arrays.sort(ranking, 0, count);
    for (int i = count - 1; i >= 0; i--) {
      activate(takeWaiting((int) ranking[i]));
    }
    return true;
  }

  private PoolRow takeWaiting(int index) {
    PoolRow taken = waiting.get(index);
    waiting.set(index, waiting.get(waiting.size() - 1));
    waiting.remove(waiting.size() - 1);
    return taken;
  }

  /** Sends out the rows that were slack at more than {@code patience} looks in a row. */
  void age(int patience) {
    for (int i = waiting.size() - 1; i >= 0; i--) {
      if (waiting.get(i).isCut && ++waiting.get(i).age > LONGEST_WAIT) {
        takeWaiting(i);
      }
    }
    boolean[] removed = new boolean[active.size()];
    int count = 0;
    for (int i = 0; i < removed.length; i++) {
      PoolRow pooled = active.get(i);
      pooled.age = simplex.isSlack(i) && pooled.low < pooled.high ? pooled.age + 1 : 0;
      removed[i] = pooled.age > patience;
      count += removed[i] ? 1 : 0;
    }
    if (count > (patience == 0 ? 0 : removed.length / 8)) {
      remove(removed);
    }
  }

  private void remove(boolean[] removed) {
    simplex.removeRows(removed);
    int kept = 0;
    for (int i = 0; i < removed.length; i++) {
      PoolRow pooled = active.get(i);
      work += pooled.row.size();
      if (removed[i]) {
        pooled.age = 0;
        waiting.add(pooled);
      } else {
        active.set(kept++, pooled);
      }
    }
    active.subList(kept, active.size()).clear();
  }
}
