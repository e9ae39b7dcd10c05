package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import dev.modata.sql.internal.tree.Window;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds one call of an aggregate, over a group or over a window. */
final class AggregateBinder {
  private static final Set<String> PLAIN =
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
  private static final Set<String> SPREADS =
      Set.of("var_pop", "var_samp", "variance", "stddev_pop", "stddev_samp", "stddev");
  private static final Map<String, Op> ROW_PICKERS =
      Map.of(
          "arg_min", Op.MIN, "argmin", Op.MIN, "min_by", Op.MIN, "arg_max", Op.MAX, "argmax",
          Op.MAX, "max_by", Op.MAX);

  private final Binder binder;
  private final Node node;
  private final Scope scope;
  private final @Nullable WindowBinder window;
  private final String name;
  private List<Scalar> operands = List.of();
  private Scalar filter = Scalars.TRUE;
  private Scope owner;
  private boolean varies;

  AggregateBinder(Binder binder, Node node, Scope scope, @Nullable WindowBinder window) {
    this.binder = binder;
    this.node = node;
    this.scope = scope;
    this.window = window;
    this.name = node.function();
    this.owner = scope;
  }

  /** Returns an aggregate that only DuckDB computes. */
  static Scalar opaque(Calls.Open open, SqlType type, Scope scope, Node node) {
    Scope owner = owner(open.args(), node, scope);
    Var result = new Var(type, owner.uncertain || Typing.anyVaries(open.args()));
    owner.aggregates.add(
        new Scope.Pending(
            Aggregate.Type.OTHER, open.args(), Scalars.TRUE, false, open.template(), result, node));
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

  /** Returns the aggregate, or null if the call is none that the solver computes. */
  @Nullable Scalar bind() {
    int count = node.arguments().size();
    boolean grouped = window == null && !node.flag("distinct");
    boolean picksRow = grouped && ROW_PICKERS.containsKey(name) && count == 2;
    boolean spread = grouped && SPREADS.contains(name) && count == 1;
    if (!picksRow && !spread && !(PLAIN.contains(name) && count <= 1)) {
      return null;
    }
    bindOperands();
    if (picksRow || spread) {
      return !varies ? null : picksRow ? rowPicker() : spread();
    }
    return counts() ? count() : ofOneOperand();
  }

  private boolean counts() {
    return name.equals("count") || name.equals("count_star");
  }

  private void bindOperands() {
    List<Node> arguments = node.arguments();
    arguments.removeIf(argument -> counts() && argument.category().equals("STAR"));
    if (arguments.isEmpty() && !counts()) {
      throw node.error(name + " needs an argument");
    }
    boolean allowed = scope.mayAggregate;
    scope.mayAggregate = window != null;
    operands =
        counts() && !arguments.isEmpty() && window == null
            ? binder.expressions.fields(arguments.get(0), scope)
            : binder.expressions.bind(arguments, scope);
    filter =
        node.has("filter")
            ? binder.expressions.condition(node.node("filter"), scope)
            : Scalars.TRUE;
    scope.mayAggregate = allowed;
    List<Scalar> read = Rel.concat(operands, List.of(filter));
    owner = window != null ? scope : owner(read, node, scope);
    varies = window != null || owner.uncertain || Typing.anyVaries(read);
    if (varies || node.isExact()) {
      operands.replaceAll(binder.typing::exact);
    }
  }

  private static boolean isOrdered(Scalar value) {
    return !value.type().is(Kind.FLOATING) && !value.type().is(Kind.OTHER);
  }

  private @Nullable Scalar ofOneOperand() {
    Scalar operand = operands.get(0);
    SqlType type = operand.type();
    if (name.startsWith("bool")) {
      operands.set(0, binder.typing.condition(operand, node));
      return add(
          name.equals("bool_and") ? Aggregate.Type.MIN : Aggregate.Type.MAX, SqlType.BOOLEAN);
    }
    if (name.equals("min") || name.equals("max")) {
      return isOrdered(operand)
          ? add(name.equals("min") ? Aggregate.Type.MIN : Aggregate.Type.MAX, type)
          : null;
    }
    if (!type.is(Kind.BOOLEAN) && !type.is(Kind.NULL) && !type.isExactNumber()) {
      return null;
    }
    operands.set(
        0,
        type.isExactNumber() ? operand : binder.typing.cast(operand, SqlType.INTEGER, true, node));
    if (name.equals("sum") || name.startsWith("count")) {
      return sum();
    }
    return varies || node.isExact()
        ? Scalars.of(Op.MEAN, SqlType.FRACTION, sum(), count()).at(node)
        : null;
  }

  /** Of the rows that tie for the extreme, the one with the least value counts. */
  private @Nullable Scalar rowPicker() {
    if (!operands.stream().allMatch(AggregateBinder::isOrdered)) {
      return null;
    }
    Scalar value = operands.get(0);
    Scalar result =
        add(
            Aggregate.Type.MIN,
            value.type(),
            List.of(value),
            Scalars.and(List.of(filter, Scalars.isNotNull(value))));
    owner.extremes.put(
        result.column(),
        new Scope.Extreme(Objects.requireNonNull(ROW_PICKERS.get(name)), operands.get(1)));
    binder.breaksTies = true;
    return result;
  }

  private @Nullable Scalar spread() {
    if (!operands.get(0).type().isExactNumber()) {
      return null;
    }
    Scalar squares = add(Aggregate.Type.DEVIATIONS, SqlType.FRACTION);
    Scalar variance =
        Scalars.of(
            Op.MEAN,
            SqlType.FRACTION,
            squares,
            Scalars.plus(count(), name.endsWith("_pop") ? 0 : -1));
    return name.startsWith("stddev")
        ? Scalars.of(Op.ROOT, SqlType.FRACTION, variance.at(node)).at(node)
        : variance.at(node);
  }

  private Scalar count() {
    List<Scalar> conditions = new ArrayList<>(List.of(filter));
    if (operands.size() == 1) {
      conditions.add(Scalars.isNotNull(operands.get(0)));
    }
    return add(
        Aggregate.Type.COUNT,
        SqlType.BIGINT,
        node.flag("distinct") ? operands : List.of(),
        Scalars.and(conditions));
  }

  private Scalar sum() {
    SqlType type = operands.get(0).type();
    SqlType total =
        switch (type.kind()) {
          case INTEGER -> SqlType.HUGEINT;
          case DECIMAL -> SqlType.decimal(type.scale(), type.standsForDouble());
          default -> type;
        };
    return add(Aggregate.Type.SUM, total);
  }

  private Scalar add(Aggregate.Type kind, SqlType type) {
    return add(kind, type, operands, filter);
  }

  private Scalar add(Aggregate.Type kind, SqlType type, List<Scalar> values, Scalar condition) {
    if (window != null) {
      Scalar operand = Scalars.when(condition, values.isEmpty() ? Scalars.TRUE : values.get(0));
      return window.framed(Window.Verb.valueOf(kind.name()), operand, type);
    }
    boolean distinct =
        node.flag("distinct") && (kind == Aggregate.Type.SUM || kind == Aggregate.Type.COUNT);
    Var result = new Var(type, varies);
    owner.aggregates.add(
        new Scope.Pending(kind, values, condition, distinct, Template.of(""), result, node));
    return Scalars.ref(result).at(node);
  }
}
