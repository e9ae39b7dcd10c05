package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.RowGroups.GroupLimit;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;

/**
 * One grouping of a pool in the LP. A column brings the row that keeps it under its gate, and the
 * first of a group brings the group's limits.
 */
final class GateRows {
  /**
   * Multipliers of these rows, none of them negative.
   *
   * @param linked the pool's rows whose link to their gate has one
   * @param covers by group
   * @param limits by limit and group
   */
  record GatePrices(int[] linked, double[] links, double[] covers, double[][] limits) {
    static GatePrices none(RowGroups groups) {
      int count = groups.gates().length;
      return new GatePrices(
          new int[0], new double[0], new double[count], new double[groups.limits().size()][count]);
    }
  }

  private static final int ABSENT = -1;

  private final RowGroups groups;
  private final Simplex simplex;

  /** By group. A gate that nothing keeps from being 1 has no column. */
  private final int[] gateColumns;

  private final BitSet forced = new BitSet();
  private final int[] coverRows;
  private final int[][] limitRows;
  private final IntArrayList linked = new IntArrayList();
  private final IntArrayList linkRows = new IntArrayList();

  /** Adds the gates, by a function that makes a variable's column. */
  GateRows(
      RowGroups groups,
      BlockModel whole,
      LinearRelaxation relaxation,
      Simplex simplex,
      IntUnaryOperator newColumn) {
    this.groups = groups;
    this.simplex = simplex;
    gateColumns = new int[groups.gates().length];
    coverRows = new int[gateColumns.length];
    limitRows = new int[groups.limits().size()][gateColumns.length];
    Arrays.stream(limitRows).forEach(rows -> Arrays.fill(rows, ABSENT));
    for (int group = 0; group < gateColumns.length; group++) {
      int gate = groups.gates()[group];
      boolean matters =
          groups.covering()
              || relaxation.costs[gate] != 0
              || relaxation.rowsOf[gate].length > 0
              || whole.rest.narrowHigh(gate) == 0;
      for (GroupLimit limit : groups.limits()) {
        matters |= limit.most()[group] < 0;
      }
      forced.set(group, whole.rest.narrowLow(gate) > 0);
      gateColumns[group] = matters ? newColumn.applyAsInt(gate) : ABSENT;
      coverRows[group] =
          groups.covering() ? addRow(0, Double.POSITIVE_INFINITY, gateColumns[group], -1) : ABSENT;
    }
  }

  private int addRow(double low, double high, int column, double entry) {
    return simplex.addRow(low, high, new int[] {column}, new double[] {entry});
  }

  /** Lists the entries in these rows of a column that is about to be made for a row of the pool. */
  void join(int row, IntArrayList lpRows, DoubleArrayList entries) {
    int group = groups.groupOf()[row];
    if (group >= 0 && coverRows[group] != ABSENT) {
      lpRows.add(coverRows[group]);
      entries.add(1);
    }
    for (int j = 0; group >= 0 && j < limitRows.length; j++) {
      GroupLimit limit = groups.limits().get(j);
      double most = (double) limit.most()[group];
      if (limit.most()[group] != GroupLimit.NONE && limitRows[j][group] == ABSENT) {
        limitRows[j][group] =
            gateColumns[group] == ABSENT || most == 0
                ? simplex.addRow(Double.NEGATIVE_INFINITY, most, new int[0], new double[0])
                : addRow(Double.NEGATIVE_INFINITY, 0, gateColumns[group], -most);
      }
      if (limitRows[j][group] != ABSENT && limit.weight(row) != 0) {
        lpRows.add(limitRows[j][group]);
        entries.add((double) limit.weight(row));
      }
    }
  }

  /** Keeps the column that was made for a row of the pool under its gate. */
  void link(int row, int column, double cap) {
    int group = groups.groupOf()[row];
    if (group >= 0 && gateColumns[group] != ABSENT && !forced.get(group)) {
      linked.add(row);
      linkRows.add(
          simplex.addRow(
              Double.NEGATIVE_INFINITY,
              0,
              new int[] {column, gateColumns[group]},
              new double[] {1, -cap}));
    }
  }

  int linkCount() {
    return linked.size();
  }

  /** Finds the multipliers of these rows among all the LP's. */
  GatePrices prices(double[] all) {
    double[][] limits = new double[limitRows.length][];
    Arrays.setAll(limits, j -> among(all, limitRows[j], -1));
    return new GatePrices(
        linked.toIntArray(),
        among(all, linkRows.toIntArray(), -1),
        among(all, coverRows, 1),
        limits);
  }

  private static double[] among(double[] all, int[] rows, int sign) {
    double[] found = new double[rows.length];
    Arrays.setAll(found, i -> rows[i] == ABSENT ? 0 : Math.max(0, sign * all[rows[i]]));
    return found;
  }
}
