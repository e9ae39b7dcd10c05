package dev.modata.sql.internal.run;

import dev.modata.solver.Options;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.pushdown.Pushdown;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.store.Tables;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/** Carries out the statements of one session, each by its first word. */
final class Statements {
  private static final Set<String> QUERIES =
      Set.of(
          "select",
          "from",
          "with",
          "values",
          "table",
          "(",
          "pivot",
          "unpivot",
          "pivot_wider",
          "pivot_longer",
          "describe",
          "desc",
          "summarize",
          "show",
          "explain",
          "call");

  private static final Set<String> HARMLESS =
      Set.of(
          "set",
          "reset",
          "pragma",
          "comment",
          "analyze",
          "vacuum",
          "checkpoint",
          "install",
          "load",
          "attach");

  private static final Set<String> KEYWORDS =
      Set.of(
          "create", "or", "replace", "table", "view", "insert", "into", "update", "set", "delete",
          "from", "drop", "if", "exists", "alter", "copy");

  private final Catalog catalog;
  private final Database database;
  private final Snapshots snapshots;
  private final Pushdown pushdown;
  private final StatementSql texts;
  private final SessionSolver solver;
  private final Transaction transaction;
  private final Declarations declarations;
  private final Changes changes;
  private final Definitions definitions;
  private Clock clock = new Clock(Options.defaults(), Duration.ZERO);
  private Consumer<String> warnings = unused -> {};
  private boolean unsaved;

  Statements(
      Catalog catalog,
      Snapshots snapshots,
      Tables tables,
      Pushdown pushdown,
      SessionSolver solver) {
    this.pushdown = pushdown;
    this.catalog = catalog;
    this.database = catalog.database();
    this.snapshots = snapshots;
    this.solver = solver;
    this.texts = new StatementSql(database, snapshots, pushdown.sites());
    this.declarations = new Declarations(catalog, texts, solver);
    this.transaction = new Transaction(catalog, snapshots, texts, solver);
    this.changes = new Changes(catalog, texts, tables, pushdown, solver, transaction);
    this.definitions =
        new Definitions(catalog, texts, tables, changes, declarations, solver, transaction);
  }

  Transaction transaction() {
    return transaction;
  }

  void begin(Clock clock, Options options) {
    this.clock = clock;
    warnings = options.warnings();
    texts.setWarnings(warnings);
  }

  /** Tells whether there is something to save, which is then taken to be saved. */
  boolean takeUnsaved() {
    boolean due = unsaved && !transaction.isOpen();
    unsaved &= !due;
    return due;
  }

  /** Runs a statement, and tells whether the script goes on. */
  boolean run(Tokens statement) {
    solver.beginStatement();
    transaction.beginStatement();
    if (pushdown.intercept(statement)) {
      if (statement.get(0).is("DETACH")
          && catalog.mentions(statement.get(statement.all().size() - 1).value())) {
        solver.invalidate();
      }
      return true;
    }
    statement.requireBalance();
    Token first = statement.next();
    String verb = first.type() == Token.Type.QUOTED ? "" : Sql.fold(first.value());
    if (verb.equals("solve")) {
      statement.expectEnd("SOLVE;");
      if (!transaction.isOpen()) {
        solver.forgetUnproven();
      }
      return solve(statement);
    }
    if (Transaction.VERBS.contains(verb)) {
      transaction.run(verb, statement, warnings);
      return true;
    }
    if (verb.equals("copy") && statement.peek(0).is("(")) {
      statement.next();
      return query(statement, statement.required("a query", "COPY (query) TO 'file';", ")"));
    }
    Tokens with = statement.restart().until("INSERT", "UPDATE", "DELETE", "MERGE");
    boolean writes = verb.equals("with") && with.all().size() < statement.all().size();
    if ((QUERIES.contains(verb) && !writes)
        || verb.equals("export")
        || (verb.equals("copy") && copiesOut(statement))) {
      return query(statement, statement.restart());
    }
    unsaved = true;
    Consumer<SqlText> plain = text -> plain(statement, verb, text);
    boolean suspect = statement.contains("?") || catalog.mayReadUnknowns(statement);
    if (writes) {
      statement.until("INSERT", "UPDATE", "DELETE", "MERGE");
    }
    String action = writes ? Sql.fold(statement.next().value()) : verb;
    switch (action) {
      case "declare" -> symbolic(statement, () -> declarations.declare(statement));
      case "assert" -> symbolic(statement, () -> declarations.goal(statement, Goal.Sense.HOLD));
      case "maximize" ->
          symbolic(statement, () -> declarations.goal(statement, Goal.Sense.MAXIMIZE));
      case "minimize" ->
          symbolic(statement, () -> declarations.goal(statement, Goal.Sense.MINIMIZE));
      case "pick" -> symbolic(statement, () -> definitions.pick(statement));
      case "create" -> definitions.create(statement, plain, step -> symbolic(statement, step));
      case "drop" -> definitions.drop(statement, plain);
      case "insert", "update", "delete", "truncate" -> {
        boolean[] done = {false};
        if (suspect) {
          statement.accept(verb.equals("truncate") ? "TABLE" : "");
          texts.loaded(statement, SqlText.Context.STATEMENT);
          clock.solving(
              () ->
                  done[0] =
                      action.equals("insert")
                          ? changes.insert(statement, writes ? with : null)
                          : changes.change(
                              statement, writes ? with : null, action.equals("update")));
        }
        if (!done[0]) {
          plain.accept(
              suspect
                  ? texts.loaded(statement, SqlText.Context.STATEMENT)
                  : texts.direct(statement));
        }
      }
      default -> other(statement, action, plain);
    }
    return true;
  }

  private static boolean copiesOut(Tokens statement) {
    statement.until("TO", "FROM");
    return statement.peek(0).is("TO");
  }

  private void other(Tokens statement, String verb, Consumer<SqlText> plain) {
    boolean touches =
        statement.contains("?")
            || statement.all().stream()
                .anyMatch(
                    token -> token.isName() && catalog.holdsUnknowns(Sql.fold(token.value())));
    if (touches && Set.of("alter", "merge", "copy", "set", "prepare").contains(verb)) {
      String what = verb.equals("copy") ? "COPY FROM" : verb.toUpperCase(Locale.ROOT);
      throw statement.error(
          what + " is not supported with unknowns",
          verb.equals("copy")
              ? "Write INSERT INTO table FROM 'file'."
              : verb.equals("alter") ? "Alter the table before it gets its unknowns." : "");
    }
    if (verb.equals("use") && (catalog.hasUnknowns() || database.keepsOwnTables())) {
      throw statement.error(
          "USE is not supported with unknowns or a database file",
          "Write the schema before each name.");
    }
    plain.accept(texts.direct(statement));
  }

  /** Runs a step that works on unknowns. */
  private void symbolic(Tokens statement, Runnable step) {
    transaction.admitUnknowns(statement);
    texts.loaded(statement, SqlText.Context.STATEMENT);
    clock.solving(step);
  }

  /** Runs a statement that reads no unknown, though it may change what goals or snapshots read. */
  private void plain(Tokens statement, String verb, SqlText text) {
    Definitions.refuseFresh(statement);
    if (!HARMLESS.contains(verb) && !verb.equals("use") && !verb.equals("detach")) {
      transaction.admitKnown();
    }
    if ((statement.contains("COLLATE") && (verb.equals("create") || verb.equals("alter")))
        || statement.contains("default_collation")) {
      catalog.noteCollation();
    }
    boolean adds = verb.equals("create") && !statement.get(1).is("OR");
    if (catalog.hasUnknowns() || !catalog.goals().isEmpty()) {
      boolean changed = false;
      for (Token token : statement.all()) {
        if (token.is("(")
            || token.is("AS")
            || token.is("SELECT")
            || token.is("VALUES")
            || token.is("WHERE")) {
          if (!verb.equals("with")) {
            break;
          }
        } else if (token.isName() && !token.isAny(KEYWORDS) && !HARMLESS.contains(verb)) {
          changed |=
              snapshots.release(Sql.fold(token.value()))
                  || (!adds && catalog.mentions(token.value()));
        }
      }
      if (changed || (verb.equals("set") && statement.get(1).is("VARIABLE"))) {
        solver.invalidate();
      }
    }
    if (verb.equals("pragma") || verb.equals("execute") || statement.contains("RETURNING")) {
      solver.show(text, false);
    } else {
      solver.noteRowsChanged(database.change(text));
    }
  }

  boolean solve(Place place) {
    if (!solver.hasSolution()) {
      if (transaction.isOpen()) {
        throw place.error("SOLVE cannot be part of a transaction", "COMMIT first.");
      }
      clock.solving(() -> solver.solve(clock));
    }
    return solver.hasSolution();
  }

  /** Runs a statement that only reads, after solving if it reads unknowns. */
  private boolean query(Tokens statement, Tokens query) {
    Definitions.refuseFresh(statement);
    boolean whole = query.all().size() == statement.all().size();
    if (!catalog.mayReadUnknowns(statement)
        && !(statement.get(0).is("EXPORT") && catalog.hasUnknowns())) {
      show(statement, texts.direct(statement), false);
      return true;
    }
    SqlText text = texts.loaded(statement, SqlText.Context.STATEMENT);
    boolean parses = !whole || !statement.get(0).isAny(Set.of("copy", "export", "explain", "call"));
    SqlText inner = whole ? text : texts.loaded(query, SqlText.Context.STATEMENT);
    Node tree = parses ? database.tryParse(inner) : null;
    boolean reads =
        tree != null
            ? catalog.readsUnknowns(tree)
            : statement.get(0).is("EXPORT")
                || statement.all().stream()
                    .anyMatch(token -> catalog.holdsUnknowns(Sql.fold(token.value())));
    if (!reads) {
      show(statement, text, false);
      return true;
    }
    SqlText substituted = tree == null ? inner : inner.edit(DeclaredNames.inQuery(catalog, tree));
    if (!solve(statement)) {
      return false;
    }
    SqlText.Edit place = text.editAt(query.span().start(), query.span().end(), substituted.sql());
    clock.solving(() -> show(statement, whole ? substituted : text.edit(List.of(place)), true));
    return true;
  }

  private void show(Tokens statement, SqlText text, boolean readsUnknowns) {
    if (statement.get(0).is("SHOW") && statement.contains("TABLES")) {
      String own = "contains(listed::VARCHAR, " + Sql.string(Database.PREFIX) + ")";
      solver.show(text.wrap("FROM (", ") listed WHERE NOT " + own), readsUnknowns);
      return;
    }
    if (!statement.get(0).is("COPY")) {
      solver.show(text, readsUnknowns);
      return;
    }
    CopyOut copy = new CopyOut(statement);
    copy.run(database, text, warnings);
    if (texts.reload(statement.script().folder().resolve(copy.target()))) {
      solver.invalidate();
    }
  }
}
