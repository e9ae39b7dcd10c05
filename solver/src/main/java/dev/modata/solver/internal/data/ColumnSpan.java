package dev.modata.solver.internal.data;

import dev.modata.solver.internal.model.Model;

/** The least and greatest value of a column; 0 and 0 if it is empty. */
public record ColumnSpan(long low, long high) {
  public static ColumnSpan of(long[] column) {
    long low = column.length == 0 ? 0 : column[0];
    long high = low;
    for (long value : column) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return new ColumnSpan(low, high);
  }

  /** Tells whether the values, and their neighbours, may be those of narrow variables. */
  public boolean isNarrow() {
    return low > -Model.NARROW && high < Model.NARROW;
  }
}
