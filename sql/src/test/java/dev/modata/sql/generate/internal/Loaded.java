package dev.modata.sql.generate.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Printed INSERTs in a DuckDB of their own, which knows nothing of how they were made. */
final class Loaded implements AutoCloseable {
  private static final Pattern INSERT =
      Pattern.compile(
          "(?m)^INSERT INTO (?:\"\\w+\"\\.)?(\\S+) (\\(.*\\)).* VALUES\\n((?:  \\(.*\\n)++)");

  private final Connection connection = DriverManager.getConnection("jdbc:duckdb:");

  private Loaded() throws SQLException {}

  /** Runs the schema and then the INSERTs, so that DuckDB enforces the constraints. */
  static Loaded under(String schema, String inserts) throws SQLException {
    Loaded loaded = new Loaded();
    loaded.execute(schema + ";" + inserts);
    return loaded;
  }

  /** Keeps just the rows, for a schema that only PostgreSQL can run. */
  static Loaded rowsOf(String inserts) throws SQLException {
    Loaded loaded = new Loaded();
    for (MatchResult insert : INSERT.matcher(inserts).results().toList()) {
      String rows = insert.group(3).replaceFirst(";\\n$", "");
      loaded.execute(
          "CREATE TABLE " + insert.group(1) + " AS FROM (VALUES " + rows + ") v" + insert.group(2));
    }
    return loaded;
  }

  private void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  /** Asserts queries whose one cell is to be true. */
  void shows(String... queries) throws SQLException {
    for (String query : queries) {
      try (Statement statement = connection.createStatement();
          ResultSet result = statement.executeQuery("SELECT " + query)) {
        assertThat(result.next() && result.getBoolean(1)).as(query).isTrue();
      }
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
