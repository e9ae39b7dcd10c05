package dev.modata.sql.internal.source.postgres;

import dev.modata.sql.internal.source.Cursor;
import dev.modata.sql.internal.source.Dialect;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.ServerTable;
import dev.modata.sql.internal.source.SourceException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** One read-only transaction at repeatable read, so every query sees the same snapshot. */
final class PostgresServer implements Server {
  /**
   * Rows of a stream in one round trip: few enough for any heap, and enough to hide the latency.
   */
  private static final int BATCH = 10_000;

  /** A server that ignores requests to cancel for this long loses its connection. */
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(5);

  /** A call to the driver. */
  private interface DriverCall<T> {
    T run() throws SQLException;
  }

  private final Connection connection;
  private final PostgresDialect dialect;

  /** Where to go back to after a failed query, which keeps the snapshot and the tables' locks. */
  private Savepoint checkpoint;

  private boolean aborted;

  /** Counts the starts and ends of calls, so it is odd while one waits. */
  private volatile long steps;

  private long cancelledStep;
  private long cancelledAt;

  /** Starts the transaction, in the given time zone or else in that of the database. */
  PostgresServer(Connection connection, @Nullable String timeZone) throws SQLException {
    this.connection = connection;
    connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
    connection.setReadOnly(true);
    connection.setAutoCommit(false);
    try (Statement statement = connection.createStatement()) {
      // Doubles arrive with every digit, and a scan's first rows do not depend on other scans.
      statement.execute("SET extra_float_digits = 3; SET synchronize_seqscans = off");
      // The first query fixes the snapshot.
      try (ResultSet row = statement.executeQuery("SELECT current_setting('server_encoding')")) {
        dialect = new PostgresDialect(row.next() && row.getString(1).equals("UTF8"));
      }
    }
    SystemCatalog.takeTimeZone(connection, timeZone);
    checkpoint = connection.setSavepoint();
  }

  static String reason(SQLException failure) {
    ServerErrorMessage sent = failure instanceof PSQLException e ? e.getServerErrorMessage() : null;
    String message = String.valueOf(sent == null ? failure.getMessage() : sent.getMessage());
    int own = message.indexOf(PostgresDialect.COMPLAINT);
    return own < 0
        ? message.lines().findFirst().orElse("").replaceAll("\\.$", "")
        : message.substring(own + PostgresDialect.COMPLAINT.length(), message.length() - 1);
  }

  private static SourceException failed(SQLException failure) {
    if (failure.getCause() instanceof OutOfMemoryError full) {
      throw full;
    }
    if ("22003".equals(failure.getSQLState())) {
      return new SourceException.OutOfRange("PostgreSQL refused a query: " + reason(failure));
    }
    // Class 08 is a broken connection, and 57P a server that ended it.
    boolean lost = String.valueOf(failure.getSQLState()).matches("08...|57P..|25P03");
    return new SourceException(
        (lost ? "the connection to PostgreSQL was lost: " : "PostgreSQL refused a query: ")
            + reason(failure));
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the lock's holder writes.
  private synchronized <T> T call(DriverCall<T> call) {
    steps++;
    try {
      if (aborted) {
        connection.rollback(checkpoint);
        aborted = false;
      }
      return call.run();
    } catch (SQLException failure) {
      aborted = true;
      throw failed(failure);
    } catch (OutOfMemoryError full) {
      // The driver may be half-way through a message, whose rest the next query would take for its
      // own.
      abort();
      throw full;
    } finally {
      steps++;
    }
  }

  @Override
  public Dialect dialect() {
    return dialect;
  }

  @Override
  public @Nullable ServerTable table(@Nullable String schema, String name) {
    return call(() -> SystemCatalog.find(connection, schema, name))
        .map(found -> call(() -> describe(found)))
        .orElse(null);
  }

  /**
   * Also locks the table, until the transaction ends, against TRUNCATE, which no snapshot hides.
   * The query is only prepared, so it needs no right to any column.
   */
  private ServerTable describe(SystemCatalog.CatalogEntry table) throws SQLException {
    try (PreparedStatement all = connection.prepareStatement("SELECT * FROM " + table.sql())) {
      ResultSetMetaData types = all.getMetaData();
      List<ServerTable.ServerColumn> columns = new ArrayList<>();
      for (int i = 1; types != null && i <= types.getColumnCount(); i++) {
        columns.add(
            dialect.column(
                types.getColumnLabel(i),
                types.getColumnTypeName(i),
                types.getPrecision(i),
                types.getScale(i)));
      }
      checkpoint = connection.setSavepoint();
      return new ServerTable(table.sql(), columns, SystemCatalog.isRepeatable(connection, table));
    }
  }

  @Override
  public Cursor query(String sql, boolean few) {
    return call(
        () -> {
          Statement statement = connection.createStatement();
          statement.setEscapeProcessing(false);
          // PostgreSQL runs a query in parallel only if it is read to its end at once.
          statement.setFetchSize(few ? 0 : BATCH);
          return new ResultCursor(statement, statement.executeQuery(sql));
        });
  }

  @Override
  public String version(ServerTable table) {
    return "the snapshot";
  }

  @Override
  public void cancel() {
    long step = steps;
    if (step % 2 == 0) {
      return;
    }
    if (step != cancelledStep) {
      cancelledStep = step;
      cancelledAt = System.nanoTime();
    }
    if (System.nanoTime() - cancelledAt > PATIENCE) {
      abort();
      return;
    }
    try {
      connection.unwrap(PGConnection.class).cancelQuery();
    } catch (SQLException closed) {
      // The call fails for the same reason.
    }
  }

  private void abort() {
    try {
      connection.abort(Runnable::run);
    } catch (SQLException closed) {
      // It is closed, as it should be.
    }
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException lost) {
      // Nothing was written, so nothing is lost with it.
    }
  }

  private final class ResultCursor implements Cursor {
    private final Statement statement;
    private final ResultSet rows;
    private final DriverCall<Boolean> advance;
    private final boolean[] booleans;

    ResultCursor(Statement statement, ResultSet rows) throws SQLException {
      this.statement = statement;
      this.rows = rows;
      advance = rows::next;
      booleans = new boolean[rows.getMetaData().getColumnCount()];
      for (int i = 0; i < booleans.length; i++) {
        booleans[i] = rows.getMetaData().getColumnType(i + 1) == Types.BIT;
      }
    }

    @Override
    public boolean next() {
      return call(advance);
    }

    @Override
    public boolean isNull(int column) {
      try {
        return rows.getBytes(column + 1) == null;
      } catch (SQLException failure) {
        throw failed(failure);
      }
    }

    @Override
    public long getLong(int column) {
      try {
        return booleans[column] ? (rows.getBoolean(column + 1) ? 1 : 0) : rows.getLong(column + 1);
      } catch (SQLException failure) {
        throw failed(failure);
      }
    }

    @Override
    public double getDouble(int column) {
      try {
        return rows.getDouble(column + 1);
      } catch (SQLException failure) {
        throw failed(failure);
      }
    }

    @Override
    public String getText(int column) {
      try {
        return rows.getString(column + 1);
      } catch (SQLException failure) {
        throw failed(failure);
      }
    }

    @Override
    public void close() {
      try {
        statement.close();
      } catch (SQLException lost) {
        // The next query fails for the same reason, and reports it.
      }
    }
  }
}
