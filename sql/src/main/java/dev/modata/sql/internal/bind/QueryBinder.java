package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import dev.modata.sql.internal.tree.Window;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Binds queries: WITH, set operations, and the fall back to DuckDB for what is known. */
final class QueryBinder {
  private final Binder binder;

  QueryBinder(Binder binder) {
    this.binder = binder;
  }

  Bound bind(Node query, Scope outer, List<Field> targets) {
    boolean sqlFirst =
        !binder.opensKnown && !query.isExact() && !isPlainJoin(query) && targets.isEmpty();
    Bound known = sqlFirst ? scanIfKnown(query, outer) : null;
    if (known != null) {
      return known;
    }
    try {
      return model(query, withCtes(query, outer), targets);
    } catch (ScriptException unmodelled) {
      // DuckDB's division is not exact, so a goal's division is never left to it.
      boolean divides =
          query.descendants().stream()
              .anyMatch(node -> node.isExact() && node.function().equals("/"));
      known = sqlFirst || divides ? null : scanIfKnown(query, outer);
      if (known == null) {
        throw unmodelled;
      }
      return known;
    }
  }

  /** Tells whether a query only joins, so that its tables are better kept apart. */
  static boolean isPlainJoin(Node query) {
    return query.type().equals("SELECT_NODE")
        && query.node("from_table").type().equals("JOIN")
        && query.list("modifiers").isEmpty()
        && query.list("group_expressions").isEmpty();
  }

  Scope withCtes(Node query, Scope outer) {
    Scope scope = outer;
    for (Node entry : query.node("cte_map").nodes("map")) {
      scope = new Scope(scope, List.of());
      scope.cte = entry;
    }
    return scope;
  }

  private Bound model(Node query, Scope scope, List<Field> targets) {
    return switch (query.type()) {
      case "SELECT_NODE" -> new SelectBinder(binder, query, scope, targets).bind();
      case "SET_OPERATION_NODE" -> Limits.after(binder, query, combine(query, scope, targets));
      default -> throw query.error("this kind of query is not supported with unknowns");
    };
  }

  /** Returns the query inside the WITH entries that it needs. */
  private static Node closed(Node query, Scope innermost) {
    Node closed = query;
    for (Scope scope = innermost; scope != null; scope = scope.parent) {
      Node entry = scope.cte;
      if (entry != null
          && closed.descendants().stream()
              .anyMatch(node -> node.string("table_name").equalsIgnoreCase(entry.string("key")))) {
        Node from = query.make("type", "SUBQUERY", "subquery", query.make("node", closed));
        closed = Calls.selectAll(from).with("cte_map", query.make("map", List.of(entry)));
      }
    }
    return closed;
  }

  boolean isKnown(Node query, Scope scope) {
    return !binder.catalog.readsUnknowns(closed(query, scope));
  }

  /** Returns a scan of a query that reads no unknown and no outer column, or else null. */
  @Nullable Bound scanIfKnown(Node query, Scope scope) {
    try {
      return isKnown(query, scope)
          ? scan("(" + binder.database.print(closed(query, scope)) + ")", List.of())
          : null;
    } catch (DatabaseException correlatedOrWrong) {
      return null;
    }
  }

  /** Returns a scan of a whole statement's query, which reads no unknown. */
  Bound scan(Node query) {
    if (isWholeTable(query)) {
      return table(query.node("from_table"));
    }
    SqlText text = query.text();
    try {
      return scan("(" + text.sql() + ")", List.of());
    } catch (DatabaseException refused) {
      throw refused.in(text.wrap("FROM (", ")"));
    }
  }

  private static boolean isWholeTable(Node query) {
    // The query, its WITH clause, a star, a table and its name.
    return query.descendants().size() == 5
        && query.type().equals("SELECT_NODE")
        && query.node("from_table").type().equals("BASE_TABLE")
        && query.node("from_table").list("column_name_alias").isEmpty()
        && query.string("aggregate_handling").equals("STANDARD_HANDLING")
        && query.list("group_sets").isEmpty()
        && query.nodes("select_list").get(0).category().equals("STAR")
        && query.nodes("select_list").get(0).list("exclude_list").isEmpty();
  }

  /** Returns a scan of a known table or view. */
  Bound table(Node reference) {
    List<String> path = reference.path();
    try {
      return scan(Sql.names(path, "."), path);
    } catch (DatabaseException refused) {
      throw refused.at(reference);
    }
  }

  private Bound scan(String sql, List<String> table) {
    Scalar call = Scalars.call(Template.of(sql), SqlType.NULL, List.of());
    return scan(call, binder.database.describe("FROM " + sql), table);
  }

  static Bound scan(Scalar call, List<Database.Heading> headings, List<String> table) {
    List<Var> columns = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (Database.Heading heading : headings) {
      columns.add(new Var(SqlType.of(heading.type()), call.varies()));
      names.add(heading.name());
    }
    return new Bound(new Rel.Scan(call, columns, names, table), names);
  }

  private Bound combine(Node query, Scope scope, List<Field> targets) {
    String operation = query.string("setop_type");
    boolean all = query.flag("setop_all");
    if (operation.equals("UNION_BY_NAME")) {
      throw query.error(
          "UNION BY NAME over unknowns is not supported",
          "List the columns in the same order, and use UNION.");
    }
    List<Bound> operands = new ArrayList<>();
    query.nodes("children").forEach(child -> operands.add(bind(child, scope, targets)));
    List<Rel> rels = align(operands.stream().map(Bound::rel).toList(), query.isExact(), query);
    Rel result = rels.get(0);
    if (operation.equals("UNION")) {
      result = Rel.union(rels);
    } else if (all) {
      for (Rel other : rels.subList(1, rels.size())) {
        result = matchedCopies(result, other, operation.equals("INTERSECT"));
      }
    } else {
      List<Scalar> where = new ArrayList<>();
      for (Rel other : rels.subList(1, rels.size())) {
        Scalar found = Scalars.exists(other, Scalars.same(result.refs(), other.refs()));
        where.add(operation.equals("EXCEPT") ? Scalars.not(found) : found);
      }
      result = Rel.select(List.of(result), where, result.refs());
    }
    return new Bound(all ? result : Rel.distinct(result), operands.get(0).names());
  }

  /**
   * Returns the copies of each row that have a partner in another relation, or those that have
   * none.
   */
  private static Rel matchedCopies(Rel rows, Rel other, boolean matched) {
    Var copy = new Var(SqlType.BIGINT, true);
    Rel numbered =
        Rel.Ordered.windows(
            rows, List.of(Window.rowNumber(rows.refs(), List.of(), List.of())), List.of(copy));
    Rel partners =
        Rel.select(
            List.of(other),
            List.of(Scalars.same(rows.refs(), other.refs())),
            List.of(Scalars.integer(1)));
    Scalar count =
        Scalars.of(
            Op.COALESCE,
            SqlType.HUGEINT,
            Scalars.over(Op.SUM, SqlType.HUGEINT, partners),
            Scalars.constant(Rational.ZERO, SqlType.HUGEINT));
    Scalar hasPartner = Scalars.test(Op.AT_MOST, Scalars.ref(copy), count);
    return Rel.select(
        List.of(numbered), List.of(matched ? hasPartner : Scalars.not(hasPartner)), rows.refs());
  }

  /** Gives relations the same column types. */
  List<Rel> align(List<Rel> rels, boolean exact, Place place) {
    List<List<Scalar>> rows = new ArrayList<>();
    rels.forEach(binder.doubles::trace);
    rels.forEach(rel -> rows.add(rel.refs()));
    unifyColumns(rows, exact, place);
    List<Rel> aligned = new ArrayList<>();
    for (Rel rel : rels) {
      List<Scalar> cells = rows.get(aligned.size());
      boolean same = cells.stream().allMatch(cell -> cell.is(Op.REF));
      aligned.add(same ? rel : Rel.select(List.of(rel), List.of(), cells));
    }
    return aligned;
  }

  void unifyColumns(List<List<Scalar>> rows, boolean exact, Place place) {
    int width = rows.get(0).size();
    for (List<Scalar> row : rows) {
      if (row.size() != width) {
        throw place.error(
            "rows of " + width + " and of " + row.size() + " columns cannot be put together");
      }
    }
    for (int column = 0; column < width; column++) {
      List<Scalar> cells = new ArrayList<>();
      for (List<Scalar> row : rows) {
        cells.add(row.get(column));
      }
      cells = binder.typing.unify(cells, exact, place);
      for (int row = 0; row < rows.size(); row++) {
        rows.get(row).set(column, cells.get(row));
      }
    }
  }
}
