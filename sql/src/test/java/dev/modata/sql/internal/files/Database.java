package dev.modata.sql.internal.files;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** One database for all tests of this package. */
final class Database {
  static final Connection CONNECTION = open();

  private Database() {}

  private static Connection open() {
    try {
      Connection connection = DriverManager.getConnection("jdbc:duckdb:");
      Sql.execute(connection, "SET TimeZone = 'UTC'");
      return connection;
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** Returns a line of names and types, and then a line for each row. */
  static List<String> dump(String expression) throws SQLException {
    List<String> lines = new ArrayList<>();
    try (Statement statement = CONNECTION.createStatement()) {
      StringJoiner header = new StringJoiner("|");
      int width;
      try (ResultSet none = statement.executeQuery("FROM " + expression + " AS t LIMIT 0")) {
        ResultSetMetaData columns = none.getMetaData();
        width = columns.getColumnCount();
        for (int i = 1; i <= width; i++) {
          header.add(columns.getColumnName(i) + " " + columns.getColumnTypeName(i));
        }
      }
      lines.add(header.toString());
      // DuckDB would push a cast of the expression itself into its CSV reader.
      statement.execute("CREATE OR REPLACE TEMP TABLE dumped AS FROM " + expression);
      try (ResultSet rows = statement.executeQuery("SELECT COLUMNS(*)::VARCHAR FROM dumped")) {
        while (rows.next()) {
          StringJoiner row = new StringJoiner("|");
          for (int i = 1; i <= width; i++) {
            row.add(rows.getString(i));
          }
          lines.add(row.toString());
        }
      }
    }
    return lines;
  }
}
