package dev.modata.sql.internal.db;

import dev.modata.sql.QueryResult;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.duckdb.DuckDBStruct;
import org.jspecify.annotations.Nullable;

/** Reads JDBC results into the values that {@link QueryResult} promises. */
final class Results {
  private Results() {}

  static List<Database.Heading> headings(ResultSetMetaData columns) throws SQLException {
    List<Database.Heading> headings = new ArrayList<>();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      headings.add(new Database.Heading(columns.getColumnLabel(i), columns.getColumnTypeName(i)));
    }
    return headings;
  }

  static QueryResult read(ResultSet result) throws SQLException {
    List<Database.Heading> headings = headings(result.getMetaData());
    List<String> names = new ArrayList<>();
    for (Database.Heading heading : headings) {
      names.add(Database.hideInternals(heading.name()));
    }
    List<List<@Nullable Object>> rows = new ArrayList<>();
    while (result.next()) {
      List<@Nullable Object> row = new ArrayList<>(names.size());
      for (int i = 0; i < names.size(); i++) {
        row.add(cell(result, i + 1, headings.get(i).type()));
      }
      rows.add(Collections.unmodifiableList(row));
    }
    return new QueryResult(names, rows);
  }

  private static @Nullable Object cell(ResultSet result, int column, String type)
      throws SQLException {
    return switch (type) {
      case "TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS" ->
          result.getObject(column, LocalDateTime.class);
      case "BLOB" -> {
        byte[] bytes = result.getBytes(column);
        yield bytes == null
            ? null
            : HexFormat.of().withPrefix("\\x").withUpperCase().formatHex(bytes);
      }
      default -> plain(result.getObject(column));
    };
  }

  private static @Nullable Object plain(@Nullable Object value) throws SQLException {
    if (value instanceof Integer || value instanceof Short || value instanceof Byte) {
      return ((Number) value).longValue();
    }
    if (value instanceof BigInteger wide) {
      return wide.bitLength() < Long.SIZE ? (Object) wide.longValue() : wide;
    }
    if (value instanceof Float) {
      return Double.valueOf(value.toString());
    }
    if (value instanceof java.sql.Timestamp timestamp) {
      return timestamp.toLocalDateTime();
    }
    if (value instanceof java.sql.Array array) {
      List<@Nullable Object> items = new ArrayList<>();
      for (Object item : (Object[]) array.getArray()) {
        items.add(plain(item));
      }
      return Collections.unmodifiableList(items);
    }
    if (value instanceof DuckDBStruct struct) {
      return plain(struct.getMap());
    }
    if (value instanceof Map<?, ?> map) {
      Map<String, @Nullable Object> entries = new LinkedHashMap<>();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        entries.put(String.valueOf(entry.getKey()), plain(entry.getValue()));
      }
      return Collections.unmodifiableMap(entries);
    }
    boolean promised =
        value instanceof Number
            || value instanceof Boolean
            || value instanceof LocalDate
            || value instanceof LocalTime
            || value instanceof LocalDateTime
            || value instanceof OffsetDateTime;
    return value == null || promised ? value : value.toString();
  }
}
