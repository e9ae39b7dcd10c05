package dev.modata.jdbc.internal;

import java.math.BigDecimal;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How DuckDB's types look through JDBC. */
enum ColumnType {
  BOOLEAN(Types.BOOLEAN, Boolean.class, 1, "BOOLEAN"),
  TINYINT(Types.TINYINT, Integer.class, 3, "TINYINT"),
  SMALLINT(Types.SMALLINT, Integer.class, 5, "SMALLINT", "UTINYINT"),
  INTEGER(Types.INTEGER, Integer.class, 10, "INTEGER", "USMALLINT"),
  BIGINT(Types.BIGINT, Long.class, 19, "BIGINT", "UINTEGER"),
  HUGEINT(Types.NUMERIC, BigDecimal.class, 39, "HUGEINT", "UHUGEINT", "UBIGINT"),
  DECIMAL(Types.DECIMAL, BigDecimal.class, 38, "DECIMAL"),
  REAL(Types.REAL, Float.class, 9, "FLOAT"),
  DOUBLE(Types.DOUBLE, Double.class, 17, "DOUBLE"),
  VARCHAR(Types.VARCHAR, String.class, Integer.MAX_VALUE, "VARCHAR", "ENUM", "JSON"),
  BLOB(Types.VARBINARY, byte[].class, Integer.MAX_VALUE, "BLOB"),
  DATE(Types.DATE, Date.class, 10, "DATE"),
  TIME(Types.TIME, Time.class, 15, "TIME", "TIME_NS"),
  TIMESTAMP(
      Types.TIMESTAMP,
      Timestamp.class,
      26,
      "TIMESTAMP",
      "TIMESTAMP_S",
      "TIMESTAMP_MS",
      "TIMESTAMP_NS"),
  MOMENT(Types.TIMESTAMP_WITH_TIMEZONE, OffsetDateTime.class, 32, "TIMESTAMP WITH TIME ZONE"),
  UUID(Types.OTHER, java.util.UUID.class, 36, "UUID"),
  OTHER(Types.OTHER, Object.class, 0, "ANY");

  private static final Pattern DIGITS = Pattern.compile("DECIMAL\\((\\d+), ?(\\d+)\\)");

  final int code;
  final Class<?> javaClass;
  private final int precision;
  private final String names;

  ColumnType(int code, Class<?> javaClass, int precision, String... names) {
    this.code = code;
    this.javaClass = javaClass;
    this.precision = precision;
    this.names = String.join(",", names);
  }

  private List<String> names() {
    return List.of(names.split(",", -1));
  }

  String sql() {
    return names().get(0);
  }

  static ColumnType of(String sql) {
    String name = bare(sql);
    for (ColumnType type : values()) {
      if (type.names().contains(name)) {
        return type;
      }
    }
    return OTHER;
  }

  /** Returns a decimal's or an enum's type without its digits or labels. */
  static String bare(String sql) {
    return sql.replaceFirst("(?s)^(DECIMAL|ENUM)\\(.*\\)$", "$1");
  }

  /** Returns the type that a client means by one of {@link Types}. */
  static ColumnType ofCode(int code) {
    int usual =
        switch (code) {
          case Types.BIT -> Types.BOOLEAN;
          case Types.FLOAT -> Types.DOUBLE;
          case Types.CHAR, Types.LONGVARCHAR, Types.NCHAR, Types.NVARCHAR -> Types.VARCHAR;
          default -> code;
        };
    for (ColumnType type : values()) {
      if (type.code == usual && usual != Types.OTHER) {
        return type;
      }
    }
    return OTHER;
  }

  boolean isNumber() {
    return Number.class.isAssignableFrom(javaClass);
  }

  static int precision(String sql) {
    Matcher digits = DIGITS.matcher(sql);
    return digits.matches() ? Integer.parseInt(digits.group(1)) : of(sql).precision;
  }

  static int scale(String sql) {
    Matcher digits = DIGITS.matcher(sql);
    return digits.matches() ? Integer.parseInt(digits.group(2)) : 0;
  }
}
