package dev.modata.sql;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a top-level query. A cell is null, or a {@code Boolean}, {@code Long}, {@code
 * BigInteger} (beyond a long), {@code BigDecimal}, {@code Double}, {@code String}, {@code
 * LocalDate}, {@code LocalTime}, {@code LocalDateTime}, {@code OffsetDateTime}, or a {@code List}
 * or a {@code Map} from strings to such values. Any other SQL type comes as its text, as do
 * infinite dates and the time 24:00.
 */
public final class QueryResult {
  /** Stands for an unknown cell in a {@link Session#preview}, and prints as a question mark. */
  public static final Object UNKNOWN =
      new Object() {
        @Override
        public String toString() {
          return "?";
        }
      };

  private final List<String> columns;
  private final List<String> types;
  private final List<List<@Nullable Object>> rows;

  /** Creates a result from rows that nobody changes afterwards. */
  public QueryResult(List<String> columns, List<List<@Nullable Object>> rows) {
    this(columns, List.of(), rows);
  }

  /** Creates a result that also has the SQL type of each column. */
  public QueryResult(List<String> columns, List<String> types, List<List<@Nullable Object>> rows) {
    this.columns = List.copyOf(columns);
    this.types = List.copyOf(types);
    this.rows = List.copyOf(rows);
  }

  /** Returns the columns' names. */
  public List<String> columns() {
    return columns;
  }

  /**
   * Returns the columns' types as DuckDB writes them, such as {@code DECIMAL(9,2)}. A preview and a
   * {@link Change} have none.
   */
  public List<String> types() {
    return types;
  }

  /** Returns the rows, in the query's order. */
  public List<List<@Nullable Object>> rows() {
    return rows;
  }

  @Override
  public String toString() {
    return columns + " " + rows;
  }
}
