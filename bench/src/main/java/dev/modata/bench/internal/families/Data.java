package dev.modata.bench.internal.families;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.stream.Stream;

/** A plain DuckDB whose file names are relative to an instance's folder. */
public final class Data implements AutoCloseable {
  private final Path folder;
  private final Connection connection;

  public Data(Path folder) throws SQLException {
    this.folder = folder.toAbsolutePath();
    connection = DriverManager.getConnection("jdbc:duckdb:");
  }

  /** Returns a script that loads each CSV file of the folder, and does no more. */
  public static String loadScript(Path folder) throws IOException {
    StringBuilder script = new StringBuilder();
    try (Stream<Path> files = Files.list(folder)) {
      for (String name : files.map(file -> file.getFileName().toString()).sorted().toList()) {
        if (name.matches("\\w+\\.csv")) {
          script.append("CREATE TABLE " + name.replace('.', '_') + " AS FROM '" + name + "';\n");
        }
      }
    }
    return script.toString();
  }

  /** Runs the statements that open the instance's script and create macros or known tables. */
  public void loadKnownTables() throws IOException {
    for (String statement : Files.readString(folder.resolve(Series.SCRIPT)).split(";", -1)) {
      if (!statement.strip().matches("(?s)CREATE (MACRO|TABLE) [^?]*")) {
        return;
      }
      execute(statement);
    }
  }

  public void execute(String sql) {
    try (Statement statement = connection.createStatement()) {
      statement.execute(locate(sql, folder));
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }

  long[][] rows(String sql) {
    List<long[]> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(locate(sql, folder))) {
      int width = result.getMetaData().getColumnCount();
      while (result.next()) {
        long[] row = new long[width];
        for (int j = 0; j < width; j++) {
          row[j] = result.getLong(j + 1);
        }
        rows.add(row);
      }
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
    return rows.toArray(new long[0][]);
  }

  long value(String sql) {
    return rows(sql)[0][0];
  }

  /** Returns the numbers of the rows, grouped by a column. */
  static Collection<List<Integer>> groups(long[][] rows, int column) {
    Map<Long, List<Integer>> groups = new LinkedHashMap<>();
    for (int i = 0; i < rows.length; i++) {
      groups.computeIfAbsent(rows[i][column], key -> new ArrayList<>()).add(i);
    }
    return groups.values();
  }

  /** Makes the names of CSV files absolute. */
  public static String locate(String sql, Path folder) {
    String prefix = Matcher.quoteReplacement(folder.toString().replace("'", "''"));
    return sql.replaceAll("'(\\w+\\.csv)'", "'" + prefix + "/$1'");
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
