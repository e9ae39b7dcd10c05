package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rounds the integers of a point that its rows leave room for, and moves nothing else. Where
 * integers only switch between segments that the LP already fills in order, that is a best
 * solution.
 */
final class FreeRounding {
  private static final int DOWN = 1;
  private static final int UP = 2;

  private FreeRounding() {}

  /**
   * Returns the point with the undecided columns rounded, or null if one has room on neither side.
   * Each is judged alone, so the result is only a proposal.
   */
  static double @Nullable [] of(double[] given, IntArrayList undecided, List<MixedRow> rows) {
    double[] point = given.clone();
    int[] blocked = new int[point.length];
    for (MixedRow row : rows) {
      if (row.guard != Literals.TRUE) {
        return null;
      }
      double sum = row.sumAt(point);
      for (int k = 0; k < row.columns.length && !row.isCut; k++) {
        double value = point[row.columns[k]];
        blocked[row.columns[k]] |=
            (breaks(row, sum + row.entries[k] * (Math.floor(value) - value)) ? DOWN : 0)
                | (breaks(row, sum + row.entries[k] * (Math.ceil(value) - value)) ? UP : 0);
      }
    }
    for (int k = 0; k < undecided.size(); k++) {
      int column = undecided.getInt(k);
      if (blocked[column] == (DOWN | UP)) {
        return null;
      }
      point[column] =
          blocked[column] == DOWN ? Math.ceil(point[column]) : Math.floor(point[column]);
    }
    return point;
  }

  private static boolean breaks(MixedRow row, double sum) {
    return Math.max(row.low - sum, sum - row.high) > NodeLp.INTEGRAL * (1 + Math.abs(sum));
  }
}
