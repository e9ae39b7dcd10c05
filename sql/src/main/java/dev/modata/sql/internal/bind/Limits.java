package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import java.util.ArrayList;
import java.util.List;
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
    Node order = modifier(query, "ORDER");

    List<String> pieces = new ArrayList<>();
    List<Scalar> args = new ArrayList<>();
    String text = "";
    for (Node key : order == null ? List.<Node>of() : order.nodes("orders")) {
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
  static Bound after(Binder binder, Node query, Bound rows) {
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
    return ending == null
        ? rows
        : new Bound(new Rel.Ordered(rel, rel.refs(), ending, rel.columns()), rows.names());
  }
}
