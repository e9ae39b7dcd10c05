package dev.modata.solver.internal.lp;

import java.util.Arrays;

/**
 * Finds the row that is most infeasible for its steepest-edge weight. Only rows whose merit reaches
 * a threshold are listed, so an iteration that changes few values does not look at all rows.
 */
final class LeavingRows {
  /** About so many rows are listed at first. */
  private static final int SHORT_LIST = 100;

  private static final int SAMPLE = 64;

  private final BasicSolution state;
  private final double[] sample = new double[SAMPLE];
  private double[] merits = new double[0];
  private int[] list = new int[0];
  private boolean[] listed = new boolean[0];
  private int count;
  private double threshold;

  LeavingRows(BasicSolution state) {
    this.state = state;
  }

  void rebuild() {
    int size = state.program.rowCount;
    if (merits.length < size) {
      merits = new double[2 * size];
      list = new int[merits.length];
      listed = new boolean[merits.length];
    }
    Arrays.fill(listed, 0, size, false);
    count = 0;
    threshold = Double.MIN_VALUE;
    for (int position = 0; position < size; position++) {
      update(position);
    }
    state.work += 3L * size;
    if (count > 2 * SHORT_LIST) {
      shorten();
    }
  }

  private void shorten() {
    for (int k = 0; k < SAMPLE; k++) {
      sample[k] = merits[list[(int) ((long) k * count / SAMPLE)]];
    }
    Arrays.sort(sample);
    int above = SAMPLE * SHORT_LIST / count;
    threshold = sample[SAMPLE - 1 - above];
    int kept = 0;
    int ties = Math.max(SHORT_LIST, count / SAMPLE);
    for (int k = 0; k < count; k++) {
      int position = list[k];
      listed[position] =
          merits[position] > threshold || (merits[position] == threshold && ties-- > 0);
      if (listed[position]) {
        list[kept++] = position;
      }
    }
    count = kept;
  }

  void update(SparseVector changed) {
    for (int k = 0; k < changed.count; k++) {
      update(changed.places[k]);
    }
    state.work += 3L * changed.count;
  }

  private void update(int position) {
    double excess = state.excess(position);
    double merit = excess == 0 ? 0 : excess * excess / state.weights[state.basis[position]];
    merits[position] = merit;
    if (merit >= threshold && !listed[position]) {
      listed[position] = true;
      list[count++] = position;
    }
  }

  /** Returns the best row's position, or -1 if all are feasible. */
  int choose() {
    int best = best();
    if (best < 0 && threshold > Double.MIN_VALUE) {
      rebuild();
      best = best();
    }
    return best;
  }

  private int best() {
    int best = -1;
    double bestMerit = 0;
    int kept = 0;
    for (int k = 0; k < count; k++) {
      int position = list[k];
      double merit = merits[position];
      if (merit < threshold) {
        listed[position] = false;
        continue;
      }
      list[kept++] = position;
      if (merit > bestMerit) {
        best = position;
        bestMerit = merit;
      }
    }
    state.work += count;
    count = kept;
    return best;
  }
}
