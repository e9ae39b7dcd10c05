package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Restates a call on unknowns in the operations that the solver has, where that is exact. */
final class DerivedFunctions {
  static final Set<String> NAMES =
      Set.of(
          "round", "floor", "ceil", "ceiling", "trunc", "sign", "**", "^", "pow", "power", "sqrt");

  private static final Scalar ZERO = Scalars.integer(0);

  /** A higher power is looked up, as its chain of products would be long. */
  private static final int HIGHEST_POWER = 4;

  private final Operators operators;
  private final Typing typing;
  private final Node call;

  DerivedFunctions(Binder binder, Node call) {
    this.operators = binder.operators;
    this.typing = binder.typing;
    this.call = call;
  }

  /** Returns the call on these arguments, or null if only DuckDB can compute it. */
  @Nullable Scalar restate(List<Scalar> args) {
    Scalar first = typing.exact(args.get(0));
    if (args.size() == 1 && first.type().isExactNumber()) {
      return ofNumber(first);
    }
    return switch (call.function()) {
      case "round" ->
          args.size() == 2 && first.type().isExactNumber() ? round(first, args.get(1)) : null;
      case "**", "^", "pow", "power" ->
          args.size() == 2 && args.get(0).type().isExactNumber() ? power(first, args.get(1)) : null;
      default -> null;
    };
  }

  private @Nullable Scalar ofNumber(Scalar x) {
    return switch (call.function()) {
      case "round" -> round(x, ZERO);
      case "sqrt" -> isReal(x) ? root(x) : null;
      case "floor" -> floor(x);
      case "ceil", "ceiling" -> negated(floor(negated(x)));
      case "trunc" ->
          !x.type().is(Kind.FRACTION) && x.type().scale() == 0
              ? x
              : operators.choice(
                  List.of(less(x, ZERO), negated(floor(negated(x))), floor(x)), true, call);
      case "sign" -> operators.arithmetic("-", bit(less(ZERO, x)), bit(less(x, ZERO)), true, call);
      default -> null;
    };
  }

  /** The root of anything else is looked up, like any function of a few values. */
  private static boolean isReal(Scalar x) {
    return x.type().is(Kind.FRACTION)
        && x.varies()
        && (x.args().isEmpty()
            || x.is(Op.MEMBER)
            || x.is(Op.MEAN)
            || x.args().stream().anyMatch(DerivedFunctions::isReal));
  }

  private Scalar root(Scalar x) {
    return Scalars.of(Op.ROOT, SqlType.FRACTION, x).at(call);
  }

  private @Nullable Scalar round(Scalar x, Scalar places) {
    if (!(places.payload() instanceof Rational count)
        || !places.type().is(Kind.INTEGER)
        || count.signum() < 0
        || count.compareTo(Rational.of(SqlType.MOST_DIGITS)) > 0) {
      return null;
    }
    int scale = (int) count.longValueExact();
    return !x.type().is(Kind.FRACTION) && x.type().scale() <= scale
        ? x
        : Scalars.of(Op.ROUND, SqlType.decimal(scale, x.type().standsForDouble()), x).at(call);
  }

  /** DuckDB's floor of an integer is a double. */
  private Scalar floor(Scalar x) {
    return x.type().is(Kind.INTEGER)
        ? typing.widen(x, SqlType.decimal(0, true), call)
        : Scalars.of(Op.FLOOR, SqlType.decimal(0, x.type().standsForDouble()), x).at(call);
  }

  private Scalar negated(Scalar x) {
    return operators.arithmetic("-", ZERO, x, true, call);
  }

  private Scalar less(Scalar a, Scalar b) {
    return operators.compare(Op.LESS, a, b, true, call);
  }

  private Scalar bit(Scalar condition) {
    return typing.cast(condition, SqlType.INTEGER, true, call);
  }

  private @Nullable Scalar power(Scalar base, Scalar exponent) {
    Scalar product = base;
    for (int count = 1; count <= HIGHEST_POWER; count++) {
      if (exponent.type().isNumber() && Rational.of(count).equals(exponent.payload())) {
        return typing.cast(product, SqlType.DOUBLE, true, call);
      }
      product = operators.arithmetic("*", product, base, true, call);
    }
    return null;
  }
}
