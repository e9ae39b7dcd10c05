package dev.modata.sql.internal.run;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Definition;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.store.Tables;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carries out CREATE, DROP and PICK, and keeps the catalog in step with DuckDB's. */
final class Definitions {
  private static final String CREATE = "CREATE TABLE name AS query;";
  private static final String PICK = "PICK name [UP TO k TIMES] AS query;";

  private final Catalog catalog;
  private final Database database;
  private final StatementSql texts;
  private final Tables tables;
  private final Changes changes;
  private final Declarations declarations;
  private final SessionSolver solver;
  private final Transaction transaction;

  Definitions(
      Catalog catalog,
      StatementSql texts,
      Tables tables,
      Changes changes,
      Declarations declarations,
      SessionSolver solver,
      Transaction transaction) {
    this.transaction = transaction;
    this.catalog = catalog;
    this.database = catalog.database();
    this.texts = texts;
    this.tables = tables;
    this.changes = changes;
    this.declarations = declarations;
    this.solver = solver;
  }

  void pick(Tokens statement) {
    List<String> path = statement.path(PICK);
    long most = 1;
    if (statement.accept("UP", "TO")) {
      Tokens written = statement.required("a number", PICK, "TIMES", "AS");
      statement.expect("TIMES", PICK);
      Rational times = declarations.bound(written, SqlType.INTEGER);
      if (!times.isLong() || times.signum() < 0 || times.longValueExact() > Integer.MAX_VALUE) {
        throw written.error(
            "a row is picked a whole number of times, from 0 to " + Integer.MAX_VALUE);
      }
      most = times.longValueExact();
    }
    statement.expect("AS", PICK);
    Node query = changes.parseRequired(statement.required("a query", PICK));
    changes.create(path, List.of(), query, Unknowns.Range.integers(0, most), false, statement);
  }

  /**
   * Runs a CREATE statement.
   *
   * @param plain runs the statement as it stands, with some edits
   * @param symbolic runs a step that works on unknowns
   */
  void create(Tokens statement, Consumer<SqlText> plain, Consumer<Runnable> symbolic) {
    boolean replace = statement.accept("OR", "REPLACE");
    statement.accept("TEMP");
    statement.accept("TEMPORARY");
    statement.accept("UNIQUE");
    String kind = Sql.fold(statement.next().value());
    boolean optional = statement.accept("IF", "NOT", "EXISTS");
    if (kind.equals("index")) {
      index(statement, plain);
      return;
    }
    if (!Set.of("table", "view", "macro", "function").contains(kind)
        || !statement.peek(0).isName()) {
      plain.accept(texts.direct(statement));
      return;
    }
    List<String> path = statement.path(CREATE);
    String key = Catalog.key(path);
    if (kind.equals("macro") || kind.equals("function")) {
      macro(statement, Sql.fold(path.get(path.size() - 1)), optional);
      return;
    }
    if (optional && changes.exists(path)) {
      return;
    }
    if (catalog.tables().containsKey(key) && !(replace && kind.equals("table"))) {
      throw statement.error("there already is a table named " + path.get(path.size() - 1));
    }
    List<Tokens> elements = statement.peek(0).is("(") ? statement.list(CREATE) : List.of();
    List<String> columns = elements.stream().map(element -> element.get(0).value()).toList();
    Tokens source = statement.accept("AS") ? statement.required("a query", CREATE) : null;
    if (kind.equals("view") && source != null) {
      view(statement, key, columns, source);
      return;
    }
    boolean suspect = source != null && (source.contains("?") || catalog.mayReadUnknowns(source));
    Node query = source != null && suspect ? changes.parse(source) : null;
    if (query != null && catalog.readsUnknowns(query)) {
      symbolic.accept(() -> changes.create(path, columns, query, null, replace, statement));
      return;
    }
    Runnable known = () -> table(statement, path, elements, suspect, plain);
    if (catalog.tables().containsKey(key)) {
      changeUnknowns(statement);
      tables.replace(key, known);
    } else {
      known.run();
    }
  }

  private void changeUnknowns(Tokens statement) {
    transaction.admitUnknowns(statement);
    solver.invalidate();
  }

  /** On a table with unknowns an index has no use, but a unique one is a constraint. */
  private void index(Tokens statement, Consumer<SqlText> plain) {
    statement.until("ON");
    SymbolicTable table =
        statement.accept("ON")
            ? catalog
                .tables()
                .get(Catalog.key(statement.path("CREATE INDEX name ON table (column, ...);")))
            : null;
    if (table == null) {
      plain.accept(texts.direct(statement));
    } else {
      changeUnknowns(statement);
      tables.addIndex(table, statement.restart(), statement);
    }
  }

  /** A foreign key whose parent holds unknowns. */
  private record Reference(List<String> columns, SymbolicTable parent, List<String> keys) {}

  private void table(
      Tokens statement,
      List<String> path,
      List<Tokens> elements,
      boolean loaded,
      Consumer<SqlText> plain) {
    SqlText text =
        loaded ? texts.loaded(statement, SqlText.Context.STATEMENT) : texts.direct(statement);
    List<SqlText.Edit> edits = new ArrayList<>();
    List<Reference> references = new ArrayList<>();
    for (Tokens element : elements) {
      Tokens before = element.until("REFERENCES");
      int start = element.peek(0).start();
      SymbolicTable parent =
          element.accept("REFERENCES")
              ? catalog.tables().get(Catalog.key(element.path(CREATE)))
              : null;
      if (parent != null) {
        List<String> keys = element.peek(0).is("(") ? element.names(CREATE) : parent.primaryKey();
        while (element.accept("ON", "DELETE") || element.accept("ON", "UPDATE")) {
          element.accept("NO");
          element.next();
        }
        before.until("FOREIGN");
        boolean apart = before.accept("FOREIGN", "KEY");
        List<String> columns = apart ? before.names(CREATE) : List.of(element.get(0).value());
        if (keys.size() != columns.size()) {
          throw element.error("this foreign key does not match a key of " + parent.name());
        }
        references.add(new Reference(columns, parent, keys));
        edits.add(
            text.editAt(
                apart ? element.get(0).start() : start,
                element.peek(-1).end(),
                apart ? "CHECK (true)" : ""));
      }
    }
    if (!references.isEmpty()) {
      changeUnknowns(statement);
    }
    plain.accept(text.edit(edits));
    catalog.creations().put(Catalog.key(path), statement);
    for (Reference reference : references) {
      tables.addReference(
          tables.adopt(path, statement),
          reference.columns,
          reference.parent,
          reference.keys,
          statement);
    }
  }

  static void refuseFresh(Tokens statement) {
    for (Token token : statement.all()) {
      if (token.is("?")) {
        throw Binder.misplacedFresh(statement.span(token));
      }
    }
  }

  /** Runs a statement whose body may name declared unknowns, and returns that body as a query. */
  private SqlText define(
      Tokens statement, Tokens body, String prefix, @Nullable List<String> parameters) {
    refuseFresh(statement);
    SqlText query = texts.loaded(body, SqlText.Context.STATEMENT).wrap(prefix, "");
    if (!catalog.declared().isEmpty() && catalog.mayReadUnknowns(body)) {
      Node tree = database.parse(query);
      query =
          query.edit(
              parameters == null
                  ? DeclaredNames.inQuery(catalog, tree)
                  : DeclaredNames.inMacro(catalog, tree, parameters, !prefix.isEmpty()));
    }
    SqlText head = texts.direct(statement.before(body));
    database.execute(
        SqlText.join(
            List.of(head, query.edit(List.of(new SqlText.Edit(0, prefix.length(), "")))), " "));
    return query;
  }

  private void view(Tokens statement, String key, List<String> columns, Tokens source) {
    transaction.admitKnown();
    SqlText query = define(statement, source, "", null);
    if (catalog.views().put(key, new Definition(query, columns, Map.of())) != null) {
      solver.invalidate();
    }
  }

  private void macro(Tokens statement, String name, boolean optional) {
    String form = "CREATE MACRO name(parameter, ...) AS expression;";
    List<String> parameters = new ArrayList<>();
    Map<String, Definition> defaults = new HashMap<>();
    boolean simple = true;
    for (Tokens parameter : statement.list(form)) {
      String declared = parameter.name(form);
      parameters.add(declared);
      simple &= parameter.until(":=").atEnd();
      if (parameter.accept(":=")) {
        SqlText value = texts.direct(parameter.required("a value", form)).wrap("SELECT ", "");
        defaults.put(Sql.fold(declared), new Definition(value, List.of(), Map.of()));
      }
    }
    statement.expect("AS", form);
    boolean table = statement.accept("TABLE");
    Tokens body = statement.required("the macro's body", form);
    Map<String, Definition> macros = table ? catalog.tableMacros() : catalog.macros();
    boolean overloaded = !table && body.restart().until(",").all().size() < body.all().size();
    if (optional && macros.containsKey(name)) {
      return;
    }
    transaction.admitKnown();
    if (macros.remove(name) != null) {
      solver.invalidate();
    }
    if (overloaded || (!simple && !catalog.mayReadUnknowns(body))) {
      // DuckDB alone chooses among overloads and casts to the types of parameters.
      database.execute(texts.direct(statement));
    } else {
      macros.put(
          name,
          new Definition(
              define(statement, body, table ? "" : "SELECT ", parameters), parameters, defaults));
    }
  }

  /** Runs a DROP statement. */
  void drop(Tokens statement, Consumer<SqlText> plain) {
    String kind = Sql.fold(statement.next().value());
    boolean tableMacro = !kind.equals("table") && statement.accept("TABLE");
    statement.accept("IF", "EXISTS");
    String key = statement.peek(0).isName() ? Catalog.key(statement.path("DROP TABLE name;")) : "";
    if (kind.equals("table") && catalog.tables().containsKey(key)) {
      changeUnknowns(statement);
      tables.replace(key, () -> {});
      return;
    }
    if ((kind.equals("view") && catalog.tables().containsKey(key))
        || (!kind.equals("table")
            && !kind.equals("view")
            && catalog.functions().containsKey(key))) {
      throw statement.error(key + " is not a " + kind);
    }
    plain.accept(texts.direct(statement));
    if (kind.equals("view")) {
      catalog.views().remove(key);
    } else if (kind.equals("macro") || kind.equals("function")) {
      if (tableMacro || catalog.macros().remove(key) == null) {
        catalog.tableMacros().remove(key);
      }
    }
  }
}
