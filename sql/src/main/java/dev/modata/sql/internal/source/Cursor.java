package dev.modata.sql.internal.source;

/** The rows of a query. Columns count from 0. */
public interface Cursor extends AutoCloseable {
  /** Moves to the next row, and tells whether there is one. Only the true end gives false. */
  boolean next();

  boolean isNull(int column);

  long getLong(int column);

  double getDouble(int column);

  String getText(int column);

  @Override
  void close();
}
