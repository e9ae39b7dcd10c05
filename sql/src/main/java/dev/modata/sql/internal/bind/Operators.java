package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic, comparison and choice. Each is exact if it was written in a goal or has an operand
 * that varies; on integers and decimals it always is, since DuckDB agrees where it does not fail.
 */
final class Operators {
  private static final Map<String, Op> ARITHMETIC =
      Map.of(
          "+",
          Op.ADD,
          "-",
          Op.SUBTRACT,
          "*",
          Op.MULTIPLY,
          "/",
          Op.DIVIDE,
          "//",
          Op.QUOTIENT,
          "%",
          Op.REMAINDER);

  private final Typing typing;
  private final Calls calls;
  private final Doubles doubles;

  Operators(Typing typing, Calls calls, Doubles doubles) {
    this.doubles = doubles;
    this.typing = typing;
    this.calls = calls;
  }

  static boolean isArithmetic(String symbol) {
    return ARITHMETIC.containsKey(symbol);
  }

  Scalar arithmetic(String symbol, Scalar left, Scalar right, boolean exact, Place place) {
    Op op = Objects.requireNonNull(ARITHMETIC.get(symbol));
    Scalar a = adapt(left, right.type(), place);
    Scalar b = adapt(right, a.type(), place);
    boolean varies = a.varies() || b.varies();
    if (a.type().isNumber() && b.type().isNumber()) {
      boolean whole = a.type().is(Kind.INTEGER) && b.type().is(Kind.INTEGER);
      // On anything but integers, DuckDB's // is plain division.
      Op meant = op == Op.QUOTIENT && !whole ? Op.DIVIDE : op;
      boolean floats =
          meant == Op.DIVIDE
              || (meant == Op.REMAINDER && !whole)
              || !a.type().isExactNumber()
              || !b.type().isExactNumber();
      if (exact || varies || !floats) {
        Scalar once = varies ? withKnownFactors(meant, a, b, place) : floating(meant, a, b, place);
        return once != null ? once : numeric(meant, typing.exact(a), typing.exact(b), place);
      }
    } else if (op == Op.ADD || op == Op.SUBTRACT) {
      Scalar moved = calendar(op, a, b, varies, place);
      moved = moved == null && varies ? TimeFunctions.withTime(op, a, b, place) : moved;
      if (moved != null) {
        return moved;
      }
    }
    if (varies && (a.type().is(Kind.BOOLEAN) || b.type().is(Kind.BOOLEAN))) {
      throw place.error(
          place.quote() + " computes with a BOOLEAN", "Cast it to a number, as in chosen::INT.");
    }
    if (varies && op == Op.MULTIPLY) {
      Scalar interval = a.type().is(Kind.INTERVAL) ? a : b;
      Scalar times = a.type().is(Kind.INTERVAL) ? b : a;
      if (interval.type().is(Kind.INTERVAL) && times.type().is(Kind.INTEGER)) {
        return Scalars.of(op, SqlType.INTERVAL, fixed(interval, place), times).at(place);
      }
    }
    return calls.call(Template.of("", " " + symbol + " ", ""), List.of(left, right), place);
  }

  /** Returns arithmetic on a computed double as a double, to be rounded once, or else null. */
  private @Nullable Scalar floating(Op op, Scalar a, Scalar b, Place place) {
    boolean byZero = op == Op.DIVIDE && Rational.ZERO.equals(b.payload());
    if (op == Op.QUOTIENT
        || op == Op.REMAINDER
        || byZero
        || !(doubles.isInexact(a) || doubles.isInexact(b))) {
      return null;
    }
    return inDoubles(op, a, b, place);
  }

  private static Scalar inDoubles(Op op, Scalar a, Scalar b, Place place) {
    Template template =
        switch (op) {
          case ADD -> Template.of("", " + ", "");
          case SUBTRACT -> Template.of("", " - ", "");
          case MULTIPLY -> Template.of("", " * ", "");
          default -> Template.of("", " / nullif(", ", 0)");
        };
    List<Scalar> both = Stream.of(a, b).map(Doubles::asDouble).toList();
    return Scalars.call(template, SqlType.DOUBLE, both).at(place);
  }

  /** Does the same for the known factors on both sides of an unknown, as in {@code a * x * b}. */
  private @Nullable Scalar withKnownFactors(Op op, Scalar a, Scalar b, Place place) {
    if (op == Op.MULTIPLY && !a.varies()) {
      return withKnownFactors(op, b, a, place);
    }
    if (op == Op.MULTIPLY && a.is(Op.CALL) && a.type().is(Kind.FLOATING) && b.is(Op.CONSTANT)) {
      return inDoubles(op, a, b, place);
    }
    if ((op != Op.MULTIPLY && op != Op.DIVIDE) || b.varies() || !a.is(Op.MULTIPLY)) {
      return null;
    }
    int known = a.arg(0).varies() ? 1 : 0;
    Scalar factor = a.arg(known).is(Op.CONVERT) ? a.arg(known).arg(0) : a.arg(known);
    Scalar both = factor.varies() ? null : floating(op, factor, b, place);
    return both == null ? null : numeric(Op.MULTIPLY, a.arg(1 - known), typing.exact(both), place);
  }

  private Scalar adapt(Scalar value, SqlType other, Place place) {
    if (value.type().is(Kind.NULL)) {
      return Scalars.constant(null, other.isNumber() ? other : SqlType.INTEGER);
    }
    return Typing.isStringLiteral(value) && other.isNumber()
        ? typing.widen(value, other, place)
        : value;
  }

  private static Scalar numeric(Op op, Scalar a, Scalar b, Place place) {
    boolean divides = op == Op.DIVIDE || op == Op.QUOTIENT || op == Op.REMAINDER;
    if (divides && b.payload() instanceof Rational divisor) {
      if (divisor.signum() == 0) {
        throw place.error(place.quote() + " divides by zero");
      }
      if (op == Op.DIVIDE) {
        return numeric(
            Op.MULTIPLY, a, Typing.number(Rational.ONE.divide(divisor), SqlType.FRACTION), place);
      }
    }
    SqlType type = a.type().widen(b.type());
    if (type.is(Kind.INTEGER) && op != Op.DIVIDE) {
      type = type.widen(SqlType.INTEGER);
    } else if (divides || type.is(Kind.FRACTION)) {
      type = SqlType.FRACTION;
    } else {
      int scale = op == Op.MULTIPLY ? a.type().scale() + b.type().scale() : type.scale();
      type = SqlType.decimal(scale, type.standsForDouble());
    }
    if (!divides && a.payload() instanceof Rational x && b.payload() instanceof Rational y) {
      return Typing.number(
          op == Op.MULTIPLY ? x.multiply(y) : x.add(op == Op.ADD ? y : y.negate()), type);
    }
    return Scalars.of(op, type, a, b).at(place);
  }

  private @Nullable Scalar calendar(Op op, Scalar a, Scalar b, boolean varies, Place place) {
    if (op == Op.ADD && isMoment(b) && !isMoment(a)) {
      return calendar(op, b, a, varies, place);
    }
    if (a.type().is(Kind.DATE) && b.type().is(Kind.INTEGER)) {
      return Scalars.of(op, SqlType.DATE, a, b);
    }
    if (op == Op.SUBTRACT
        && a.type().is(Kind.DATE)
        && (b.type().is(Kind.DATE) || Typing.isStringLiteral(b))) {
      return Scalars.of(op, SqlType.BIGINT, a, typing.widen(b, SqlType.DATE, place));
    }
    if (varies && a.type().is(Kind.INTERVAL) && b.type().is(Kind.INTERVAL)) {
      return Scalars.of(op, SqlType.INTERVAL, fixed(a, place), fixed(b, place));
    }
    if (!varies || !isMoment(a)) {
      return null;
    }
    Scalar start = typing.widen(a, SqlType.TIMESTAMP, place);
    if (b.type().is(Kind.INTERVAL)) {
      return Scalars.of(op, SqlType.TIMESTAMP, start, fixed(b, place));
    }
    return op == Op.SUBTRACT && isMoment(b)
        ? Scalars.of(op, SqlType.INTERVAL, start, typing.widen(b, SqlType.TIMESTAMP, place))
        : null;
  }

  private static boolean isMoment(Scalar value) {
    return value.type().is(Kind.DATE) || value.type().is(Kind.TIMESTAMP);
  }

  /** Returns the interval, unless it counts months. */
  static Scalar fixed(Scalar interval, Place place) {
    return interval.is(Op.ADD) || interval.is(Op.SUBTRACT) || interval.is(Op.MULTIPLY)
        ? interval
        : Scalars.call(Template.FIXED_INTERVAL, SqlType.INTERVAL, Collections.nCopies(4, interval))
            .at(place);
  }

  /** Compares by one of DuckDB's names for a comparison. */
  Scalar compare(String type, List<Scalar> a, List<Scalar> b, boolean exact, Place place) {
    if (a.size() != b.size()) {
      throw place.error(place.quote() + " compares " + a.size() + " values with " + b.size());
    }
    return switch (type.substring("COMPARE_".length())) {
      case "EQUAL" -> equal(a.size() == 1 ? Op.EQUAL : Op.SAME, a, b, exact, place);
      case "NOTEQUAL" -> Scalars.not(compare("COMPARE_EQUAL", a, b, exact, place));
      case "NOT_DISTINCT_FROM" -> equal(Op.SAME, a, b, exact, place);
      case "DISTINCT_FROM" -> Scalars.not(equal(Op.SAME, a, b, exact, place));
      case "LESSTHAN" -> order(Op.LESS, a, b, exact, place);
      case "LESSTHANOREQUALTO" -> order(Op.AT_MOST, a, b, exact, place);
      case "GREATERTHAN" -> order(Op.LESS, b, a, exact, place);
      case "GREATERTHANOREQUALTO" -> order(Op.AT_MOST, b, a, exact, place);
      default -> throw place.error("the comparison in " + place.quote() + " is not supported");
    };
  }

  Scalar equal(Op op, List<Scalar> a, List<Scalar> b, boolean exact, Place place) {
    List<Scalar> all = new ArrayList<>();
    for (int i = 0; i < a.size(); i++) {
      all.add(compare(op, a.get(i), b.get(i), exact, place));
    }
    return Scalars.and(all);
  }

  /** Orders values, or rows as DuckDB does: field by field, with NULL after every value. */
  private Scalar order(Op op, List<Scalar> a, List<Scalar> b, boolean exact, Place place) {
    if (a.size() == 1) {
      return compare(op, a.get(0), b.get(0), exact, place);
    }
    Scalar rest = op == Op.LESS ? Scalars.FALSE : Scalars.TRUE;
    for (int i = a.size() - 1; i >= 0; i--) {
      Scalar less = compare(Op.LESS, a.get(i), b.get(i), exact, place);
      Scalar before = Scalars.of(Op.COALESCE, SqlType.BOOLEAN, less, Scalars.isNotNull(a.get(i)));
      Scalar same = compare(Op.SAME, a.get(i), b.get(i), exact, place);
      rest = Scalars.or(List.of(before, Scalars.and(List.of(same, rest))));
    }
    return rest;
  }

  Scalar compare(Op op, Scalar a, Scalar b, boolean exact, Place place) {
    List<Scalar> both = List.of(a, b);
    SqlType type = Typing.common(both, exact);
    if (type == null && Typing.anyVaries(both)) {
      throw Typing.mismatch(both, place);
    }
    if (type == null || type.is(Kind.FLOATING) || type.is(Kind.OTHER)) {
      String symbol =
          op == Op.EQUAL
              ? "="
              : op == Op.LESS ? "<" : op == Op.AT_MOST ? "<=" : "IS NOT DISTINCT FROM";
      return calls.call(Template.of("", " " + symbol + " ", ""), both, place);
    }
    if (a.type().isNumber() && b.type().isNumber()) {
      return Scalars.test(op, typing.exact(a), typing.exact(b)).at(place);
    }
    // DuckDB orders an enum and a string as two strings.
    boolean asText =
        type.is(Kind.ENUM)
            && (op == Op.LESS || op == Op.AT_MOST)
            && both.stream().anyMatch(Typing::isStringLiteral);
    SqlType common = asText ? SqlType.TEXT : type;
    return Scalars.test(op, typing.widen(a, common, place), typing.widen(b, common, place))
        .at(place);
  }

  /** Returns CASE over conditions and results in turn, with a last result for otherwise. */
  Scalar choice(List<Scalar> args, boolean exact, Place place) {
    List<Scalar> results = new ArrayList<>();
    for (int i = 1; i < args.size(); i += 2) {
      results.add(args.get(i));
    }
    results.add(args.get(args.size() - 1));
    results = typing.unify(results, exact, place);
    List<Scalar> unified = new ArrayList<>(args);
    for (int i = 0; i < results.size(); i++) {
      unified.set(Math.min(2 * i + 1, args.size() - 1), results.get(i));
    }
    return Scalars.of(Op.CASE, results.get(0).type(), unified).at(place);
  }

  /** Returns COALESCE, ABS, LEAST or GREATEST. */
  Scalar function(Op op, List<Scalar> args, boolean exact, Place place) {
    List<Scalar> unified = typing.unify(args, exact, place);
    SqlType type = unified.get(0).type();
    boolean modelled =
        op == Op.ABS
            ? type.isExactNumber()
            : op == Op.COALESCE || !(type.is(Kind.FLOATING) || type.is(Kind.OTHER));
    return modelled
        ? Scalars.of(op, type, unified).at(place)
        : calls.call(Template.list(op.name() + "(", args.size(), ")"), args, place);
  }
}
