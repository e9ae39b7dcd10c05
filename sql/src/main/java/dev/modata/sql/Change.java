package dev.modata.sql;

/** What one UPDATE or DELETE with unknowns does to a table in a solution. */
public interface Change {
  /** Returns the table's name. */
  String table();

  /** Returns the line on which the statement starts. */
  int line();

  /** Tells whether the rows are deleted, not updated. */
  boolean isDeletion();

  /**
   * Returns the rows that differ: their old cells, and for an update a column "new c" for each
   * column c that it sets.
   */
  QueryResult rows();
}
