package dev.modata.sql.internal.source.postgres;

import dev.modata.sql.internal.source.Carrier;
import dev.modata.sql.internal.source.Dialect;
import dev.modata.sql.internal.source.ServerTable;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.SqlType;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL's words and types.
 *
 * @param utf8 whether the database keeps its text in UTF-8; if not, text is compared locally
 */
record PostgresDialect(boolean utf8) implements Dialect {
  /** Marks our own message inside the error of a cast, which is how a query can raise one. */
  static final String COMPLAINT = "modata: ";

  private static final int LOOSE_SCALE = 9;

  /** By the driver's names; it calls a column with a sequence for its default a serial. */
  private static final Map<String, String> TYPES =
      Map.ofEntries(
          Map.entry("bool", "BOOLEAN"),
          Map.entry("int2", "SMALLINT"),
          Map.entry("smallserial", "SMALLINT"),
          Map.entry("int4", "INTEGER"),
          Map.entry("serial", "INTEGER"),
          Map.entry("int8", "BIGINT"),
          Map.entry("bigserial", "BIGINT"),
          Map.entry("float4", "FLOAT"),
          Map.entry("float8", "DOUBLE"),
          Map.entry("date", "DATE"),
          Map.entry("time", "TIME"),
          Map.entry("timestamp", "TIMESTAMP"),
          Map.entry("timestamptz", Carrier.INSTANT.sql()),
          Map.entry("uuid", "UUID"));

  /** Returns a column; one of a type that DuckDB lacks is its text. */
  ServerTable.ServerColumn column(String name, String type, int precision, int scale) {
    String own = "." + Sql.name(name);
    String local = TYPES.get(type);
    if (local != null) {
      return new ServerTable.ServerColumn(name, SqlType.of(local), alias -> alias + own);
    }
    if (!type.equals("numeric")) {
      return new ServerTable.ServerColumn(
          name, SqlType.TEXT, alias -> Sql.cast(alias + own, "text"));
    }
    if (precision > 0 && precision <= SqlType.MOST_DIGITS && scale >= 0 && scale <= precision) {
      SqlType declared = SqlType.of("DECIMAL(" + precision + "," + scale + ")");
      return new ServerTable.ServerColumn(name, declared, alias -> alias + own);
    }
    String complaint =
        quoted(
            COMPLAINT
                + "the column "
                + name
                + " needs a declared precision, for DECIMAL(38,9) cannot hold its value ");
    return new ServerTable.ServerColumn(
        name,
        SqlType.decimal(LOOSE_SCALE, false),
        alias ->
            "CASE WHEN %1$s <> round(%1$s, %2$s) OR abs(%1$s) >= 1e%3$s THEN CAST(%4$s || %1$s AS numeric) ELSE %1$s END"
                .formatted(alias + own, LOOSE_SCALE, SqlType.MOST_DIGITS - LOOSE_SCALE, complaint));
  }

  /** This form means the same whatever standard_conforming_strings says. */
  private static String quoted(String value) {
    return "E'" + value.replace("\\", "\\\\").replace("'", "''") + "'";
  }

  @Override
  public @Nullable String text(String value) {
    return utf8 && value.indexOf('\0') < 0 ? Sql.cast(quoted(value), "text") : null;
  }

  @Override
  public @Nullable String bytes(String text) {
    return utf8 ? "(" + text + " COLLATE \"C\")" : null;
  }

  @Override
  public @Nullable String like(String text, String pattern) {
    return utf8 ? "(" + bytes(text) + " LIKE " + pattern + ")" : null;
  }

  @Override
  public String timestamp(String iso) {
    return "TIMESTAMP '" + iso + "'";
  }

  @Override
  public String toDouble(String number) {
    return Sql.cast(number, "float8");
  }

  @Override
  public String toDecimal(String number, int digits, int scale) {
    return Sql.cast(number, "numeric");
  }

  @Override
  public String quotient(String dividend, boolean fitsLong, long divisor) {
    return "div(" + Sql.cast(dividend, "numeric") + ", " + divisor + ")";
  }

  @Override
  public String carried(String value, Carrier carrier) {
    return switch (carrier) {
      case INTEGER -> value;
      case DOUBLE -> toDouble(value);
      case DECIMAL, TEXT -> Sql.cast(value, "text");
      case DAYS -> orInfinite(value, value + " - DATE '1970-01-01'");
      case MICROSECONDS ->
          // Before version 14 the epoch is a double, which holds whole seconds exactly.
          orInfinite(
              value,
              ("CAST(extract(epoch FROM date_trunc('second', %1$s)) AS int8) * 1000000"
                      + " + CAST(extract(microseconds FROM %1$s) AS int8) %% 1000000")
                  .formatted(value));
    };
  }

  private static String orInfinite(String moment, String code) {
    return "CASE %1$s WHEN 'infinity' THEN %2$s WHEN '-infinity' THEN -%2$s ELSE %3$s END"
        .formatted(moment, Long.MAX_VALUE, code);
  }
}
