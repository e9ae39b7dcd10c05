package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.ValueSet;

/**
 * Numbers without gaps the values that some variables may take, so that counting values is
 * subtraction. Like bounds, ranks belong to a view: that of {@code -v} is minus that of {@code v}.
 */
final class Ranks {
  private final ValueSet set;
  private final long[] values;
  private final boolean complement;

  private Ranks(ValueSet set, boolean complement) {
    this.set = set;
    this.values = set.values();
    this.complement = complement;
  }

  static Ranks of(ValueSet allowed) {
    return new Ranks(allowed, false);
  }

  static Ranks ofAllBut(ValueSet taken) {
    return new Ranks(taken, true);
  }

  boolean isOfTable() {
    return !complement;
  }

  /** Returns the rank of the view's least allowed value from the bound up. */
  long rank(int view, long bound) {
    return (view & 1) == 0 ? countBelow(bound) : 1 - countBelow(1 - bound);
  }

  /** Returns the view's value of that rank, which is beyond every bound if there is none. */
  long value(int view, long rank) {
    return (view & 1) == 0 ? valueAt(rank) : -valueAt(-rank);
  }

  /** Adds the weakest fact that gives the view at least this rank. */
  void addAtLeast(int view, long rank, Reason into) {
    into.add(view, value(view, rank - 1) + 1);
  }

  private long countBelow(long value) {
    return complement ? value - set.countBelow(value) : set.countBelow(value);
  }

  private long valueAt(long rank) {
    if (!complement) {
      return rank < 0 ? -Box.FAR : rank >= values.length ? Box.FAR : values[(int) rank];
    }
    // The answer is the rank plus the number of taken values below it.
    int skipped = 0;
    for (int end = values.length; skipped < end; ) {
      int middle = (skipped + end) >>> 1;
      if (values[middle] - middle <= rank) {
        skipped = middle + 1;
      } else {
        end = middle;
      }
    }
    return rank + skipped;
  }
}
