package dev.modata.sql.internal.db;

import dev.modata.sql.QueryResult;
import java.math.BigInteger;
import java.sql.Blob;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import org.duckdb.DuckDBStruct;
import org.jspecify.annotations.Nullable;

/** Reads JDBC results into the values that {@link QueryResult} promises. */
final class Results {
  /** The driver gives DuckDB's infinities as the moments that their bits would otherwise mean. */
  private static final Map<Object, String> INFINITIES = infinities();

  /**
   * Whole numbers are kept unboxed: a million rows of objects cost more to collect than to read.
   */
  private static final class ResultColumn {
    private static final Set<String> WHOLE = Set.of("BIGINT", "INTEGER", "SMALLINT", "TINYINT");

    private final String type;
    private final boolean whole;
    private long[] numbers = {};
    private int size;
    private final BitSet nulls = new BitSet(0);
    private final List<@Nullable Object> others = new ArrayList<>();

    ResultColumn(String type) {
      this.type = type;
      whole = WHOLE.contains(type);
    }

    void read(ResultSet result, int column) throws SQLException {
      if (whole) {
        numbers = size < numbers.length ? numbers : Arrays.copyOf(numbers, 2 * size + 1);
        numbers[size] = result.getLong(column);
        if (result.wasNull()) {
          nulls.set(size);
        }
        size++;
      } else {
        others.add(cell(result, column, type));
      }
    }

    @Nullable Object get(int row) {
      return !whole ? others.get(row) : nulls.get(row) ? null : Long.valueOf(numbers[row]);
    }
  }

  private static final class ResultRow extends AbstractList<@Nullable Object>
      implements RandomAccess {
    private final List<ResultColumn> columns;
    private final int row;

    ResultRow(List<ResultColumn> columns, int row) {
      this.columns = columns;
      this.row = row;
    }

    @Override
    public @Nullable Object get(int column) {
      return columns.get(column).get(row);
    }

    @Override
    public int size() {
      return columns.size();
    }
  }

  private Results() {}

  private static Map<Object, String> infinities() {
    Map<Object, String> names = new HashMap<>();
    for (int sign : new int[] {1, -1}) {
      String name = sign > 0 ? "infinity" : "-infinity";
      names.put(LocalDate.ofEpochDay((long) sign * Integer.MAX_VALUE), name);
      for (ChronoUnit unit : List.of(ChronoUnit.MICROS, ChronoUnit.NANOS)) {
        Instant end = Instant.EPOCH.plus(sign * Long.MAX_VALUE, unit);
        names.put(end, name);
        names.put(LocalDateTime.ofInstant(end, ZoneOffset.UTC), name);
      }
    }
    return names;
  }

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
    List<ResultColumn> columns =
        headings.stream().map(heading -> new ResultColumn(heading.type())).toList();
    List<List<@Nullable Object>> rows = new ArrayList<>();
    try {
      while (result.next()) {
        for (int i = 0; i < columns.size(); i++) {
          columns.get(i).read(result, i + 1);
        }
        rows.add(new ResultRow(columns, rows.size()));
      }
    } catch (DateTimeException beyondJava) {
      throw new SQLDataException(
          "a time of 24:00 or the like cannot be shown here; cast it to TEXT", beyondJava);
    }
    return new QueryResult(names, headings.stream().map(Database.Heading::type).toList(), rows);
  }

  private static @Nullable Object cell(ResultSet result, int column, String type)
      throws SQLException {
    try {
      return plain(
          switch (type) {
            case "TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS" ->
                result.getObject(column, LocalDateTime.class);
            default -> result.getObject(column);
          });
    } catch (DateTimeException beyondJava) {
      if (type.equals("TIME") || type.equals("TIME_NS")) {
        return "24:00:00";
      }
      throw beyondJava;
    }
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
      return plain(timestamp.toLocalDateTime());
    }
    if (value instanceof Temporal) {
      String infinity =
          INFINITIES.get(value instanceof OffsetDateTime moment ? moment.toInstant() : value);
      if (infinity != null) {
        return infinity;
      }
    }
    if (value instanceof Blob blob) {
      byte[] bytes = blob.getBytes(1, (int) blob.length());
      return HexFormat.of().withPrefix("\\x").withUpperCase().formatHex(bytes);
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
