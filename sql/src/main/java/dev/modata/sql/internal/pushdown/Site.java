package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Var;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some tables, and the engine that holds them. */
interface Site {
  /** Returns what follows FROM to give the product of the tables. */
  String from();

  boolean has(Var column);

  /** Returns the engine's SQL for a known value, or null unless it means just what DuckDB means. */
  @Nullable String exact(Scalar value);

  String toDouble(String number);

  /**
   * Returns DuckDB's SQL for the result of a query that the engine runs. Its columns are called c0,
   * c1 and so on.
   *
   * @param columns what to select first
   * @param doubles what to select next, as the engine's SQL
   * @param clauses all that follows the select list
   * @param few whether the rows surely fit in memory
   */
  String rows(List<Var> columns, List<String> doubles, String clauses, boolean few);
}
