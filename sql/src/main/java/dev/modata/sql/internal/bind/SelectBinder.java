package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Binds one SELECT: filter, group, windows, limit and cells, each a stage over the one before. */
final class SelectBinder {
  private final Binder binder;
  private final Node query;
  private final List<Field> targets;
  private final Scope scope;
  private final List<String> names = new ArrayList<>();

  /** Each item is an expression's node, or a column that a star stands for. */
  private final List<Object> items = new ArrayList<>();

  private List<Rel> from;
  private List<Scalar> where;

  SelectBinder(Binder binder, Node query, Scope outer, List<Field> targets) {
    this.binder = binder;
    this.query = query;
    this.targets = targets;
    List<Node> list = query.nodes("select_list");
    boolean passesOn = list.size() == 1 && list.get(0).category().equals("STAR");
    FromBinder.From bound =
        new FromBinder(binder)
            .bind(query.node("from_table"), outer, passesOn ? targets : List.of());
    this.scope = new Scope(outer, bound.names());
    this.from = bound.items();
    this.where = new ArrayList<>(bound.where());
  }

  Bound bind() {
    Node distinct = Limits.modifier(query, "DISTINCT");
    refuseIf(query.has("sample"), "USING SAMPLE");
    refuseIf(distinct != null && !distinct.list("distinct_on_targets").isEmpty(), "DISTINCT ON");
    refuseIf(query.list("group_sets").size() > 1, "GROUPING SETS, ROLLUP or CUBE");
    query.nodes("select_list").forEach(this::addItem);
    Scalars.addConjuncts(condition("where_clause"), where);
    scope.uncertain = from.stream().anyMatch(Rel::varies) || Typing.anyVaries(where);
    List<Scalar> keys = new ArrayList<>();
    query.nodes("group_expressions").forEach(key -> keys.add(groupKey(key)));
    scope.mayAggregate = true;
    List<Scalar> cells = new ArrayList<>();
    items.forEach(unused -> cells.add(cell(cells.size())));
    if (query.string("aggregate_handling").equals("FORCE_AGGREGATES")) {
      cells.stream()
          .filter(cell -> scope.ownsAny(cell.free()) && !readsAggregate(cell))
          .forEach(keys::add);
    }
    scope.havingKeys = keys;
    Scalar having = condition("having");
    scope.havingKeys = null;
    Scalar qualify = condition("qualify");
    Node ordered = Limits.withAllListed(query, cells.size());
    Scalar ending = distinct != null ? null : Limits.ending(binder, ordered, this::orderKey);
    List<Rel> unstaged = from;
    Rewrite grouped = Rewrite.substitution(Map.of());
    if (!keys.isEmpty() || !scope.aggregates.isEmpty() || query.has("having")) {
      grouped = group(keys);
      Scalars.addConjuncts(grouped.apply(having), where);
    }
    if (!scope.windows.isEmpty()) {
      stage(binder.windows(pack(), grouped.apply(scope.windows), scope.windowResults));
    }
    Scalars.addConjuncts(grouped.apply(qualify), where);
    if (!scope.unnests.isEmpty()) {
      unnest(grouped, Rel.concat(scope.windows, List.of(having, qualify)));
    }
    if (ending != null) {
      stage(Limits.apply(binder, ordered, pack(), grouped.apply(ending)));
    }
    if (scope.reusedFresh != null && !from.equals(unstaged)) {
      throw scope.reusedFresh.error(
          "the name of a ? cannot be used in a query that also groups or limits its rows",
          "Make the unknowns in a subquery, and use them outside it.");
    }
    List<Scalar> output = grouped.apply(cells);
    if (distinct == null) {
      return new Bound(Rel.select(from, where, output), names);
    }
    output.replaceAll(this::comparable);
    return Limits.after(
        binder, query, new Bound(Rel.distinct(Rel.select(from, where, output)), names));
  }

  /** Joins each row to the rows that its lists make, side by side. */
  private void unnest(Rewrite grouped, List<Scalar> earlier) {
    List<String> pieces = new ArrayList<>();
    List<Scalar> args = new ArrayList<>();
    String text = "(SELECT ";
    for (Scalar call : scope.unnests.values()) {
      for (Scalar read : Rel.concat(earlier, call.args())) {
        refuseIf(
            !Collections.disjoint(read.free(), scope.unnests.keySet()),
            "an unnest inside another, a window or a condition");
      }
      for (int i = 0; i < call.args().size(); i++) {
        pieces.add(text + call.template().pieces().get(i));
        args.add(grouped.apply(call.arg(i)));
        text = "";
      }
      text += call.template().pieces().get(call.args().size()) + ", ";
    }
    pieces.add(text + ")");
    Place place = scope.unnests.values().iterator().next().place(query);
    Scalar rows = Scalars.call(new Template(pieces), SqlType.NULL, args).at(place);
    from =
        Rel.concat(
            from,
            List.of(new Rel.Scan(rows, List.copyOf(scope.unnests.keySet()), List.of(), List.of())));
  }

  private void refuseIf(boolean used, String what) {
    if (used) {
      throw query.error(what + " is not supported in a query with unknowns");
    }
  }

  private Scalar condition(String clause) {
    return query.has(clause)
        ? binder.expressions.condition(query.node(clause), scope)
        : Scalars.TRUE;
  }

  private Rel pack() {
    return new FromBinder.From(from, where, List.of()).pack();
  }

  private void stage(Rel rows) {
    from = List.of(rows);
    where = new ArrayList<>();
  }

  private void addItem(Node item) {
    if (item.category().equals("STAR")) {
      addStar(item);
      return;
    }
    String name = item.string("alias");
    if (!name.isEmpty()) {
      scope.aliases.putIfAbsent(Sql.fold(name), item);
    } else if (item.category().equals("COLUMN_REF")) {
      List<String> path = item.strings("column_names");
      name = path.get(path.size() - 1);
    } else {
      name = Database.hideInternals(item.span().text());
    }
    names.add(name);
    items.add(item);
  }

  private void addStar(Node star) {
    refuseIf(star.flag("columns") || !star.list("qualified_exclude_list").isEmpty(), star.quote());
    String table = star.string("relation_name");
    Set<String> unused = new HashSet<>();
    star.strings("exclude_list").forEach(name -> unused.add(Sql.fold(name)));
    Set<String> excluded = Set.copyOf(unused);
    star.nodes("replace_list").forEach(entry -> unused.add(Sql.fold(entry.string("key"))));
    int before = items.size();
    for (Scope.Name column : scope.names) {
      if (table.isEmpty() ? column.merged() : !table.equalsIgnoreCase(column.table())) {
        continue;
      }
      unused.remove(Sql.fold(column.name()));
      if (!excluded.contains(Sql.fold(column.name()))) {
        addStarColumn(star, column);
      }
    }
    if (!unused.isEmpty()) {
      throw star.error("there is no column " + Sql.name(unused.iterator().next()));
    }
    if (items.size() == before) {
      throw star.error(star.quote() + " stands for no columns");
    }
  }

  private void addStarColumn(Node star, Scope.Name column) {
    Object item = column.value().at(star);
    String name = column.name();
    for (Node entry : star.nodes("replace_list")) {
      item = entry.string("key").equalsIgnoreCase(column.name()) ? entry.node("value") : item;
    }
    for (Node entry : star.nodes("rename_list")) {
      name =
          entry.node("key").string("column").equalsIgnoreCase(column.name())
              ? entry.string("value")
              : name;
    }
    items.add(item);
    names.add(name);
  }

  private Scalar cell(int index) {
    Field target = index < targets.size() ? targets.get(index) : null;
    return items.get(index) instanceof Node node
        ? binder.expressions.item(node, scope, target)
        : (Scalar) items.get(index);
  }

  private Scalar groupKey(Node key) {
    int index = key.category().equals("CONSTANT") ? Limits.output(key, names) : -1;
    return index < 0 ? binder.expressions.bind(key, scope) : cell(index);
  }

  private Scalar orderKey(Node key) {
    int index = Limits.output(key, names);
    return index < 0 ? binder.expressions.bind(key, scope) : cell(index);
  }

  private boolean readsAggregate(Scalar cell) {
    return scope.aggregates.stream().anyMatch(pending -> cell.free().contains(pending.result()));
  }

  private Scalar comparable(Scalar value) {
    return binder.typing.key(value, query);
  }

  /** Returns whether a row has the extreme value among those of its group that pass a filter. */
  private Scalar reaches(Scope.Extreme extreme, Scalar filter, List<Scalar> keys) {
    Scalar value = extreme.value();
    Rel rivals =
        Rel.select(from, Rel.concat(where, List.of(filter)), Rel.concat(List.of(value), keys));
    List<Scalar> cells = rivals.refs();
    Rel group =
        Rel.select(
            List.of(rivals),
            List.of(Scalars.same(cells.subList(1, cells.size()), keys)),
            cells.subList(0, 1));
    Scalar best = Scalars.over(extreme.op(), value.type(), group).at(value.place(query));
    return Scalars.and(List.of(filter, Scalars.test(Op.EQUAL, value, best)));
  }

  /** Builds the group, and returns what turns expressions over its rows into ones over its keys. */
  private Rewrite group(List<Scalar> keys) {
    List<Scalar> cells = new ArrayList<>(keys);
    cells.replaceAll(this::comparable);
    for (Scope.Pending pending : scope.aggregates) {
      cells.addAll(pending.operands());
      Scope.Extreme extreme = scope.extremes.get(pending.result());
      cells.add(
          extreme == null
              ? pending.filter()
              : reaches(extreme, pending.filter(), cells.subList(0, keys.size())));
    }
    Rel input = Rel.select(from, where, cells);
    List<Var> columns = Var.copies(input.columns().subList(0, keys.size()));
    List<Aggregate> aggregates = new ArrayList<>();
    int at = keys.size();
    for (Scope.Pending pending : scope.aggregates) {
      List<Var> operands = input.columns().subList(at, at + pending.operands().size());
      at += operands.size();
      Var filter = input.columns().get(at++);
      aggregates.add(
          new Aggregate(
              pending.type(),
              operands,
              filter,
              pending.distinct(),
              pending.template(),
              pending.place()));
      columns.add(pending.result());
    }
    stage(new Rel.Group(input, input.columns().subList(0, keys.size()), aggregates, columns));
    return new Rewrite() {
      @Override
      protected Scalar change(Scalar scalar) {
        for (int i = 0; i < keys.size(); i++) {
          Scalar key = Scalars.ref(columns.get(i));
          if (scalar.matches(cells.get(i)) && !scalar.is(Op.CONSTANT)) {
            return key;
          }
          if (scalar.matches(keys.get(i)) && !scalar.is(Op.CONSTANT)) {
            return Scalars.call(Template.of("", ""), scalar.type(), List.of(key));
          }
        }
        if (scalar.is(Op.REF) && scope.ownsAny(scalar.free())) {
          Place place = scalar.place(query);
          throw place.error(
              place.quote() + " is neither in GROUP BY nor inside an aggregate",
              "Add it to GROUP BY, or use an aggregate such as min or sum.");
        }
        return descend(scalar);
      }
    };
  }
}
