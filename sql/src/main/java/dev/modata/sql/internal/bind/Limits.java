package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Sql;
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
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Binds LIMIT and OFFSET with their order. An order without them means nothing in a bag. */
final class Limits {
  private Limits() {}

  static @Nullable Node modifier(Node query, String prefix) {
    for (Node modifier : query.nodes("modifiers")) {
      if (modifier.type().startsWith(prefix)) {
        return modifier;
      }
    }
    return null;
  }

  /** Returns the clauses that end a query, as a call on its sort keys, or null with no limit. */
  static @Nullable Scalar ending(Binder binder, Node query, Function<Node, Scalar> keys) {
    Node limit = modifier(query, "LIMIT");
    if (limit == null) {
      return null;
    }

    List<String> pieces = new ArrayList<>();
    List<Scalar> args = new ArrayList<>();
    String text = "";
    for (Node key : order(query)) {
      pieces.add(text + (args.isEmpty() ? "ORDER BY (" : ", ("));
      Scalar value = keys.apply(key.node("expression"));
      args.add(
          value.is(Op.CONSTANT)
              ? Scalars.call(Template.of("1 + 1"), SqlType.INTEGER, List.of())
              : value);
      String nulls = key.string("null_order").replace('_', ' ');
      text =
          (key.type().equals("DESCENDING")
                  ? ") DESC "
                  : key.type().equals("ASCENDING") ? ") ASC " : ") ")
              + (nulls.startsWith("NULLS") ? nulls : "");
    }
    for (String clause : List.of("limit", "offset")) {
      if (limit.has(clause)) {
        pieces.add(text + " " + clause + " ");
        args.add(binder.expressions.bind(limit.node(clause), Scope.empty()));
        text =
            clause.equals("limit") && !limit.string("limit_type").equals("ROW_COUNT")
                ? " PERCENT"
                : "";
      }
    }
    pieces.add(text);
    return Scalars.call(new Template(pieces), SqlType.NULL, args).at(limit);
  }

  private static List<Node> order(Node query) {
    Node order = modifier(query, "ORDER");
    return order == null ? List.of() : order.nodes("orders");
  }

  /**
   * Returns the rows that an ending keeps. Where unknowns have a say, it is a test of each row's
   * number.
   */
  static Rel apply(Binder binder, Node query, Rel rows, Scalar ending) {
    if (!rows.varies() && !ending.varies()) {
      return new Rel.Ordered(rows, rows.refs(), ending, rows.columns());
    }
    Node limit = Objects.requireNonNull(modifier(query, "LIMIT"));
    List<Window.Direction> order =
        order(query).stream().map(key -> WindowBinder.direction(binder, key)).toList();
    List<Scalar> keys =
        ending.args().stream()
            .limit(order.size())
            .map(key -> binder.typing.key(key, query))
            .toList();
    Var number = new Var(SqlType.BIGINT, true);
    List<Scalar> where = new ArrayList<>();
    Rational skipped =
        limit.has("offset") ? count(binder, limit, ending.arg(ending.args().size() - 1)) : null;
    if (skipped != null) {
      where.add(
          Scalars.test(Op.LESS, Scalars.constant(skipped, SqlType.HUGEINT), Scalars.ref(number)));
    }
    Rational kept = limit.has("limit") ? count(binder, limit, ending.arg(order.size())) : null;
    if (kept != null) {
      Rational last = skipped == null ? kept : kept.add(skipped);
      where.add(
          Scalars.test(Op.AT_MOST, Scalars.ref(number), Scalars.constant(last, SqlType.HUGEINT)));
    }
    Scalar call = Window.rowNumber(List.of(), keys, order).at(ending.place(query));
    return new Rel.Select(
        List.of(binder.windows(rows, List.of(call), List.of(number))),
        where,
        List.of(),
        rows.refs(),
        rows.columns());
  }

  /** Returns a count of rows, or null for NULL, which sets no limit. */
  private static @Nullable Rational count(Binder binder, Node limit, Scalar value) {
    Rational count = binder.constant(value);
    boolean percent = limit.has("limit") && !limit.string("limit_type").equals("ROW_COUNT");
    if (!value.isNull() && (count == null || !count.isInteger() || count.signum() < 0 || percent)) {
      throw limit.error(
          "LIMIT and OFFSET take known counts of rows where the rows depend on unknowns",
          "For an unknown count n, write QUALIFY row_number() OVER (ORDER BY ...) <= n.");
    }
    return count;
  }

  /** Returns a query whose ORDER BY ALL lists the numbers of its columns. */
  static Node withAllListed(Node query, int columns) {
    List<Node> keys = order(query);
    if (keys.size() != 1 || !keys.get(0).node("expression").category().equals("STAR")) {
      return query;
    }
    List<Node> listed = new ArrayList<>();
    for (int number = 1; number <= columns; number++) {
      Node literal = query.make("kind", "INTEGER", "text", Integer.toString(number));
      listed.add(
          keys.get(0).with("expression", query.make("class", "CONSTANT", "literal", literal)));
    }
    List<Node> modifiers = query.nodes("modifiers");
    modifiers.replaceAll(
        modifier ->
            modifier.has("orders") && modifier.type().startsWith("ORDER")
                ? modifier.with("orders", listed)
                : modifier);
    return query.with("modifiers", modifiers);
  }

  /** Returns the index of the output column that a key names by its number or name, or -1. */
  static int output(Node key, List<String> names) {
    if (key.category().equals("CONSTANT") && key.literal().matches("\\d{1,9}")) {
      int number = Integer.parseInt(key.literal());
      if (number < 1 || number > names.size()) {
        throw key.error("the query has no column number " + number);
      }
      return number - 1;
    }
    return key.bareName().isEmpty()
        ? -1
        : names.stream().map(Sql::fold).toList().indexOf(key.bareName());
  }

  /** Applies a query's limit to its finished rows, which only their own columns can order. */
  static Bound after(Binder binder, Node written, Bound rows) {
    Node query = withAllListed(written, rows.names().size());
    Rel rel = rows.rel();
    Scalar ending =
        ending(
            binder,
            query,
            key -> {
              int index = output(key, rows.names());
              if (index < 0) {
                throw key.error("order these rows by the name or number of one of their columns");
              }
              return rel.refs().get(index);
            });
    return ending == null ? rows : new Bound(apply(binder, query, rel, ending), rows.names());
  }
}
