package dev.modata.sql.generate.internal.plan;

import dev.modata.solver.Cancellation;
import dev.modata.sql.generate.internal.terms.DuckSql;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** An in-memory DuckDB for testing rows in bulk. */
public final class Scratch implements AutoCloseable {
  private final Database database = new Database();
  private final Cancellation cancellation;

  /** Every step comes through here, so this is where a cancellation takes effect. */
  public Scratch(Cancellation cancellation) {
    this.cancellation = cancellation;
    // A subexpression that is computed only once is lifted out of the TRY that guards it.
    database.execute("SET disabled_optimizers = 'common_subexpressions'");
  }

  public void execute(String sql) {
    if (cancellation.isCancelled()) {
      throw new CancellationException();
    }
    database.execute(sql);
  }

  /** Returns a query's rows as text. */
  public List<@Nullable String[]> query(String sql) {
    List<@Nullable String[]> rows = new ArrayList<>();
    for (List<@Nullable Object> row : database.rows(sql)) {
      @Nullable String[] cells = new String[row.size()];
      Arrays.setAll(cells, c -> Objects.toString(row.get(c), null));
      rows.add(cells);
    }
    return rows;
  }

  /** Returns DuckDB's objection to a term, if it has one whatever the row. */
  public Optional<String> fault(Sheet sheet, RowTerm term) {
    String row =
        select(term.columns(), c -> "CAST(NULL AS " + DuckSql.type(sheet.column(c).type()) + ")");
    try {
      database.execute("SELECT " + term.sql() + " FROM (SELECT " + row + " FROM range(1) t(n))");
      return Optional.empty();
    } catch (DatabaseException refused) {
      return Optional.of(refused.reason());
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
        "CREATE OR REPLACE TEMP TABLE "
            + text
            + " AS SELECT "
            + heading
            + " FROM (SELECT 0 AS n) LIMIT 0");
    int[] indexes = columns.stream().toArray();
    try {
      database.append(
          text,
          appender -> {
            for (int row = 0; row < rows.size(); row++) {
              appender.beginRow().append(row);
              for (int column : indexes) {
                appender.append(rows.get(row)[column]);
              }
              appender.endRow();
            }
          });
    } catch (SQLException failure) {
      throw database.translate(failure);
    }
    String typed = select(columns, c -> DuckSql.typed("c" + c, sheet.column(c).type()));
    execute("CREATE OR REPLACE TABLE " + name + " AS SELECT " + typed + " FROM " + text);
  }

  @Override
  public void close() {
    database.close();
  }
}
