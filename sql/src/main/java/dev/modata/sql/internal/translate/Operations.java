package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** The operations of SQL on values, in three-valued logic and linear arithmetic. */
final class Operations {
  private static final Expr HALF = Exprs.constant(Rational.of(1, 2));
  private static final Expr DAY = Exprs.constant(86_400_000_000L);

  private final Dictionary dictionary;

  Operations(Dictionary dictionary) {
    this.dictionary = dictionary;
  }

  /** Applies a scalar's operation to the values of its arguments, or says why it cannot. */
  Value apply(Scalar s, List<Value> args, Place place) {
    return switch (s.op()) {
      case NOT ->
          Value.threeValued(args.get(0).isFalse(), args.get(0).number(), args.get(0).mayBeNull());
      case AND, OR -> junction(s.is(Op.AND), args);
      case IS_NULL -> Value.certain(args.get(0).isNull());
      case EQUAL, AT_MOST, LESS -> compare(s, args.get(0), args.get(1), place);
      case SAME -> same(args.get(0), args.get(1), place);
      case CASE -> choice(args);
      case COALESCE -> coalesce(args);
      case ADD, SUBTRACT -> add(s.is(Op.ADD), args.get(0), args.get(1), place);
      case MULTIPLY -> multiply(args.get(0), args.get(1), place);
      case DIVIDE, QUOTIENT, REMAINDER -> divide(s.op(), args.get(0), args.get(1), place);
      case MEAN -> mean(args.get(0), args.get(1));
      case ABS -> with(args.get(0), Exprs.abs(args.get(0).number()));
      case LEAST, GREATEST -> extreme(s, args, place);
      case RECODE -> args.get(0);
      case TOTAL -> Value.of(args.get(0).number(), Exprs.not(args.get(1).number()), true);
      case CONVERT -> convert(s, args.get(0), place);
      case FLOOR -> with(args.get(0), Exprs.floor(plain(args.get(0), place).number()));
      case REFUSED -> throw (ScriptException) Objects.requireNonNull(s.payload());
      case ROUND ->
          with(args.get(0), round(plain(args.get(0), place).number(), s.arg(0).type(), s.type()));
      default ->
          throw place.error(
              place.quote() + " is not supported on an unknown",
              "Compute it for each candidate in a table, and let the unknown choose among the rows.");
    };
  }

  /** Returns a function of a value that is 0 at 0. */
  private static Value with(Value value, Expr number) {
    return Value.of(number, value.isNull(), value.zeroIfNull()).over(value.divisor());
  }

  /** Returns a value that is no average over unknown rows. */
  static Value plain(Value value, Place place) {
    if (value.isAverage()) {
      throw misusedAverage(place);
    }
    return value;
  }

  private static ScriptException misusedAverage(Place place) {
    return place.error(
        place.quote()
            + " is not linear: an avg of an unknown number of rows can only be compared with a known value",
        "If an assertion fixes the number of rows, divide the sum by that number instead.");
  }

  /** Insists that the strings that a value may be have an order. */
  void requireOrder(Scalar value, Place place) {
    if (value.type().is(Kind.TEXT)) {
      dictionary.needOrder();
    }
    if (Choices.hasFreeText(value)) {
      throw place.error(
          place.quote() + " puts an unknown text in order, but it takes only =, <> and IN",
          "Join it to a table of the candidates, and compare that table's column.");
    }
  }

  private static Value junction(boolean and, List<Value> args) {
    List<Expr> trues = new ArrayList<>();
    List<Expr> falses = new ArrayList<>();
    boolean mayBeNull = false;
    for (Value arg : args) {
      trues.add(arg.number());
      falses.add(arg.isFalse());
      mayBeNull |= arg.mayBeNull();
    }
    Expr isTrue = and ? Exprs.and(trues) : Exprs.or(trues);
    Expr isFalse = and ? Exprs.or(falses) : Exprs.and(falses);
    return Value.threeValued(isTrue, isFalse, mayBeNull && !(and ? isFalse : isTrue).isTrue());
  }

  /** Returns a's number times b's divisor. */
  private static Expr scaled(Value a, Value b, Place place) {
    if (!a.number().isKnown() && !b.divisor().isKnown()) {
      throw misusedAverage(place);
    }
    return Exprs.multiply(b.divisor(), a.number());
  }

  private Value compare(Scalar s, Value a, Value b, Place place) {
    if (!s.is(Op.EQUAL)) {
      s.args().forEach(arg -> requireOrder(arg, place));
    }
    Expr left = scaled(a, b, place);
    Expr right = scaled(b, a, place);
    Expr holds =
        s.is(Op.EQUAL)
            ? Exprs.equal(left, right)
            : s.is(Op.LESS) ? Exprs.less(left, right) : Exprs.atMost(left, right);
    return Value.condition(holds, Exprs.or(a.isNull(), b.isNull()));
  }

  private static Value same(Value a, Value b, Place place) {
    Expr equal = Exprs.equal(scaled(a, b, place), scaled(b, a, place));
    // Two equalities can be joined on, where a disjunction cannot.
    boolean bothZero = a.zeroIfNull() && b.zeroIfNull() && !a.isAverage() && !b.isAverage();
    boolean neverBothNull = !a.mayBeNull() || !b.mayBeNull();
    Expr rest = bothZero || neverBothNull ? equal : Exprs.or(a.isNull(), equal);
    return Value.certain(Exprs.and(Exprs.equal(a.isNull(), b.isNull()), rest));
  }

  private static Value choice(List<Value> args) {
    Value result = args.get(args.size() - 1);
    for (int i = args.size() - 3; i >= 0; i -= 2) {
      result = Value.choose(args.get(i).number(), args.get(i + 1), result);
    }
    return result;
  }

  private static Value coalesce(List<Value> args) {
    Value rest = args.get(args.size() - 1);
    for (int i = args.size() - 2; i >= 0; i--) {
      Value first = args.get(i);
      Value chosen = Value.choose(first.isNull(), rest, first);
      Expr number =
          first.zeroIfNull() && rest.number().isFalse() ? first.number() : chosen.number();
      Expr isNull = Exprs.and(first.isNull(), rest.isNull());
      boolean certain = isNull.isFalse() && number.isCondition();
      rest =
          new Value(
              number,
              isNull,
              certain ? Exprs.not(number) : chosen.isFalse(),
              rest.zeroIfNull() || isNull.isFalse(),
              chosen.divisor());
    }
    return rest;
  }

  private static Value add(boolean plus, Value a, Value b, Place place) {
    Expr left = scaled(a, b, place);
    Expr right = scaled(b, a, place);
    if (a.isAverage() && b.isAverage()) {
      throw misusedAverage(place);
    }
    return Value.of(
            plus ? Exprs.add(left, right) : Exprs.subtract(left, right),
            Exprs.or(a.isNull(), b.isNull()),
            false)
        .over(a.isAverage() ? a.divisor() : b.divisor());
  }

  private static boolean isKnown(Value value) {
    return value.number().isKnown() && !value.isAverage();
  }

  private static Value multiply(Value a, Value b, Place place) {
    if (!isKnown(a) && !isKnown(b)) {
      throw place.error(
          place.quote() + " multiplies two unknowns",
          "A product is linear only if one factor is known. Let one of them choose a row from a table"
              + " of its values, such as range(10), and multiply by that row's column.");
    }
    return Value.of(
            Exprs.multiply(a.number(), b.number()),
            Exprs.or(a.isNull(), b.isNull()),
            a.zeroIfNull() && b.zeroIfNull())
        .over(a.isAverage() ? a.divisor() : b.divisor());
  }

  private static Value divide(Op op, Value a, Value b, Place place) {
    if (!isKnown(b)) {
      throw place.error(
          place.quote() + " divides by an unknown",
          "Multiply instead: where b is positive, a / b <= 3 says the same as a <= 3 * b.");
    }
    Expr isNull = Exprs.or(a.isNull(), b.isNull(), Exprs.equal(b.number(), Exprs.ZERO));
    Expr quotient = Exprs.divide(a.number(), b.number());
    if (op == Op.DIVIDE) {
      return Value.of(quotient, isNull, a.zeroIfNull() && b.zeroIfNull()).over(a.divisor());
    }
    Expr whole = symmetric(quotient, Exprs::floor);
    Expr dividend = plain(a, place).number();
    return Value.of(
        op == Op.QUOTIENT ? whole : Exprs.subtract(dividend, Exprs.multiply(b.number(), whole)),
        isNull,
        false);
  }

  /** Extends a function of magnitudes to negative numbers. */
  private static Expr symmetric(Expr x, UnaryOperator<Expr> function) {
    return Exprs.ifThenElse(
        Exprs.atMost(Exprs.ZERO, x),
        function.apply(x),
        Exprs.negate(function.apply(Exprs.negate(x))));
  }

  private static Value mean(Value sum, Value count) {
    return count.number().isKnown()
        ? Value.of(Exprs.divide(sum.number(), count.number()), sum.isNull(), true)
        : sum.over(count.number());
  }

  private Value extreme(Scalar s, List<Value> args, Place place) {
    s.args().forEach(arg -> requireOrder(arg, place));
    UnaryOperator<Expr> signed = s.is(Op.GREATEST) ? x -> x : Exprs::negate;
    List<Expr> options = new ArrayList<>();
    List<Expr> nulls = new ArrayList<>();
    for (Value arg : args) {
      options.add(
          Exprs.each(List.of(), Exprs.not(arg.isNull()), signed.apply(plain(arg, place).number())));
      nulls.add(arg.isNull());
    }
    return Value.coded(signed.apply(Exprs.max(options)), Exprs.and(nulls), true, s.type());
  }

  private Value convert(Scalar s, Value value, Place place) {
    SqlType from = s.arg(0).type();
    return switch (from.kind()) {
      case DATE -> with(value, Exprs.multiply(DAY, value.number()));
      case TIMESTAMP -> with(value, Exprs.floor(Exprs.divide(value.number(), DAY)));
      case ENUM ->
          Value.of(
              label(value.number(), from.labels(), 0, from.labels().size()), value.isNull(), false);
      case FLOATING ->
          throw place.error(
              place.quote()
                  + " is computed from an unknown in floating point, which is not supported");
      default -> value;
    };
  }

  /** Returns the code of the text of an enum's value, which is in a range of its labels. */
  private Expr label(Expr code, List<String> labels, int from, int to) {
    if (to - from <= 1) {
      return Exprs.constant(labels.isEmpty() ? 0 : dictionary.code(labels.get(from)));
    }
    int middle = (from + to) / 2;
    return Exprs.ifThenElse(
        Exprs.less(code, Exprs.constant(middle)),
        label(code, labels, from, middle),
        label(code, labels, middle, to));
  }

  private static Expr round(Expr x, SqlType from, SqlType to) {
    if (from.standsForDouble() && to.is(Kind.INTEGER)) {
      Expr raised = Exprs.add(x, HALF);
      Expr up = Exprs.floor(raised);
      Expr even = Exprs.multiply(Exprs.constant(2), Exprs.floor(Exprs.multiply(HALF, up)));
      return Exprs.ifThenElse(Exprs.equal(raised, up), even, up);
    }
    Expr unit = Exprs.constant(to.unit());
    return Exprs.multiply(
        unit, symmetric(Exprs.divide(x, unit), units -> Exprs.floor(Exprs.add(units, HALF))));
  }
}
