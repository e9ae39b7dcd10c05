package dev.modata.solver.internal.pricing;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;

/**
 * The rows of a block that are columns of the LP, and how much of each it last took. A pool of
 * which very much is taken also has a <em>base</em>: rows outside the LP that count as at their
 * cap.
 */
final class WorkingSet {
  private static final double TOLERANCE = 1e-7;

  final Block block;
  final IntArrayList rows = new IntArrayList();

  /** By position in {@link #rows}; shorter if rows have come since. */
  double[] values = new double[0];

  /** How many of the table's rows each row of the LP stands for. */
  final double weight;

  final long[] baseTotals;
  private final BitSet members = new BitSet();
  private final BitSet base = new BitSet();

  WorkingSet(Block block, double weight) {
    this.block = block;
    this.weight = weight;
    baseTotals = new long[block.variables().length];
  }

  boolean contains(int row) {
    return members.get(row);
  }

  boolean isInBase(int row) {
    return base.get(row);
  }

  /** Returns the first row of the base from this one on, or -1. */
  int nextInBase(int row) {
    return base.nextSetBit(row);
  }

  /** Must come before any row is added. */
  void setBase(int[] taken) {
    for (int row : taken) {
      base.set(row);
    }
    System.arraycopy(block.totalsAtCap(taken), 0, baseTotals, 0, baseTotals.length);
  }

  /** Adds those that are new, and tells whether there were any. */
  boolean addAll(int[] candidates) {
    int before = rows.size();
    for (int row : candidates) {
      add(row);
    }
    return rows.size() > before;
  }

  void add(int row) {
    if (members.get(row)) {
      return;
    }

    members.set(row);
    rows.add(row);
    for (int term = 0; base.get(row) && term < baseTotals.length; term++) {
      baseTotals[term] -= block.cap(row) * block.cell(term, row);
    }
    base.clear(row);
  }

  int countTaken() {
    int count = 0;
    for (double value : values) {
      count += value > TOLERANCE ? 1 : 0;
    }
    return count;
  }

  boolean isIntegral() {
    for (double value : values) {
      if (Math.abs(value - Math.rint(value)) > TOLERANCE) {
        return false;
      }
    }
    return true;
  }

  /** No row is closed at its cap where that would open a gate. */
  private boolean isAtCap(int position) {
    return block.isPool()
        && !block.hasGates()
        && values[position] >= (double) block.cap(rows.getInt(position)) - TOLERANCE;
  }

  /** Returns the rows of a pool that are taken in full, the base included. */
  int[] rowsAtCap() {
    IntArrayList found = new IntArrayList();
    for (int position = 0; position < values.length; position++) {
      if (isAtCap(position)) {
        found.add(rows.getInt(position));
      }
    }
    for (int row = nextInBase(0); row >= 0; row = nextInBase(row + 1)) {
      found.add(row);
    }
    return found.toIntArray();
  }

  /** Returns the other rows of which any is taken. */
  int[] rowsPartlyTaken() {
    IntArrayList found = new IntArrayList();
    for (int position = 0; position < values.length; position++) {
      if (values[position] > TOLERANCE && !isAtCap(position)) {
        found.add(rows.getInt(position));
      }
    }
    return found.toIntArray();
  }
}
