package dev.modata.solver.internal.mixed.cuts;

import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.WholeMultiples;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Sums of a few rows for rounding. From each row, it adds the row that cancels the real column
 * which is furthest from its bounds, since such a column is what keeps a cut from biting.
 */
final class RowPaths {
  private static final int LONGEST = 6;

  /** A path through longer rows gives dense cuts, and takes long to try. */
  private static final int MOST_TERMS = 1000;

  private final NodeLp lp;
  private final NearestBounds nearest;
  private final MirCutter cutter;

  /** By real column that is off its bounds, the rows that may cancel it. */
  private final @Nullable IntArrayList[] rowsOf;

  private final double[] slacks;
  private final IntArrayList path = new IntArrayList(LONGEST);
  private final double[] multiples = new double[LONGEST];
  private final double[] whole = new double[LONGEST];
  private final double[] coefficients;
  private final IntArrayList touched = new IntArrayList();
  private final SplittableRandom random;
  private long work;

  RowPaths(NodeLp lp, NearestBounds nearest, MirCutter cutter, SplittableRandom random) {
    this.lp = lp;
    this.nearest = nearest;
    this.cutter = cutter;
    this.random = random;
    coefficients = new double[lp.point.length];
    rowsOf = new IntArrayList[coefficients.length];
    slacks = new double[lp.rows().size()];
    for (int i = 0; i < slacks.length; i++) {
      MixedRow row = lp.rows().get(i);
      double activity = lp.simplex().activity(i);
      slacks[i] = Math.min(lp.high(i) - activity, activity - lp.low(i)) / lp.simplex().unit(~i);
      for (int k = 0; k < row.columns.length && isUsable(i); k++) {
        if (isLoose(row.columns[k])) {
          IntArrayList rows = rowsOf[row.columns[k]];
          rowsOf[row.columns[k]] = rows = rows == null ? new IntArrayList(2) : rows;
          rows.add(i);
        }
      }
    }
  }

  private boolean isUsable(int row) {
    MixedRow given = lp.rows().get(row);
    return !given.isCut && given.guard == Literals.TRUE && given.columns.length <= MOST_TERMS;
  }

  private boolean isLoose(int column) {
    return !lp.box.isInteger[column] && nearest.distance(column) > NodeLp.INTEGRAL;
  }

  long work() {
    return work;
  }

  /** Offers the cuts of the path that starts at a row. */
  void cutFrom(int start, CutChoice cuts) {
    // A row of two terms is a dependent bound, which the cutter uses as such.
    if (!isUsable(start) || (lp.rows().get(start).columns.length <= 2 && !startsPath(start))) {
      return;
    }
    path.clear();
    append(start, 1);
    do {
      System.arraycopy(multiples, 0, whole, 0, path.size());
      WholeMultiples.scale(whole, path.size());
      boolean found = cuts.offer(cutter.cut(path.elements(), whole, path.size(), 1));
      if (cuts.offer(cutter.cut(path.elements(), whole, path.size(), -1)) || found) {
        break;
      }
    } while (path.size() < LONGEST && touched.size() < MOST_TERMS && extend());
    for (int k = 0; k < touched.size(); k++) {
      coefficients[touched.getInt(k)] = 0;
    }
    touched.clear();
  }

  /** Tells whether a row is tight, and more than a dependent bound. */
  boolean isBalance(int row) {
    return isUsable(row) && slacks[row] < NodeLp.INTEGRAL && !isDependentBound(row);
  }

  private boolean startsPath(int row) {
    return lp.low(row) == lp.high(row)
        || Arrays.stream(lp.rows().get(row).columns)
            .anyMatch(j -> lp.box.isInteger[j] && !lp.box.isOpenBinary(j));
  }

  private void append(int row, double times) {
    MixedRow given = lp.rows().get(row);
    for (int k = 0; k < given.columns.length; k++) {
      int column = given.columns[k];
      if (isLoose(column)) {
        if (coefficients[column] == 0) {
          touched.add(column);
        }
        coefficients[column] += times * given.entries[k];
      }
    }
    work += 4L * given.columns.length;
    multiples[path.size()] = times;
    path.add(row);
  }

  private boolean extend() {
    int bestColumn = -1;
    int bestRow = -1;
    double furthest = 0;
    for (int k = 0; k < touched.size(); k++) {
      int column = touched.getInt(k);
      double distance = coefficients[column] == 0 ? 0 : nearest.distance(column);
      int row = distance > furthest ? tightestRow(column, path) : -1;
      if (row >= 0) {
        furthest = distance;
        bestColumn = column;
        bestRow = row;
      }
    }
    if (bestRow < 0) {
      return false;
    }
    append(bestRow, -coefficients[bestColumn] / lp.rows().get(bestRow).entryOf(bestColumn));
    coefficients[bestColumn] = 0;
    return true;
  }

  /** Ties are broken by chance, so that later rounds try other paths. */
  int tightestRow(int column, IntArrayList taken) {
    IntArrayList rows = rowsOf[column];
    int best = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; rows != null && k < rows.size(); k++) {
      int row = rows.getInt(k);
      double slack = slacks[row] + NodeLp.INTEGRAL * random.nextDouble();
      if (slack < least && !taken.contains(row) && !isDependentBound(row)) {
        best = row;
        least = slack;
      }
      work += 10;
    }
    return best;
  }

  private boolean isDependentBound(int row) {
    int[] columns = lp.rows().get(row).columns;
    return columns.length == 2
        && lp.low(row) < lp.high(row)
        && (lp.box.isOpenBinary(columns[0]) || lp.box.isOpenBinary(columns[1]));
  }
}
