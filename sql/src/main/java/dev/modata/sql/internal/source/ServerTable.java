package dev.modata.sql.internal.source;

import dev.modata.sql.internal.tree.SqlType;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A table on a server.
 *
 * @param sql its name, as the server reads it after FROM
 * @param isRepeatable whether every scan gives the same rows for as long as the version stays
 */
public record ServerTable(String sql, List<ServerColumn> columns, boolean isRepeatable) {
  /**
   * A column.
   *
   * @param type its type in DuckDB
   * @param value gives its value, for the alias of its table. Whatever is fetched or computed on
   *     the server starts from this, so that both sides see the same value
   */
  public record ServerColumn(String name, SqlType type, UnaryOperator<String> value) {}
}
