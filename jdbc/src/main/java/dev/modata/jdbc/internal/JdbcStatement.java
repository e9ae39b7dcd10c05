package dev.modata.jdbc.internal;

import dev.modata.jdbc.internal.StatementText.Part;
import dev.modata.solver.Options;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.Session;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Statement}. Its text gives a result set for each query and SOLVE in it; or, if it has
 * none, one count of all the rows that it changed.
 */
class JdbcStatement extends JdbcObject {
  private final JdbcConnection connection;
  private final int resultType;
  private final Deque<QueryResult> waiting = new ArrayDeque<>();
  private final List<JdbcResultSet> opened = new ArrayList<>();
  private final List<Batch.Entry> batch = new ArrayList<>();
  private volatile @Nullable Execution running;
  private volatile boolean closed;
  private @Nullable JdbcResultSet current;
  private long updateCount = -1;
  private int timeoutSeconds;
  private int maxRows;
  private int fetchSize;
  private boolean closesOnCompletion;

  JdbcStatement(Class<? extends Statement> type, JdbcConnection connection, int resultType) {
    super(type);
    this.connection = connection;
    this.resultType = resultType;
  }

  @Override
  final boolean isEnded() {
    return closed || connection.isEnded();
  }

  /** Reads the SQL that a call brings with it. */
  StatementText read(String sql) throws SQLException {
    return StatementText.plain(connection.script(sql));
  }

  private Execution begin() {
    forgetWarnings();
    dropResults();
    waiting.clear();
    Options options = connection.settings().options();
    Execution execution =
        new Execution(
            timeoutSeconds == 0
                ? options
                : options.withTimeLimit(Duration.ofSeconds(timeoutSeconds)),
            this);
    running = execution;
    return execution;
  }

  private void dropResults() {
    opened.forEach(JdbcResultSet::release);
    opened.clear();
    current = null;
    updateCount = -1;
  }

  final boolean run(StatementText text, List<ParameterValue> values) throws SQLException {
    Execution execution = begin();
    List<QueryResult> results = new ArrayList<>();
    long changed =
        connection.use(execution, session -> run(session, execution, text, values, results));
    waiting.addAll(results);
    if (!advance()) {
      updateCount = changed;
    }
    return current != null;
  }

  private long run(
      Session session,
      Execution execution,
      StatementText text,
      List<ParameterValue> values,
      List<QueryResult> results)
      throws SQLException {
    long changed = 0;
    for (Part part : text.parts()) {
      ScriptWriter out = new ScriptWriter().append(text.padding(part.start()));
      text.write(part.start(), part.end(), values, out);
      Report report = execution.run(session, out.script(connection));
      results.addAll(execution.results(report, part.endsInSolve()));
      changed += report.rowsChanged().stream().mapToLong(Long::longValue).sum();
    }
    return changed;
  }

  private boolean advance() {
    QueryResult next = waiting.poll();
    updateCount = -1;
    current = next == null ? null : new JdbcResultSet(next, this, resultType, maxRows);
    if (current != null) {
      opened.add(current);
    }
    return current != null;
  }

  final ResultSet query(StatementText text, List<ParameterValue> values) throws SQLException {
    run(text, values);
    if (current == null) {
      throw new SQLException("the statement ran, but gave no rows; use execute for it", "07005");
    }
    return current.as(ResultSet.class);
  }

  /** Rows are not refused, since by then the statement has run. */
  final long update(StatementText text, List<ParameterValue> values) throws SQLException {
    run(text, values);
    return Math.max(0, updateCount);
  }

  final void enqueue(StatementText text, List<ParameterValue> values) {
    batch.add(new Batch.Entry(text, values));
  }

  /** Notes that the client has closed a result set. */
  final void completed() {
    if (closesOnCompletion && waiting.isEmpty() && opened.stream().allMatch(JdbcObject::isEnded)) {
      close();
    }
  }

  static void refuseKeys(int keys) throws SQLException {
    if (keys != Statement.NO_GENERATED_KEYS) {
      throw SqlErrors.unsupported("generated keys; write RETURNING, and run it as a query");
    }
  }

  static int narrow(long count) {
    return (int) Math.min(count, Integer.MAX_VALUE);
  }

  public boolean execute(String sql) throws SQLException {
    return run(read(sql), List.of());
  }

  public boolean execute(String sql, int keys) throws SQLException {
    refuseKeys(keys);
    return execute(sql);
  }

  public ResultSet executeQuery(String sql) throws SQLException {
    return query(read(sql), List.of());
  }

  public int executeUpdate(String sql) throws SQLException {
    return narrow(executeLargeUpdate(sql));
  }

  public int executeUpdate(String sql, int keys) throws SQLException {
    refuseKeys(keys);
    return executeUpdate(sql);
  }

  public long executeLargeUpdate(String sql) throws SQLException {
    return update(read(sql), List.of());
  }

  public void addBatch(String sql) throws SQLException {
    enqueue(read(sql), List.of());
  }

  public void clearBatch() {
    batch.clear();
  }

  public int[] executeBatch() throws SQLException {
    return Arrays.stream(executeLargeBatch()).mapToInt(JdbcStatement::narrow).toArray();
  }

  public long[] executeLargeBatch() throws SQLException {
    Execution execution = begin();
    Batch all = new Batch(connection, execution, List.copyOf(batch));
    batch.clear();
    return connection.use(execution, all::run);
  }

  public @Nullable ResultSet getResultSet() {
    return current == null ? null : current.as(ResultSet.class);
  }

  public int getUpdateCount() {
    return narrow(updateCount);
  }

  public long getLargeUpdateCount() {
    return updateCount;
  }

  public boolean getMoreResults() {
    return getMoreResults(Statement.CLOSE_CURRENT_RESULT);
  }

  public boolean getMoreResults(int earlier) {
    if (earlier == Statement.CLOSE_ALL_RESULTS) {
      dropResults();
    } else if (earlier == Statement.CLOSE_CURRENT_RESULT && current != null) {
      current.release();
    }
    return advance();
  }

  public void cancel() {
    Execution execution = running;
    if (execution != null) {
      execution.cancel();
    }
  }

  public void close() {
    closed = true;
    cancel();
  }

  public void closeOnCompletion() {
    closesOnCompletion = true;
  }

  public boolean isCloseOnCompletion() {
    return closesOnCompletion;
  }

  public Connection getConnection() {
    return connection.as(Connection.class);
  }

  public int getQueryTimeout() {
    return timeoutSeconds;
  }

  public void setQueryTimeout(int seconds) throws SQLException {
    timeoutSeconds = SqlErrors.requireNotNegative("the timeout", seconds);
  }

  public int getMaxRows() {
    return maxRows;
  }

  public long getLargeMaxRows() {
    return maxRows;
  }

  public void setMaxRows(int most) throws SQLException {
    maxRows = SqlErrors.requireNotNegative("the limit on rows", most);
  }

  public void setLargeMaxRows(long most) throws SQLException {
    setMaxRows(narrow(Math.max(-1, most)));
  }

  public int getFetchSize() {
    return fetchSize;
  }

  /** Only a hint, as are the direction and pooling. */
  public void setFetchSize(int rows) throws SQLException {
    fetchSize = SqlErrors.requireNotNegative("the fetch size", rows);
  }

  public int getFetchDirection() {
    return ResultSet.FETCH_FORWARD;
  }

  public void setFetchDirection(int direction) {}

  public boolean isPoolable() {
    return false;
  }

  public void setPoolable(boolean poolable) {}

  public int getMaxFieldSize() {
    return 0;
  }

  /** Braces are DuckDB's structs, so there is no escape syntax to turn on or off. */
  public void setEscapeProcessing(boolean enabled) {}

  public int getResultSetType() {
    return resultType;
  }

  public int getResultSetConcurrency() {
    return ResultSet.CONCUR_READ_ONLY;
  }

  public int getResultSetHoldability() {
    return connection.getHoldability();
  }
}
