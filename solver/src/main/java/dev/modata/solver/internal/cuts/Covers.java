package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lifted cover cuts from one knapsack row (Gu, Nemhauser and Savelsbergh).
 *
 * <p>With the items that the LP takes whole held in and the rest held out, not all of a cover fit.
 * The held items are then freed one by one, each with the best coefficient that keeps the
 * inequality valid, which a table of the least weight for each left-hand value gives exactly.
 * Variables with more than two values stay at their lightest bound.
 */
final class Covers {
  private static final double WHOLE = 1 - 1e-6;
  private static final double NOTHING = 1e-6;
  private static final int LARGEST_VALUE = 400;
  private static final long UNREACHABLE = Long.MAX_VALUE / 2;

  private final Trail trail;
  private final Columns columns;
  private final RowSum sum;

  /** The items, fullest first. */
  private int[] views = new int[0];

  private long[] weights = new long[0];
  private double[] values = new double[0];
  private int count;
  private long capacity;

  /** The least weight with which the freed items' coefficients add up to at least each value. */
  private final long[] leastWeight = new long[LARGEST_VALUE + 1];

  private int top;
  private int limit;
  private long work;

  Covers(Trail trail, Columns columns, RowSum sum) {
    this.trail = trail;
    this.columns = columns;
    this.sum = sum;
  }

  long work() {
    return work;
  }

  /** Returns a valid inequality from one side of a row, or null. It may not be violated. */
  @Nullable NarrowRow cut(NarrowRow row, boolean upper) {
    readItems(row, upper);
    int whole = 0;
    while (whole < count && values[whole] > WHOLE && weights[whole] <= capacity) {
      capacity -= weights[whole++];
    }
    int end = whole;
    long excess = -capacity;
    for (; end < count && excess <= 0 && values[end] > NOTHING; end++) {
      excess += weights[end];
    }
    if (excess <= 0 || capacity < 0 || end - whole > LARGEST_VALUE / 2) {
      return null;
    }
    boolean[] inCover = startCover(whole, end, excess);
    for (int i = whole; i < count && values[i] > NOTHING; i++) {
      if (!inCover[i] && weights[i] <= capacity) {
        inCover[i] = true;
        liftUp(i);
      }
    }
    for (int i = whole - 1; i >= 0; i--) {
      if (!liftDown(i)) {
        return null;
      }
    }
    for (int i = whole; i < count; i++) {
      if (!inCover[i]) {
        liftUp(i);
      }
    }
    sum.limit += limit;
    return sum.toRow();
  }

  private void readItems(NarrowRow row, boolean upper) {
    if (views.length < row.size()) {
      views = new int[2 * row.size()];
      weights = new long[views.length];
      values = new double[views.length];
    }
    long[] order = new long[row.size()];
    capacity = upper ? row.high() - row.least(trail) : row.greatest(trail) - row.low();
    count = 0;
    for (int i = 0; i < row.size(); i++) {
      int view = row.view(i) ^ (upper ? 0 : 1);
      if (trail.rootBound(view) + trail.rootBound(view ^ 1) == -1) {
        float value = (float) Math.max(0, columns.above(view, trail.rootBound(view)));
        order[count++] = (long) -Float.floatToRawIntBits(value) << 32 | i;
      }
    }
    Arrays.sort(order, 0, count);
    for (int k = 0; k < count; k++) {
      int i = (int) order[k];
      views[k] = row.view(i) ^ (upper ? 0 : 1);
      weights[k] = Math.abs(row.coefficients()[i]);
      values[k] = columns.above(views[k], trail.rootBound(views[k]));
    }
    work += 20L * row.size();
  }

  /** Makes the cover minimal, emptiest items out first, and writes its inequality. */
  private boolean[] startCover(int start, int end, long excess) {
    boolean[] inCover = new boolean[count];
    long left = excess;
    sum.clear();
    top = 0;
    limit = -1;
    for (int i = end - 1; i >= start; i--) {
      if (weights[i] < left) {
        left -= weights[i];
      } else {
        inCover[i] = true;
        limit++;
        free(i, 1);
      }
    }
    return inCover;
  }

  private void liftUp(int item) {
    free(item, weights[item] > capacity ? limit : limit - most(capacity - weights[item]));
  }

  private boolean liftDown(int item) {
    capacity += weights[item];
    int coefficient = Math.max(0, most(capacity) - limit);
    limit += coefficient;
    free(item, coefficient);
    return top < LARGEST_VALUE;
  }

  /** Returns the greatest left-hand value within a weight. */
  private int most(long weight) {
    int value = top;
    while (leastWeight[value] > weight) {
      value--;
    }
    return value;
  }

  /** The table may end at its largest value, as the limit stays below that. */
  private void free(int item, int coefficient) {
    if (coefficient == 0) {
      return;
    }
    sum.addShifted(views[item], trail.rootBound(views[item]), coefficient);
    int newTop = Math.min(LARGEST_VALUE, top + coefficient);
    Arrays.fill(leastWeight, top + 1, newTop + 1, UNREACHABLE);
    top = newTop;
    for (int value = top; value > 0; value--) {
      long taken = leastWeight[Math.max(0, value - coefficient)] + weights[item];
      leastWeight[value] = Math.min(leastWeight[value], taken);
    }
    work += top;
  }
}
