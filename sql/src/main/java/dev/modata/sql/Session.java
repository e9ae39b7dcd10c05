package dev.modata.sql;

import dev.modata.solver.Options;
import dev.modata.sql.internal.run.Interpreter;
import dev.modata.sql.internal.run.Settings;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/**
 * An in-memory database with unknowns. Scripts run in it one after another, from one thread at a
 * time, and each sees what those before it left. The options' time limit covers a whole call; it
 * and their cancellation also interrupt the database.
 */
public final class Session implements AutoCloseable {
  private final Interpreter interpreter = new Interpreter();

  /** Creates an empty session. */
  public Session() {}

  /**
   * Opens a session that is kept in a DuckDB file, which need not exist yet. The file is replaced
   * whole after each script that runs to its end, and is otherwise left as it was.
   *
   * @throws ScriptException if the file is in use, has a newer format or is no database
   */
  public static Session open(Path file) {
    Session session = new Session();
    try {
      session.interpreter.open(file);
      return session;
    } catch (RuntimeException failure) {
      session.close();
      throw failure;
    }
  }

  /**
   * Lets all later scripts reach only the files under a folder, and no server or extension. This
   * cannot be undone. A session's own file must be under the folder.
   *
   * @throws ScriptException if there is no such folder, or the session is confined already
   */
  public void confine(Path folder) {
    interpreter.confine(folder);
  }

  /**
   * Makes or replaces a table with the remaining rows of a result from any JDBC driver. Booleans,
   * numbers, text, dates and times are taken, the last to the microsecond.
   *
   * @throws SQLException if the rows cannot be read, or a column has another type; the session is
   *     then as it was
   * @throws ScriptException if two columns have one name, or the table cannot be replaced
   */
  public void load(String table, ResultSet rows) throws SQLException {
    interpreter.load(table, rows);
  }

  /**
   * Chooses whether a conflict is shrunk only within a small budget, or until it is minimal and
   * then explained by {@link Assertion#rows} and {@link Assertion#remedies}.
   */
  public void setMinimalConflicts(boolean minimal) {
    Settings old = interpreter.settings();
    interpreter.setSettings(
        new Settings(old.solutions(), minimal, old.measuresSlack(), old.findsPrices()));
  }

  /** Asks each solve for up to so many solutions; all but the best are its alternatives. */
  public void setSolutions(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("at least one solution is needed, not " + count);
    }
    Settings old = interpreter.settings();
    interpreter.setSettings(
        new Settings(count, old.explains(), old.measuresSlack(), old.findsPrices()));
  }

  /** Chooses whether each solve measures {@link Assertion#slack}. */
  public void setSlackMeasured(boolean measured) {
    Settings old = interpreter.settings();
    interpreter.setSettings(
        new Settings(old.solutions(), old.explains(), measured, old.findsPrices()));
  }

  /** Chooses whether each solve finds {@link Assertion#prices}. If there are none, it warns why. */
  public void setSensitivity(boolean wanted) {
    Settings old = interpreter.settings();
    interpreter.setSettings(
        new Settings(old.solutions(), old.explains(), old.measuresSlack(), wanted));
  }

  /**
   * Chooses whether each statement stands alone, as it does at first. If not, a change to known
   * data begins a transaction, and {@code COMMIT} or {@code ROLLBACK} with none open does nothing.
   */
  public void setAutoCommit(boolean autoCommit) {
    interpreter.setAutoCommit(autoCommit);
  }

  /** Tells whether a transaction is open, so that statements with unknowns are refused. */
  public boolean isInTransaction() {
    return interpreter.isInTransaction();
  }

  /**
   * Runs a script, and solves at its end if it changed the problem since the last solve.
   *
   * @throws ScriptException on bad input
   * @throws AnswerCheckException if the answer fails its check
   */
  public Report run(Script script, Options options) {
    return interpreter.run(script, options, true);
  }

  /** Runs statements as {@link #run} does, but implies no solve at their end. */
  public Report execute(Script script, Options options) {
    return interpreter.run(script, options, false);
  }

  /** Returns the assertions and objectives, in order. */
  public List<Assertion> assertions() {
    return interpreter.assertions();
  }

  /** Removes the assertions and objectives of this name, and tells whether there were any. */
  public boolean dropAssertion(String name) {
    return interpreter.dropAssertion(name);
  }

  /** Returns the names of each table's and view's columns. */
  public Map<String, List<String>> columns() {
    return interpreter.columns();
  }

  /** Returns the names of the tables that hold unknowns, which DuckDB's catalog lists as views. */
  public List<String> tablesWithUnknowns() {
    return interpreter.tablesWithUnknowns();
  }

  /**
   * Returns the first rows that a table or view may have, without solving. An unknown cell is
   * {@link QueryResult#UNKNOWN}. If it is unknown which rows there are, a last column says so.
   *
   * @throws ScriptException if there is no such table
   */
  public QueryResult preview(String table, int maxRows) {
    return interpreter.preview(table, maxRows);
  }

  /** Frees the database. */
  @Override
  public void close() {
    interpreter.close();
  }
}
