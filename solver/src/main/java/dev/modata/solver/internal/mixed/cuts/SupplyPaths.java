package dev.modata.solver.internal.mixed.cuts;

import dev.modata.solver.internal.mixed.cuts.VariableBounds.Dependent;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.SafeInequality;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Cuts from a chain of balances, such as a stock carried from week to week (the path inequalities
 * of Van Roy and Wolsey). They do not depend on how loosely a set-up bounds its quantity.
 *
 * <p>With each column measured from a bound, the sum of the first i rows says that some terms, the
 * supplies, cover a demand D(i). A supply with a switch is zero unless that is on. If the first
 * switch that is on belongs to a supply that joins at row i, the supplies without one have covered
 * every earlier demand. So a switch need only count for what remains of the last demand.
 */
final class SupplyPaths {
  private static final int LONGEST = 30;
  private static final int MOST_TERMS = 300;

  /** A cut must fall short of its demand by this share. */
  private static final double LEAST_SHORTFALL = 1e-4;

  private final NodeLp lp;
  private final MixedBox box;
  private final VariableBounds known;
  private final RowPaths paths;
  private final MirCutter cutter;
  private final SafeInequality sum;
  private final IntArrayList path = new IntArrayList();
  private final IntArrayList supplies = new IntArrayList();

  // By column: a supply's greatest weight so far, and the greatest demand before it joined.
  private final double[] weights;
  private final double[] coveredBefore;

  // By column: the view that it is measured from, and its switch's view, or -1.
  private final int[] views;
  private final int[] switches;

  private double demand;
  private int leak;
  private long work;

  SupplyPaths(
      NodeLp lp, VariableBounds known, RowPaths paths, MirCutter cutter, SafeInequality scratch) {
    this.lp = lp;
    this.known = known;
    this.paths = paths;
    this.cutter = cutter;
    box = lp.box;
    sum = scratch;
    weights = new double[box.columnCount()];
    coveredBefore = new double[weights.length];
    views = new int[weights.length];
    switches = new int[weights.length];
    for (int j = 0; j < weights.length; j++) {
      chooseBound(j);
    }
  }

  long work() {
    return work;
  }

  /** Takes the bound that a switch shuts the column to, unless the column is at its other one. */
  private void chooseBound(int column) {
    int low = MixedBox.view(column, false);
    views[column] = distance(low ^ 1) < distance(low) ? low ^ 1 : low;
    switches[column] = box.isInteger[column] ? views[column] : -1;
    for (int view = low; view <= low + 1 && !box.isInteger[column]; view++) {
      for (Dependent each = known.first(view ^ 1);
          each != null && distance(view ^ 1) > NodeLp.INTEGRAL;
          each = each.next()) {
        int candidate = each.switchTo(box.bound(view));
        if (candidate >= 0
            && box.isOpenBinary(each.binary())
            && (switches[column] < 0 || distance(candidate) < distance(switches[column]))) {
          views[column] = view;
          switches[column] = candidate;
        }
      }
    }
  }

  private double distance(int view) {
    return Math.abs(lp.point[view >> 1] - box.bound(view));
  }

  /** Offers the first cut on each of the two paths that start at a row. */
  void cutFrom(int start, CutChoice cuts) {
    for (int sign = -1; sign <= 1 && paths.isBalance(start); sign += 2) {
      sum.clear();
      path.clear();
      demand = 0;
      boolean going = add(start, sign);
      while (going && !isViolated()) {
        int row = leak < 0 || path.size() == LONGEST ? -1 : paths.tightestRow(leak, path);
        going = row >= 0 && add(row, -sum.estimate(leak) / lp.rows().get(row).entryOf(leak));
      }
      if (going) {
        cuts.offer(cut());
      }
      for (int k = 0; k < supplies.size(); k++) {
        weights[supplies.getInt(k)] = 0;
      }
      supplies.clear();
    }
  }

  /** Adds a row to the sum, and finds its supplies and the real that draws most from them. */
  private boolean add(int row, double times) {
    double side = times > 0 ? lp.high(row) : lp.low(row);
    if (!Double.isFinite(side) || sum.size() + lp.rows().get(row).columns.length > MOST_TERMS) {
      return false;
    }
    path.add(row);
    sum.addTerms(lp.rows().get(row), times);
    sum.addToLimit(times, side);
    double atBounds = 0;
    double greatestLeak = NodeLp.INTEGRAL;
    leak = -1;
    for (int k = 0; k < sum.size(); k++) {
      int column = sum.column(k);
      double entry = sum.settle(column);
      if (entry != 0) {
        atBounds = Directed.addDown(atBounds, Directed.timesDown(entry, box.bound(views[column])));
        double weight = (views[column] & 1) == 1 ? entry : -entry;
        if (weight > 0 && !box.isFixed(column)) {
          noteSupply(column, weight);
        } else if (!box.isInteger[column] && -weight * distance(views[column]) > greatestLeak) {
          greatestLeak = -weight * distance(views[column]);
          leak = column;
        }
      }
    }
    work += 20L * sum.size();
    double needed = Directed.addDown(atBounds, -sum.limit());
    demand = Double.isFinite(needed) ? Math.max(demand, needed) : demand;
    return Double.isFinite(needed) && demand > 0;
  }

  private void noteSupply(int column, double weight) {
    if (weights[column] == 0) {
      supplies.add(column);
      coveredBefore[column] = demand;
    }
    weights[column] = Math.max(weights[column], weight);
  }

  private double remaining(int column) {
    return Directed.addUp(demand, -coveredBefore[column]);
  }

  private boolean countsBySwitch(int column) {
    return switches[column] >= 0
        && remaining(column) * distance(switches[column])
            < weights[column] * distance(views[column]) + NodeLp.INTEGRAL
        && (!box.isInteger[column] || remaining(column) < weights[column]);
  }

  private boolean isViolated() {
    double covered = 0;
    for (int k = 0; k < supplies.size(); k++) {
      int column = supplies.getInt(k);
      covered +=
          countsBySwitch(column)
              ? remaining(column) * distance(switches[column])
              : weights[column] * distance(views[column]);
    }
    return covered < (1 - LEAST_SHORTFALL) * demand;
  }

  private @Nullable MixedRow cut() {
    sum.clear();
    sum.addToLimit(-1, demand);
    for (int k = 0; k < supplies.size(); k++) {
      int column = supplies.getInt(k);
      boolean bySwitch = countsBySwitch(column);
      int view = bySwitch ? switches[column] : views[column];
      double entry = (bySwitch ? remaining(column) : weights[column]) * ((view & 1) == 1 ? 1 : -1);
      sum.add(view >> 1, entry, 1);
      sum.addToLimit(entry, box.bound(view));
    }
    return cutter.tidy();
  }
}
