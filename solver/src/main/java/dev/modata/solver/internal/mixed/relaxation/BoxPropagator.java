package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Tightens a box by rows and by the cutoff. It need not reach a fixpoint: a real's bound moves only
 * by a good part of its range, and a run has a budget, so bounds cannot creep.
 */
public final class BoxPropagator {
  /** The share of a real's range that a new bound must take off. */
  private static final double LEAST_GAIN = 0.02;

  /** A real's bound with more bits than this is loosened to so many, and a step beyond. */
  private static final int SHORT_BITS = 24;

  /** A real's bound that is further out than this says nothing of use. */
  private static final double USEFUL = 1e12;

  /** One run visits each side about so many times at most. */
  private static final int VISITS_PER_SIDE = 8;

  private final MixedBox box;
  private final Cutoff cutoff;

  /** The rows, and last the cost. Side {@code 2i} is row i's upper one. */
  private final MixedRow[] rows;

  /** By view, the sides that it can make tighter. */
  private final int[] starts;

  private final int[] watchers;
  private final int[] queue;
  private final boolean[] queued;
  private int head;
  private int count;
  private int seen;
  private long work;

  public BoxPropagator(MixedBox box, List<MixedRow> given, MixedRow cost, Cutoff cutoff) {
    this.box = box;
    this.cutoff = cutoff;
    rows = given.toArray(new MixedRow[given.size() + 1]);
    rows[given.size()] = cost;
    queue = new int[2 * rows.length];
    queued = new boolean[queue.length];
    IntArrayList pairs = new IntArrayList();
    for (int side = 0; side < queue.length; side++) {
      MixedRow row = rows[side >> 1];
      if (side == costSide() || Double.isFinite(limit(side))) {
        for (int k = 0; k < row.columns.length; k++) {
          pairs.add(MixedBox.view(row.columns[k], (row.entries[k] > 0) == ((side & 1) == 1)));
          pairs.add(side);
        }
        pairs.add(MixedBox.view(Literals.variable(row.guard), !Literals.isPositive(row.guard)));
        pairs.add(side);
        enqueue(side);
      }
    }
    starts = new int[2 * box.columnCount() + 1];
    watchers = new int[pairs.size() / 2];
    for (int i = 0; i < pairs.size(); i += 2) {
      starts[pairs.getInt(i)]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    for (int i = 0; i < pairs.size(); i += 2) {
      watchers[--starts[pairs.getInt(i)]] = pairs.getInt(i + 1);
    }
    seen = box.mark();
    work = 4L * pairs.size();
  }

  public long work() {
    return work;
  }

  private int costSide() {
    return queue.length - 2;
  }

  private double limit(int side) {
    MixedRow row = rows[side >> 1];
    return side == costSide() ? cutoff.above() : (side & 1) == 0 ? row.high : -row.low;
  }

  /** Has the next run look at the cutoff, which may have fallen. */
  public void noteCutoff() {
    enqueue(costSide());
  }

  private void enqueue(int side) {
    if (!queued[side]) {
      queued[side] = true;
      int at = head + count++;
      queue[at < queue.length ? at : at - queue.length] = side;
    }
  }

  private int dequeue() {
    int side = queue[head];
    head = head + 1 == queue.length ? 0 : head + 1;
    count--;
    queued[side] = false;
    return side;
  }

  public void undo(int mark) {
    box.undo(mark);
    seen = Math.min(seen, mark);
  }

  /** Returns false if no sought solution is in the box. */
  public boolean propagate() {
    boolean possible = true;
    for (long visits = (long) VISITS_PER_SIDE * queue.length; possible && visits > 0; visits--) {
      for (; seen < box.mark(); seen++) {
        int view = box.viewAt(seen);
        for (int k = starts[view]; k < starts[view + 1]; k++) {
          enqueue(watchers[k]);
        }
        work += 2 + starts[view + 1] - starts[view];
      }
      if (count == 0) {
        return true;
      }
      possible = visit(dequeue());
    }
    while (count > 0) {
      dequeue();
    }
    return possible;
  }

  private boolean visit(int side) {
    MixedRow row = rows[side >> 1];
    double limit = limit(side);
    if (limit == Double.POSITIVE_INFINITY || box.holds(Literals.not(row.guard))) {
      return true;
    }
    double sign = (side & 1) == 0 ? 1 : -1;
    if (!mayTighten(row, sign, limit)) {
      return true;
    }
    double slack = limit;
    int open = -1;
    for (int k = 0; k < row.columns.length; k++) {
      double entry = sign * row.entries[k];
      double start = entry > 0 ? box.lows[row.columns[k]] : box.highs[row.columns[k]];
      if (Double.isInfinite(start)) {
        open = k;
      } else if (start != 0) {
        slack = Directed.addUp(slack, Directed.timesUp(-entry, start));
        if (row.isRounded) {
          slack = Directed.addUp(slack, 2 * MixedRow.ROUNDING * Math.abs(entry * start));
        }
      }
    }
    work += 6L * row.columns.length;
    if (open < 0 && slack < 0) {
      return box.require(Literals.not(row.guard));
    }
    if (!box.holds(row.guard)) {
      return true;
    }
    int end = open < 0 ? row.columns.length : open + 1;
    for (int k = Math.max(0, open); k < end; k++) {
      if (!push(row.columns[k], sign * row.entries[k], slack, row.isRounded)) {
        return false;
      }
    }
    return true;
  }

  /** A quick look in plain doubles. If it says yes, at most one term is open below. */
  private boolean mayTighten(MixedRow row, double sign, double limit) {
    double least = 0;
    double widest = 0;
    boolean open = false;
    work += 10 + 2L * row.columns.length;
    for (int k = 0; k < row.columns.length; k++) {
      double entry = sign * row.entries[k];
      double low = entry * box.lows[row.columns[k]];
      double high = entry * box.highs[row.columns[k]];
      double term = entry > 0 ? low : high;
      if (term != Double.NEGATIVE_INFINITY) {
        least += term;
        double range = Math.abs(high - low);
        widest = range > widest ? range : widest;
      } else if (open) {
        return false;
      } else {
        open = true;
      }
    }
    return open || least + widest > limit;
  }

  /** The slack counts from the term's least value, or from zero if it has none. */
  private boolean push(int column, double entry, double slack, boolean rounded) {
    double size = Math.abs(entry);
    double range = box.highs[column] - box.lows[column];
    if (size * range <= slack) {
      return true;
    }
    boolean upper = entry > 0;
    double start = upper ? box.lows[column] : -box.highs[column];
    double reach = Directed.divideUp(slack, size);
    if (rounded) {
      reach = Directed.addUp(reach, 2 * MixedRow.ROUNDING * Math.abs(reach));
    }
    double most = Double.isInfinite(start) ? reach : Directed.addUp(start, reach);
    if (box.isInteger[column]) {
      most = Math.floor(most);
      if (!(Math.abs(most) < MixedBox.WIDEST)) {
        return true;
      }
    } else {
      most = shortened(most);
      double old = upper ? box.highs[column] : -box.lows[column];
      double worthwhile = LEAST_GAIN * (Double.isInfinite(range) ? 1 + Math.abs(most) : range);
      if (!(Math.abs(most) < USEFUL) || old - most <= worthwhile) {
        return true;
      }
    }
    return box.tighten(MixedBox.view(column, upper), upper ? most + 0.0 : 0.0 - most);
  }

  /**
   * A bound that was rounded is loosened visibly. Then the simplex leans on the row that implies
   * it, and not on the bound, which could prove nothing exactly.
   */
  private static double shortened(double most) {
    int exponent = Math.max(-SHORT_BITS, Math.getExponent(most) - SHORT_BITS);
    double steps = Math.scalb(most, -exponent);
    return steps == Math.rint(steps) ? most : Math.scalb(Math.ceil(steps) + 1, exponent);
  }
}
