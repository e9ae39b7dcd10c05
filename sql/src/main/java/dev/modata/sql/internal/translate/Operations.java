package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.logic.internal.normal.Written;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The operations of SQL on values, in three-valued logic and exact arithmetic. */
final class Operations {
  private static final Expr HALF = Exprs.constant(Rational.of(1, 2));
  private static final Expr DAY = Exprs.constant(86_400_000_000L);

  private final Dictionary dictionary;

  private final Function<Unknowns, @Nullable String> names;

  Operations(Dictionary dictionary, Function<Unknowns, @Nullable String> names) {
    this.names = names;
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
      case SAME -> same(args.get(0), args.get(1));
      case CASE -> choice(args);
      case COALESCE -> coalesce(args);
      case ADD, SUBTRACT -> add(s.is(Op.ADD), args.get(0), args.get(1));
      case MULTIPLY -> multiply(args.get(0), args.get(1), place);
      case DIVIDE, QUOTIENT, REMAINDER -> divide(s.op(), args.get(0), args.get(1), place);
      case MEAN -> mean(args.get(0).plain(), args.get(1), s.arg(1).is(Op.ADD), place);
      case ROOT -> root(args.get(0), place);
      case ABS -> magnitude(args.get(0));
      case LEAST, GREATEST -> extreme(s, args, place);
      case RECODE -> args.get(0);
      case TOTAL -> Value.of(args.get(0).number(), Exprs.not(args.get(1).number()), true);
      case CONVERT -> convert(s, args.get(0), place);
      case FLOOR -> with(args.get(0), Exprs.floor(args.get(0).plain().number()));
      case REFUSED -> throw (ScriptException) Objects.requireNonNull(s.payload());
      case ROUND ->
          with(args.get(0), round(args.get(0).plain().number(), s.arg(0).type(), s.type()));
      default ->
          throw place.error(
              place.quote() + " is not supported on an unknown",
              "Compute it for each candidate in a table, and let the unknown choose among the rows.");
    };
  }

  /** Returns a function of a value that is 0 at 0. */
  private static Value with(Value value, Expr number) {
    return Value.of(number, value.isNull(), value.zeroIfNull());
  }

  private Value root(Value square, Place place) {
    return with(square, Exprs.root(square.plain().number(), new WrittenTerm(place, false, names)));
  }

  private static Value magnitude(Value value) {
    Value.Divisor by = value.divisor();
    return with(value, Exprs.abs(value.number()))
        .over(
            by == null || !by.signed()
                ? by
                : new Value.Divisor(Exprs.abs(by.number()), false, by.written()));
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

  private Value compare(Scalar s, Value a, Value b, Place place) {
    if (!s.is(Op.EQUAL)) {
      s.args().forEach(arg -> requireOrder(arg, place));
    }
    Expr left = b.scale(a.number());
    Expr right = a.scale(b.number());
    Expr holds = s.is(Op.EQUAL) ? Exprs.equal(left, right) : inOrder(s, left, right);
    if (!s.is(Op.EQUAL) && (a.isSigned() || b.isSigned())) {
      // Multiplying by a negative divisor turns the order round.
      holds =
          Exprs.ifThenElse(
              Exprs.equal(isNegative(a), isNegative(b)), holds, inOrder(s, right, left));
    }
    return Value.condition(holds, Exprs.or(a.isNull(), b.isNull()));
  }

  private static Expr inOrder(Scalar comparison, Expr left, Expr right) {
    return comparison.is(Op.LESS) ? Exprs.less(left, right) : Exprs.atMost(left, right);
  }

  private static Expr isNegative(Value quotient) {
    return quotient.isSigned() ? Exprs.less(quotient.denominator(), Exprs.ZERO) : Exprs.FALSE;
  }

  private static Value same(Value a, Value b) {
    Expr equal = Exprs.equal(b.scale(a.number()), a.scale(b.number()));
    // Two equalities can be joined on, where a disjunction cannot.
    boolean bothZero = a.zeroIfNull() && b.zeroIfNull() && !a.isQuotient() && !b.isQuotient();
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

  private static Value add(boolean plus, Value first, Value second) {
    boolean keepsDivisor = isKnown(first) || isKnown(second);
    Value a = keepsDivisor ? first : first.plain();
    Value b = keepsDivisor ? second : second.plain();
    Expr left = b.scale(a.number());
    Expr right = a.scale(b.number());
    return Value.of(
            plus ? Exprs.add(left, right) : Exprs.subtract(left, right),
            Exprs.or(a.isNull(), b.isNull()),
            false)
        .over(a.isQuotient() ? a.divisor() : b.divisor());
  }

  private static boolean isKnown(Value value) {
    return value.number().isKnown() && !value.isQuotient();
  }

  private Value multiply(Value first, Value second, Place place) {
    boolean keepsDivisor = isKnown(first) || isKnown(second);
    Value a = keepsDivisor ? first : first.plain();
    Value b = keepsDivisor ? second : second.plain();
    return Value.of(
            Exprs.product(a.number(), b.number(), new WrittenTerm(place, false, names)),
            Exprs.or(a.isNull(), b.isNull()),
            a.zeroIfNull() && b.zeroIfNull())
        .over(a.isQuotient() ? a.divisor() : b.divisor());
  }

  private Value divide(Op op, Value a, Value b, Place place) {
    Written written = new WrittenTerm(place, true, names);
    Expr dividend = a.plain().number();
    Expr divisor = b.plain().number();
    Expr isNull = Exprs.or(a.isNull(), b.isNull(), Exprs.equal(b.number(), Exprs.ZERO));
    if (op == Op.DIVIDE) {
      return isKnown(b)
          ? Value.of(Exprs.divide(a.number(), divisor), isNull, a.zeroIfNull() && b.zeroIfNull())
              .over(a.divisor())
          : Value.of(dividend, isNull, false)
              .over(new Value.Divisor(divisor, divisor.op() != Expr.Op.ROOT, written));
    }
    Expr whole = symmetric(Exprs.quotient(dividend, divisor, written), Exprs::floor);
    return Value.of(
        op == Op.QUOTIENT
            ? whole
            : Exprs.subtract(dividend, Exprs.product(divisor, whole, written)),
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

  /** The count is never negative unless the sum is NULL, but a sample's may be 0 even so. */
  private Value mean(Value sum, Value count, boolean ofSample, Place place) {
    Expr isNull =
        ofSample ? Exprs.or(sum.isNull(), Exprs.atMost(count.number(), Exprs.ZERO)) : sum.isNull();
    return count.number().isKnown()
        ? Value.of(Exprs.divide(sum.number(), count.number()), isNull, sum.zeroIfNull())
        : Value.of(sum.number(), isNull, sum.zeroIfNull() && !ofSample)
            .over(new Value.Divisor(count.number(), false, new WrittenTerm(place, true, names)));
  }

  private Value extreme(Scalar s, List<Value> args, Place place) {
    s.args().forEach(arg -> requireOrder(arg, place));
    UnaryOperator<Expr> signed = s.is(Op.GREATEST) ? x -> x : Exprs::negate;
    List<Expr> options = new ArrayList<>();
    List<Expr> nulls = new ArrayList<>();
    for (Value arg : args) {
      options.add(
          Exprs.each(List.of(), Exprs.not(arg.isNull()), signed.apply(arg.plain().number())));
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
    // Only a negative tie differs from rounding half up. Said so, the result stays near x in an LP.
    Expr raised = Exprs.add(Exprs.divide(x, unit), HALF);
    Expr up = Exprs.floor(raised);
    return Exprs.multiply(
        unit, Exprs.subtract(up, Exprs.and(Exprs.less(x, Exprs.ZERO), Exprs.equal(raised, up))));
  }
}
