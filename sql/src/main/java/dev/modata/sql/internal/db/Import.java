package dev.modata.sql.internal.db;

import dev.modata.sql.internal.syntax.Sql;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.duckdb.DuckDBAppender;

/**
 * Copies the rows of any JDBC driver into a temporary table, and refuses a type that would lose
 * digits.
 */
public final class Import {
  private static final int MOST_DIGITS = 38;

  private interface Reader<T> {
    T read(int column) throws SQLException;
  }

  private interface Writer<T> {
    void write(DuckDBAppender appender, T value) throws SQLException;
  }

  private record Column<T>(String type, Reader<T> reader, Writer<T> writer) {
    void copy(ResultSet rows, int index, DuckDBAppender appender) throws SQLException {
      T value = reader.read(index);
      if (rows.wasNull()) {
        appender.appendNull();
      } else {
        writer.write(appender, value);
      }
    }
  }

  private Import() {}

  /** Makes the table, which the caller drops even if this fails. */
  public static void copy(ResultSet rows, Database database, String table) throws SQLException {
    ResultSetMetaData described = rows.getMetaData();
    List<Column<?>> columns = new ArrayList<>();
    StringJoiner create = new StringJoiner(", ", "CREATE TEMP TABLE " + table + " (", ")");
    for (int i = 1; i <= described.getColumnCount(); i++) {
      columns.add(column(rows, described, i));
      create.add(Sql.name(described.getColumnLabel(i)) + " " + columns.get(i - 1).type);
    }
    database.execute(create.toString());
    database.append(
        table,
        appender -> {
          while (rows.next()) {
            appender.beginRow();
            for (int i = 0; i < columns.size(); i++) {
              columns.get(i).copy(rows, i + 1, appender);
            }
            appender.endRow();
          }
        });
  }

  private static Column<?> column(ResultSet rows, ResultSetMetaData described, int index)
      throws SQLException {
    int digits = described.getPrecision(index);
    int scale = described.getScale(index);
    String name = described.getColumnTypeName(index).toLowerCase(Locale.ROOT);
    // PostgreSQL's driver reports these as the plain types that they are not.
    int type =
        switch (name) {
          case "timestamptz" -> Types.TIMESTAMP_WITH_TIMEZONE;
          case "timetz", "money" -> Types.OTHER;
          default -> described.getColumnType(index);
        };
    if (type == Types.BOOLEAN || (type == Types.BIT && digits <= 1)) {
      return new Column<Boolean>(
          "BOOLEAN", rows::getBoolean, (to, v) -> to.append(v.booleanValue()));
    }
    boolean decimal = type == Types.DECIMAL || type == Types.NUMERIC;
    if (decimal && digits > 0 && digits <= MOST_DIGITS && scale >= 0 && scale <= digits) {
      return new Column<BigDecimal>(
          "DECIMAL(" + digits + ", " + scale + ")",
          rows::getBigDecimal,
          (to, value) -> to.append(scaled(value, scale)));
    }
    return switch (type) {
      case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT ->
          new Column<Long>("BIGINT", rows::getLong, (to, v) -> to.append(v.longValue()));
      case Types.REAL ->
          new Column<Float>("FLOAT", rows::getFloat, (to, v) -> to.append(v.floatValue()));
      case Types.FLOAT, Types.DOUBLE ->
          new Column<Double>("DOUBLE", rows::getDouble, (to, v) -> to.append(v.doubleValue()));
      case Types.CHAR,
          Types.VARCHAR,
          Types.LONGVARCHAR,
          Types.NCHAR,
          Types.NVARCHAR,
          Types.LONGNVARCHAR,
          Types.CLOB,
          Types.NCLOB ->
          new Column<String>("VARCHAR", rows::getString, DuckDBAppender::append);
      case Types.DATE -> objects(rows, "DATE", LocalDate.class, DuckDBAppender::append);
      case Types.TIME -> objects(rows, "TIME", LocalTime.class, DuckDBAppender::append);
      case Types.TIMESTAMP ->
          objects(rows, "TIMESTAMP", LocalDateTime.class, DuckDBAppender::append);
      case Types.TIMESTAMP_WITH_TIMEZONE ->
          objects(rows, "TIMESTAMPTZ", OffsetDateTime.class, DuckDBAppender::append);
      default ->
          throw new SQLDataException(
              "column "
                  + Sql.name(described.getColumnLabel(index))
                  + " has the type "
                  + name
                  + "; cast it to text, or to a decimal of at most "
                  + MOST_DIGITS
                  + " digits");
    };
  }

  private static <T> Column<T> objects(
      ResultSet rows, String type, Class<T> kind, Writer<T> writer) {
    return new Column<>(type, index -> rows.getObject(index, kind), writer);
  }

  private static BigDecimal scaled(BigDecimal value, int scale) throws SQLDataException {
    if (value.stripTrailingZeros().scale() > scale) {
      throw new SQLDataException(value + " has more decimal places than its column's type");
    }
    return value.setScale(scale);
  }
}
