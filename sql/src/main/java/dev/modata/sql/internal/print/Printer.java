package dev.modata.sql.internal.print;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.db.Fractions;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Prints relations. Columns are numbered as they first appear, so trees of one shape print alike,
 * and no name needs a qualifier.
 */
public final class Printer {
  /** Listing a picked row costs about as much as testing a hundred. */
  private static final int MOST_LISTED_PICKS = 10_000;

  private final Forms forms;
  private final @Nullable Solved solved;
  private final Map<Var, String> names = new HashMap<>();
  private final ScalarPrinter scalars;
  private int aliases;

  /** Creates a printer of known trees. */
  public Printer(Precision precision) {
    this(precision, null);
  }

  public Printer(Precision precision, @Nullable Solved solved) {
    this.forms = new Forms(precision);
    this.solved = solved;
    this.scalars = new ScalarPrinter(this, forms);
  }

  /** Returns a printer that goes on with the same names, and leaves this one as it is. */
  public Printer fork() {
    Printer fork = new Printer(forms.precision(), solved);
    fork.names.putAll(names);
    fork.aliases = aliases;
    return fork;
  }

  Forms forms() {
    return forms;
  }

  Solved solved() {
    return Objects.requireNonNull(solved, "an unknown has no value before a solve");
  }

  /** Returns the exact form of an expression. */
  public String exact(Scalar scalar) {
    return scalars.print(scalar);
  }

  /** Returns an expression in the type that plain DuckDB would give it. */
  public String plain(Scalar scalar) {
    return scalars.plain(scalar);
  }

  String name(Var column) {
    return names.computeIfAbsent(column, unused -> "c$" + names.size());
  }

  /** Returns a query of the relation's rows in the form for a table. */
  public String stored(Rel rel) {
    String from = from(rel);
    StringJoiner cells =
        new StringJoiner(", ", "SELECT ", " FROM " + from)
            .setEmptyValue("SELECT true FROM " + from);
    int index = 0;
    for (Var column : rel.columns()) {
      cells.add(forms.toStored(name(column), column.type()) + " AS c" + index++);
    }
    return cells.toString();
  }

  /** Returns the FROM and WHERE clauses of a product, each after a space if it is needed. */
  public String clauses(List<Rel> inputs, List<Scalar> where) {
    StringJoiner from = new StringJoiner(", ", " FROM ", "").setEmptyValue("");
    inputs.forEach(input -> from.add(from(input)));
    return from + (where.isEmpty() ? "" : " WHERE " + exact(Scalars.and(where)));
  }

  /** Returns SQL that can follow FROM, and has the relation's columns under their names. */
  public String from(Rel rel) {
    if (rel instanceof Rel.Scan scan) {
      return table(scalars.fill(scan.call()), rel.columns());
    }
    if (rel instanceof Rel.Frozen frozen) {
      String limit =
          frozen.size() < frozen.snapshot().size() ? " WHERE rowid < " + frozen.size() : "";
      return table(
          "(SELECT rowid, * FROM " + frozen.snapshot().table() + limit + ")", rel.columns());
    }
    if (rel instanceof Rel.Stored stored) {
      return table(solved().table(stored.definition()), rel.columns());
    }
    if (rel instanceof Rel.Previous) {
      return aliased(name(rel.columns().get(0)) + "$rows", rel.columns());
    }
    if (rel instanceof Rel.Outer outer) {
      String left = from(rel.inputs().get(0));
      String join = outer.isFull() ? " FULL JOIN " : " LEFT JOIN ";
      return "(SELECT * FROM "
          + left
          + join
          + from(rel.inputs().get(1))
          + " ON "
          + exact(outer.on())
          + ")";
    }
    return aliased("(" + query(rel) + ")", rel.columns());
  }

  private String aliased(String table, List<Var> columns) {
    StringJoiner list = new StringJoiner(", ", "(", ")").setEmptyValue("");
    columns.forEach(column -> list.add(name(column)));
    return table + " AS t$" + aliases++ + list;
  }

  private String table(String table, List<Var> columns) {
    String aliased = aliased(table, columns);
    StringJoiner cells = new StringJoiner(", ");
    boolean converted = false;
    for (Var column : columns) {
      String exact = forms.fromPlain(name(column), column.type());
      converted |= !exact.equals(name(column));
      cells.add(exact + " AS " + name(column));
    }
    return converted ? "(SELECT " + cells + " FROM " + aliased + ")" : aliased;
  }

  /** Returns a query whose first columns are the relation's, under any names. */
  String query(Rel rel) {
    if (rel instanceof Rel.Select select) {
      return select(select);
    }
    if (rel instanceof Rel.Group group) {
      return group(group);
    }
    if (rel instanceof Rel.Ordered ordered) {
      WindowPrinter windows = new WindowPrinter(this, from(rel.inputs().get(0)));
      StringJoiner cells =
          new StringJoiner(", ", "SELECT ", " FROM ").setEmptyValue("SELECT true FROM ");
      ordered.cells().forEach(cell -> cells.add(windows.print(cell)));
      return cells + windows.rows(ordered.cells()) + " " + scalars.fill(ordered.ending());
    }
    if (rel instanceof Rel.Recursive recursion) {
      return recursion(recursion);
    }
    if (rel instanceof Rel.Values) {
      StringJoiner rows = new StringJoiner("), (", "VALUES (", ")");
      int width = rel.columns().size();
      for (int at = 0; at < rel.scalars().size(); at += width) {
        rows.add(list(rel.scalars().subList(at, at + width)));
      }
      return rows.toString();
    }
    return rel instanceof Rel.Union
        ? union(rel)
        : select(Rel.select(List.of(rel), List.of(), rel.refs()));
  }

  private String list(List<Scalar> cells) {
    StringJoiner list = new StringJoiner(", ").setEmptyValue("true");
    cells.forEach(cell -> list.add(exact(cell)));
    return list.toString();
  }

  /** The first rows decide the types of all, so they get the widest. */
  private String recursion(Rel.Recursive recursion) {
    String name = name(recursion.previous().columns().get(0)) + "$rows";
    StringJoiner parts = new StringJoiner(recursion.keepsAll() ? " UNION ALL " : " UNION ");
    for (Rel part : recursion.inputs()) {
      StringJoiner cells = new StringJoiner(", ", "SELECT ", " FROM " + from(part));
      part.columns()
          .forEach(
              column ->
                  cells.add(
                      Sql.cast(name(column), forms.widest(column.type())) + " AS " + name(column)));
      parts.add(cells.toString());
    }
    return "WITH RECURSIVE " + name + " AS (" + parts + ") FROM " + name;
  }

  private String union(Rel union) {
    if (union.inputs().isEmpty()) {
      List<Scalar> nulls = new ArrayList<>();
      union.columns().forEach(column -> nulls.add(Scalars.constant(null, column.type())));
      return "SELECT " + list(nulls) + " WHERE false";
    }
    StringJoiner all = new StringJoiner(") UNION ALL (", "(", ")");
    union.inputs().forEach(input -> all.add(query(input)));
    return all.toString();
  }

  private String select(Rel.Select select) {
    return select(select, Set.of());
  }

  /** Takes the columns that nothing but a sum reads. */
  private String select(Rel.Select select, Set<Var> summands) {
    StringJoiner from = new StringJoiner(", ", " FROM ", "").setEmptyValue("");
    select.inputs().forEach(input -> from.add(from(input)));
    StringJoiner where = new StringJoiner(" AND ", " WHERE ", "").setEmptyValue("");
    select.where().forEach(condition -> where.add(exact(condition)));
    StringJoiner order = new StringJoiner(", ", " ORDER BY ", "").setEmptyValue("");
    for (Scalar copies : select.copies()) {
      if (select.inputs().size() == 1
          && select.inputs().get(0) instanceof Rel.Frozen
          && select.copies().size() == 1
          && isManyOnce(copies.family())) {
        where.add(exact(copies) + " = 1");
        continue;
      }
      String alias = "t$" + aliases++;
      from.add(repeats(copies.family()) + " AS " + alias);
      where.add(alias + ".i = " + plain(copies.arg(0)));
      order.add(alias + ".i ASC");
    }
    StringJoiner cells = new StringJoiner(", ").setEmptyValue("true");
    for (int i = 0; i < select.cells().size(); i++) {
      Scalar cell = select.cells().get(i);
      String summand =
          summands.contains(select.columns().get(i))
              ? FormulaPrinter.summand(cell, forms, this::exact)
              : null;
      cells.add(summand == null ? exact(cell) : summand);
    }
    return "SELECT " + cells + from + where + order;
  }

  /** Tells whether a pick takes so many rows that a filter beats a join with their list. */
  private boolean isManyOnce(Family family) {
    return Rational.ONE.equals(family.range().high())
        && solved().others(family).size() > MOST_LISTED_PICKS;
  }

  /** Returns a table that has each index as many times as the family's member there says. */
  private String repeats(Family family) {
    StringJoiner indexes = new StringJoiner(",");
    StringJoiner counts = new StringJoiner(",");
    solved()
        .others(family)
        .forEach(
            (index, count) -> {
              indexes.add(index.toString());
              counts.add(count.toString());
            });
    return "(SELECT i, unnest(range(n)) FROM (SELECT unnest('["
        + indexes
        + "]'::BIGINT[]) AS i,"
        + " unnest('["
        + counts
        + "]'::BIGINT[]) AS n))";
  }

  private String group(Rel.Group group) {
    Set<Var> summands = new HashSet<>();
    Set<Var> others = new HashSet<>(group.keys());
    for (Aggregate each : group.aggregates()) {
      (each.type() == Aggregate.Type.SUM && !each.distinct() ? summands : others)
          .addAll(each.operands());
    }
    summands.removeAll(others);
    Rel input = group.inputs().get(0);
    String from =
        input instanceof Rel.Select select
            ? aliased("(" + select(select, summands) + ")", input.columns())
            : from(input);
    List<String> cells = new ArrayList<>();
    group.keys().forEach(key -> cells.add(name(key)));
    String by = cells.isEmpty() ? "()" : String.join(", ", cells);
    for (Aggregate aggregate : group.aggregates()) {
      cells.add(aggregate(aggregate, group.columns().get(cells.size()).type()));
    }
    String list = cells.isEmpty() ? "count(*)" : String.join(", ", cells);
    return "SELECT " + list + " FROM " + from + " GROUP BY " + by;
  }

  private String aggregate(Aggregate aggregate, SqlType type) {
    String filter = " FILTER (WHERE " + name(aggregate.filter()) + ")";
    List<Scalar> operands = Scalars.refs(aggregate.operands());
    String distinct = aggregate.distinct() ? "DISTINCT " : "";
    return switch (aggregate.type()) {
      case OTHER ->
          forms.fromPlain(scalars.fill(Scalars.call(aggregate.template(), type, operands)), type);
      case DEVIATIONS -> {
        String value = forms.toText(list(operands), operands.get(0).type());
        String sum = fold("sum", value, filter, type);
        String count = Sql.cast("count(" + value + ")" + filter, "VARCHAR");
        yield Fractions.call(
            "-",
            fold("sum", Fractions.call("*", value, value), filter, type),
            Fractions.call("/", Fractions.call("*", sum, sum), count));
      }
      case COUNT ->
          forms.fromPlain("count(" + distinct + "(" + list(operands) + "))" + filter, type);
      default -> fold(Sql.fold(aggregate.type().name()), distinct + list(operands), filter, type);
    };
  }

  /** Returns a call of sum, min or max. */
  String fold(String function, String operand, String filter, SqlType type) {
    return forms.isText(type)
        ? Fractions.call(function, "string_agg(" + operand + ", ' ')" + filter)
        : function + "(" + operand + ")" + filter;
  }

  /**
   * Returns a query of a table's part as the user sees it, with doubles for what stands for them.
   */
  public String shown(Rel part) {
    StringJoiner cells = new StringJoiner(", ", "SELECT ", " FROM " + from(part));
    for (Scalar cell : part.refs()) {
      cells.add(cell.type().standsForDouble() ? plain(cell) : exact(cell));
    }
    return cells.toString();
  }
}
