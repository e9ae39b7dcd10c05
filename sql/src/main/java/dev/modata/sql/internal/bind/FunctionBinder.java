package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Definition;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds calls of functions, aggregates and macros. */
final class FunctionBinder {

  private static final Map<String, Op> FUNCTIONS =
      Map.of(
          "abs",
          Op.ABS,
          "@",
          Op.ABS,
          "least",
          Op.LEAST,
          "greatest",
          Op.GREATEST,
          "ifnull",
          Op.COALESCE);
  private static final Set<String> EXPANDING =
      Set.of("unnest", "unlist", "generate_subscripts", "regexp_split_to_table");

  private final Binder binder;

  FunctionBinder(Binder binder) {
    this.binder = binder;
  }

  Scalar bind(Node call, Scope scope) {
    Family declared = binder.catalog.declaredBy(call);
    if (declared != null) {
      return Scalars.member(declared, Scalars.integer(0)).at(call);
    }
    Node node = unchained(call);
    String name = node.function();
    Catalog.Signature signature = binder.catalog.functions().get(name);
    if (signature != null) {
      return apply(signature, node, scope);
    }
    Definition macro = binder.catalog.macros().get(name);
    if (macro != null) {
      Node expanded = binder.expand(macro, node);
      if (expanded != null) {
        return binder.expanding(
            node, () -> binder.expressions.bind(expanded.nodes("select_list").get(0), scope));
      }
    }
    if (EXPANDING.contains(name)) {
      return unnest(node, scope);
    }
    if (name.equals("grouping") || name.equals("grouping_id")) {
      throw node.error(name + " is not supported in the select list of a query with unknowns");
    }
    Scalar aggregate = new AggregateBinder(binder, node, scope, null).bind();
    Scalar modelled = aggregate != null ? aggregate : modelled(name, node, scope);
    return modelled != null ? modelled : opaque(node, scope);
  }

  /** Turns x.f(y) into f(x, y). */
  private static Node unchained(Node call) {
    List<String> path = call.path();
    if (!Catalog.key(path).contains(".") || path.get(0).equalsIgnoreCase("system")) {
      return call;
    }
    Node first =
        call.make(
            "class",
            "COLUMN_REF",
            "type",
            "COLUMN_REF",
            "column_names",
            path.subList(0, path.size() - 1));
    return call.with("schema", null)
        .with("catalog", null)
        .with("qualified_name", call.make("path", path.subList(path.size() - 1, path.size())))
        .with(
            "arguments",
            Rel.concat(List.of(call.make("expression", first)), call.nodes("arguments")));
  }

  private Scalar apply(Catalog.Signature signature, Node node, Scope scope) {
    List<Scalar> args = binder.expressions.bind(node.arguments(), scope);
    if (args.size() != signature.parameters().size()) {
      throw node.error(
          signature.results().name()
              + " takes "
              + signature.parameters().size()
              + " arguments, not "
              + args.size());
    }
    for (int i = 0; i < args.size(); i++) {
      args.set(
          i,
          binder.typing.exact(
              binder.typing.cast(args.get(i), signature.parameters().get(i), true, node)));
    }
    return Scalars.apply(signature.results(), args).at(node);
  }

  private @Nullable Scalar modelled(String name, Node node, Scope scope) {
    List<Node> args = node.arguments();
    Operators operators = binder.operators;
    ExpressionBinder expressions = binder.expressions;
    boolean exact = node.isExact();
    String symbol = name.equals("mod") ? "%" : name;
    if (Operators.isArithmetic(symbol) && args.size() == 2) {
      List<Scalar> both = expressions.bind(args, scope);
      return operators.arithmetic(symbol, both.get(0), both.get(1), exact, node);
    }
    if ((name.equals("-") || name.equals("+")) && args.size() == 1) {
      Scalar value = expressions.bind(args.get(0), scope);
      return value.type().isNumber()
          ? operators.arithmetic(name, Scalars.integer(0), value, exact, node)
          : binder.calls.call(Template.of(name + "(", ")"), List.of(value), node);
    }
    Op op = FUNCTIONS.get(name);
    if (op != null && (op == Op.ABS ? args.size() == 1 : !args.isEmpty())) {
      return operators.function(op, expressions.bind(args, scope), exact, node);
    }
    if (name.equals("if") && args.size() == 3) {
      List<Scalar> condition = List.of(expressions.condition(args.get(0), scope));
      return operators.choice(
          Rel.concat(condition, expressions.bind(args.subList(1, 3), scope)), exact, node);
    }
    if (DerivedFunctions.NAMES.contains(name) && !args.isEmpty()) {
      List<Scalar> bound = expressions.bind(args, scope);
      return Typing.anyVaries(bound) ? new DerivedFunctions(binder, node).restate(bound) : null;
    }
    if (TimeFunctions.NAMES.contains(name) && !args.isEmpty()) {
      List<Scalar> bound = expressions.bind(args, scope);
      Scalar restated =
          Typing.anyVaries(bound) ? TimeFunctions.restate(name, bound, binder.typing, node) : null;
      return restated == null ? null : restated.at(node);
    }
    if (name.equals("nullif") && args.size() == 2) {
      List<Scalar> both = expressions.bind(args, scope);
      Scalar equal = operators.compare(Op.EQUAL, both.get(0), both.get(1), exact, node);
      return operators.choice(
          List.of(equal, Scalars.constant(null, SqlType.NULL), both.get(0)), exact, node);
    }
    return null;
  }

  private Scalar opaque(Node node, Scope scope) {
    Calls.Open open = binder.calls.open(node, scope);
    SqlType type = binder.calls.scalarType(open);
    if (type != null) {
      return Scalars.call(
              open.template(), type, TimeFunctions.byDates(node.function(), open.args()))
          .at(node);
    }
    return AggregateBinder.opaque(open, binder.calls.type(open, node), scope, node);
  }

  /** Returns the column that will hold what a call gives for each element of its lists. */
  private Scalar unnest(Node node, Scope scope) {
    Calls.Open open = binder.calls.open(node, scope);
    Scalar call = binder.calls.call(open.template(), open.args(), node);
    if (!scope.mayAggregate || binder.calls.width(open) != 1) {
      throw node.error(
          node.quote() + " is not supported here in a query with unknowns",
          "Move it to the FROM clause.");
    }
    Var result = new Var(call.type(), call.varies());
    scope.unnests.put(result, call);
    return Scalars.ref(result).at(node);
  }

  Scalar window(Node node, Scope scope) {
    if (!scope.mayAggregate) {
      throw node.error("a window function is not allowed here");
    }
    Calls.Open open = binder.calls.open(node, scope);
    Scalar call = binder.calls.call(open.template(), open.args(), node);
    Scalar modelled = null;
    if ((scope.uncertain || call.varies()) && node.list("arg_orders").isEmpty()) {
      WindowBinder window = new WindowBinder(binder, node, scope);
      Node plain =
          node.with("class", "FUNCTION")
              .with("filter", node.has("filter_expr") ? node.node("filter_expr") : null);
      modelled =
          node.type().equals("WINDOW_AGGREGATE")
              ? new AggregateBinder(binder, plain, scope, window).bind()
              : window.ranking();
    }
    return modelled != null ? modelled : scope.addWindow(call, node);
  }
}
