package dev.modata.solver.internal.lp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the variable to enter. The dual step passes each breakpoint whose variable can flip to
 * its other bound without curing the leaving row; among the breakpoints that end it, within the
 * dual tolerance, it takes the largest pivot (Harris).
 */
final class RatioTest {
  private static final double SMALLEST_PIVOT = 1e-9;
  private static final double POOR_PIVOT = 1e-5;
  private static final int GROUPS_BEFORE_SELECTING = 3;
  private static final int FEW = 16;

  private LpVariable[] variables = new LpVariable[0];
  private double[] ratios = new double[0];
  private double[] pivots = new double[0];

  /** How much of the row's infeasibility each variable's flip would cure. */
  private double[] cures = new double[0];

  private int[] order = new int[0];
  private int count;
  private int flips;
  private double slope;

  void start(int capacity) {
    if (variables.length < capacity) {
      variables = Arrays.copyOf(variables, 2 * capacity);
      ratios = new double[2 * capacity];
      pivots = new double[2 * capacity];
      cures = new double[2 * capacity];
      order = new int[2 * capacity];
    }
    count = 0;
  }

  /** Offers a nonbasic variable, whose rise by one cures {@code effect} of the infeasibility. */
  void offer(LpVariable variable, double effect) {
    double room = effect > 0 ? variable.high - variable.value : variable.value - variable.low;
    double pivot = Math.abs(effect);
    if (room > 0 && pivot > SMALLEST_PIVOT && !isHeldOutside(variable, effect, room)) {
      variables[count] = variable;
      ratios[count] = variable.reducedCost / effect;
      pivots[count] = pivot;
      cures[count] = pivot * room;
      order[count] = count;
      count++;
    }
  }

  /** Tells whether a slack already sits at the stand-in for the bound that it would move to. */
  private static boolean isHeldOutside(LpVariable variable, double effect, double room) {
    return room == Double.POSITIVE_INFINITY
        && variable.value != (effect > 0 ? variable.low : variable.high)
        && (effect > 0 ? -variable.reducedCost : variable.reducedCost) > 4 * Tableau.DUAL_TOLERANCE;
  }

  /** Returns null if not even all flips cure the row. */
  @Nullable LpVariable choose(double infeasibility) {
    flips = 0;
    slope = infeasibility - Tableau.PRIMAL_TOLERANCE;
    int fallback = -1;
    int fallbackFlips = 0;
    for (int group = 0; flips < count; group++) {
      if (group == GROUPS_BEFORE_SELECTING) {
        skipAhead();
      }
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
      if (cured >= slope || end == flips) {
        if (fallback >= 0 && pivots[best] < POOR_PIVOT * pivots[fallback]) {
          flips = fallbackFlips;
          return variables[fallback];
        }
        return variables[best];
      }
      if (pivots[best] > POOR_PIVOT) {
        fallback = best;
        fallbackFlips = flips;
      }
      slope -= cured;
      flips = end;
    }
    return null;
  }

  private double harrisLimit() {
    double limit = Double.POSITIVE_INFINITY;
    for (int i = flips; i < count; i++) {
      int candidate = order[i];
      if (ratios[candidate] < limit) {
        double relaxed = ratios[candidate] + Tableau.DUAL_TOLERANCE / pivots[candidate];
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

  LpVariable flipped(int index) {
    return variables[order[index]];
  }
}
