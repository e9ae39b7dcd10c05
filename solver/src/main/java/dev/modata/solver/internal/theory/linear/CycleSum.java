package dev.modata.solver.internal.theory.linear;

import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import it.unimi.dsi.fastutil.ints.Int2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Cuts short a bound that creeps round a cycle of rows, as in {@code x < y < x}.
 *
 * <p>It follows the pushes back from a view to its own previous push, and adds up their rows so
 * that each linking variable cancels. Any positive combination of rows holds where their guards do,
 * and may be divided and rounded down, so the sum is sound whichever rows were found. It is then
 * propagated once. On overflow nothing is deduced.
 */
final class CycleSum {
  private final Trail trail;
  private final Inequalities rows;
  private final int source;
  private final IntArrayList entries = new IntArrayList();

  /** The sum so far: coefficients by variable, its limit, and the facts it rests on. */
  private final Int2LongLinkedOpenHashMap sum = new Int2LongLinkedOpenHashMap();

  private final Reason premises = new Reason();
  private long limit;
  private long work;

  CycleSum(Trail trail, Inequalities rows, int source) {
    this.trail = trail;
    this.rows = rows;
    this.source = source;
  }

  long work() {
    return work;
  }

  /** Looks for a cycle through the view among the entries from {@code start}; false on conflict. */
  boolean propagate(int view, int start) {
    if (!trace(view, start)) {
      return true;
    }
    try {
      // Treating fixed variables as constants rounds better, but makes for a narrower reason.
      int size = trail.size();
      return addUp(false) && (trail.size() > size || addUp(true));
    } catch (ArithmeticException overflow) {
      return true;
    }
  }

  private boolean trace(int view, int start) {
    int entry = trail.entryBefore(view, trail.size());
    while (entry >= start && trail.sourceAt(entry) == source && (trail.tagAt(entry) & 1) == 0) {
      entries.add(entry);
      int row = trail.tagAt(entry) >> 1;
      int cause = -1;
      for (int term = rows.starts[row]; term < rows.starts[row + 1]; term++) {
        if (rows.views[term] != (trail.viewAt(entry) ^ 1)) {
          cause = Math.max(cause, trail.entryBefore(rows.views[term], entry));
        }
      }
      work += rows.size(row);
      if (cause >= 0 && trail.viewAt(cause) == view) {
        return true;
      }
      entry = cause;
    }
    return false;
  }

  private boolean addUp(boolean foldFixed) {
    sum.clear();
    premises.clear();
    limit = 0;
    for (int i = 0; i < entries.size(); i++) {
      int entry = entries.getInt(i);
      int row = trail.tagAt(entry) >> 1;
      int link = trail.viewAt(entry);
      long held = i == 0 ? 1 : signed(link, sum.get(Views.variable(link)));
      if (held > 0) {
        long weight = i == 0 ? 1 : weightOf(row, link ^ 1);
        long common = NarrowRow.gcd(held, weight);
        scale(weight / common, 1);
        addRow(row, held / common, foldFixed);
        divide();
      }
    }
    return push();
  }

  private static long signed(int view, long value) {
    return (view & 1) == 0 ? value : Math.negateExact(value);
  }

  private long weightOf(int row, int view) {
    int term = rows.starts[row];
    while (rows.views[term] != view) {
      term++;
    }
    return rows.weights[term];
  }

  private void addRow(int row, long times, boolean foldFixed) {
    premises.literal(rows.guards[row]);
    limit = Math.addExact(limit, Math.multiplyExact(times, rows.limits[row]));
    for (int term = rows.starts[row]; term < rows.starts[row + 1]; term++) {
      int view = rows.views[term];
      int variable = Views.variable(view);
      long weight = Math.multiplyExact(times, rows.weights[term]);
      if (foldFixed && trail.isFixed(variable)) {
        premises.add(view, trail.bound(view));
        limit = Math.subtractExact(limit, Math.multiplyExact(weight, trail.bound(view)));
      } else {
        long total = Math.addExact(sum.get(variable), signed(view, weight));
        if (Math.absExact(total) == 0) {
          sum.remove(variable);
        } else {
          sum.put(variable, total);
        }
      }
    }
    work += rows.size(row);
  }

  private void divide() {
    long divisor = 0;
    for (var values = sum.values().iterator(); divisor != 1 && values.hasNext(); ) {
      divisor = NarrowRow.gcd(divisor, values.nextLong());
    }
    scale(1, Math.max(1, divisor));
  }

  private void scale(long times, long divisor) {
    if (times != divisor) {
      for (int variable : sum.keySet().toIntArray()) {
        sum.put(variable, Math.multiplyExact(sum.get(variable), times) / divisor);
      }
      limit = Math.floorDiv(Math.multiplyExact(limit, times), divisor);
      work += sum.size();
    }
  }

  private boolean push() {
    int[] views = sum.keySet().toIntArray();
    long[] weights = new long[views.length];
    long slack = limit;
    for (int i = 0; i < views.length; i++) {
      long coefficient = sum.get(views[i]);
      views[i] = coefficient > 0 ? Views.plus(views[i]) : Views.minus(views[i]);
      weights[i] = Math.absExact(coefficient);
      slack = Math.subtractExact(slack, Math.multiplyExact(weights[i], trail.bound(views[i])));
    }
    if (slack < 0) {
      return trail.fail(reasonWithout(views, -1));
    }
    for (int i = 0; i < views.length; i++) {
      long low = trail.bound(views[i]);
      if (slack / weights[i] < -trail.bound(views[i] ^ 1) - low) {
        trail.push(views[i] ^ 1, -low - slack / weights[i], reasonWithout(views, i));
        work += views.length + premises.size();
      }
    }
    return true;
  }

  private Reason reasonWithout(int[] views, int skipped) {
    Reason reason = trail.reason().addAll(premises);
    for (int i = 0; i < views.length; i++) {
      if (i != skipped) {
        reason.add(views[i], trail.bound(views[i]));
      }
    }
    return reason;
  }
}
