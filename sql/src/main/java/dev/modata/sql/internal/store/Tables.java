package dev.modata.sql.internal.store;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.bind.Bound;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Makes tables with unknowns, from queries or from DuckDB's own tables, and adds rows to them. */
public final class Tables {
  private final Catalog catalog;
  private final Database database;
  private final Snapshots snapshots;

  public Tables(Catalog catalog, Snapshots snapshots) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.snapshots = snapshots;
  }

  /** Returns the parts that hold a query's rows. */
  public List<Rel> store(Rel query, Place place) {
    return new Storer(database, snapshots, place).store(query);
  }

  /** Makes a table of parts that hold a bound query's rows. */
  public void create(String name, Bound query, List<Rel> parts) {
    List<Field> fields = new ArrayList<>();
    for (String column : query.withDistinctNames().names()) {
      fields.add(
          new Field(
              column, SqlType.of(query.rel().columns().get(fields.size()).type().sql()), "NULL"));
    }
    SymbolicTable table = new SymbolicTable(name, fields);
    table.setParts(parts);
    database.execute("CREATE " + unsolvedView(table));
    catalog.tables().put(Sql.fold(name), table);
  }

  /** Returns the start of a statement that defines a table's name in DuckDB. */
  static String view(String database, SymbolicTable table) {
    return "VIEW "
        + database
        + ".main."
        + Sql.name(table.name())
        + " ("
        + Sql.names(Field.names(table.fields()), ", ")
        + ") AS ";
  }

  static String noRows(SymbolicTable table, String condition) {
    StringJoiner cells = new StringJoiner(", ", "SELECT ", " WHERE " + condition);
    table.fields().forEach(field -> cells.add(Sql.cast("NULL", field.type().sql())));
    return cells.toString();
  }

  /** Returns a view that has the table's columns, and that fails rather than show wrong rows. */
  private static String unsolvedView(SymbolicTable table) {
    return unsolvedView("memory", table);
  }

  /** Returns the same view for another database. */
  public static String unsolvedView(String database, SymbolicTable table) {
    String reason = table.name() + " holds unknowns, so only a plain query in modata can read it";
    return view(database, table) + noRows(table, "error(" + Sql.string(reason) + ")");
  }

  /** Takes the last solution's rows out of the tables. */
  public void unsolve() {
    catalog
        .tables()
        .values()
        .forEach(table -> database.execute("CREATE OR REPLACE " + unsolvedView(table)));
  }

  /** Removes a table's name from DuckDB, then runs a step; if that fails, the table is back. */
  public void replace(String key, Runnable step) {
    SymbolicTable table = Objects.requireNonNull(catalog.tables().get(key));
    database.execute("DROP VIEW memory.main." + Sql.name(table.name()));
    catalog.tables().remove(key);
    try {
      step.run();
    } catch (ScriptException | DatabaseException failure) {
      catalog.tables().put(key, table);
      database.execute("CREATE " + unsolvedView(table));
      throw failure;
    }
  }

  /** Returns the table of this name. One of DuckDB's is taken over, with those that refer to it. */
  public SymbolicTable adopt(List<String> path, Place place) {
    String key = Catalog.key(path);
    SymbolicTable existing = catalog.tables().get(key);
    if (existing != null) {
      return existing;
    }
    String sql = Sql.names(path, ".");
    List<Field> fields = new ArrayList<>();
    for (List<@Nullable Object> row : database.rows("DESCRIBE " + sql)) {
      Object fallback = row.get(4);
      fields.add(
          new Field(
              String.valueOf(row.get(0)),
              SqlType.of(String.valueOf(row.get(1))),
              fallback == null ? "NULL" : fallback.toString()));
    }
    String own = "database_name IN (current_database(), 'temp') AND schema_name = current_schema()";
    String folded = Sql.string(key);
    List<List<@Nullable Object>> found =
        database.rows(
            "SELECT table_name, sql, index_count FROM duckdb_tables() WHERE lower(table_name) = "
                + folded
                + " AND "
                + own
                + " AND current_database() = 'memory' AND schema_name = 'main'");
    if (found.size() != 1) {
      throw place.error(
          String.join(".", path) + " cannot hold unknowns: only a table in the default schema can");
    }
    String definition = String.valueOf(found.get(0).get(1));
    if (definition.contains(" GENERATED ALWAYS AS")) {
      throw place.error(
          "a table with a generated column cannot hold unknowns", "Compute that column in a view.");
    }
    SymbolicTable table = new SymbolicTable(String.valueOf(found.get(0).get(0)), fields);
    List<List<@Nullable Object>> constraints =
        database.rows(
            "SELECT table_name, constraint_type, expression, constraint_column_names, referenced_table, referenced_column_names"
                + " FROM duckdb_constraints() WHERE "
                + folded
                + " IN (lower(table_name), lower(referenced_table)) AND "
                + own);
    for (List<@Nullable Object> row : constraints) {
      String holder = String.valueOf(row.get(0));
      if (holder.equals(table.name())) {
        constrain(table, row, catalog.creations().getOrDefault(key, place));
      } else {
        adopt(List.of(holder), place);
      }
    }
    for (List<@Nullable Object> index :
        database.rows(
            "SELECT sql FROM duckdb_indexes() WHERE lower(table_name) = "
                + folded
                + " AND "
                + own)) {
      addIndex(
          table,
          Lexer.statements(Script.of(String.valueOf(index.get(0)))).get(0),
          catalog.creations().getOrDefault(key, place));
    }
    List<Var> columns = fields.stream().map(field -> new Var(field.type(), false)).toList();
    Scalar call = Scalars.call(Template.of(sql), SqlType.NULL, List.of());
    boolean bare = constraints.isEmpty() && Objects.equals(found.get(0).get(2), 0L);
    Rel.Frozen rows = snapshots.take(new Rel.Scan(call, columns, Field.names(fields), path), bare);
    table.setParts(
        rows.size() == 0 ? List.of() : List.of(Rel.select(List.of(rows), List.of(), rows.data())));
    database.execute("CREATE " + unsolvedView(table));
    catalog.tables().put(key, table);
    return table;
  }

  private static void constrain(SymbolicTable table, List<@Nullable Object> row, Place place) {
    String kind = String.valueOf(row.get(1));
    List<String> columns = strings(row.get(3));
    String sql = kind.equals("CHECK") ? String.valueOf(row.get(2)) : Sql.names(columns, ", ");
    Constraints constraints = new Constraints(table, ConstraintPlace.find(place, kind, sql));
    switch (kind) {
      case "CHECK" -> constraints.check(String.valueOf(row.get(2)));
      case "NOT NULL" -> constraints.notNull(columns.get(0));
      case "FOREIGN KEY" ->
          constraints.references(columns, String.valueOf(row.get(4)), strings(row.get(5)));
      default -> constraints.unique(kind, columns, columns.stream().map(Sql::name).toList());
    }
    if (kind.equals("PRIMARY KEY")) {
      table.setPrimaryKey(columns);
    }
  }

  private static List<String> strings(@Nullable Object list) {
    return ((List<?>) Objects.requireNonNull(list)).stream().map(String::valueOf).toList();
  }

  /** Adds the constraint of a CREATE INDEX statement, if the index is unique. */
  public void addIndex(SymbolicTable table, Tokens statement, Place place) {
    if (statement.accept("CREATE", "UNIQUE")) {
      statement.until("(");
      List<String> parts =
          statement.list("CREATE UNIQUE INDEX name ON table (column, ...);").stream()
              .map(part -> part.until("ASC", "DESC").span().text())
              .toList();
      statement.expectEnd("CREATE UNIQUE INDEX name ON table (column, ...);");
      new Constraints(table, place).unique("UNIQUE", parts, parts);
    }
  }

  /** Adds a foreign key that DuckDB could not, since the parent holds unknowns. */
  public void addReference(
      SymbolicTable table,
      List<String> columns,
      SymbolicTable parent,
      List<String> keys,
      Place place) {
    new Constraints(table, ConstraintPlace.find(place, "FOREIGN KEY", Sql.names(columns, ", ")))
        .references(columns, parent.name(), keys);
  }

  /** Keeps within their types the columns that parts compute from unknowns. */
  public void constrainComputed(
      SymbolicTable table, List<Field> assigned, List<Rel> parts, Place place) {
    for (Rel part : parts) {
      for (Rel.Select block : new Flattener(place).flatten(part, Flattener.Need.SET)) {
        for (Field field : assigned) {
          Scalar cell = block.cells().get(table.fields().indexOf(field));
          if (cell.isSymbolic() && !(cell.is(Op.MEMBER) && cell.type().equals(field.type()))) {
            new Constraints(table, place).fits(field);
          }
        }
      }
    }
  }

  /** Adds parts that a statement has just made, each to an older part of its shape if it can. */
  public void add(SymbolicTable table, List<Rel> added) {
    List<Rel> parts = new ArrayList<>(table.parts());
    for (Rel part : added) {
      Rel merged = null;
      for (int i = parts.size() - 1; i >= 0 && merged == null; i--) {
        merged = merge(parts.get(i), part);
        if (merged != null) {
          parts.set(i, merged);
        }
      }
      if (merged == null) {
        parts.add(part);
      }
    }
    table.setParts(parts);
  }

  /** Returns how many rows the parts have, of those that are there in every solution. */
  public static long certainRows(List<Rel> parts) {
    long rows = 0;
    for (Rel part : parts) {
      Rel.Select select = simple(part);
      rows += select == null ? 0 : ((Rel.Frozen) select.inputs().get(0)).size();
    }
    return rows;
  }

  /** Returns a part's selection if it has one row for each of a snapshot's, and else null. */
  private static Rel.@Nullable Select simple(Rel part) {
    Rel rel = part instanceof Rel.Stored stored ? stored.definition() : part;
    return rel instanceof Rel.Select select
            && select.inputs().size() == 1
            && select.inputs().get(0) instanceof Rel.Frozen
            && select.scalars().size() == select.cells().size()
        ? select
        : null;
  }

  private @Nullable Rel merge(Rel older, Rel newer) {
    Rel.Select a = simple(older);
    Rel.Select b = simple(newer);
    if (a == null || b == null) {
      return null;
    }
    Rel.Frozen rows = (Rel.Frozen) a.inputs().get(0);
    Rel.Frozen more = (Rel.Frozen) b.inputs().get(0);
    Map<Family, Family> families = new HashMap<>();
    boolean alike =
        rows.columns().stream()
            .map(Var::type)
            .toList()
            .equals(more.columns().stream().map(Var::type).toList());
    for (int i = 0; alike && i < a.cells().size(); i++) {
      alike = alike(a.cells().get(i), b.cells().get(i), rows, more, families);
    }
    if (!alike
        || Set.copyOf(families.values()).size() < families.size()
        || !snapshots.append(rows, more)) {
      return null;
    }
    families.keySet().forEach(family -> family.grow(more.size()));
    Rel grown =
        Rel.select(
            List.of(new Rel.Frozen(rows.snapshot(), rows.snapshot().size(), rows.columns())),
            List.of(),
            a.cells());
    return grown.isSymbolic() ? new Rel.Stored(grown) : grown;
  }

  /** Tells whether two cells differ only in their snapshots and their fresh families. */
  private static boolean alike(
      Scalar a, Scalar b, Rel.Frozen rows, Rel.Frozen more, Map<Family, Family> families) {
    if (a.op() != b.op()
        || !a.type().equals(b.type())
        || a.args().size() != b.args().size()
        || a.hasRel()) {
      return false;
    }
    if (a.is(Op.REF)) {
      return rows.columns().indexOf(a.column()) == more.columns().indexOf(b.column());
    }
    if (a.is(Op.MEMBER) && a.arg(0).is(Op.REF) && b.arg(0).is(Op.REF)) {
      return a.family().range().equals(b.family().range())
          && families.computeIfAbsent(a.family(), unused -> b.family()).equals(b.family());
    }
    boolean same = Objects.equals(a.payload(), b.payload());
    for (int i = 0; same && i < a.args().size(); i++) {
      same = alike(a.arg(i), b.arg(i), rows, more, families);
    }
    return same;
  }

  /** Drops a table of DuckDB's, if there is one. */
  public void dropKnown(String name) {
    snapshots.release(Sql.fold(name));
    database.execute("DROP TABLE IF EXISTS " + Sql.name(name));
  }
}
