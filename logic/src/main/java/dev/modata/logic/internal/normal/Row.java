package dev.modata.logic.internal.normal;

/**
 * A bound variable that ranges over the positions {@code 0 .. size - 1} of a table. The table is
 * just the columns that {@link Exprs#field} reads through it, so a self-join is two rows over the
 * same columns. Compared by identity. Several comprehensions may bind one row, but never one inside
 * another.
 */
public final class Row {
  private final int size;

  public Row(int size) {
    this.size = size;
  }

  public int size() {
    return size;
  }
}
