package dev.modata.solver.internal.lp;

/**
 * Chooses the variable to enter in the dual method. The step passes each breakpoint whose variable
 * can flip to its other bound without curing the leaving row; among the breakpoints that end it,
 * within the dual tolerance, it takes the largest pivot (Harris).
 */
final class LongStepRatioTest {
  private static final double SMALLEST_PIVOT = 1e-9;

  /** A shorter step is better than a pivot this much smaller than its own. */
  private static final double POOR_PIVOT = 1e-3;

  /** Most steps end within so many groups; a longer one is found by selection. */
  private static final int GROUPS_BEFORE_SELECTING = 3;

  private static final int FEW = 16;

  private int[] variables = new int[0];
  private double[] ratios = new double[0];
  private double[] pivots = new double[0];

  /** How much of the row's infeasibility each variable's flip would cure. */
  private double[] cures = new double[0];

  private int[] order = new int[0];
  private int count;
  private int flips;
  private double slope;

  /**
   * Returns the variable to enter, or -1 if not even all flips cure the row.
   *
   * @param direction 1 if the leaving variable is above its bounds, and -1 if below
   */
  int choose(BasicSolution state, double direction, double infeasibility) {
    collect(state, direction);
    flips = 0;
    slope = infeasibility - BasicSolution.PRIMAL_TOLERANCE;
    int fallback = -1;
    int fallbackFlips = 0;
    for (int group = 0; flips < count; group++) {
      if (group == GROUPS_BEFORE_SELECTING) {
        skipAhead();
      }
      state.work += 2L * (count - flips);
      double limit = harrisLimit();
      int end = flips;
      int best = order[flips];
      double cured = 0;
      for (int i = flips; i < count; i++) {
        int candidate = order[i];
        if (ratios[candidate] <= limit) {
          best = end == flips || pivots[candidate] > pivots[best] ? candidate : best;
          cured += cures[candidate];
          order[i] = order[end];
          order[end++] = candidate;
        }
      }
      boolean poor = fallback >= 0 && pivots[best] < POOR_PIVOT * Math.min(1, pivots[fallback]);
      if (cured >= slope || end == flips) {
        flips = poor ? fallbackFlips : flips;
        return variables[poor ? fallback : best];
      }
      if (!poor) {
        fallback = best;
        fallbackFlips = flips;
      }
      slope -= cured;
      flips = end;
    }
    return -1;
  }

  private void collect(BasicSolution state, double direction) {
    SparseVector row = state.pivotRow;
    if (variables.length < row.count) {
      variables = new int[2 * row.count];
      ratios = new double[variables.length];
      pivots = new double[variables.length];
      cures = new double[variables.length];
      order = new int[variables.length];
    }
    count = 0;
    for (int k = 0; k < row.count; k++) {
      int variable = row.places[k];
      double effect = direction * row.values[variable];
      double value = state.values[variable];
      double room = effect > 0 ? state.highs[variable] - value : value - state.lows[variable];
      double pivot = Math.abs(effect);
      if (room > 0 && pivot > SMALLEST_PIVOT) {
        variables[count] = variable;
        ratios[count] = state.reducedCosts[variable] / effect;
        pivots[count] = pivot;
        cures[count] = pivot * room;
        order[count] = count;
        count++;
      }
    }
    state.work += 4L * row.count;
  }

  private double harrisLimit() {
    double limit = Double.POSITIVE_INFINITY;
    for (int i = flips; i < count; i++) {
      int candidate = order[i];
      if (ratios[candidate] < limit) {
        double relaxed = ratios[candidate] + BasicSolution.DUAL_TOLERANCE / 2 / pivots[candidate];
        limit = relaxed < limit ? relaxed : limit;
      }
    }
    return limit > 0 ? limit : 0;
  }

  /** Passes most of a long step in linear time, by weighted selection. */
  private void skipAhead() {
    int end = count;
    while (end - flips > FEW) {
      double split = ratios[order[(flips + end) >>> 1]];
      int below = flips;
      int above = end;
      double curedBelow = 0;
      double curedEqual = 0;
      for (int i = flips; i < above; ) {
        int candidate = order[i];
        if (ratios[candidate] > split) {
          order[i] = order[--above];
          order[above] = candidate;
        } else if (ratios[candidate] < split) {
          curedBelow += cures[candidate];
          order[i++] = order[below];
          order[below++] = candidate;
        } else {
          curedEqual += cures[candidate];
          i++;
        }
      }
      if (curedBelow >= slope) {
        end = below;
      } else if (curedBelow + curedEqual < slope && above < count) {
        slope -= curedBelow + curedEqual;
        flips = above;
      } else {
        slope -= curedBelow;
        flips = below;
        return;
      }
    }
  }

  int flips() {
    return flips;
  }

  int flipped(int index) {
    return variables[order[index]];
  }
}
