package dev.modata.sql.internal.run;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Definition;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Tokens;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The user's transaction. DuckDB takes back known data, and this class the catalog's views and
 * macros. Nothing could take back unknowns, so they are refused while a transaction is open.
 */
final class Transaction {
  static final Set<String> VERBS = Set.of("begin", "start", "commit", "end", "rollback", "abort");

  private final Catalog catalog;
  private final Database database;
  private final Snapshots snapshots;
  private final StatementSql texts;
  private final SessionSolver solver;
  private List<Map<String, Definition>> definitionsAtStart = List.of();
  private boolean open;
  private boolean autoCommit = true;

  /** Whether the running statement changes unknowns; then no part of it begins a transaction. */
  private boolean changesUnknowns;

  /** Whether unknowns or goals have changed since the last end, without auto-commit. */
  private boolean irrevocable;

  Transaction(Catalog catalog, Snapshots snapshots, StatementSql texts, SessionSolver solver) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.snapshots = snapshots;
    this.texts = texts;
    this.solver = solver;
  }

  boolean isOpen() {
    return open;
  }

  void setAutoCommit(boolean autoCommit) {
    this.autoCommit = autoCommit;
    irrevocable &= !autoCommit;
  }

  void beginStatement() {
    changesUnknowns = false;
  }

  /** Comes before each change to known data or definitions. */
  void admitKnown() {
    if (!autoCommit && !open && !changesUnknowns) {
      begin(() -> database.execute("BEGIN"));
    }
  }

  /** Comes before each change to unknowns or goals. */
  void admitUnknowns(Place statement) {
    if (open) {
      throw statement.error(
          "a statement with unknowns cannot be part of a transaction", "COMMIT first.");
    }
    changesUnknowns = true;
    irrevocable = !autoCommit;
  }

  /** Runs a statement that starts with one of the verbs. */
  void run(String verb, Tokens statement, Consumer<String> warnings) {
    SqlText text = texts.direct(statement);
    if (verb.equals("begin") || verb.equals("start")) {
      begin(() -> database.execute(text));
      return;
    }
    boolean commits = verb.equals("commit") || verb.equals("end");
    if (open) {
      end(text, commits);
    } else if (autoCommit) {
      database.execute(text);
    }
    if (irrevocable && !commits) {
      warnings.accept("a rollback takes back no unknown, assertion or objective");
    }
    irrevocable = false;
  }

  private void begin(Runnable start) {
    // A copy that was made inside the transaction would go with it.
    snapshots.borrowed().forEach(snapshots::release);
    start.run();
    definitionsAtStart = definitions().stream().map(Map::copyOf).toList();
    open = true;
  }

  private void end(SqlText text, boolean commits) {
    // DuckDB answers the COMMIT of a failed transaction by rolling it back in silence.
    boolean failed = commits && !database.isTransactionAlive();
    boolean kept = false;
    try {
      database.execute(text);
      kept = commits && !failed;
    } finally {
      open = false;
      if (!kept) {
        takeBack();
      }
    }
    if (failed) {
      throw text.error("the transaction is rolled back, since a statement in it failed");
    }
  }

  private void takeBack() {
    database.cleanUp("ROLLBACK");
    for (int i = 0; i < definitionsAtStart.size(); i++) {
      definitions().get(i).clear();
      definitions().get(i).putAll(definitionsAtStart.get(i));
    }
    texts.forgetRolledBack();
    if (catalog.hasUnknowns() || !catalog.goals().isEmpty()) {
      solver.invalidate();
    }
  }

  private List<Map<String, Definition>> definitions() {
    return List.of(catalog.views(), catalog.macros(), catalog.tableMacros());
  }
}
