package dev.modata.sql.internal.files;

import dev.modata.sql.internal.db.Database;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** One database for all tests of this package. */
final class Shared {
  static final Database DATABASE = new Database();

  static {
    DATABASE.execute("SET TimeZone = 'UTC'");
  }

  private Shared() {}

  /** Returns a line of names and types, and then a line for each row. */
  static List<String> dump(String expression) {
    List<String> lines = new ArrayList<>();
    lines.add(
        DATABASE.describe("FROM " + expression + " AS t").stream()
            .map(column -> column.name() + " " + column.type())
            .collect(Collectors.joining("|")));
    // DuckDB would push a cast of the expression itself into its CSV reader.
    DATABASE.create("dumped", "FROM " + expression);
    for (List<Object> row : DATABASE.rows("SELECT COLUMNS(*)::VARCHAR FROM dumped")) {
      lines.add(row.stream().map(String::valueOf).collect(Collectors.joining("|")));
    }
    return lines;
  }
}
