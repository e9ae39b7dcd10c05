package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import java.util.Arrays;

/**
 * Minimises a node's cost in doubles, from the last node's point. Each row's sum is tied to a
 * bounded variable by a price and a penalty (the method of multipliers), which leaves only bounds.
 * Those are met by Newton steps on the variables that are free of them. It only advises.
 */
final class NodeProgram {
  /** A round gains this factor in the rows' errors, and the matrix loses it in condition. */
  private static final double PENALTY = 1e4;

  /** Each variable is held this weakly to where it was, which makes the matrix definite. */
  private static final double ANCHOR = 1e-7;

  /** Steps and errors that are worth less than this share of the cost's terms are not taken. */
  private static final double NEGLIGIBLE = 1e-17;

  /** The core's values, and then the rows' sums. */
  final double[] point;

  final double[] prices;

  /** The prices' last change. Where it does not shrink, it shows that the rows cannot hold. */
  final double[] drift;

  private final NodeCost cost;
  private final MixedBox box;
  private final int size;
  private final double[][] matrix;
  private final double[] weights;
  private final double[] penalties;
  private final double[] lows;
  private final double[] highs;
  private final double[] linear;
  private final double[] gradient;

  /** By member: what it adds to the diagonal, and its part in the pooled square. */
  private final double[] extra;

  private final double[] shared;
  private final int[] free;
  private final boolean[] isFree;
  private final double[][] factor;
  private final double[] direction;
  private int freeCount;
  private double scale;

  NodeProgram(NodeCost cost, MixedBox box) {
    this.cost = cost;
    this.box = box;
    size = cost.size + cost.rows.size();
    point = new double[size];
    prices = new double[cost.rows.size()];
    drift = new double[prices.length];
    penalties = new double[prices.length];
    matrix = new double[size][size];
    weights = new double[size];
    lows = new double[size];
    highs = new double[size];
    linear = new double[size];
    gradient = new double[size];
    extra = new double[size];
    shared = new double[size];
    free = new int[size];
    isFree = new boolean[size];
    factor = new double[size][size];
    direction = new double[size];
    weigh();
    for (int j = 0; j < cost.size; j++) {
      for (int k = 0; k < cost.size; k++) {
        matrix[j][k] = 2 * cost.matrix[j][k];
      }
    }
    for (int i = 0; i < prices.length; i++) {
      penalize(i);
    }
    for (int j = 0; j < size; j++) {
      matrix[j][j] += ANCHOR * weights[j];
    }
  }

  /** A variable with no square gets the weight at which it moves a row as dearly as the others. */
  private void weigh() {
    Arrays.setAll(weights, j -> j < cost.size ? cost.weight(j) : 0);
    double typical = Arrays.stream(weights).filter(weight -> weight > 0).average().orElse(1);
    for (int i = 0; i < prices.length; i++) {
      double ease = ease(i);
      for (int k = 0; k < cost.places[i].length && ease > 0; k++) {
        int j = cost.places[i][k];
        weights[j] = weights[j] > 0 ? weights[j] : Math.pow(cost.rows.get(i).entries[k], 2) / ease;
      }
    }
    Arrays.setAll(weights, j -> weights[j] > 0 ? weights[j] : typical);
  }

  /** Returns how cheaply a row's sum moves. */
  private double ease(int row) {
    double ease = 0;
    for (int k = 0; k < cost.places[row].length; k++) {
      double weight = weights[cost.places[row][k]];
      ease =
          weight > 0 ? Math.max(ease, Math.pow(cost.rows.get(row).entries[k], 2) / weight) : ease;
    }
    return ease;
  }

  private void penalize(int row) {
    int sum = cost.size + row;
    int[] places = cost.places[row];
    double[] entries = cost.rows.get(row).entries;
    weights[sum] = 1 / ease(row);
    penalties[row] = PENALTY * weights[sum];
    matrix[sum][sum] = penalties[row];
    for (int k = 0; k < places.length; k++) {
      matrix[sum][places[k]] = -penalties[row] * entries[k];
      matrix[places[k]][sum] = matrix[sum][places[k]];
      for (int other = 0; other < places.length; other++) {
        matrix[places[k]][places[other]] += penalties[row] * entries[k] * entries[other];
      }
    }
  }

  /** Takes the bounds of a new node. */
  void enter() {
    for (int j = 0; j < size; j++) {
      MixedRow row = j < cost.size ? null : cost.rows.get(j - cost.size);
      boolean idle = row != null && !box.holds(row.guard);
      lows[j] = row == null ? box.lows[cost.core[j]] : idle ? Double.NEGATIVE_INFINITY : row.low;
      highs[j] = row == null ? box.highs[cost.core[j]] : idle ? Double.POSITIVE_INFINITY : row.high;
      point[j] = Math.max(lows[j], Math.min(highs[j], Double.isFinite(point[j]) ? point[j] : 0));
    }
    cost.pool(point);
    refactor();
  }

  /** Forgets prices that a node with no solution has driven up. */
  void resetPrices() {
    Arrays.fill(prices, 0);
  }

  private void refactor() {
    freeCount = 0;
    double share = Math.sqrt(2.0 / cost.slots);
    for (int j = 0; j < size; j++) {
      extra[j] = j >= cost.size || cost.pooled[j] ? 0 : 2 * cost.diagonal[j];
      shared[j] = j < cost.size && cost.pooled[j] ? share * cost.roots[j] : 0;
      isFree[j] = false;
      if (lows[j] < point[j] && point[j] < highs[j]) {
        release(j);
      }
    }
  }

  private void release(int member) {
    double[] row = factor[freeCount];
    free[freeCount] = member;
    for (int k = 0; k <= freeCount; k++) {
      row[k] = matrix[member][free[k]] + shared[member] * shared[free[k]];
    }
    row[freeCount] += extra[member];
    if (!Cholesky.finishRow(factor, freeCount)) {
      row[freeCount] = Math.sqrt(ANCHOR * weights[member]);
    }
    isFree[member] = true;
    freeCount++;
  }

  /** Minimises once, and moves the prices. Tells whether another round could change anything. */
  boolean round() {
    for (int j = 0; j < size; j++) {
      linear[j] =
          (j < cost.size ? cost.slopes[j] : prices[j - cost.size]) - ANCHOR * weights[j] * point[j];
    }
    for (int i = 0; i < prices.length; i++) {
      for (int k = 0; k < cost.places[i].length; k++) {
        linear[cost.places[i][k]] -= prices[i] * cost.rows.get(i).entries[k];
      }
    }
    updateGradient();
    for (int steps = 0; steps < 2 * size; steps++) {
      descend();
      updateGradient();
      int steepest = steepest();
      if (steepest < 0) {
        break;
      }
      release(steepest);
    }
    double error = 0;
    for (int i = 0; i < prices.length; i++) {
      double excess = -point[cost.size + i];
      for (int k = 0; k < cost.places[i].length; k++) {
        excess += cost.rows.get(i).entries[k] * point[cost.places[i][k]];
      }
      drift[i] = -penalties[i] * excess;
      prices[i] = isFree[cost.size + i] || !Double.isFinite(drift[i]) ? 0 : prices[i] + drift[i];
      error += weights[cost.size + i] * excess * excess;
    }
    boolean repooled = cost.pool(point);
    if (repooled) {
      refactor();
    }
    return repooled || error > NEGLIGIBLE * scale;
  }

  private void updateGradient() {
    double pooled = Cholesky.dot(shared, point, size);
    for (int j = 0; j < size; j++) {
      gradient[j] = linear[j] + extra[j] * point[j] + shared[j] * pooled;
    }
    scale = Double.MIN_NORMAL;
    for (int k = 0; k < size; k++) {
      double value = point[k];
      if (value != 0) {
        double[] row = matrix[k];
        for (int j = 0; j < size; j++) {
          gradient[j] += value * row[j];
        }
        scale += weights[k] * value * value;
      }
    }
  }

  /** Goes to the least point of the free members, and holds each at a bound that it meets. */
  private void descend() {
    while (true) {
      for (int k = 0; k < freeCount; k++) {
        direction[k] = -gradient[free[k]];
      }
      Cholesky.solve(factor, freeCount, direction);
      double length = 1;
      int blocked = -1;
      for (int k = 0; k < freeCount; k++) {
        double room = (direction[k] > 0 ? highs[free[k]] : lows[free[k]]) - point[free[k]];
        if (Math.abs(room) < length * Math.abs(direction[k])) {
          length = room / direction[k];
          blocked = k;
        }
      }
      for (int k = 0; k < freeCount; k++) {
        int j = free[k];
        double moved =
            k != blocked ? point[j] + length * direction[k] : direction[k] > 0 ? highs[j] : lows[j];
        point[j] = Math.max(lows[j], Math.min(highs[j], moved));
        gradient[j] *= 1 - length;
      }
      if (blocked < 0) {
        return;
      }
      isFree[free[blocked]] = false;
      Cholesky.remove(factor, freeCount--, blocked);
      System.arraycopy(free, blocked + 1, free, blocked, freeCount - blocked);
    }
  }

  /** Returns the held member that gains most from leaving its bound, or -1. */
  private int steepest() {
    int best = -1;
    double most = NEGLIGIBLE * scale;
    for (int j = 0; j < size; j++) {
      double gain = gradient[j] * gradient[j] / weights[j];
      if (gain > most
          && !isFree[j]
          && (gradient[j] < 0 ? point[j] < highs[j] : point[j] > lows[j])) {
        most = gain;
        best = j;
      }
    }
    return best;
  }
}
