package dev.modata.sql.internal.disk;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Sql;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Copies one attached database into another, rows in order. DuckDB's own COPY FROM DATABASE fails
 * where a table refers to itself, since it checks a key only against rows that were there before
 * the statement. Such a table is filled in runs, each of which refers only to the runs before it.
 */
final class DatabaseCopy {
  private final Database database;
  private final String from;
  private final String to;
  private final Set<List<String>> filled = new HashSet<>();

  private DatabaseCopy(Database database, String from, String to) {
    this.database = database;
    this.from = from;
    this.to = to;
  }

  static void run(Database database, String from, String to) {
    new DatabaseCopy(database, from, to).run();
  }

  private void run() {
    String copy = "SET preserve_insertion_order = true; COPY FROM DATABASE " + from + " TO " + to;
    String selfReferences =
        "duckdb_constraints() WHERE lower(referenced_table) = lower(table_name)";
    if (database.count(
            "SELECT count(*) FROM " + selfReferences + " AND database_name = " + Sql.string(from))
        == 0) {
      database.execute(copy);
      return;
    }
    database.execute(copy + " (SCHEMA)");
    for (List<@Nullable Object> table :
        database.rows(
            "SELECT schema_name, table_name FROM duckdb_tables() WHERE database_name = "
                + Sql.string(from))) {
      fill(String.valueOf(table.get(0)), String.valueOf(table.get(1)));
    }
  }

  /** Fills a table after those that it refers to, which are in its schema. */
  private void fill(String schema, String table) {
    if (!filled.add(List.of(schema, Sql.fold(table)))) {
      return;
    }
    String own =
        " WHERE database_name = %s AND schema_name = %s AND lower(table_name) = lower(%s)"
            .formatted(Sql.string(from), Sql.string(schema), Sql.string(table));
    String name = "." + Sql.names(List.of(schema, table), ".");
    StringJoiner references = new StringJoiner(" UNION ALL ").setEmptyValue("SELECT 0, 0 LIMIT 0");
    for (List<@Nullable Object> key :
        database.rows(
            "SELECT referenced_table, constraint_column_names, referenced_column_names FROM duckdb_constraints()"
                + own
                + " AND constraint_type = 'FOREIGN KEY'")) {
      String parent = String.valueOf(key.get(0));
      fill(schema, parent);
      if (parent.equalsIgnoreCase(table)) {
        references.add(
            "SELECT parent.position, min(child.position) FROM %s child JOIN %s parent USING (key) GROUP BY 1"
                .formatted(keyed(from + name, key.get(1)), keyed(from + name, key.get(2))));
      }
    }
    List<String> columns =
        database.strings(
            "SELECT column_name FROM duckdb_columns()"
                + own
                + " AND NOT is_generated ORDER BY column_index");
    String insert =
        "INSERT INTO %s (%s) SELECT %2$s FROM %s"
            .formatted(to + name, Sql.names(columns, ", "), from + name);
    long start = 0;
    for (List<@Nullable Object> reference : database.rows("FROM (" + references + ") ORDER BY 2")) {
      long parent = (Long) Objects.requireNonNull(reference.get(0));
      long child = (Long) Objects.requireNonNull(reference.get(1));
      if (parent >= start) {
        database.execute(insert + " LIMIT " + (child - start) + " OFFSET " + start);
        start = child;
      }
    }
    database.execute(insert + " OFFSET " + start);
  }

  /** Returns a query of each row's position and its values in some columns. */
  private static String keyed(String table, @Nullable Object columns) {
    List<String> names =
        ((List<?>) Objects.requireNonNull(columns)).stream().map(String::valueOf).toList();
    return "(SELECT row_number() OVER () - 1 AS position, row(%s) AS key FROM %s)"
        .formatted(Sql.names(names, ", "), table);
  }
}
