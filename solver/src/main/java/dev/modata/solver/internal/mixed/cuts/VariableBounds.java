package dev.modata.solver.internal.mixed.cuts;

import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Bounds that depend on a 0/1 column, found by trying both of its values. They cover the rows that
 * say so outright, such as {@code made <= most * used}, and those that say so only together.
 */
public final class VariableBounds {
  /** A column with more would cost each cut more time than the choice among them is worth. */
  private static final int MOST_PER_BOUND = 16;

  /** A slope that is this small a share of the bound is no dependence worth a cut. */
  private static final double LEAST_SLOPE = 1e-4;

  /** {@code column <= base + slope * binary} for an upper bound, and at least that for a lower. */
  record Dependent(int binary, double base, double slope, @Nullable Dependent next, int count) {
    double at(double[] point) {
      return base + slope * point[binary];
    }

    /** Returns the view of the 0/1 column at whose bound this is the value, or -1. */
    int switchTo(double value) {
      boolean atOne =
          Directed.addUp(base, slope) == value && Directed.addDown(base, slope) == value;
      return base == value || atOne ? MixedBox.view(binary, atOne) : -1;
    }
  }

  private final MixedBox box;
  private final BoxPropagator propagator;
  private final @Nullable Dependent[] byView;

  /** By value of the probed column and by view, the bound that followed; NaN if it did not move. */
  private final double[][] followed = new double[2][];

  private final IntArrayList moved = new IntArrayList();

  public VariableBounds(MixedBox box, BoxPropagator propagator) {
    this.box = box;
    this.propagator = propagator;
    byView = new Dependent[2 * box.columnCount()];
    for (int value = 0; value < 2; value++) {
      followed[value] = new double[byView.length];
      Arrays.fill(followed[value], Double.NaN);
    }
  }

  @Nullable Dependent first(int view) {
    return byView[view];
  }

  /** At the root, tries both values of a column; false if neither is possible. */
  public boolean probe(int binary) {
    moved.clear();
    boolean canBeZero = follow(binary, 0);
    boolean canBeOne = follow(binary, 1);
    boolean possible = canBeZero ? canBeOne || box.fix(binary, 0) : canBeOne && box.fix(binary, 1);
    for (int k = 0; k < moved.size(); k++) {
      int view = moved.getInt(k);
      if (canBeZero && canBeOne && view >> 1 != binary) {
        possible &= learn(view, binary);
      }
      followed[0][view] = Double.NaN;
      followed[1][view] = Double.NaN;
    }
    return possible && propagator.propagate();
  }

  private boolean follow(int binary, int value) {
    int mark = box.mark();
    boolean possible = box.fix(binary, value) && propagator.propagate();
    for (int entry = mark; possible && entry < box.mark(); entry++) {
      int view = box.viewAt(entry);
      if (Double.isNaN(followed[0][view]) && Double.isNaN(followed[1][view])) {
        moved.add(view);
      }
      followed[value][view] = box.bound(view);
    }
    propagator.undo(mark);
    return possible;
  }

  private boolean learn(int view, int binary) {
    boolean upper = (view & 1) == 1;
    double atZero = Double.isNaN(followed[0][view]) ? box.bound(view) : followed[0][view];
    double atOne = Double.isNaN(followed[1][view]) ? box.bound(view) : followed[1][view];
    double slope = upper ? Directed.addUp(atOne, -atZero) : Directed.addDown(atOne, -atZero);
    Dependent first = byView[view];
    int count = first == null ? 0 : first.count();
    // A dependence that can shut the column altogether is the kind that cuts need most.
    boolean shuts =
        (upper ? Math.min(atZero, atOne) : Math.max(atZero, atOne)) == box.bound(view ^ 1);
    if (Double.isFinite(slope)
        && Math.abs(slope) > LEAST_SLOPE * Math.abs(atZero)
        && count < (shuts ? 2 * MOST_PER_BOUND : MOST_PER_BOUND)) {
      byView[view] = new Dependent(binary, atZero, slope, first, count + 1);
    }
    return box.tighten(view, upper ? Math.max(atZero, atOne) : Math.min(atZero, atOne));
  }

  /** Returns the dependent bound that is tightest at the point. */
  @Nullable Dependent tightest(int view, double[] point) {
    double sign = (view & 1) == 1 ? 1 : -1;
    Dependent best = null;
    double least = Double.POSITIVE_INFINITY;
    for (Dependent each = byView[view]; each != null; each = each.next()) {
      double bound = sign * each.at(point);
      if (!box.isFixed(each.binary())
          && (best == null
              || bound < least - NodeLp.INTEGRAL
              || (bound < least + NodeLp.INTEGRAL
                  && Math.abs(each.slope()) < Math.abs(best.slope())))) {
        best = each;
        least = bound;
      }
    }
    return best;
  }
}
