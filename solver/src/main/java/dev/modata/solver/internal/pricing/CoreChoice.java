package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.pricing.DualBound.CheapestRows;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The rows of a core.
 *
 * @param costToLeave every solution outside the core exceeds the dual bound by at least this, which
 *     is infinite if the core leaves nothing out
 */
record CoreChoice(List<RowSelection> selections, double costToLeave) {
  /** A pool's tied rows that the LP takes in full stay open, unless there are more than this. */
  private static final int MOST_OPEN_TIES = 1_000;

  /**
   * One block may fill this many of the blocks' equal shares of a core, if its rows are cheapest.
   */
  private static final long MOST_SHARES = 8;

  static CoreChoice everything(BlockModel whole) {
    List<RowSelection> selections = new ArrayList<>();
    for (Block block : whole.blocks) {
      selections.add(new RowSelection(block.allRows()));
    }
    return new CoreChoice(selections, Double.POSITIVE_INFINITY);
  }

  /** Keeps to the LP's solution, and so says nothing of the rest. */
  static CoreChoice support(List<WorkingSet> sets) {
    List<RowSelection> selections = new ArrayList<>();
    for (WorkingSet set : sets) {
      selections.add(new RowSelection(set.rowsPartlyTaken(), set.rowsAtCap()));
    }
    return new CoreChoice(selections, 0);
  }

  /**
   * Opens about so many of the cheapest rows that cost at most the gap, and the LP's own rows. The
   * cheapest may be all alike, so a sample of those that cost at most the slack comes too.
   */
  static CoreChoice cheapest(
      DualBound bound, List<WorkingSet> sets, int size, double gap, double slack) {
    int share = size / sets.size() + 1;
    int limit = (int) Math.min(size, MOST_SHARES * share);
    CheapestRows[] windows = new CheapestRows[sets.size()];
    int fetched = 0;
    for (int block = 0; block < windows.length; block++) {
      windows[block] = bound.window(block, limit + 1);
      fetched += windows[block].rows().length;
    }
    double threshold = fetched <= size ? Double.POSITIVE_INFINITY : cost(windows, fetched, size);

    List<RowSelection> selections = new ArrayList<>();
    double costToLeave = Double.POSITIVE_INFINITY;
    for (int block = 0; block < windows.length; block++) {
      double[] costs = windows[block].costs();
      int count = 0;
      while (count < Math.min(limit, costs.length)
          && costs[count] <= gap
          && (costs[count] < threshold || (costs[count] == threshold && count < share))) {
        count++;
      }
      if (count < costs.length) {
        costToLeave = Math.min(costToLeave, costs[count]);
      }
      int[] rows = windows[block].rows();
      IntArrayList open = new IntArrayList(rows, 0, count);
      if (count < costs.length && costs[count] <= slack) {
        open.addElements(count, bound.affordableSample(block, share / 2, slack, rows[0]));
      }
      selections.add(select(bound, block, sets.get(block), open));
    }
    return new CoreChoice(selections, costToLeave);
  }

  private static double cost(CheapestRows[] windows, int fetched, int rank) {
    double[] costs = new double[fetched];
    int filled = 0;
    for (CheapestRows window : windows) {
      System.arraycopy(window.costs(), 0, costs, filled, window.costs().length);
      filled += window.costs().length;
    }
    Arrays.sort(costs);
    return costs[rank];
  }

  /** A pool's closed rows go the way of their score; a tie is free to follow the LP. */
  private static RowSelection select(
      DualBound bound, int block, WorkingSet set, IntArrayList open) {
    open.addElements(open.size(), set.rowsPartlyTaken());
    IntArrayList atCap = new IntArrayList(bound.negativeRows(block));
    IntArrayList ties = new IntArrayList();
    for (int row : set.rowsAtCap()) {
      if (bound.isTie(block, row)) {
        ties.add(row);
      } else if (Arrays.binarySearch(bound.negativeRows(block), row) < 0) {
        open.add(row);
      }
    }
    (ties.size() <= MOST_OPEN_TIES ? open : atCap).addAll(ties);
    BitSet seen = new BitSet();
    return new RowSelection(unseen(open, seen), unseen(atCap, seen));
  }

  private static int[] unseen(IntArrayList rows, BitSet seen) {
    IntArrayList unseen = new IntArrayList();
    for (int i = 0; i < rows.size(); i++) {
      if (!seen.get(rows.getInt(i))) {
        seen.set(rows.getInt(i));
        unseen.add(rows.getInt(i));
      }
    }
    return unseen.toIntArray();
  }

  /** Counts the rows that are open or taken in full. */
  long rowsKept() {
    long count = 0;
    for (RowSelection selection : selections) {
      count += selection.open().length + selection.atCap().length;
    }
    return count;
  }
}
