package dev.modata.sql;

import dev.modata.solver.Options;
import dev.modata.sql.internal.run.Interpreter;

/**
 * An in-memory database with unknowns. Scripts run in it one after another, from one thread at a
 * time, and each sees what those before it left. The options' time limit covers a whole call; it
 * and their cancellation also interrupt the database.
 */
public final class Session implements AutoCloseable {
  private final Interpreter interpreter = new Interpreter();

  /** Creates an empty session. */
  public Session() {}

  /** Chooses whether a conflict is shrunk until it is minimal, or only within a small budget. */
  public void setMinimalConflicts(boolean minimal) {
    interpreter.setMinimalConflicts(minimal);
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

  /** Frees the database. */
  @Override
  public void close() {
    interpreter.close();
  }
}
