package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Definition;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Binds a FROM clause. */
final class FromBinder {
  /** A product of relations under conditions, and the names of its columns. */
  record From(List<Rel> items, List<Scalar> where, List<Scope.Name> names) {
    /** Returns one relation with the same columns. */
    Rel pack() {
      if (items.size() == 1 && where.isEmpty()) {
        return items.get(0);
      }
      List<Var> columns = new ArrayList<>();
      items.forEach(item -> columns.addAll(item.columns()));
      return new Rel.Select(items, where, List.of(), Scalars.refs(columns), columns);
    }
  }

  private final Binder binder;

  FromBinder(Binder binder) {
    this.binder = binder;
  }

  static List<Scope.Name> names(Bound table, String alias) {
    List<Scope.Name> names = new ArrayList<>();
    List<Scalar> refs = table.rel().refs();
    for (String name : table.withDistinctNames().names()) {
      names.add(new Scope.Name(alias, name, refs.get(names.size()), false));
    }
    return names;
  }

  From bind(Node node, Scope outer, List<Field> targets) {
    if (node.type().equals("EMPTY")) {
      return new From(List.of(), List.of(), List.of());
    }
    if (node.type().equals("JOIN")) {
      return join(node, outer);
    }
    String alias = node.string("alias");
    if (alias.isEmpty()) {
      alias = node.has("function") ? node.node("function").function() : node.string("table_name");
    }
    Bound table = table(node, outer, targets).named(node.strings("column_name_alias"), node);
    binder.doubles.trace(table.rel());
    return new From(List.of(table.rel()), List.of(), names(table, alias));
  }

  private Bound table(Node node, Scope outer, List<Field> targets) {
    if (node.has("sample")) {
      return known(node, outer);
    }
    return switch (node.type()) {
      case "BASE_TABLE" -> named(node, outer);
      case "SUBQUERY" -> binder.queries.bind(node.node("subquery").node("node"), outer, targets);
      case "EXPRESSION_LIST" -> ValuesBinder.bind(binder, node, outer, targets);
      case "TABLE_FUNCTION" -> function(node, outer);
      default -> known(node, outer);
    };
  }

  private Bound known(Node node, Scope outer) {
    Bound known = binder.queries.scanIfKnown(Calls.selectAll(node), outer);
    if (known == null) {
      throw node.error(node.quote() + " is not supported in a query with unknowns");
    }
    return known;
  }

  private Bound named(Node node, Scope outer) {
    Scope holder = outer.findCte(node.path());
    if (holder != null) {
      return cte(holder, node, outer);
    }
    String key = Catalog.key(node.path());
    SymbolicTable table = binder.catalog.tables().get(key);
    if (table != null) {
      return new Bound(rows(table, node), Field.names(table.fields()));
    }
    Definition view = binder.catalog.views().get(key);
    if (view != null && (binder.opensKnown || binder.catalog.holdsUnknowns(key) || isJoin(view))) {
      Node query = view.tree(binder.database);
      return binder
          .expanding(node, () -> binder.queries.bind(query, Scope.empty(), List.of()))
          .named(view.names(), node);
    }
    return binder.queries.table(node);
  }

  private boolean isJoin(Definition view) {
    return QueryBinder.isPlainJoin(view.tree(binder.database));
  }

  private Rel rows(SymbolicTable table, Place place) {
    if (table.parts().isEmpty()) {
      List<Var> columns = new ArrayList<>();
      table.fields().forEach(field -> columns.add(new Var(field.type(), false)));
      return new Rel.Union(List.of(), columns);
    }
    return Rel.union(
        binder.queries.align(table.parts().stream().map(Rel::renamed).toList(), false, place));
  }

  private Bound cte(Scope holder, Node use, Scope outer) {
    Bound rows = holder.cteRows;
    if (rows == null) {
      Node entry = Objects.requireNonNull(holder.cte).node("value");
      Node query = entry.node("query_node");
      if (query.type().equals("RECURSIVE_CTE_NODE") && binder.queries.isKnown(query, holder)) {
        return known(use, outer);
      }
      Scope around = Objects.requireNonNull(holder.parent);
      rows =
          query.type().equals("RECURSIVE_CTE_NODE")
              ? RecursiveBinder.bind(binder, holder.cte, around, use)
              : binder.queries.bind(query, around, List.of());
      // The union keeps the query whole, so that all its readers share its fresh unknowns.
      Rel whole = new Rel.Union(List.of(rows.rel()), Var.copies(rows.rel().columns()));
      rows =
          new Bound(rows.rel().isSymbolic() ? whole : rows.rel(), rows.names())
              .named(entry.strings("aliases"), use);
      holder.cteRows = rows;
    }
    return new Bound(rows.rel().renamed(), rows.names());
  }

  private Bound function(Node node, Scope outer) {
    Bound known = binder.queries.scanIfKnown(Calls.selectAll(node), outer);
    if (known != null) {
      return known;
    }
    Node call = node.node("function");
    Definition macro = binder.catalog.tableMacros().get(call.function());
    Node expanded = macro == null ? null : binder.expand(macro, call);
    if (expanded != null) {
      return binder.expanding(node, () -> binder.queries.bind(expanded, outer, List.of()));
    }
    boolean ordinal = node.string("with_ordinality").equals("WITH_ORDINALITY");
    Calls.Open open = binder.calls.open(call, new Scope(outer, List.of()));
    List<String> pieces = new ArrayList<>(open.template().pieces());
    pieces.set(0, "(FROM " + pieces.get(0));
    pieces.add(pieces.remove(pieces.size() - 1) + (ordinal ? " WITH ORDINALITY)" : ")"));
    Calls.Open query = new Calls.Open(new Template(pieces), open.args());
    try {
      String probe = Calls.probe(query, sql -> "SELECT f.* FROM probe, " + sql + " f");
      Scalar rows = Scalars.call(query.template(), SqlType.NULL, open.args()).at(node);
      return QueryBinder.scan(rows, binder.database.describe(probe), List.of());
    } catch (DatabaseException refused) {
      throw refused.at(call);
    }
  }

  private From join(Node node, Scope outer) {
    String type = node.string("join_type");
    String form = node.string("ref_type");
    boolean full = type.equals("FULL") || type.equals("OUTER");
    if (!Set.of("REGULAR", "NATURAL", "CROSS").contains(form) || !node.string("alias").isEmpty()) {
      throw node.error("this kind of join is not supported in a query with unknowns");
    }
    From left = bind(node.node("left"), outer, List.of());
    boolean lateral = !full && !type.equals("RIGHT");
    From right =
        bind(node.node("right"), lateral ? new Scope(outer, left.names) : outer, List.of());
    List<Scope.Name> names = Rel.concat(left.names, right.names);
    List<Scalar> on = new ArrayList<>();
    if (node.has("condition")) {
      Scalars.addConjuncts(
          binder.expressions.condition(node.node("condition"), new Scope(outer, names)), on);
    }
    for (String name :
        form.equals("NATURAL") ? shared(left, right, node) : node.strings("using_columns")) {
      Scope.Name a = using(left, name, "left", node);
      Scope.Name b = using(right, name, "right", node);
      on.add(binder.operators.compare(Op.EQUAL, a.value(), b.value(), node.isExact(), node));
      Scalar merged =
          full
              ? binder.operators.function(
                  Op.COALESCE, List.of(a.value(), b.value()), node.isExact(), node)
              : (type.equals("RIGHT") ? b : a).value();
      names.set(names.indexOf(b), new Scope.Name(b.table(), b.name(), b.value(), true));
      int at = names.indexOf(a);
      names.set(at, new Scope.Name(a.table(), a.name(), a.value(), true));
      names.add(at, new Scope.Name("", a.name(), merged, false));
    }
    if (type.equals("INNER")) {
      return new From(
          Rel.concat(left.items, right.items), Rel.concat(left.where, right.where, on), names);
    }
    if (type.equals("SEMI") || type.equals("ANTI")) {
      Scalar found = Scalars.exists(right.pack(), Scalars.and(on));
      return new From(
          left.items,
          Rel.concat(left.where, List.of(type.equals("SEMI") ? found : Scalars.not(found))),
          left.names);
    }
    Rel kept = (type.equals("RIGHT") ? right : left).pack();
    Rel optional = (type.equals("RIGHT") ? left : right).pack();
    return new From(
        List.of(new Rel.Outer(kept, optional, Scalars.and(on), full)), List.of(), names);
  }

  private static List<String> shared(From left, From right, Node node) {
    List<String> shared = new ArrayList<>();
    Scope other = new Scope(null, right.names);
    for (Scope.Name name : left.names) {
      if (!name.merged() && other.find("", name.name(), node) != null) {
        shared.add(name.name());
      }
    }
    if (shared.isEmpty()) {
      throw node.error("the two sides of this natural join have no column in common");
    }
    return shared;
  }

  private static Scope.Name using(From side, String name, String which, Node node) {
    Scope.Name found = new Scope(null, side.names).find("", name, node);
    if (found == null) {
      throw node.error(
          "the " + which + " side of this join has no column " + Sql.name(name),
          Sql.suggest(name, side.names.stream().map(Scope.Name::name).toList()));
    }
    return found;
  }
}
