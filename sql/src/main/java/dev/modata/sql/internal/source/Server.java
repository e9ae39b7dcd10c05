package dev.modata.sql.internal.source;

import org.jspecify.annotations.Nullable;

/** A read-only connection. Every failure is a {@link SourceException}. */
public interface Server extends AutoCloseable {
  Dialect dialect();

  /**
   * Returns a table or view, or null if there is none. Names ignore case, but of several matches
   * only an exact one will do.
   *
   * @param schema null for wherever the server looks by itself
   */
  @Nullable ServerTable table(@Nullable String schema, String name);

  /**
   * Runs a query. Several cursors may be open at once, each read by one thread at a time.
   *
   * @param few whether the rows surely fit in memory
   */
  Cursor query(String sql, boolean few);

  /** Returns a text that differs once the table's rows, as this connection sees them, do. */
  String version(ServerTable table);

  /**
   * Makes the calls that are waiting for the server fail. Another thread calls this, repeatedly.
   */
  void cancel();

  @Override
  void close();
}
