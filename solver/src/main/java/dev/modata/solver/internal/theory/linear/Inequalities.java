package dev.modata.solver.internal.theory.linear;

import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Trail;
import java.util.Arrays;

/**
 * Guarded inequalities {@code sum of weight * view <= limit} with positive weights, in flat arrays.
 * A term's span is its weight times its root range; the terms of widest span come first.
 */
public final class Inequalities {
  private final Trail trail;

  int count;
  int[] starts = new int[9];
  int[] guards = new int[8];
  long[] limits = new long[8];

  int[] views = new int[16];
  long[] weights = new long[16];
  int[] owners = new int[16];

  /** At least the span of this term and of each later one in its inequality. */
  long[] spans = new long[16];

  private long[] scratch = new long[16];

  public Inequalities(Trail trail) {
    this.trail = trail;
  }

  int size(int row) {
    return starts[row + 1] - starts[row];
  }

  /** Adds one side of a row, and returns its number. */
  public int add(NarrowRow row, boolean upper) {
    int size = row.size();
    int start = starts[count];
    reserve(start + size, size);
    for (int i = 0; i < size; i++) {
      float span = (float) span(row.view(i), Math.abs(row.coefficients()[i]));
      scratch[i] = (long) -Float.floatToRawIntBits(span) << 32 | i;
    }
    Arrays.sort(scratch, 0, size);
    for (int i = 0; i < size; i++) {
      int index = (int) scratch[i];
      views[start + i] = row.view(index) ^ (upper ? 0 : 1);
      weights[start + i] = Math.abs(row.coefficients()[index]);
      owners[start + i] = count;
    }
    guards[count] = row.guard();
    limits[count] = upper ? row.high() : -row.low();
    starts[count + 1] = start + size;
    refreshSpans(count, start + size);
    return count++;
  }

  /** Keeps only the first inequalities. */
  public void truncate(int kept) {
    count = kept;
  }

  private void reserve(int terms, int size) {
    if (count == guards.length) {
      starts = Arrays.copyOf(starts, 2 * count + 1);
      guards = Arrays.copyOf(guards, 2 * count);
      limits = Arrays.copyOf(limits, 2 * count);
    }
    if (terms > views.length) {
      int capacity = Math.max(terms, 2 * views.length);
      views = Arrays.copyOf(views, capacity);
      weights = Arrays.copyOf(weights, capacity);
      owners = Arrays.copyOf(owners, capacity);
      spans = Arrays.copyOf(spans, capacity);
    }
    if (size > scratch.length) {
      scratch = new long[2 * size];
    }
  }

  private long span(int view, long weight) {
    return -weight * (trail.rootBound(view) + trail.rootBound(view ^ 1));
  }

  /** Measures again the spans of the terms before {@code end}. */
  void refreshSpans(int row, int end) {
    long widest = end < starts[row + 1] ? spans[end] : 0;
    for (int term = end - 1; term >= starts[row]; term--) {
      widest = Math.max(widest, span(views[term], weights[term]));
      spans[term] = widest;
    }
  }

  /** Returns how far the least sum was below the limit before a position of the trail. */
  long slackBefore(int row, int position) {
    long slack = limits[row];
    for (int term = starts[row]; term < starts[row + 1]; term++) {
      slack -= weights[term] * trail.boundBefore(views[term], position);
    }
    return slack;
  }

  /**
   * Adds bounds from before a position under which the sum exceeds the limit, given that {@code
   * assumedView} (or -1 for none) reaches {@code assumed}. What the sum has to spare is spent on
   * dropping the lightest bounds, and then on weakening the rest.
   */
  public void explainExcess(int row, int assumedView, long assumed, int position, Reason into) {
    int start = starts[row];
    int size = size(row);
    long spare = -limits[row] - 1;
    for (int i = 0; i < size; i++) {
      int view = views[start + i];
      scratch[i] = view == assumedView ? assumed : trail.boundBefore(view, position);
      spare += weights[start + i] * scratch[i];
    }
    for (int i = size - 1; i >= 0; i--) {
      int view = views[start + i];
      long gain = weights[start + i] * (scratch[i] - trail.rootBound(view));
      if (view != assumedView && gain <= spare) {
        spare -= gain;
        scratch[i] = trail.rootBound(view);
      }
    }
    for (int i = 0; i < size; i++) {
      int view = views[start + i];
      if (view != assumedView && scratch[i] > trail.rootBound(view)) {
        long weight = weights[start + i];
        long steps = spare < weight ? 0 : spare / weight;
        spare -= steps * weight;
        into.add(view, scratch[i] - steps);
      }
    }
  }
}
