package dev.modata.sql.internal.tree;

import dev.modata.logic.internal.LimitExceededException;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Known rows that never change, in a DuckDB table whose row ids count from 0. Rows may be added at
 * the end. It may borrow a table of the user's, for as long as that table is left alone.
 */
public final class Snapshot {
  private String table;
  private int size;
  private boolean fetched;
  private Runnable rest = () -> {};

  public Snapshot(String table, int size) {
    this.table = table;
    this.size = size;
  }

  /** Returns the table's name as SQL. */
  public String table() {
    return table;
  }

  public int size() {
    return size;
  }

  public void moveTo(String copy) {
    table = copy;
  }

  public void grow(int more) {
    size = Math.addExact(size, more);
  }

  /** Notes that these rows come from a source, and were counted as they arrived. */
  public void markFetched() {
    fetched = true;
  }

  public boolean isFetched() {
    return fetched;
  }

  /** Notes that only some rows are here yet, and what fetches the others. */
  public void setRest(Runnable rest) {
    this.rest = rest;
  }

  /** Makes sure that all the rows are here. */
  public void complete() {
    rest.run();
  }

  /** Returns a number of rows, if the solver can index so many. */
  public static int size(long rows) {
    if (rows > Integer.MAX_VALUE / 2) {
      throw new LimitExceededException(
          "a table of more than a billion rows is too large to solve over");
    }
    return (int) rows;
  }

  /** Returns the snapshots that a relation reads. */
  public static Set<Snapshot> under(Rel root) {
    Set<Snapshot> found = new LinkedHashSet<>();
    new Rewrite() {
      @Override
      protected Rel change(Rel rel) {
        if (rel instanceof Rel.Frozen frozen) {
          found.add(frozen.snapshot());
        } else if (rel instanceof Rel.Stored stored) {
          apply(stored.definition());
        }
        return descend(rel);
      }
    }.apply(root);
    return found;
  }
}
