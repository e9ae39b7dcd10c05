package dev.modata.sql.internal.source;

import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.SqlType;
import java.math.BigDecimal;
import org.duckdb.DuckDBColumnType;
import org.duckdb.DuckDBWritableVector;

/** How a value travels from a server to DuckDB, with no digit lost. */
public enum Carrier {
  /** A long; a boolean is 0 or 1. */
  INTEGER(DuckDBColumnType.BIGINT),
  DOUBLE(DuckDBColumnType.DOUBLE),
  /** The text of a decimal. */
  DECIMAL(DuckDBColumnType.VARCHAR),
  /** A date, as a long of days since 1970. The ends of the range stand for infinity. */
  DAYS(DuckDBColumnType.BIGINT),
  /** A timestamp, likewise in microseconds; in UTC if it has a time zone. */
  MICROSECONDS(DuckDBColumnType.BIGINT),
  TEXT(DuckDBColumnType.VARCHAR);

  public static final SqlType INSTANT = SqlType.of("TIMESTAMP WITH TIME ZONE");

  private final DuckDBColumnType vector;

  Carrier(DuckDBColumnType vector) {
    this.vector = vector;
  }

  public static Carrier of(SqlType type) {
    return switch (type.kind()) {
      case BOOLEAN, INTEGER -> INTEGER;
      case FLOATING -> DOUBLE;
      case DECIMAL -> DECIMAL;
      case DATE -> DAYS;
      case TIMESTAMP -> MICROSECONDS;
      default -> type.equals(INSTANT) ? MICROSECONDS : TEXT;
    };
  }

  DuckDBColumnType vector() {
    return vector;
  }

  void copy(Cursor from, int column, DuckDBWritableVector to, long row) {
    if (from.isNull(column)) {
      to.setNull(row);
      return;
    }
    switch (this) {
      case INTEGER, DAYS, MICROSECONDS -> to.setLong(row, from.getLong(column));
      case DOUBLE -> to.setDouble(row, from.getDouble(column));
      case DECIMAL -> to.setString(row, digits(from.getText(column)));
      case TEXT -> to.setString(row, from.getText(column));
    }
  }

  private static String digits(String decimal) {
    try {
      return new BigDecimal(decimal).toPlainString();
    } catch (NumberFormatException special) {
      throw new SourceException("a decimal column holds " + decimal + ", which is not a number");
    }
  }

  /** Returns DuckDB's SQL for the value that has arrived in a column. */
  String unpack(String column, SqlType type) {
    String finite =
        switch (this) {
          case DAYS -> "DATE '1970-01-01' + " + Sql.cast(column, "INTEGER");
          case MICROSECONDS ->
              (type.equals(INSTANT) ? "make_timestamptz(" : "make_timestamp(") + column + ")";
          default -> null;
        };
    return Sql.cast(
        finite == null
            ? column
            : "CASE %s WHEN %s THEN 'infinity' WHEN %s THEN '-infinity' ELSE %s END"
                .formatted(column, Long.MAX_VALUE, -Long.MAX_VALUE, finite),
        type.sql());
  }
}
