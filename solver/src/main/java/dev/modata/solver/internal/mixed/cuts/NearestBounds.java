package dev.modata.solver.internal.mixed.cuts;

import dev.modata.solver.internal.mixed.cuts.VariableBounds.Dependent;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** For one point: the bounds, plain or dependent, that each real column is nearest to. */
final class NearestBounds {
  private final NodeLp lp;

  /** By view: the dependent bound if one is as tight as the plain one, and the distance. */
  private final @Nullable Dependent[] dependents;

  private final double[] distances;

  /** By column, the size of a unit in the scaled LP, in which distances and norms are measured. */
  final double[] units;

  NearestBounds(NodeLp lp, VariableBounds known) {
    this.lp = lp;
    dependents = new Dependent[2 * lp.point.length];
    distances = new double[dependents.length];
    units = new double[lp.point.length];
    Arrays.setAll(units, j -> lp.box.isInteger[j] ? 1 : lp.simplex().unit(j));
    for (int view = 0; view < distances.length; view++) {
      distances[view] = plainDistance(view);
      Dependent tightest = lp.box.isInteger[view >> 1] ? null : known.tightest(view, lp.point);
      double distance = tightest == null ? 0 : distance(view, tightest.at(lp.point));
      if (tightest != null && distance <= distances[view] + NodeLp.INTEGRAL) {
        dependents[view] = tightest;
        distances[view] = distance;
      }
    }
  }

  private double plainDistance(int view) {
    return distance(view, lp.box.bound(view));
  }

  private double distance(int view, double bound) {
    double room = (view & 1) == 1 ? bound - lp.point[view >> 1] : lp.point[view >> 1] - bound;
    return Math.max(0, room) / units[view >> 1];
  }

  /** Returns how far a column is from every bound. */
  double distance(int column) {
    return Math.min(distances[2 * column], distances[2 * column + 1]);
  }

  /** Returns the view to measure a column from. At a tie, its term should drop out of the cut. */
  int view(int column, double coefficient) {
    double lead = distances[2 * column] - distances[2 * column + 1];
    boolean upper = Math.abs(lead) > NodeLp.INTEGRAL ? lead > 0 : coefficient < 0;
    return MixedBox.view(column, upper);
  }

  /** Returns the dependent bound to measure from, unless the plain one is as near and as good. */
  @Nullable Dependent dependent(int view, double coefficient) {
    boolean dropsOut = (coefficient < 0) == ((view & 1) == 1);
    return dropsOut || plainDistance(view) > distances[view] + NodeLp.INTEGRAL
        ? dependents[view]
        : null;
  }
}
