package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Window;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Binds a window function on rows or values that depend on unknowns. */
final class WindowBinder {
  /** No frame can reach further, and a sum of two such distances is still a long. */
  private static final long FARTHEST = 1L << 61;

  private final Binder binder;
  private final Node node;
  private final Scope scope;
  private final List<Scalar> partition;
  private final List<Scalar> keys = new ArrayList<>();
  private final List<Window.Direction> order = new ArrayList<>();

  WindowBinder(Binder binder, Node node, Scope scope) {
    this.binder = binder;
    this.node = node;
    this.scope = scope;
    this.partition = binder.expressions.bind(node.nodes("partitions"), scope);
    partition.replaceAll(key -> binder.typing.key(key, node));
    for (Node key : node.nodes("orders")) {
      keys.add(binder.typing.key(binder.expressions.bind(key.node("expression"), scope), node));
      order.add(direction(binder, key));
    }
  }

  /** Returns how a key of an ORDER BY sorts, under DuckDB's settings where it does not say. */
  static Window.Direction direction(Binder binder, Node key) {
    String way = key.type().equals("ORDER_DEFAULT") ? binder.setting("default_order") : key.type();
    String nulls =
        key.string("null_order").equals("ORDER_DEFAULT")
            ? binder.setting("default_null_order")
            : key.string("null_order");
    boolean descending = way.startsWith("DESC");
    // Two settings name the place under ASC first, and mean the other under DESC.
    boolean flips = descending && nulls.contains("ON_DESC");
    return new Window.Direction(descending, nulls.startsWith("FIRST", "NULLS ".length()) != flips);
  }

  /** Returns a function that is no aggregate, or null if only DuckDB can compute it. */
  @Nullable Scalar ranking() {
    List<Scalar> args = binder.expressions.bind(node.arguments(), scope);
    return switch (node.type()) {
      case "WINDOW_ROW_NUMBER" -> count(Window.Extent.SO_FAR);
      case "WINDOW_RANK" ->
          Scalars.of(
              Op.ADD,
              SqlType.BIGINT,
              count(Window.Extent.of(Window.Measure.GROUPS, null, -1L)),
              Scalars.integer(1));
      case "WINDOW_RANK_DENSE" ->
          add(
              Window.Verb.DENSE_RANK,
              Scalars.TRUE,
              SqlType.BIGINT,
              keys,
              Window.Extent.of(Window.Measure.GROUPS, null, 0L));
      case "WINDOW_LAG", "WINDOW_LEAD" -> shifted(args);
      case "WINDOW_FIRST_VALUE" -> framed(Window.Verb.FIRST_VALUE, args.get(0), args.get(0).type());
      case "WINDOW_LAST_VALUE" -> framed(Window.Verb.LAST_VALUE, args.get(0), args.get(0).type());
      default -> null;
    };
  }

  private Scalar count(Window.Extent frame) {
    return add(Window.Verb.COUNT, Scalars.TRUE, SqlType.BIGINT, keys, frame);
  }

  private @Nullable Scalar shifted(List<Scalar> args) {
    Rational rows = args.size() > 1 ? binder.constant(args.get(1)) : Rational.ONE;
    if (rows == null || !rows.isInteger()) {
      return null;
    }
    long offset = near(node.type().equals("WINDOW_LAG") ? rows.negate() : rows);
    if (node.flag("ignore_nulls")) {
      return Math.abs(offset) != 1 || args.size() > 2
          ? null
          : add(
              offset < 0 ? Window.Verb.LAST_VALUE : Window.Verb.FIRST_VALUE,
              args.get(0),
              args.get(0).type(),
              keys,
              offset < 0
                  ? Window.Extent.of(Window.Measure.ROWS, null, offset)
                  : Window.Extent.of(Window.Measure.ROWS, offset, null));
    }
    Window.Extent frame = Window.Extent.of(Window.Measure.ROWS, offset, offset);
    Scalar value = add(Window.Verb.FIRST_VALUE, args.get(0), args.get(0).type(), keys, frame);
    if (args.size() < 3) {
      return value;
    }
    // DuckDB casts the default to the type of the value.
    boolean exact = value.type().standsForDouble() || value.type().is(Kind.FLOATING);
    Scalar fallback =
        exact ? args.get(2) : binder.typing.cast(args.get(2), value.type(), node.isExact(), node);
    Scalar found = Scalars.test(Op.LESS, Scalars.integer(0), count(frame));
    return binder.operators.choice(List.of(found, value, fallback), node.isExact(), node);
  }

  private static long near(Rational offset) {
    return offset.min(Rational.of(FARTHEST)).max(Rational.of(-FARTHEST)).longValueExact();
  }

  /** Returns a function over the frame that the user wrote. */
  Scalar framed(Window.Verb verb, Scalar operand, SqlType type) {
    String ends = node.string("start") + node.string("end");
    Window.Measure measure =
        ends.contains("_ROWS")
            ? Window.Measure.ROWS
            : ends.contains("_GROUPS") ? Window.Measure.GROUPS : Window.Measure.RANGE;
    Rational start = offset("start");
    Rational end = offset("end");
    List<Scalar> by = keys;
    if (measure == Window.Measure.RANGE && ends.contains("EXPR")) {
      // The key is counted in a unit that makes both offsets whole.
      Rational unit =
          Rational.ONE
              .gcd(start == null ? Rational.ONE : start)
              .gcd(end == null ? Rational.ONE : end);
      by =
          List.of(
              binder.operators.arithmetic(
                  "*",
                  number(keys.get(0)),
                  Typing.number(Rational.ONE.divide(unit), SqlType.HUGEINT),
                  true,
                  node));
      start = start == null ? null : start.divide(unit);
      end = end == null ? null : end.divide(unit);
    }
    String excluded = node.string("exclude_clause");
    Window.Exclusion exclusion =
        excluded.equals("NO_OTHER")
            ? Window.Exclusion.NO_OTHERS
            : Window.Exclusion.valueOf(excluded);
    Window.Extent frame =
        new Window.Extent(
            measure, start == null ? null : near(start), end == null ? null : near(end), exclusion);
    if (measure == Window.Measure.ROWS
        && (exclusion == Window.Exclusion.GROUP || exclusion == Window.Exclusion.TIES)) {
      throw node.error(
          node.quote()
              + " both orders tied rows and excludes them, which is not supported with unknowns",
          "Use a RANGE or GROUPS frame, or EXCLUDE CURRENT ROW.");
    }
    return add(verb, operand, type, by, frame);
  }

  /** Returns the key of a RANGE frame in the unit of its offsets. */
  private Scalar number(Scalar key) {
    if (key.type().isNumber()) {
      return key;
    }
    Node offset = node.node(node.has("start_expr") ? "start_expr" : "end_expr");
    boolean days =
        key.type().is(Kind.DATE) && binder.expressions.bind(offset, scope).type().isNumber();
    return days ? Scalars.of(Op.RECODE, SqlType.BIGINT, key) : TimeFunctions.micros(key);
  }

  private @Nullable Rational offset(String end) {
    String kind = node.string(end);
    if (!kind.startsWith("EXPR")) {
      return kind.startsWith("UNBOUNDED") ? null : Rational.ZERO;
    }
    Node written = node.node(end + "_expr");
    Scalar value = binder.expressions.bind(written, scope);
    Rational size =
        binder.constant(
            value.type().is(Kind.INTERVAL)
                ? TimeFunctions.micros(Operators.fixed(value, written))
                : value);
    if (size == null || size.signum() < 0 || !(size.isInteger() || kind.endsWith("RANGE"))) {
      throw written.error(
          written.quote() + " must be a constant that is not negative, in a frame over unknowns");
    }
    return kind.contains("PRECEDING") ? size.negate() : size;
  }

  private Scalar add(
      Window.Verb verb, Scalar operand, SqlType type, List<Scalar> by, Window.Extent frame) {
    boolean distinct =
        node.flag("distinct") && (verb == Window.Verb.COUNT || verb == Window.Verb.SUM);
    Window window =
        new Window(verb, distinct, node.flag("ignore_nulls"), partition.size(), order, frame);
    return scope.addWindow(
        window.over(type, Rel.concat(List.of(operand), partition, by)).at(node), node);
  }
}
