package dev.modata.solver.internal.search;

import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Parts of a solution that hang together, such as a few bins with their items, or a few people who
 * pay only each other. A region is a set of rows, grown along the variables that the solution uses.
 * Within it anything may be rearranged, while variables freed at random could hardly move.
 */
final class Regions {
  private static final int LEAST_TERMS = 3; // A shorter row only ties a variable to its switch.

  /** A row over more than one in so many variables would put them all in one part. */
  private static final int WIDEST_SHARE = 3;

  private final Model model;
  private final List<int[]> rows;
  private final IntArrayList[] rowsOf;

  Regions(Model model, List<NarrowRow> all) {
    this.model = model;
    rows =
        all.stream()
            .filter(
                row ->
                    row.size() >= LEAST_TERMS && WIDEST_SHARE * row.size() <= model.variableCount())
            .map(NarrowRow::variables)
            .toList();
    rowsOf = new IntArrayList[model.variableCount()];
    Arrays.setAll(rowsOf, unused -> new IntArrayList(0));
    for (int row = 0; row < rows.size(); row++) {
      for (int variable : rows.get(row)) {
        rowsOf[variable].add(row);
      }
    }
  }

  boolean isEmpty() {
    return rows.size() < LEAST_TERMS;
  }

  /** Tells whether a solution has the variable above its least value. */
  boolean isUsed(int variable, long[] solution) {
    return rowsOf[variable].size() > 1 && solution[variable] > model.narrowLow(variable);
  }

  /** Returns the variables that are in a row outside a region of about this share of the rows. */
  BitSet outside(long[] solution, double share, SplittableRandom random) {
    BitSet inside = new BitSet();
    IntArrayFIFOQueue reached = new IntArrayFIFOQueue();
    int wanted = (int) Math.ceil(share * rows.size());
    // A part that is begun is finished, unless it is far too large.
    for (int size = 0; size < (reached.isEmpty() ? wanted : 2 * wanted); ) {
      int row = reached.isEmpty() ? random.nextInt(rows.size()) : reached.dequeueInt();
      if (!inside.get(row)) {
        inside.set(row);
        size++;
        for (int variable : rows.get(row)) {
          for (int i = 0; isUsed(variable, solution) && i < rowsOf[variable].size(); i++) {
            reached.enqueue(rowsOf[variable].getInt(i));
          }
        }
      }
    }
    BitSet outside = new BitSet();
    for (int row = inside.nextClearBit(0); row < rows.size(); row = inside.nextClearBit(row + 1)) {
      Arrays.stream(rows.get(row)).forEach(outside::set);
    }
    return outside;
  }
}
