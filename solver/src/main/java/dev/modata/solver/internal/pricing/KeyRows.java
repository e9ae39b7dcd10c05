package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * All-different in the LP: of the memberships' rows that have some value as their key, at most one
 * is taken, and none if the value is taken already. Such a row joins the LP once it is violated.
 */
final class KeyRows {
  private static final double TOLERANCE = 1e-6;

  /** One variable of an all-different constraint, whose values the constraint's keys share. */
  private record KeyColumn(int term, long[] taken, Map<Long, KeyHolders> values) {}

  private static final class KeyHolders {
    final int room;

    /** For each row that has the value: its column, its block, and its place in the table. */
    final IntArrayList holders = new IntArrayList();

    int lpRow = -1;

    KeyHolders(int room) {
      this.room = room;
    }
  }

  private final BlockModel whole;
  private final Simplex simplex;
  private final List<List<KeyColumn>> keysByBlock = new ArrayList<>();
  private final List<KeyHolders> values = new ArrayList<>();

  KeyRows(BlockModel whole, Simplex simplex) {
    this.whole = whole;
    this.simplex = simplex;
    for (int block = 0; block < whole.blocks.size(); block++) {
      keysByBlock.add(new ArrayList<>());
    }
    for (Constraint constraint : whole.rest.constraints()) {
      if (constraint instanceof AllDifferent different) {
        addKeys(different);
      }
    }
  }

  /** Takes one variable from each block, so that no row has a value twice. */
  private void addKeys(AllDifferent different) {
    Map<Long, KeyHolders> shared = new HashMap<>();
    boolean[] seen = new boolean[whole.blocks.size()];
    for (int variable : different.variables()) {
      if (whole.isWitness(variable) && !seen[whole.blockOf(variable)]) {
        seen[whole.blockOf(variable)] = true;
        keysByBlock
            .get(whole.blockOf(variable))
            .add(new KeyColumn(whole.termOf(variable), different.taken(), shared));
      }
    }
  }

  /** Notes that a block's row is about to become this column, and lists the LP rows it is in. */
  void join(int column, int block, int row, IntArrayList lpRows) {
    for (KeyColumn key : keysByBlock.get(block)) {
      long cell = whole.blocks.get(block).cell(key.term, row);
      KeyHolders value = key.values.get(cell);
      if (value == null) {
        value = new KeyHolders(Arrays.binarySearch(key.taken, cell) < 0 ? 1 : 0);
        key.values.put(cell, value);
        values.add(value);
      }
      value.holders.add(column);
      value.holders.add(block);
      value.holders.add(row);
      if (value.lpRow >= 0) {
        lpRows.add(value.lpRow);
      }
    }
  }

  /** Adds the rows that the LP's solution breaks, and tells whether there were any. */
  boolean addViolated() {
    List<KeyHolders> violated = new ArrayList<>();
    for (KeyHolders value : values) {
      double sum = 0;
      for (int i = 0; value.lpRow < 0 && i < value.holders.size(); i += 3) {
        sum += simplex.value(value.holders.getInt(i));
      }
      if (sum > value.room + TOLERANCE) {
        violated.add(value);
      }
    }
    for (KeyHolders value : violated) {
      int[] columns = new int[value.holders.size() / 3];
      double[] ones = new double[columns.length];
      for (int i = 0; i < columns.length; i++) {
        columns[i] = value.holders.getInt(3 * i);
        ones[i] = 1;
      }
      value.lpRow = simplex.addRow(Double.NEGATIVE_INFINITY, value.room, columns, ones);
    }
    return !violated.isEmpty();
  }

  /** Completes the relaxation's duals with the key rows' multipliers, found among all the LP's. */
  DualPrices prices(boolean isRay, double[] duals, double[] multipliers) {
    List<Map<Integer, Double>> penalties = new ArrayList<>();
    for (int block = 0; block < keysByBlock.size(); block++) {
      penalties.add(new HashMap<>());
    }
    double[] keyPrices = new double[multipliers.length];
    int count = 0;
    for (KeyHolders value : values) {
      double price = value.lpRow < 0 ? 0 : -multipliers[value.lpRow];
      if (price > 0) {
        keyPrices[count++] = price * value.room;
        for (int i = 0; i < value.holders.size(); i += 3) {
          Map<Integer, Double> ofBlock = penalties.get(value.holders.getInt(i + 1));
          int row = value.holders.getInt(i + 2);
          Double earlier = ofBlock.get(row);
          ofBlock.put(row, earlier == null ? price : Math.nextDown(earlier + price));
        }
      }
    }
    return new DualPrices(isRay, duals, Arrays.copyOf(keyPrices, count), penalties, List.of());
  }
}
