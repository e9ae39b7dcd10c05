package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.SymbolicTable;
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
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds expressions. */
final class ExpressionBinder {
  /** Beyond the exponent of any double, and small enough to write out exactly. */
  private static final int MOST_EXPONENT = 400;

  private static final Set<String> KEYWORD_FUNCTIONS =
      Set.of("current_date", "current_time", "current_timestamp", "localtime", "localtimestamp");

  private final Binder binder;
  private final Operators operators;
  private final Typing typing;
  private final FunctionBinder functions;

  ExpressionBinder(Binder binder) {
    this.binder = binder;
    this.operators = binder.operators;
    this.typing = binder.typing;
    this.functions = new FunctionBinder(binder);
  }

  private static boolean isFresh(Node node) {
    return node.category().equals("PARAMETER");
  }

  Scalar condition(Node node, Scope scope) {
    return isFresh(node)
        ? fresh(node, "?", SqlType.BOOLEAN)
        : typing.condition(bind(node, scope), node);
  }

  /** Binds the value for a column of a table, if there is such a target. */
  Scalar value(Node node, Scope scope, @Nullable Field target) {
    if (target != null && isFresh(node)) {
      return fresh(node, target.name(), target.type());
    }
    if (target != null && node.category().equals("DEFAULT")) {
      return Binder.fallback(target);
    }
    Field before = scope.target;
    scope.target = target != null && target.type().isNumber() ? target : null;
    Scalar value = bind(node, scope);
    scope.target = before;
    return value;
  }

  /** Binds an item of a select list, once however often its alias is used. */
  Scalar item(Node node, Scope scope, @Nullable Field target) {
    Scalar bound = scope.items.get(node);
    if (bound == null) {
      scope.unfinished.add(node);
      bound = value(node, scope, target);
      scope.unfinished.remove(node);
      scope.items.put(node, bound);
    }
    return bound;
  }

  List<Scalar> bind(List<Node> nodes, Scope scope) {
    List<Scalar> bound = new ArrayList<>();
    nodes.forEach(node -> bound.add(bind(node, scope)));
    return bound;
  }

  /** Binds the fields of a row, or else one value. */
  List<Scalar> fields(Node node, Scope scope) {
    return bind(node.function().equals("row") ? node.arguments() : List.of(node), scope);
  }

  Scalar bind(Node node, Scope scope) {
    return switch (node.category()) {
      case "CONSTANT" -> constant(node, scope);
      case "COLUMN_REF" -> column(node, scope);
      case "PARAMETER" -> untyped(node, scope);
      case "CAST" -> cast(node, scope);
      case "COMPARISON" -> compare(node.type(), node.node("left"), node.node("right"), node, scope);
      case "BETWEEN" -> between(node, scope);
      case "CONJUNCTION" -> junction(node, scope);
      case "OPERATOR" -> operator(node, scope);
      case "CASE" -> choice(node, scope);
      case "SUBQUERY" -> subquery(node, scope);
      case "FUNCTION" -> functions.bind(node, scope);
      case "WINDOW" -> functions.window(node, scope);
      case "COLLATE" -> collated(node, scope);
      default -> throw node.error(node.quote() + " is not supported in a query with unknowns");
    };
  }

  private Scalar opaque(Node node, Scope scope) {
    Calls.Open open = binder.calls.open(node, scope);
    return binder.calls.call(open.template(), open.args(), node);
  }

  /** Gives collated text a type of its own, so that DuckDB does all its comparing. */
  private Scalar collated(Node node, Scope scope) {
    Calls.Open open = binder.calls.open(node, scope);
    SqlType type = new SqlType(Kind.OTHER, "VARCHAR", 0, List.of());
    if (Typing.anyVaries(open.args())) {
      throw node.error("COLLATE is not supported on an unknown");
    }
    return Scalars.call(open.template(), type, open.args()).at(node);
  }

  private Scalar constant(Node node, Scope scope) {
    String text = node.literal();
    String kind = node.has("literal") ? node.node("literal").string("kind") : "";
    if (kind.equals("NULL_LITERAL")) {
      return Scalars.constant(null, SqlType.NULL);
    }
    if (kind.equals("STRING")) {
      return Scalars.constant(text, SqlType.TEXT);
    }
    if (kind.equals("BOOLEAN")) {
      return Boolean.parseBoolean(text) ? Scalars.TRUE : Scalars.FALSE;
    }
    if (!kind.equals("INTEGER") && !kind.equals("NUMERIC")) {
      return opaque(node, scope);
    }
    BigDecimal digits = new BigDecimal(text.replace("_", ""));
    if (Math.abs(digits.scale()) > MOST_EXPONENT) {
      throw node.error("the number " + node.quote() + " is out of range");
    }
    Rational value = Rational.of(digits);
    if (text.contains("e") || text.contains("E")) {
      return Scalars.constant(value, SqlType.DOUBLE);
    }
    if (text.contains(".")) {
      int width = Math.max(digits.precision(), digits.scale() + 1);
      return Scalars.constant(
          value,
          width > SqlType.MOST_DIGITS
              ? SqlType.FRACTION
              : SqlType.of("DECIMAL(" + width + "," + digits.scale() + ")"));
    }
    return value.isLong()
        ? Scalars.integer(value.longValueExact())
        : Scalars.constant(value, SqlType.HUGEINT);
  }

  private static Scalar untyped(Node node, Scope scope) {
    Field target = scope.target;
    if (target == null && node.text().context() == SqlText.Context.STATEMENT) {
      throw node.error("the type of this ? is not known", "Add a cast, such as ?::INT or ?::TEXT.");
    }
    return target == null
        ? fresh(node, "?", SqlType.INTEGER)
        : fresh(node, target.name(), target.type());
  }

  private static Scalar fresh(Node node, String name, SqlType type) {
    if (node.text().context() != SqlText.Context.STATEMENT) {
      throw Binder.misplacedFresh(node);
    }
    return Scalars.fresh(new Family(name, type, Family.rangeOf(type, node), 0)).at(node);
  }

  private Scalar column(Node node, Scope innermost) {
    List<String> path = node.strings("column_names");
    Family declared = binder.catalog.declaredBy(node);
    for (Scope scope = innermost; scope != null; scope = scope.parent) {
      Node alias = scope.aliases.get(node.bareName());
      boolean aliased = alias != null && !scope.unfinished.contains(alias);
      // The longest run of qualifiers wins, and any names after the column are fields of it.
      for (int at = Math.min(path.size() - 1, 3); at >= 0; at--) {
        Scope.Name found = scope.find(at == 0 ? "" : path.get(at - 1), path.get(at), node);
        if (found != null && declared != null && path.size() == 1) {
          throw Catalog.ambiguous(node, found.table().isEmpty() ? "table" : found.table());
        }
        boolean lacksFields =
            found != null && at < path.size() - 1 && !found.value().type().is(Kind.OTHER);
        if (found != null && !lacksFields && !(aliased && hides(scope, found.value()))) {
          return fieldsOf(found.value().at(node), path.subList(at + 1, path.size()), node);
        }
      }
      if (alias != null && aliased) {
        Scalar value = item(alias, scope, null);
        if (!Rewrite.find(List.of(value), part -> part.is(Op.FRESH)).isEmpty()) {
          scope.reusedFresh = node;
        }
        return value;
      }
    }
    if (declared != null) {
      binder.noteDeclared(node);
      return Scalars.member(declared, Scalars.integer(0)).at(node);
    }
    if (KEYWORD_FUNCTIONS.contains(node.bareName())) {
      return binder.calls.call(Template.of(node.bareName()), List.of(), node);
    }
    throw missing(node, path, innermost);
  }

  private static boolean hides(Scope scope, Scalar column) {
    List<Scalar> keys = scope.havingKeys;
    return keys != null && scope.mayAggregate && keys.stream().noneMatch(column::matches);
  }

  private Scalar fieldsOf(Scalar struct, List<String> fields, Place place) {
    Scalar value = struct;
    for (String field : fields) {
      value = binder.calls.call(Template.of("(", ")." + Sql.name(field)), List.of(value), place);
    }
    return value;
  }

  private ScriptException missing(Node node, List<String> path, Scope innermost) {
    String table = path.size() > 1 ? path.get(path.size() - 2) : "";
    Set<String> tables = new LinkedHashSet<>(List.of("unknowns"));
    Set<String> names = new LinkedHashSet<>();
    for (Scope scope = innermost; scope != null; scope = scope.parent) {
      for (Scope.Name column : scope.names) {
        tables.add(Sql.fold(column.table()));
        if (table.isEmpty() || table.equalsIgnoreCase(column.table())) {
          names.add(column.name());
        }
      }
    }
    if (!table.isEmpty() && !tables.contains(Sql.fold(table))) {
      return node.error(
          "there is no table " + Sql.name(table) + " in this query",
          binder.catalog.holdsUnknowns(Sql.fold(table))
              ? "Name it after FROM, in a subquery. For all its rows, write NOT EXISTS (FROM "
                  + table
                  + " WHERE NOT (...))."
              : Sql.suggest(table, tables));
    }
    if (table.isEmpty() || table.equalsIgnoreCase("unknowns")) {
      binder.catalog.declared().values().forEach(unknown -> names.add(unknown.name()));
    }
    String name = path.get(path.size() - 1);
    String hint = Sql.suggest(name, names);
    for (SymbolicTable holder : binder.catalog.tables().values()) {
      if (innermost.parent == null
          && innermost.names.isEmpty()
          && Field.names(holder.fields()).stream().anyMatch(name::equalsIgnoreCase)) {
        hint = "Read it in a subquery: (SELECT sum(" + name + ") FROM " + holder.name() + ").";
      }
    }
    if (hint.isEmpty() && node.quote().startsWith("\"")) {
      hint = "Text goes in single quotes: " + Sql.string(name) + ".";
    }
    return node.error("there is no column or declared unknown " + Sql.name(name), hint);
  }

  private Scalar cast(Node node, Scope scope) {
    Node child = node.node("child");
    SqlType type = SqlType.common(node.node("type_expr").string("type_name"));
    if (type == null) {
      Node nothing =
          node.make(
              "class",
              "CONSTANT",
              "type",
              "VALUE_CONSTANT",
              "literal",
              node.make("kind", "NULL_LITERAL"));
      type = opaque(node.with("child", nothing), scope).type();
    }
    if (isFresh(child)) {
      return fresh(child, node.string("alias").isEmpty() ? "?" : node.string("alias"), type);
    }
    return node.flag("try_cast")
        ? opaque(node, scope)
        : typing.cast(bind(child, scope), type, node.isExact(), node);
  }

  private Scalar compare(String type, Node left, Node right, Node whole, Scope scope) {
    return operators.compare(
        type, fields(left, scope), fields(right, scope), whole.isExact(), whole);
  }

  private Scalar between(Node node, Scope scope) {
    List<Scalar> value = fields(node.node("input"), scope);
    String atMost = "COMPARE_LESSTHANOREQUALTO";
    return Scalars.and(
        List.of(
            operators.compare(
                atMost, fields(node.node("lower"), scope), value, node.isExact(), node),
            operators.compare(
                atMost, value, fields(node.node("upper"), scope), node.isExact(), node)));
  }

  private Scalar junction(Node node, Scope scope) {
    List<Scalar> conditions = new ArrayList<>();
    node.nodes("children").forEach(child -> conditions.add(condition(child, scope)));
    return node.type().equals("CONJUNCTION_AND") ? Scalars.and(conditions) : Scalars.or(conditions);
  }

  private Scalar operator(Node node, Scope scope) {
    List<Node> children = node.nodes("children");
    return switch (node.type()) {
      case "OPERATOR_NOT" -> Scalars.not(condition(children.get(0), scope));
      case "OPERATOR_IS_NULL" -> Scalars.isNull(bind(children.get(0), scope));
      case "OPERATOR_IS_NOT_NULL" -> Scalars.isNotNull(bind(children.get(0), scope));
      case "OPERATOR_COALESCE" ->
          operators.function(Op.COALESCE, bind(children, scope), node.isExact(), node);
      case "COMPARE_IN" -> among(node, children, scope);
      case "COMPARE_NOT_IN" -> Scalars.not(among(node, children, scope));
      default -> opaque(node, scope);
    };
  }

  private Scalar among(Node node, List<Node> children, Scope scope) {
    List<Scalar> value = fields(children.get(0), scope);
    List<Scalar> tests = new ArrayList<>();
    for (Node item : children.subList(1, children.size())) {
      tests.add(
          operators.compare("COMPARE_EQUAL", value, fields(item, scope), node.isExact(), node));
    }
    return Scalars.or(tests);
  }

  private Scalar choice(Node node, Scope scope) {
    List<Scalar> args = new ArrayList<>();
    for (Node check : node.nodes("case_checks")) {
      args.add(condition(check.node("when_expr"), scope));
      args.add(bind(check.node("then_expr"), scope));
    }
    args.add(bind(node.node("else_expr"), scope));
    return operators.choice(args, node.isExact(), node);
  }

  private Scalar subquery(Node node, Scope scope) {
    Node query = node.node("subquery").node("node");
    String type = node.string("subquery_type");
    if (type.equals("EXISTS")) {
      return Scalars.exists(binder.queries.bind(withoutIdleLimit(query), scope, List.of()).rel());
    }
    Rel rel = binder.queries.bind(query, scope, List.of()).rel();
    binder.doubles.trace(rel);
    if (type.equals("ANY")) {
      return any(node, fields(node.node("child"), scope), rel);
    }
    if (rel.columns().size() != 1) {
      throw node.error(
          "a subquery that stands for a value must have one column, not " + rel.columns().size());
    }
    return Scalars.over(Op.ONLY, rel.columns().get(0).type(), rel).at(node);
  }

  /** Drops a limit that cannot change whether there are rows. */
  private static Node withoutIdleLimit(Node query) {
    List<Node> modifiers = query.nodes("modifiers");
    modifiers.removeIf(
        limit ->
            limit.has("limit")
                && limit.string("limit_type").equals("ROW_COUNT")
                && !limit.has("offset")
                && limit.node("limit").literal().matches("[1-9]\\d*"));
    return query.with("modifiers", modifiers);
  }

  private Scalar any(Node node, List<Scalar> left, Rel rel) {
    String type = node.string("comparison_type");
    boolean exact = node.isExact();
    Scalar test = operators.compare(type, left, rel.refs(), exact, node);
    boolean equality = type.equals("COMPARE_EQUAL");
    if (left.size() == 1 && equality && test.is(Op.EQUAL)) {
      List<Scalar> sides = typing.unify(test.args(), exact, node);
      return Scalars.in(sides.get(0), Rel.select(List.of(rel), List.of(), List.of(sides.get(1))));
    }
    if (left.size() == 1 || !(equality || type.equals("COMPARE_NOTEQUAL"))) {
      return Scalars.any(rel, test);
    }
    // Against a subquery, unlike elsewhere, DuckDB lets a NULL field make the equality of rows
    // NULL.
    Scalar equal = operators.equal(Op.EQUAL, left, rel.refs(), exact, node);
    List<Scalar> doubts = new ArrayList<>();
    for (List<Scalar> side : List.of(left, rel.refs())) {
      Scalar hasNull = Scalars.or(side.stream().map(Scalars::isNull).toList());
      doubts.add(Scalars.exists(rel, Scalars.and(List.of(hasNull, Scalars.isNull(equal)))));
    }
    Scalar doubt = Scalars.and(List.of(Scalars.or(doubts), Scalars.UNKNOWN));
    return Scalars.or(List.of(Scalars.exists(rel, equality ? equal : Scalars.not(equal)), doubt));
  }
}
