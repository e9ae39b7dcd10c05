package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Definition;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds calls of functions, aggregates and macros. */
final class FunctionBinder {
  private static final Set<String> AGGREGATES =
      Set.of(
          "count",
          "count_star",
          "sum",
          "min",
          "max",
          "avg",
          "mean",
          "bool_and",
          "bool_or",
          "count_if",
          "countif");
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
      Set.of("unnest", "unlist", "grouping", "grouping_id");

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
    if (AGGREGATES.contains(name) && node.arguments().size() <= 1) {
      return aggregate(node, scope);
    }
    if (EXPANDING.contains(name)) {
      throw node.error(
          name + " is not supported in the select list of a query with unknowns",
          name.startsWith("un") ? "Move it to the FROM clause." : "");
    }
    Scalar modelled = modelled(name, node, scope);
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
      return Scalars.call(open.template(), type, open.args()).at(node);
    }
    type = binder.calls.type(open, node);
    return opaqueAggregate(open, type, owner(open.args(), node, scope), node);
  }

  private static Scalar opaqueAggregate(Calls.Open open, SqlType type, Scope owner, Node node) {
    Var result = new Var(type, owner.uncertain || Typing.anyVaries(open.args()));
    owner.aggregates.add(
        new Scope.Pending(
            Aggregate.Type.OTHER, open.args(), Scalars.TRUE, false, open.template(), result, node));
    return Scalars.ref(result).at(node);
  }

  Scalar window(Node node, Scope scope) {
    if (!scope.mayAggregate) {
      throw node.error("a window function is not allowed here");
    }
    Calls.Open open = binder.calls.open(node, scope);
    Scalar call = binder.calls.call(open.template(), open.args(), node);
    Var result = new Var(call.type(), scope.uncertain || call.varies());
    scope.windows.add(call);
    scope.windowResults.add(result);
    return Scalars.ref(result).at(node);
  }

  /** Returns the query that an aggregate belongs to: the innermost one whose columns it reads. */
  private static Scope owner(List<Scalar> operands, Node node, Scope innermost) {
    Set<Var> read = new HashSet<>();
    operands.forEach(operand -> read.addAll(operand.free()));
    Scope owner = innermost;
    while (owner != null && !owner.ownsAny(read)) {
      owner = owner.parent;
    }
    owner = owner == null ? innermost : owner;
    if (!owner.mayAggregate) {
      throw node.error(
          node.quote() + " is an aggregate, which is not allowed here",
          "Aggregate in a subquery, as in (SELECT sum(cost) FROM chosen), or filter groups with HAVING.");
    }
    return owner;
  }

  private Scalar aggregate(Node node, Scope scope) {
    String name = node.function();
    boolean counts = name.equals("count") || name.equals("count_star");
    List<Node> arguments = node.arguments();
    arguments.removeIf(argument -> counts && argument.category().equals("STAR"));
    if (arguments.isEmpty() && !counts) {
      throw node.error(name + " needs an argument");
    }
    boolean allowed = scope.mayAggregate;
    scope.mayAggregate = false;
    List<Scalar> operands =
        counts && !arguments.isEmpty()
            ? binder.expressions.fields(arguments.get(0), scope)
            : binder.expressions.bind(arguments, scope);
    Scalar filter =
        node.has("filter")
            ? binder.expressions.condition(node.node("filter"), scope)
            : Scalars.TRUE;
    scope.mayAggregate = allowed;
    List<Scalar> read = Rel.concat(operands, List.of(filter));
    Scope owner = owner(read, node, scope);
    boolean varies = owner.uncertain || Typing.anyVaries(read);
    if (varies || node.isExact()) {
      operands.replaceAll(binder.typing::exact);
    }
    Request request = new Request(owner, operands, filter, node, varies);
    if (counts) {
      return request.count();
    }
    SqlType type = operands.get(0).type();
    if (name.startsWith("bool")) {
      operands.set(0, binder.typing.condition(operands.get(0), node));
      return request.add(
          name.equals("bool_and") ? Aggregate.Type.MIN : Aggregate.Type.MAX, SqlType.BOOLEAN);
    }
    if (name.equals("min") || name.equals("max")) {
      if (!type.is(Kind.FLOATING) && !type.is(Kind.OTHER)) {
        return request.add(name.equals("min") ? Aggregate.Type.MIN : Aggregate.Type.MAX, type);
      }
    } else if (type.is(Kind.BOOLEAN) || type.is(Kind.NULL) || type.isExactNumber()) {
      Scalar number =
          type.isExactNumber()
              ? operands.get(0)
              : binder.typing.cast(operands.get(0), SqlType.INTEGER, true, node);
      operands.set(0, number);
      if (name.equals("sum") || name.startsWith("count")) {
        return request.sum();
      }
      if (varies || node.isExact()) {
        return Scalars.of(Op.MEAN, SqlType.FRACTION, request.sum(), request.count()).at(node);
      }
    }
    Calls.Open open = binder.calls.open(node, scope);
    return opaqueAggregate(open, binder.calls.type(open, node), owner, node);
  }

  /** The parts of an aggregate call. */
  private record Request(
      Scope owner, List<Scalar> operands, Scalar filter, Node node, boolean varies) {
    Scalar count() {
      List<Scalar> conditions = new ArrayList<>(List.of(filter));
      if (operands.size() == 1) {
        conditions.add(Scalars.isNotNull(operands.get(0)));
      }
      List<Scalar> told = node.flag("distinct") ? operands : List.of();
      return new Request(owner, told, Scalars.and(conditions), node, varies)
          .add(Aggregate.Type.COUNT, SqlType.BIGINT);
    }

    Scalar sum() {
      SqlType type = operands.get(0).type();
      SqlType total =
          switch (type.kind()) {
            case INTEGER -> SqlType.HUGEINT;
            case DECIMAL -> SqlType.decimal(type.scale(), type.standsForDouble());
            default -> type;
          };
      return add(Aggregate.Type.SUM, total);
    }

    Scalar add(Aggregate.Type kind, SqlType type) {
      boolean distinct =
          node.flag("distinct") && (kind == Aggregate.Type.SUM || kind == Aggregate.Type.COUNT);
      Var result = new Var(type, varies);
      owner.aggregates.add(
          new Scope.Pending(kind, operands, filter, distinct, Template.of(""), result, node));
      return Scalars.ref(result).at(node);
    }
  }
}
