package dev.modata.solver.internal.model;

/**
 * An immutable table of integers, by column, each within {@link Model#NARROW} of zero. Compared by
 * identity: many constraints share one, and so should share its index.
 */
public final class Rows {
  private final int size;
  private final long[][] columns;

  public Rows(int size, long[]... columns) {
    this.size = size;
    this.columns = columns;
  }

  public int size() {
    return size;
  }

  public int width() {
    return columns.length;
  }

  /** Returns the column's own array, which must not be written. */
  public long[] column(int index) {
    return columns[index];
  }
}
