package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Run;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The relaxation over the rows of some working sets, which may grow between solves. The blocks'
 * variables are substituted away, so a block adds at most one row: a membership's "take one".
 */
final class RestrictedLp {
  /** The simplex needs a box. One that binds gives poor prices, but never a wrong bound. */
  private static final double REACH = 1e15;

  private static final int ITERATIONS_PER_POLL = 100;

  /** A solve takes a few pivots for each row, so one that takes this many has stalled. */
  private static final long ITERATIONS_PER_ROW = 50;

  private static final int LEAST_ITERATIONS = 1_000;

  /** Under a larger dual, scores could overflow. */
  private static final double GREATEST_DUAL = 1e100;

  private final LinearRelaxation relaxation;
  private final List<WorkingSet> sets;
  private final Run run;
  private final Simplex simplex = new Simplex();
  private final KeyRows keyRows;

  /** For each set, the column of each of its rows so far, and a membership's own row. */
  private final List<IntArrayList> columns = new ArrayList<>();

  private final int[] convexityRows;

  /** For each set, by grouping. */
  private final List<List<GateRows>> gates = new ArrayList<>();

  // The column being built.
  private final double[] entries;
  private final boolean[] listed;
  private final IntArrayList touched = new IntArrayList();

  RestrictedLp(BlockModel whole, LinearRelaxation relaxation, List<WorkingSet> sets, Run run) {
    this.relaxation = relaxation;
    this.sets = sets;
    this.run = run;
    keyRows = new KeyRows(whole, simplex);
    for (int row = 0; row < relaxation.rows.size(); row++) {
      simplex.addRow(0, 0, new int[0], new double[0]);
    }
    convexityRows = new int[sets.size()];
    for (int index = 0; index < sets.size(); index++) {
      columns.add(new IntArrayList());

      if (!sets.get(index).block.isPool()) {
        convexityRows[index] = simplex.addRow(1, 1, new int[0], new double[0]);
      }
    }
    entries = new double[simplex.rowCount()];
    listed = new boolean[entries.length];
    for (int variable = 0; variable < relaxation.costs.length; variable++) {
      if (whole.blockOf(variable) == BlockModel.NO_BLOCK
          && relaxation.rowsOf[variable].length > 0
          && !whole.isGate(variable)) {
        addVariable(whole.rest, variable);
      }
    }
    for (WorkingSet set : sets) {
      gates.add(
          set.block.groupings().stream()
              .map(
                  groups ->
                      new GateRows(
                          groups,
                          whole,
                          relaxation,
                          simplex,
                          gate -> addVariable(whole.rest, gate)))
              .toList());
    }
    if (relaxation.roomUnits.length > 0) {
      int[] rows = new int[relaxation.roomUnits.length];
      Arrays.setAll(rows, row -> row);
      simplex.addColumn(1, -LinearRelaxation.MOST_ROOM, 0, rows, relaxation.roomUnits);
    }
  }

  /** Counts the rows that keep a column under a gate. */
  int linkCount() {
    return gates.stream().flatMap(List::stream).mapToInt(GateRows::linkCount).sum();
  }

  private int addVariable(Model rest, int variable) {
    double low = LinearRelaxation.low(rest.low(variable));
    double high = LinearRelaxation.high(rest.high(variable));
    low = Math.max(low, Math.min(high, 0) - REACH);
    high = Math.min(high, Math.max(low, 0) + REACH);
    return simplex.addColumn(
        relaxation.costs[variable],
        low,
        high,
        relaxation.rowsOf[variable],
        relaxation.coefficientsOf[variable]);
  }

  /** Gives each set its values. Returns null if the run stops or the simplex fails. */
  @Nullable DualPrices solve() {
    for (int index = 0; index < sets.size(); index++) {
      while (columns.get(index).size() < sets.get(index).rows.size()) {
        addColumn(index, sets.get(index).rows.getInt(columns.get(index).size()));
      }
    }
    setSides();
    Simplex.Result result;
    do {
      result = iterate();
    } while (result == Simplex.Result.OPTIMAL && keyRows.addViolated());
    if (result == Simplex.Result.UNFINISHED) {
      return null;
    }
    for (int index = 0; index < sets.size(); index++) {
      double[] values = new double[columns.get(index).size()];
      for (int position = 0; position < values.length; position++) {
        values[position] = simplex.value(columns.get(index).getInt(position));
      }
      sets.get(index).values = values;
    }
    return prices(result == Simplex.Result.INFEASIBLE);
  }

  private Simplex.Result iterate() {
    long last = simplex.iterations() + LEAST_ITERATIONS + ITERATIONS_PER_ROW * simplex.rowCount();
    Simplex.Result result = Simplex.Result.UNFINISHED;
    while (result == Simplex.Result.UNFINISHED
        && simplex.iterations() < last
        && !run.shouldStop()) {
      result = simplex.solve(ITERATIONS_PER_POLL);
    }
    return result;
  }

  private void addColumn(int index, int row) {
    Block block = sets.get(index).block;
    double cost = 0;
    for (int term = 0; term < block.variables().length; term++) {
      int variable = block.variables()[term];
      double cell = (double) block.cell(term, row);
      cost += cell * relaxation.costs[variable];
      for (int i = 0; cell != 0 && i < relaxation.rowsOf[variable].length; i++) {
        addEntry(relaxation.rowsOf[variable][i], cell * relaxation.coefficientsOf[variable][i]);
      }
    }
    if (!block.isPool()) {
      addEntry(convexityRows[index], 1);
    }
    int count = touched.size();
    keyRows.join(simplex.columnCount(), index, row, touched);
    DoubleArrayList values = new DoubleArrayList();
    for (int i = 0; i < touched.size(); i++) {
      values.add(i < count ? entries[touched.getInt(i)] : 1);
    }
    for (int i = 0; i < count; i++) {
      entries[touched.getInt(i)] = 0;
      listed[touched.getInt(i)] = false;
    }
    gates.get(index).forEach(rows -> rows.join(row, touched, values));
    double cap = sets.get(index).weight * (double) block.cap(row);
    int column = simplex.addColumn(cost, 0, cap, touched.toIntArray(), values.toDoubleArray());
    touched.clear();
    columns.get(index).add(column);
    gates.get(index).forEach(rows -> rows.link(row, column, cap));
  }

  private void addEntry(int row, double entry) {
    entries[row] += entry;
    if (!listed[row]) {
      listed[row] = true;
      touched.add(row);
    }
  }

  /** Moves what the sets' bases take to the sides. */
  private void setSides() {
    double[] taken = new double[relaxation.rows.size()];
    for (WorkingSet set : sets) {
      for (int term = 0; term < set.baseTotals.length; term++) {
        int variable = set.block.variables()[term];
        for (int i = 0; i < relaxation.rowsOf[variable].length; i++) {
          taken[relaxation.rowsOf[variable][i]] +=
              (double) set.baseTotals[term] * relaxation.coefficientsOf[variable][i];
        }
      }
    }
    for (int row = 0; row < taken.length; row++) {
      Linear linear = relaxation.rows.get(row);
      simplex.setRowBounds(
          row,
          LinearRelaxation.low(linear.low()) - taken[row],
          LinearRelaxation.high(linear.high()) - taken[row]);
    }
  }

  private @Nullable DualPrices prices(boolean isRay) {
    double[] all = new double[simplex.rowCount()];
    for (int row = 0; row < all.length; row++) {
      all[row] = isRay ? simplex.ray(row) : simplex.dual(row);
      if (!(Math.abs(all[row]) < GREATEST_DUAL)) {
        return null;
      }
    }
    double[] duals = Arrays.copyOf(all, relaxation.rows.size());
    for (int row = 0; row < duals.length; row++) {
      Linear linear = relaxation.rows.get(row);
      double side =
          duals[row] > 0
              ? LinearRelaxation.low(linear.low())
              : LinearRelaxation.high(linear.high());
      duals[row] = Double.isInfinite(side) ? 0 : duals[row];
    }
    return keyRows
        .prices(isRay, duals, all)
        .withGates(
            gates.stream()
                .map(own -> own.stream().map(rows -> rows.prices(all)).toList())
                .toList());
  }
}
