package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.RowQueries;
import dev.modata.solver.internal.table.Score;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A table whose rows are columns of the LP. A pool takes each row up to its cap, and a membership
 * takes exactly one row. Either way each of its variables is a sum over the rows taken.
 *
 * @param rows the table; a pool with rows that cannot be taken has its caps as one more column
 * @param variables one for each <em>term</em>: the table's columns and then, in a pool, the count.
 *     No other block has them.
 * @param box holds every row that can be taken
 * @param hull holds every row
 * @param size at least the number of rows in the box
 * @param mostTaken at least the number of rows taken, counting repeats
 * @param grouped the groups of a pool that has any
 */
record Block(
    Constraint source,
    Rows rows,
    int[] variables,
    Box box,
    Box hull,
    RowQueries queries,
    int size,
    long mostTaken,
    @Nullable GroupedRows grouped) {

  boolean isPool() {
    return source instanceof Pool;
  }

  boolean hasGates() {
    return grouped != null;
  }

  List<RowGroups> groupings() {
    return grouped == null ? List.of() : grouped.groupings;
  }

  boolean isCount(int term) {
    return isPool() && term == variables.length - 1;
  }

  /**
   * Returns how often a row of the box can be taken. A pool's box bounds totals, not only cells.
   */
  long cap(int row) {
    if (!(source instanceof Pool pool)) {
      return 1;
    }
    long[] caps = pool.caps();
    long cap = Math.min(mostTaken, caps == null ? pool.cap() : caps[row]);
    for (int column = 0; cap > 1 && column < pool.rows().width(); column++) {
      long cell = rows.column(column)[row];
      cap = cell == 0 ? cap : Math.min(cap, (cell > 0 ? box.high(column) : box.low(column)) / cell);
    }
    return cap;
  }

  long cell(int term, int row) {
    return isCount(term) ? 1 : rows.column(term)[row];
  }

  /** Returns a magnitude that no cell of the term exceeds. */
  long greatestCell(int term) {
    return isCount(term) ? 1 : Math.max(Math.abs(hull.low(term)), Math.abs(hull.high(term)));
  }

  /** Returns the score that gives each term the weight of its variable. */
  Score score(double[] weightsByVariable) {
    double[] weights = new double[rows.width()];
    int columns = variables.length - (isPool() ? 1 : 0);
    for (int column = 0; column < columns; column++) {
      weights[column] = weightsByVariable[variables[column]];
    }
    return new Score(isPool() ? weightsByVariable[variables[columns]] : 0, weights);
  }

  int[] allRows() {
    return queries.passing(box, new Score(0, new double[rows.width()]), 0);
  }

  /** Returns those of about this many rows, spread over the table, that are in the box. */
  int[] sample(int wanted) {
    int count = Math.min(wanted, rows.size());
    int[] sample = new int[count];
    int kept = 0;
    for (int i = 0; i < count; i++) {
      // One from each stretch, at a place that does not follow the data's own periods.
      long start = (long) i * rows.size() / count;
      long length = (i + 1L) * rows.size() / count - start;
      int row = (int) (start + ((i * 0x9E3779B97F4A7C15L) >>> 33) % length);
      if (box.contains(rows, row)) {
        sample[kept++] = row;
      }
    }
    return Arrays.copyOf(sample, kept);
  }

  /** Returns each term's sum with these rows at their caps. A pool's sums cannot overflow. */
  long[] totalsAtCap(int[] taken) {
    long[] totals = new long[variables.length];
    for (int row : taken) {
      long cap = cap(row);
      for (int term = 0; term < totals.length; term++) {
        totals[term] += cap * cell(term, row);
      }
    }
    return totals;
  }
}
