package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Binds an entry of WITH RECURSIVE that reads unknowns. */
final class RecursiveBinder {
  private RecursiveBinder() {}

  static Bound bind(Binder binder, Node entry, Scope around, Place use) {
    Node query = entry.node("value").node("query_node");
    if (!query.list("key_targets").isEmpty() || Limits.modifier(query, "LIMIT") != null) {
      throw use.error("USING KEY and LIMIT are not supported in a recursive query with unknowns");
    }
    Scope outer = binder.queries.withCtes(query, around);
    Bound start =
        binder
            .queries
            .bind(query.node("left"), outer, List.of())
            .named(entry.node("value").strings("aliases"), use);
    List<Var> columns = Var.copies(start.rel().columns());
    // The start decides the types, but a column varies if any step makes it vary.
    while (true) {
      Rel.Previous previous = new Rel.Previous(columns, true);
      Scope inside = new Scope(outer, List.of());
      inside.cte = entry;
      inside.cteRows = new Bound(previous, start.names());
      Rel step = binder.queries.bind(query.node("right"), inside, List.of()).rel();
      if (step.columns().size() != columns.size()) {
        throw query
            .node("right")
            .error(
                "rows of "
                    + columns.size()
                    + " and of "
                    + step.columns().size()
                    + " columns cannot be put together");
      }
      if (!reads(Scalars.exists(step), previous)) {
        // Under WITH RECURSIVE, DuckDB parses every union as a recursion.
        Rel both =
            Rel.union(binder.queries.align(List.of(start.rel(), step), query.isExact(), query));
        return new Bound(query.flag("union_all") ? both : Rel.distinct(both), start.names());
      }
      List<Var> wider = new ArrayList<>();
      columns.forEach(column -> wider.add(holding(column, step.columns().get(wider.size()))));
      if (wider.equals(columns)) {
        check(start.rel(), step, previous, query.node("right"));
        return new Bound(
            new Rel.Recursive(
                typed(binder, start.rel(), columns, use),
                typed(binder, step, columns, use),
                previous,
                query.flag("union_all"),
                Var.copies(columns),
                use),
            start.names());
      }
      columns = wider;
    }
  }

  /** Returns a column that also holds a step's values; an exact double may gain places at each. */
  private static Var holding(Var column, Var next) {
    SqlType type = column.type();
    boolean varies = column.varies() || next.varies();
    boolean exact =
        type.standsForDouble()
            || (type.is(Kind.FLOATING) && (varies || next.type().standsForDouble()));
    SqlType wider = exact ? SqlType.FRACTION : type.is(Kind.NULL) ? SqlType.INTEGER : type;
    return wider.equals(type) && varies == column.varies() ? column : new Var(wider, varies);
  }

  private static Rel typed(Binder binder, Rel rows, List<Var> columns, Place place) {
    binder.doubles.trace(rows);
    List<Scalar> cells = new ArrayList<>();
    for (Scalar cell : rows.refs()) {
      SqlType type = columns.get(cells.size()).type();
      cells.add(
          type.is(Kind.FRACTION)
              ? binder.typing.widen(cell, type, place)
              : binder.typing.cast(cell, type, !type.is(Kind.FLOATING), place));
    }
    return Rel.select(List.of(rows), List.of(), cells);
  }

  private static void check(Rel start, Rel step, Rel previous, Place place) {
    if (!start.free().isEmpty() || !step.free().isEmpty()) {
      throw place.error(
          "a recursive query with unknowns cannot read the columns of a query around it",
          "Start it from all their values, and carry each along in a column of its own.");
    }
    if (!isDrivenBy(step, previous)) {
      throw place.error(
          "the step of a recursive query with unknowns must join its previous rows once, in its FROM",
          "Write a JOIN in place of IN or EXISTS, and group or rank the rows outside the recursion.");
    }
  }

  /** Tells whether each row of a relation comes from one previous row, and reads no other. */
  private static boolean isDrivenBy(Rel rel, Rel previous) {
    if (rel.equals(previous)) {
      return true;
    }
    if (rel instanceof Rel.Union) {
      return rel.inputs().stream().allMatch(input -> isDrivenBy(input, previous));
    }
    List<Rel> readers =
        rel.inputs().stream().filter(input -> reads(Scalars.exists(input), previous)).toList();
    boolean joins =
        rel instanceof Rel.Select
            || (rel instanceof Rel.Outer join
                && !join.isFull()
                && readers.contains(rel.inputs().get(0)));
    return joins
        && readers.size() == 1
        && isDrivenBy(readers.get(0), previous)
        && rel.scalars().stream().noneMatch(scalar -> reads(scalar, previous));
  }

  private static boolean reads(Scalar value, Rel previous) {
    Set<Rel> seen = new HashSet<>();
    new Rewrite() {
      @Override
      protected Rel change(Rel rel) {
        seen.add(rel);
        return descend(rel);
      }
    }.apply(value);
    return seen.contains(previous);
  }
}
