package dev.modata.spark.internal;

import dev.modata.sql.internal.source.Carrier;
import dev.modata.sql.internal.source.Dialect;
import dev.modata.sql.internal.source.ServerTable;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.SqlType;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.apache.spark.connect.proto.DataType;
import org.jspecify.annotations.Nullable;

/** Spark's words and types, in a session with ANSI rules and the time zone UTC. */
final class SparkDialect implements Dialect {
  static String name(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  /** Returns a column; one of a type that DuckDB lacks is its text. */
  static ServerTable.ServerColumn column(DataType.StructField field) {
    String own = "." + name(field.getName());
    DataType type = field.getDataType();
    String local =
        switch (type.getKindCase()) {
          case BOOLEAN -> "BOOLEAN";
          case BYTE -> "TINYINT";
          case SHORT -> "SMALLINT";
          case INTEGER -> "INTEGER";
          case LONG -> "BIGINT";
          case FLOAT -> "FLOAT";
          case DOUBLE -> "DOUBLE";
          case DECIMAL ->
              "DECIMAL("
                  + type.getDecimal().getPrecision()
                  + ","
                  + type.getDecimal().getScale()
                  + ")";
          case DATE -> "DATE";
          case TIMESTAMP_NTZ -> "TIMESTAMP";
          case TIMESTAMP -> Carrier.INSTANT.sql();
          default -> null;
        };
    if (local != null) {
      return new ServerTable.ServerColumn(field.getName(), SqlType.of(local), alias -> alias + own);
    }
    return new ServerTable.ServerColumn(
        field.getName(),
        SqlType.TEXT,
        alias -> type.hasBinary() ? "hex(" + alias + own + ")" : Sql.cast(alias + own, "STRING"));
  }

  /** Hexadecimal digits mean the same under every setting of the parser. */
  @Override
  public String text(String value) {
    return Sql.cast(
        "X'" + HexFormat.of().formatHex(value.getBytes(StandardCharsets.UTF_8)) + "'", "STRING");
  }

  @Override
  public String bytes(String text) {
    return Sql.cast(text, "BINARY");
  }

  @Override
  public String like(String text, String pattern) {
    return "(" + Sql.cast(bytes(text), "STRING") + " LIKE " + pattern + ")";
  }

  @Override
  public String timestamp(String iso) {
    return "TIMESTAMP_NTZ '" + iso + "'";
  }

  @Override
  public String toDouble(String number) {
    return Sql.cast(number, "DOUBLE");
  }

  @Override
  public @Nullable String toDecimal(String number, int digits, int scale) {
    return digits > SqlType.MOST_DIGITS
        ? null
        : Sql.cast(number, "DECIMAL(" + digits + "," + scale + ")");
  }

  /** Spark's quotient is a long, whatever the dividend is. */
  @Override
  public @Nullable String quotient(String dividend, boolean fitsLong, long divisor) {
    return fitsLong ? "(" + Sql.cast(dividend, "BIGINT") + " div " + divisor + "L)" : null;
  }

  @Override
  public String carried(String value, Carrier carrier) {
    return switch (carrier) {
      case INTEGER -> Sql.cast(value, "BIGINT");
      case DOUBLE -> toDouble(value);
      case DECIMAL, TEXT -> Sql.cast(value, "STRING");
      case DAYS -> Sql.cast("unix_date(" + value + ")", "BIGINT");
      case MICROSECONDS -> "unix_micros(" + Sql.cast(value, "TIMESTAMP_LTZ") + ")";
    };
  }
}
