package dev.modata.sql.internal.db;

import dev.modata.sql.internal.syntax.Sql;
import java.lang.ref.WeakReference;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.duckdb.DuckDBColumnType;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBReadableVector;
import org.duckdb.DuckDBScalarFunctionBuilder;
import org.duckdb.DuckDBWritableVector;

/**
 * Long lists of numbers that SQL reads by index, through a function. Written out, such a list would
 * be parsed once and copied for every chunk of rows.
 */
public final class NumberLists {
  static final String FUNCTION = Database.PREFIX + "listed";

  /** Holds the numbers, so that they last as long as it does. */
  private record ListedNumbers(int handle, long[] numbers) implements UnaryOperator<String> {
    @Override
    public String apply(String index) {
      return FUNCTION + "(" + handle + ", " + Sql.cast(index, "BIGINT") + ")";
    }
  }

  private final List<WeakReference<long[]>> lists = new CopyOnWriteArrayList<>();

  /**
   * Returns what makes the SQL of an element from that of its index; out of range it is NULL. That
   * SQL can be run for as long as the returned function is kept.
   */
  public UnaryOperator<String> add(long[] numbers) {
    lists.add(new WeakReference<>(numbers));
    return new ListedNumbers(lists.size() - 1, numbers);
  }

  void register(Connection connection) throws SQLException {
    DuckDBColumnType number = DuckDBColumnType.BIGINT;
    try (DuckDBScalarFunctionBuilder builder = DuckDBFunctions.scalarFunction()) {
      builder
          .withName(FUNCTION)
          .withParameters(number, number)
          .withReturnType(number)
          .withVectorizedFunction(this::read)
          .register(connection);
    }
  }

  private void read(DuckDBDataChunkReader input, DuckDBWritableVector output) {
    if (input.rowCount() == 0) {
      return;
    }
    long[] numbers = Objects.requireNonNull(lists.get((int) input.vector(0).getLong(0)).get());
    DuckDBReadableVector indexes = input.vector(1);
    for (long row = 0; row < input.rowCount(); row++) {
      long index = indexes.isNull(row) ? -1 : indexes.getLong(row);
      if (index < 0 || index >= numbers.length) {
        output.setNull(row);
      } else {
        output.setLong(row, numbers[(int) index]);
      }
    }
  }
}
