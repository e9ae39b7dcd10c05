package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Definition;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Forms;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import dev.modata.sql.internal.tree.Window;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Binds the queries and expressions of one statement or goal. */
public final class Binder {
  private static final int DEEPEST_EXPANSION = 200;

  final Catalog catalog;
  final Database database;
  final Calls calls = new Calls(this);
  final Doubles doubles;
  final Typing typing;
  final Operators operators;
  final ExpressionBinder expressions;
  final QueryBinder queries;
  private final Set<Node> declaredUses = new LinkedHashSet<>();

  /** Whether known queries and views are taken apart too, not left whole to DuckDB. */
  boolean opensKnown;

  /** Whether an order was bound whose ties DuckDB might break in another way. */
  boolean breaksTies;

  private final Map<String, String> settings = new HashMap<>();
  private int expansions;

  public Binder(Catalog catalog) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.doubles = new Doubles(database);
    this.typing = new Typing(calls, doubles);
    this.operators = new Operators(typing, calls, doubles);
    this.expressions = new ExpressionBinder(this);
    this.queries = new QueryBinder(this);
  }

  /** Binds a query; its columns are meant for the targets, if there are any. */
  public Bound query(Node query, List<Field> targets) {
    boolean plain =
        !catalog.readsUnknowns(query) && (targets.isEmpty() || !ValuesBinder.isValues(query));
    return plain ? queries.scan(query) : queries.bind(query, Scope.empty(), targets);
  }

  /** Binds a known query down to its tables, as far as that can be done. */
  public static Bound opened(Catalog catalog, Node query) {
    Binder binder = new Binder(catalog);
    binder.opensKnown = true;
    return binder.queries.bind(query, Scope.empty(), List.of());
  }

  /** Binds the one expression that a query selects; if it is a double, it is rounded. */
  public Scalar expression(Node query) {
    return typing.exact(expressions.bind(item(query), Scope.empty()));
  }

  /** Binds the one expression that a query selects, which must be a condition. */
  public Scalar condition(Node query) {
    Node item = item(query);
    Scalar condition = expressions.bind(item, Scope.empty());
    if (!condition.type().is(Kind.BOOLEAN) && !condition.isNull()) {
      throw item.error(
          "an assertion must be a condition, but "
              + item.quote()
              + " is of type "
              + condition.type().sql(),
          "Compare it with something, or write EXISTS before a query.");
    }
    return typing.condition(condition, item);
  }

  /** Returns the one expression that a query selects. */
  public static Node item(Node query) {
    List<Node> items = query.nodes("select_list");
    if (items.size() != 1
        || !query.node("from_table").type().equals("EMPTY")
        || query.has("where_clause")
        || query.has("having")
        || !query.list("modifiers").isEmpty()) {
      throw query
          .text()
          .error("expected one expression", "Put a query in parentheses: (SELECT ...).");
    }
    Node item = items.get(0);
    if (!item.string("alias").isEmpty()) {
      throw query
          .text()
          .error(
              "unexpected " + item.string("alias") + " after the expression",
              "Is a semicolon missing?");
    }
    return item;
  }

  /**
   * Binds the items of a query over one row of a table: first a value for each target, and last a
   * condition.
   */
  public List<Scalar> row(Node query, Bound table, String alias, List<Field> targets) {
    doubles.trace(table.rel());
    Scope outer = queries.withCtes(query, Scope.empty());
    FromBinder.From joined = new FromBinder(this).bind(query.node("from_table"), outer, List.of());
    Scope scope = new Scope(outer, Rel.concat(FromBinder.names(table, alias), joined.names()));
    List<Node> items = query.nodes("select_list");
    List<Scalar> bound = new ArrayList<>();
    for (Field target : targets) {
      Node item = items.get(bound.size());
      bound.add(assign(expressions.value(item, scope, target), target, item));
    }
    Scalar condition = expressions.condition(items.get(targets.size()), scope);
    return joined.items().isEmpty()
        ? Rel.concat(bound, List.of(condition))
        : matched(joined, bound, condition, query);
  }

  /**
   * Restates the values and condition of a change so that they read its other tables in subqueries.
   */
  private static List<Scalar> matched(
      FromBinder.From joined, List<Scalar> values, Scalar condition, Place place) {
    Rel others = joined.pack();
    List<Scalar> own = new ArrayList<>();
    Scalars.addConjuncts(condition, own);
    List<Scalar> links =
        own.stream().filter(part -> !Collections.disjoint(part.free(), others.columns())).toList();
    own.removeAll(links);
    own.add(Scalars.exists(others, Scalars.and(links)));
    Map<Var, Scalar> cells = new HashMap<>();
    for (Var column : others.columns()) {
      Rel cell = Rel.distinct(Rel.select(List.of(others), links, List.of(Scalars.ref(column))));
      cells.put(column, Scalars.over(Op.ONLY, column.type(), cell).at(place));
    }
    return Rel.concat(Rewrite.substitution(cells).apply(values), List.of(Scalars.and(own)));
  }

  /** Returns a value as a column would store it. */
  public Scalar assign(Scalar value, Field target, Place place) {
    return typing.cast(value, target.type(), false, place);
  }

  /** Returns a column's default value. */
  public static Scalar fallback(Field field) {
    return field.fallback().equals("NULL")
        ? Scalars.constant(null, field.type())
        : Scalars.call(
            Template.of(Sql.cast(field.fallback(), field.type().sql())), field.type(), List.of());
  }

  /** Returns the column's new value where the condition is true, and else its old one. */
  public Scalar either(Scalar condition, Scalar changed, Scalar old, Place place) {
    return operators.choice(List.of(condition, changed, old), false, place);
  }

  public static ScriptException misplacedFresh(Place place) {
    return place.error(
        "a ? can only stand in INSERT, CREATE TABLE AS, UPDATE and DELETE",
        "For one unknown with a name, write DECLARE x INT.");
  }

  /** Returns rows with the values of window functions, whose ties the rows' columns break. */
  Rel windows(Rel rows, List<Scalar> calls, List<Var> results) {
    breaksTies |= calls.stream().anyMatch(call -> call.is(Op.WINDOW) && call.window().seesTies());
    return Rel.Ordered.windows(
        rows, calls.stream().map(call -> Window.breakingTies(call, rows.refs())).toList(), results);
  }

  String setting(String name) {
    return settings.computeIfAbsent(
        name,
        unused ->
            String.valueOf(database.value("SELECT current_setting(" + Sql.string(name) + ")")));
  }

  /** Returns the value of a number that reads no unknown and no outer row, or else null. */
  @Nullable Rational constant(Scalar value) {
    Scalar number = typing.exact(value);
    if (number.isSymbolic() || !number.free().isEmpty() || !number.type().isExactNumber()) {
      return null;
    }
    Object text =
        number.is(Op.CONSTANT)
            ? number.payload()
            : Precision.attempt(
                    precision ->
                        database.rows(
                            "SELECT "
                                + Forms.code(new Printer(precision).exact(number), number.type())))
                .get(0)
                .get(0);
    return text == null ? null : Rational.parse(text.toString());
  }

  void noteDeclared(Node use) {
    declaredUses.add(use);
  }

  /** Returns a text that was bound, with its declared unknowns read from DuckDB's variables. */
  public SqlText substituted(SqlText text) {
    Map<Integer, SqlText.Edit> edits = new HashMap<>();
    for (Node use : declaredUses) {
      if (use.text().equals(text)) {
        Family family = Objects.requireNonNull(catalog.declaredBy(use));
        SqlText.Edit edit = use.replacedBy(Database.variable(family.name()));
        edits.put(edit.start(), edit);
      }
    }
    return text.edit(new ArrayList<>(edits.values()));
  }

  /** Binds the body of a view or macro, which must not lead back to itself. */
  <T> T expanding(Place use, Supplier<T> body) {
    try {
      if (++expansions > DEEPEST_EXPANSION) {
        throw use.error(
            use.quote()
                + " is defined in terms of itself, or through more than "
                + DEEPEST_EXPANSION
                + " views and macros");
      }
      return body.get();
    } finally {
      expansions--;
    }
  }

  /** Returns a macro's query with the call's arguments in it, or null if they do not fit. */
  @Nullable Node expand(Definition macro, Node call) {
    Map<String, Node> values = new HashMap<>();
    macro.defaults().forEach((name, query) -> values.put(name, item(query.tree(database))));
    List<Node> arguments = call.nodes("arguments");
    for (int i = 0; i < Math.min(arguments.size(), macro.names().size()); i++) {
      String name = arguments.get(i).string("name");
      values.put(
          Sql.fold(name.isEmpty() ? macro.names().get(i) : name),
          arguments.get(i).node("expression"));
    }
    boolean fits = arguments.size() <= values.size() && values.size() == macro.names().size();
    return fits ? substitute(macro.tree(database), values) : null;
  }

  private static Node substitute(Node node, Map<String, Node> values) {
    Node value = values.get(node.bareName());
    return value == null
        ? node.map(child -> substitute(child, values))
        : value.with("alias", node.string("alias"));
  }

  /** Returns the exact number for a double, and leaves any other value alone. */
  public Scalar exact(Scalar value) {
    return typing.exact(value);
  }

  /** Binds a query to see its rows; if it selects only constants, it gives its tables' columns. */
  public Bound rows(Node query) {
    List<Node> items = query.nodes("select_list");
    boolean bare =
        !items.isEmpty() && items.stream().allMatch(item -> item.category().equals("CONSTANT"));
    List<Node> keys = query.nodes("group_expressions");
    List<Node> shown = keys.isEmpty() ? Calls.selectAll(query).nodes("select_list") : keys;
    return queries.bind(bare ? query.with("select_list", shown) : query, Scope.empty(), List.of());
  }

  /** Returns a value cast to a type, and rounded if that is a double. */
  public Scalar exactly(Scalar value, SqlType type, Place place) {
    return typing.exact(typing.cast(value, type, true, place));
  }
}
