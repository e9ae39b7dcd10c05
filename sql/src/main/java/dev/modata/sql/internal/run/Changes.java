package dev.modata.sql.internal.run;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.bind.Bound;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.Revision;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.pushdown.Pushdown;
import dev.modata.sql.internal.store.Reviser;
import dev.modata.sql.internal.store.Tables;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Carries out the statements that put unknowns into tables. */
final class Changes {
  private static final String INSERT = "INSERT INTO table [(column, ...)] query;";
  private static final String UPDATE = "UPDATE table SET column = value, ... [WHERE condition];";
  private static final String DELETE = "DELETE FROM table [WHERE condition];";
  private static final Set<String> QUERY_STARTS = Set.of("select", "from", "with", "values", "(");

  private final Catalog catalog;
  private final Database database;
  private final StatementSql texts;
  private final Tables tables;
  private final Pushdown pushdown;
  private final SessionSolver solver;
  private final Transaction transaction;

  Changes(
      Catalog catalog,
      StatementSql texts,
      Tables tables,
      Pushdown pushdown,
      SessionSolver solver,
      Transaction transaction) {
    this.transaction = transaction;
    this.pushdown = pushdown;
    this.catalog = catalog;
    this.database = catalog.database();
    this.texts = texts;
    this.tables = tables;
    this.solver = solver;
  }

  private SqlText text(Tokens tokens) {
    return texts.loaded(tokens, SqlText.Context.STATEMENT);
  }

  /**
   * Returns the parse tree of a statement's query, or null if it is one that DuckDB cannot give.
   */
  @Nullable Node parse(Tokens query) {
    boolean parses = query.peek(0).isAny(QUERY_STARTS) || query.contains("?");
    return parses ? database.tryParse(text(query)) : null;
  }

  Node parseRequired(Tokens query) {
    return database.parse(text(query));
  }

  /** Makes a table of a query's rows, each as often as an unknown of the range says, if given. */
  void create(
      List<String> path,
      List<String> columns,
      Node query,
      Unknowns.@Nullable Range copies,
      boolean replace,
      Tokens statement) {
    String key = Catalog.key(path);
    String name = path.get(path.size() - 1);
    if (key.contains(".")) {
      throw statement.error(
          String.join(".", path) + " cannot hold unknowns: only a table in the default schema can");
    }
    Bound bound = new Binder(catalog).query(query, List.of()).named(columns, statement);
    List<Rel> parts =
        copies == null
            ? tables.store(bound.rel(), statement)
            : pushdown.pick(
                name,
                query,
                bound.rel(),
                copies,
                rows -> tables.store(picked(name, rows, copies), statement));
    solver.invalidate();
    if (replace && catalog.tables().containsKey(key)) {
      tables.replace(key, () -> tables.create(name, bound, parts));
    } else {
      if (replace) {
        tables.dropKnown(name);
      } else if (catalog.tables().containsKey(key) || exists(path)) {
        throw statement.error("there already is a table or view named " + name);
      }
      tables.create(name, bound, parts);
    }
  }

  private static Rel picked(String name, Rel rows, Unknowns.Range copies) {
    Scalar count = Scalars.fresh(new Family(name, SqlType.INTEGER, copies, 0));
    return new Rel.Select(
        List.of(rows), List.of(), List.of(count), rows.refs(), Var.copies(rows.columns()));
  }

  boolean exists(List<String> path) {
    return database.count(
                "SELECT count(*) FROM (SELECT table_name FROM duckdb_tables() WHERE database_name IN ('memory', 'temp') AND schema_name = 'main') WHERE lower(table_name) = "
                    + Sql.string(Catalog.key(path)))
            > 0
        || catalog.views().containsKey(Catalog.key(path))
        || catalog.tables().containsKey(Catalog.key(path));
  }

  private boolean isSymbolic(List<String> path, Tokens statement, @Nullable Node query) {
    return catalog.tables().containsKey(Catalog.key(path))
        || statement.contains("?")
        || (query != null && catalog.readsUnknowns(query));
  }

  private static void refuseRest(Tokens statement) {
    if (!statement.atEnd()) {
      Place place = statement.span(statement.peek(0));
      throw place.error(place.quote() + " is not supported in a statement with unknowns");
    }
  }

  private SymbolicTable adopt(List<String> path, Tokens statement) {
    transaction.admitUnknowns(statement);
    solver.invalidate();
    return tables.adopt(path, statement);
  }

  private static Field field(SymbolicTable table, String name, Place place) {
    for (Field field : table.fields()) {
      if (field.name().equalsIgnoreCase(name)) {
        return field;
      }
    }
    throw place.error(
        table.name() + " has no column " + Sql.name(name),
        Sql.suggest(name, Field.names(table.fields())));
  }

  private static List<Field> fields(SymbolicTable table, List<String> names, Place place) {
    List<Field> fields = names.stream().map(name -> field(table, name, place)).toList();
    if (Set.copyOf(fields).size() < fields.size()) {
      throw place.error("a column is given two values");
    }
    return fields;
  }

  /** Returns a query under the WITH clause that stood before its statement, if there was one. */
  private SqlText after(@Nullable Tokens with, SqlText query) {
    return with == null ? query : SqlText.join(List.of(text(with), query), " ");
  }

  /** Runs an INSERT, unless it has nothing to do with unknowns. */
  boolean insert(Tokens statement, @Nullable Tokens with) {
    Tokens conflict = statement.until("INTO");
    statement.expect("INTO", INSERT);
    List<String> path = statement.path(INSERT);
    if (statement.accept("AS")) {
      statement.name(INSERT);
    }
    boolean byName = statement.accept("BY", "NAME");
    statement.accept("BY", "POSITION");
    boolean listed = statement.peek(0).is("(") && !statement.peek(1).isAny(QUERY_STARTS);
    List<String> names = listed ? statement.names(INSERT) : List.of();
    Tokens source = statement.required("a query", INSERT, "CONFLICT", "RETURNING");
    Node query =
        statement.peek(0).is("CONFLICT")
            ? null
            : with == null ? parse(source) : database.parse(after(with, text(source)));
    if (!isSymbolic(path, statement, query)
        && (query != null || !catalog.mayReadUnknowns(source))) {
      return false;
    }
    refuseRest(conflict);
    refuseRest(statement);
    SymbolicTable table = adopt(path, statement);
    Binder binder = new Binder(catalog);
    boolean defaults = source.peek(0).is("DEFAULT");
    List<Field> targets =
        listed ? fields(table, names, statement) : byName || defaults ? List.of() : table.fields();
    Bound bound =
        defaults
            ? new Bound(Rel.select(List.of(), List.of(), List.of()), List.of())
            : binder.query(query == null ? parseRequired(source) : query, targets);
    targets = byName ? fields(table, bound.names(), statement) : targets;
    List<Scalar> given = bound.rel().refs();
    if (given.size() != targets.size()) {
      throw source.error(
          given.size() + " values are given for " + targets.size() + " columns of " + table.name());
    }
    List<Scalar> cells = new ArrayList<>();
    for (Field field : table.fields()) {
      int at = targets.indexOf(field);
      cells.add(at < 0 ? Binder.fallback(field) : binder.assign(given.get(at), field, source));
    }
    List<Rel> parts = tables.store(Rel.select(List.of(bound.rel()), List.of(), cells), statement);
    tables.constrainComputed(table, targets, parts, statement);
    solver.noteRowsChanged(Tables.certainRows(parts));
    tables.add(table, parts);
    return true;
  }

  /** Runs an UPDATE or a DELETE, unless it has nothing to do with unknowns. */
  boolean change(Tokens statement, @Nullable Tokens with, boolean update) {
    String form = update ? UPDATE : DELETE;
    statement.accept("FROM");
    List<String> path = statement.path(form);
    String alias = path.get(path.size() - 1);
    if (statement.accept("AS")
        || (statement.peek(0).isName()
            && !statement.peek(0).isAny(Set.of("set", "where", "using", "returning")))) {
      alias = statement.name(form);
    }
    List<String> names = new ArrayList<>();
    List<SqlText> items = new ArrayList<>();
    for (boolean more = update && statement.accept("SET"); more; more = statement.accept(",")) {
      boolean several = statement.peek(0).is("(");
      names.addAll(several ? statement.names(form) : List.of(statement.name(form)));
      statement.expect("=", form);
      List<Tokens> values =
          several
              ? statement.list(form)
              : List.of(statement.required("a value", form, ",", "FROM", "WHERE", "RETURNING"));
      values.forEach(value -> items.add(text(value).wrap("(", ")")));
    }
    Tokens joined = statement.until("WHERE", "RETURNING");
    items.add(
        statement.accept("WHERE")
            ? text(statement.required("a condition", form, "RETURNING")).wrap("(", ")")
            : SqlText.generated("true", statement));
    SqlText select = after(with, SqlText.join(items, ", ").wrap("SELECT ", ""));
    boolean joins = joined.peek(0).is("FROM") || joined.peek(0).is("USING");
    joined.accept(joins ? joined.peek(0).value() : "");
    Node query =
        database.parse(
            joins
                ? SqlText.join(
                    List.of(select, text(joined.required("a table", form, "RETURNING"))), " FROM ")
                : select);
    if (!isSymbolic(path, statement, query)) {
      return false;
    }
    refuseRest(joined);
    refuseRest(statement);
    if (update == names.isEmpty() || items.size() != names.size() + 1) {
      throw statement.error("each column needs one value", "The form is: " + form);
    }
    SymbolicTable table = adopt(path, statement);
    List<Field> targets = fields(table, names, statement);
    Binder binder = new Binder(catalog);
    Revision revision =
        new Revision(
            statement.line(),
            targets.stream().map(table.fields()::indexOf).toList(),
            new ArrayList<>());
    List<Rel> parts = new ArrayList<>();
    for (Rel part : table.parts()) {
      Rel rows = part.renamed();
      List<Scalar> bound =
          binder.row(query, new Bound(rows, Field.names(table.fields())), alias, targets);
      parts.addAll(new Reviser(tables, binder, revision, statement).apply(rows, bound));
    }
    table.setParts(parts);
    if (!revision.parts().isEmpty()) {
      table.revisions().add(revision);
    }
    tables.constrainComputed(table, targets, parts, statement);
    return true;
  }
}
