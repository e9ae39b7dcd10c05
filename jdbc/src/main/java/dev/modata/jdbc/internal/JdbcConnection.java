package dev.modata.jdbc.internal;

import dev.modata.solver.Options;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A {@link Connection}. */
public final class JdbcConnection extends JdbcObject {
  private final ConnectionSettings settings;
  private final SharedSession shared;

  /** Held through each use of the session, so that closing comes after it. */
  private final Lock working = new ReentrantLock();

  private volatile @Nullable Execution running;
  private volatile boolean closed;
  private boolean autoCommit = true;
  private boolean readOnly;

  private JdbcConnection(ConnectionSettings settings, SharedSession shared) {
    super(Connection.class);
    this.settings = settings;
    this.shared = shared;
  }

  public static Connection open(ConnectionSettings settings) throws SQLException {
    return new JdbcConnection(settings, SharedSession.join(settings)).as(Connection.class);
  }

  ConnectionSettings settings() {
    return settings;
  }

  Script script(@Nullable String text) throws SQLException {
    if (text == null) {
      throw new SQLException("the SQL is null", "HY009");
    }
    return Script.of("statement", text, settings.folder());
  }

  /** Runs the user's statements. */
  <T> T use(Execution execution, SharedSession.Turn<T> turn) throws SQLException {
    return use(
        this,
        execution,
        session -> {
          session.setAutoCommit(autoCommit);
          session.setMinimalConflicts(settings.explains());
          return turn.take(session);
        });
  }

  /** Reads the catalog. */
  <T> T inspect(SharedSession.Turn<T> turn) throws SQLException {
    return use(null, new Execution(settings.options(), this), turn);
  }

  private <T> T use(@Nullable Object owner, Execution execution, SharedSession.Turn<T> turn)
      throws SQLException {
    working.lock();
    try {
      running = execution;
      if (closed) {
        throw new SQLException("this Connection is closed", closedState());
      }
      return shared.use(owner, execution::isStopped, turn);
    } finally {
      running = null;
      working.unlock();
    }
  }

  @Override
  boolean isEnded() {
    return closed;
  }

  @Override
  String closedState() {
    return "08003";
  }

  @Override
  Optional<Object> wrapped(Class<?> wanted) {
    return wanted == Session.class ? Optional.of(shared.session()) : super.wrapped(wanted);
  }

  /** Stops a running statement, and rolls an open transaction back. */
  public void close() throws SQLException {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
    }
    Execution execution = running;
    if (execution != null) {
      execution.cancel();
    }
    working.lock();
    // An interrupted thread must still give the turn back.
    boolean interrupted = Thread.interrupted();
    try {
      if (shared.isInTransactionOf(this)) {
        Execution end = new Execution(Options.defaults(), this);
        shared.use(this, () -> false, session -> end.run(session, script("ROLLBACK")));
      }
    } finally {
      shared.leave();
      working.unlock();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  public void abort(Executor unused) throws SQLException {
    close();
  }

  public boolean isValid(int seconds) throws SQLException {
    SqlErrors.requireNotNegative("the timeout", seconds);
    return !closed;
  }

  public Statement createStatement() throws SQLException {
    return createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY);
  }

  public Statement createStatement(int type, int concurrency) throws SQLException {
    return new JdbcStatement(Statement.class, this, checked(type, concurrency)).as(Statement.class);
  }

  public Statement createStatement(int type, int concurrency, int holdability) throws SQLException {
    return createStatement(type, concurrency);
  }

  public PreparedStatement prepareStatement(String sql) throws SQLException {
    return prepareStatement(sql, ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY);
  }

  public PreparedStatement prepareStatement(String sql, int keys) throws SQLException {
    JdbcStatement.refuseKeys(keys);
    return prepareStatement(sql);
  }

  public PreparedStatement prepareStatement(String sql, int type, int concurrency)
      throws SQLException {
    return new JdbcPreparedStatement(
            this, checked(type, concurrency), StatementText.prepared(script(sql)))
        .as(PreparedStatement.class);
  }

  public PreparedStatement prepareStatement(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    return prepareStatement(sql, type, concurrency);
  }

  private static int checked(int type, int concurrency) throws SQLException {
    if (!JdbcMetaData.offers(type, concurrency)) {
      throw SqlErrors.unsupported("result sets that are updatable or sensitive to changes");
    }
    return type;
  }

  public String nativeSQL(String sql) {
    return sql;
  }

  public DatabaseMetaData getMetaData() {
    return new JdbcMetaData(this).as(DatabaseMetaData.class);
  }

  public boolean getAutoCommit() {
    return autoCommit;
  }

  public void setAutoCommit(boolean wanted) throws SQLException {
    if (wanted && !autoCommit && shared.isInTransactionOf(this)) {
      commit();
    }
    autoCommit = wanted;
  }

  public void commit() throws SQLException {
    end("COMMIT");
  }

  public void rollback() throws SQLException {
    end("ROLLBACK");
  }

  private void end(String verb) throws SQLException {
    if (autoCommit && !shared.isInTransactionOf(this)) {
      throw new SQLException(verb + " needs auto-commit to be off", "25000");
    }
    if (!shared.isInTransactionOfAnother(this)) {
      Execution execution = new Execution(Options.defaults(), this);
      use(execution, session -> execution.run(session, script(verb)));
    }
  }

  public int getTransactionIsolation() {
    return Connection.TRANSACTION_READ_COMMITTED;
  }

  public void setTransactionIsolation(int level) throws SQLException {
    if (!JdbcMetaData.offers(level)) {
      throw SqlErrors.unsupported("isolation beyond READ COMMITTED");
    }
  }

  public boolean isReadOnly() {
    return readOnly;
  }

  /** Only a hint, as JDBC has it. */
  public void setReadOnly(boolean wanted) {
    readOnly = wanted;
  }

  public int getHoldability() {
    return ResultSet.HOLD_CURSORS_OVER_COMMIT;
  }

  public void setHoldability(int wanted) throws SQLException {
    if (wanted != getHoldability()) {
      throw SqlErrors.unsupported("closing result sets at a commit");
    }
  }

  public String getCatalog() throws SQLException {
    return current("database");
  }

  public String getSchema() throws SQLException {
    return current("schema");
  }

  private String current(String what) throws SQLException {
    List<List<@Nullable Object>> rows =
        new CatalogQueries(this).rows("SELECT current_" + what + "()");
    return String.valueOf(rows.get(0).get(0));
  }

  public void setCatalog(String name) throws SQLException {
    requireCurrent(getCatalog(), name);
  }

  public void setSchema(String name) throws SQLException {
    requireCurrent(getSchema(), name);
  }

  private static void requireCurrent(String current, String wanted) throws SQLException {
    if (!current.equalsIgnoreCase(wanted)) {
      throw SqlErrors.unsupported("a change of schema; write the schema before each name");
    }
  }

  public Map<String, Class<?>> getTypeMap() {
    return new HashMap<>();
  }

  public Properties getClientInfo() {
    return new Properties();
  }

  public @Nullable String getClientInfo(String name) {
    return null;
  }

  public void setClientInfo(String name, String value) {
    warn(new SQLWarning("there is no client property " + name, "01000"));
  }

  public void setClientInfo(Properties properties) {
    properties.stringPropertyNames().forEach(name -> setClientInfo(name, ""));
  }

  public int getNetworkTimeout() {
    return 0;
  }

  /** A pool may mark its requests, which changes nothing here. */
  public void beginRequest() {}

  public void endRequest() {}
}
