package dev.modata.sql.generate.internal.plan;

import dev.modata.solver.Cancellation;
import dev.modata.sql.generate.internal.terms.DuckSql;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.internal.db.Database;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBConnection;
import org.jspecify.annotations.Nullable;

/** An in-memory DuckDB for testing rows in bulk. */
public final class Scratch implements AutoCloseable {
  private final DuckDBConnection connection;
  private final Cancellation cancellation;

  /** Every step comes through here, so this is where a cancellation takes effect. */
  public Scratch(Cancellation cancellation) {
    this.cancellation = cancellation;
    connection = Database.connect();
    // A subexpression that is computed only once is lifted out of the TRY that guards it.
    execute(
        "SET autoinstall_known_extensions = false; SET disabled_optimizers = 'common_subexpressions'");
  }

  public void execute(String sql) {
    if (cancellation.isCancelled()) {
      throw new CancellationException();
    }
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException failure) {
      throw fault(failure);
    }
  }

  /** Returns a query's rows as text. */
  public List<@Nullable String[]> query(String sql) {
    try {
      return rows(sql);
    } catch (SQLException failure) {
      throw fault(failure);
    }
  }

  private List<@Nullable String[]> rows(String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      List<@Nullable String[]> rows = new ArrayList<>();
      int width = result.getMetaData().getColumnCount();
      while (result.next()) {
        @Nullable String[] row = new String[width];
        for (int c = 0; c < width; c++) {
          row[c] = result.getString(c + 1);
        }
        rows.add(row);
      }
      return rows;
    }
  }

  /** Returns DuckDB's objection to a term, if it has one whatever the row. */
  public Optional<String> fault(Sheet sheet, RowTerm term) {
    String row =
        select(term.columns(), c -> "CAST(NULL AS " + DuckSql.type(sheet.column(c).type()) + ")");
    try {
      String rows = "(SELECT " + row + " FROM range(1) t(n))";
      rows("SELECT " + term.sql() + " FROM " + rows);
      return Optional.empty();
    } catch (SQLException refused) {
      return String.valueOf(refused.getMessage()).lines().findFirst();
    }
  }

  /** Returns a select list of the row number n and an expression ci for each column i. */
  public static String select(BitSet columns, IntFunction<String> expression) {
    StringBuilder list = new StringBuilder("n");
    columns.stream()
        .forEach(c -> list.append(", ").append(expression.apply(c)).append(" AS c").append(c));
    return list.toString();
  }

  /** Loads some columns of rows into a typed table, and their text into the table name_text. */
  public void load(String name, Sheet sheet, List<@Nullable String[]> rows, BitSet columns) {
    String text = name + "_text";
    String heading = select(columns, c -> "''");
    execute(
        "CREATE OR REPLACE TABLE "
            + text
            + " AS SELECT "
            + heading
            + " FROM (SELECT 0 AS n) LIMIT 0");
    int[] indexes = columns.stream().toArray();
    try (DuckDBAppender appender = connection.createAppender("main", text)) {
      for (int row = 0; row < rows.size(); row++) {
        appender.beginRow().append(row);
        for (int column : indexes) {
          appender.append(rows.get(row)[column]);
        }
        appender.endRow();
      }
      // Closing would flush too, but keep quiet about a failure.
      appender.flush();
    } catch (SQLException failure) {
      throw fault(failure);
    }
    String typed = select(columns, c -> DuckSql.typed("c" + c, sheet.column(c).type()));
    execute("CREATE OR REPLACE TABLE " + name + " AS SELECT " + typed + " FROM " + text);
  }

  private static IllegalStateException fault(SQLException failure) {
    if (String.valueOf(failure.getMessage()).contains("Out of Memory")) {
      throw new OutOfMemoryError(failure.getMessage());
    }
    return new IllegalStateException(failure.getMessage(), failure);
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException failure) {
      throw fault(failure);
    }
  }
}
