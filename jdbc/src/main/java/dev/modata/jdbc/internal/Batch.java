package dev.modata.jdbc.internal;

import dev.modata.jdbc.internal.StatementText.Part;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/**
 * Runs a batch as few scripts, since a database file is saved after each. The rows of a plain
 * INSERT also go into one statement, since DuckDB takes as long for a statement as for many rows.
 */
final class Batch {
  /** The entries of one script, whose tokens are all held in memory. */
  private static final int MOST_ENTRIES = 10_000;

  /** In one statement, DuckDB lets no row refer to another. */
  private static final String SELF_REFERENCES =
      "SELECT 1 FROM duckdb_constraints() k WHERE lower(k.table_name) = lower(k.referenced_table)";

  record Entry(StatementText text, List<ParameterValue> values) {}

  private final JdbcConnection connection;
  private final Execution execution;
  private final List<Entry> entries;
  private final long[] counts;
  private int done;

  Batch(JdbcConnection connection, Execution execution, List<Entry> entries) {
    this.connection = connection;
    this.execution = execution;
    this.entries = entries;
    counts = new long[entries.size()];
    Arrays.fill(counts, Statement.SUCCESS_NO_INFO);
  }

  long[] run(Session session) throws SQLException {
    try {
      boolean asRows = isOneInsert(session);
      while (done < entries.size()) {
        List<Entry> some = entries.subList(done, Math.min(entries.size(), done + MOST_ENTRIES));
        if (asRows) {
          runAsRows(session, some);
        } else {
          runInTurn(session, some);
        }
        done += some.size();
      }
      return counts;
    } catch (SQLException failure) {
      var stopped =
          new BatchUpdateException(
              failure.getMessage(), failure.getSQLState(), 0, Arrays.copyOf(counts, done), failure);
      stopped.setNextException(failure);
      throw stopped;
    }
  }

  private boolean isOneInsert(Session session) throws SQLException {
    return entries.size() > 1
        && entries.get(0).text().insertedRow().end() > 0
        && entries.stream().allMatch(entry -> entry.text().equals(entries.get(0).text()))
        && execution
            .run(session, connection.script(SELF_REFERENCES))
            .results()
            .get(0)
            .rows()
            .isEmpty();
  }

  private void runAsRows(Session session, List<Entry> some) throws SQLException {
    StatementText text = some.get(0).text();
    Part row = text.insertedRow();
    ScriptWriter out = new ScriptWriter();
    text.write(0, row.end(), some.get(0).values(), out);
    for (Entry entry : some.subList(1, some.size())) {
      text.write(row.start(), row.end(), entry.values(), out.append(",\n"));
    }
    execution.run(session, out.script(connection));
    Arrays.fill(counts, done, done + some.size(), 1);
  }

  private void runInTurn(Session session, List<Entry> some) throws SQLException {
    ScriptWriter out = new ScriptWriter();
    int[] lastLines = new int[some.size()];
    for (int i = 0; i < lastLines.length; i++) {
      some.get(i).text().write(0, some.get(i).text().length(), some.get(i).values(), out);
      // The entry may end in a comment.
      lastLines[i] = out.append("\n;").line();
      out.append("\n");
    }
    Iterator<Long> changed;
    try {
      changed = execution.run(session, out.script(connection)).rowsChanged().iterator();
    } catch (SQLException failure) {
      if (failure.getCause() instanceof ScriptException refused) {
        done += (int) Arrays.stream(lastLines).filter(line -> line < refused.line()).count();
      }
      throw failure;
    }
    for (int i = 0; i < lastLines.length; i++) {
      counts[done + i] = 0;
      for (int statement = 0; statement < some.get(i).text().statements(); statement++) {
        counts[done + i] += changed.next();
      }
    }
  }
}
