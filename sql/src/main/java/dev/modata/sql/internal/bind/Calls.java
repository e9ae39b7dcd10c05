package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Binds what only DuckDB can evaluate, as a template whose type is asked of DuckDB. */
final class Calls {
  private static final String HOLE = Database.PREFIX + "hole";
  private static final Pattern HOLES = Pattern.compile("\"?" + Pattern.quote(HOLE) + "(\\d+)\"?");

  /** A call that is not yet typed. */
  record Open(Template template, List<Scalar> args) {}

  private final Binder binder;

  Calls(Binder binder) {
    this.binder = binder;
  }

  Scalar call(Template template, List<Scalar> args, Place place) {
    Open open = new Open(template, args);
    return Scalars.call(template, type(open, place), args).at(place);
  }

  /** Returns a query that has the call's text between two texts, and a row for it to read. */
  static String probe(Open open, UnaryOperator<String> clauses) {
    Printer printer = new Printer(Precision.MACHINE);
    List<String> arguments = new ArrayList<>();
    StringJoiner row = new StringJoiner(", ", "WITH probe AS (SELECT ", ") ").add("true");
    for (Scalar arg : open.args) {
      if (arg.free().isEmpty() && !arg.isSymbolic()) {
        arguments.add(printer.plain(arg));
      } else {
        String name = "a$" + arguments.size();
        row.add(Sql.cast("NULL", arg.type().sql()) + " AS " + name);
        arguments.add(name);
      }
    }
    return row + clauses.apply(open.template.fill(arguments));
  }

  SqlType type(Open open, Place place) {
    try {
      String query = probe(open, call -> "SELECT " + call + " FROM probe");
      return SqlType.of(binder.database.describe(query).get(0).type());
    } catch (DatabaseException refused) {
      throw refused.at(place);
    }
  }

  /** Returns how many columns a call gives, whose type is known. */
  int width(Open open) {
    return binder.database.describe(probe(open, call -> "SELECT " + call + " FROM probe")).size();
  }

  /** Returns the type of a call, or null if it is no function of one row. */
  @Nullable SqlType scalarType(Open open) {
    try {
      String query =
          probe(open, call -> "SELECT " + call + " FROM probe WHERE (" + call + ") IS NULL");
      return SqlType.of(binder.database.describe(query).get(0).type());
    } catch (DatabaseException refused) {
      return null;
    }
  }

  /** Returns an expression with its operands bound and cut out. */
  Open open(Node node, Scope scope) {
    List<Scalar> bound = new ArrayList<>();
    Node hollow = node.with("alias", null).map(child -> hollow(child, scope, null, bound));
    Matcher holes = HOLES.matcher(print(hollow));
    List<String> pieces = new ArrayList<>();
    List<Scalar> args = new ArrayList<>();
    while (holes.find()) {
      StringBuilder piece = new StringBuilder();
      args.add(bound.get(Integer.parseInt(holes.group(1))));
      holes.appendReplacement(piece, "");
      pieces.add(piece.toString());
    }
    pieces.add(holes.appendTail(new StringBuilder()).toString());
    return new Open(new Template(pieces), args);
  }

  /** Cuts out operands; within a lambda, whose parameters are given, only the other names. */
  private Node hollow(
      Node node, Scope scope, @Nullable Set<String> parameters, List<Scalar> bound) {
    String category = node.category();
    if (category.equals("TYPE") || category.equals("CONSTANT")) {
      return node;
    }
    if (category.equals("LAMBDA")) {
      Set<String> more = new HashSet<>(parameters == null ? Set.of() : parameters);
      if (node.string("syntax_type").equals("LAMBDA_KEYWORD")) {
        node.node("lhs").descendants().forEach(name -> more.add(name.bareName()));
      }
      return node.map(child -> hollow(child, scope, more, bound));
    }
    boolean cut = !category.isEmpty();
    if (parameters != null) {
      cut =
          category.equals("SUBQUERY")
              || (category.equals("COLUMN_REF")
                  && !parameters.contains(Sql.fold(node.strings("column_names").get(0))))
              || (!node.function().isEmpty() && binder.catalog.declaredBy(node) != null);
    }
    if (!cut) {
      return node.map(child -> hollow(child, scope, parameters, bound));
    }
    bound.add(binder.expressions.bind(node, scope));
    return node.make(
        "class",
        "COLUMN_REF",
        "type",
        "COLUMN_REF",
        "alias",
        node.string("alias"),
        "column_names",
        List.of(HOLE + (bound.size() - 1)));
  }

  /** Returns the SQL of an expression. */
  String print(Node expression) {
    Node query = select(expression, expression.make("type", "EMPTY"));
    return binder.database.print(query).substring("SELECT ".length());
  }

  static Node select(Node item, Node from) {
    return item.make(
        "type",
        "SELECT_NODE",
        "cte_map",
        item.make(),
        "select_list",
        List.of(item),
        "from_table",
        from,
        "aggregate_handling",
        "STANDARD_HANDLING");
  }

  static Node selectAll(Node from) {
    return select(from.make("class", "STAR", "type", "STAR", "columns", false), from);
  }
}
