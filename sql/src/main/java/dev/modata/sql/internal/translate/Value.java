package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Written;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import org.jspecify.annotations.Nullable;

/**
 * A SQL value in the solver's terms. A condition's number is whether it is true.
 *
 * @param number the value's code times the divisor, unless it is NULL
 * @param isFalse for a condition, whether it is false
 * @param zeroIfNull whether the number is 0 for NULL; for a condition it is
 * @param divisor null unless this is a quotient by an unknown, which is kept apart for as long as a
 *     comparison may multiply it out
 */
record Value(
    Expr number, Expr isNull, Expr isFalse, boolean zeroIfNull, @Nullable Divisor divisor) {
  /**
   * A number that is not 0 unless the value is NULL.
   *
   * @param signed whether it may be negative, as the count of an average may not
   */
  record Divisor(Expr number, boolean signed, Written written) {}

  static final Value NULL = of(Exprs.ZERO, Exprs.TRUE, true);

  static Value of(Expr number, Expr isNull, boolean zeroIfNull) {
    return new Value(number, isNull, Exprs.FALSE, zeroIfNull || isNull.isFalse(), null);
  }

  static Value certain(Expr holds) {
    return new Value(holds, Exprs.FALSE, Exprs.not(holds), true, null);
  }

  /** Returns the condition that is NULL, or else tells whether something holds. */
  static Value condition(Expr holds, Expr isNull) {
    Expr defined = Exprs.not(isNull);
    return new Value(
        Exprs.and(defined, holds), isNull, Exprs.and(defined, Exprs.not(holds)), true, null);
  }

  /** Returns a condition that is true, false or, if it may be and is neither, NULL. */
  static Value threeValued(Expr isTrue, Expr isFalse, boolean mayBeNull) {
    return mayBeNull
        ? new Value(isTrue, Exprs.and(Exprs.not(isTrue), Exprs.not(isFalse)), isFalse, true, null)
        : certain(isTrue);
  }

  /** Returns the value of a type that has this code. */
  static Value coded(Expr code, Expr isNull, boolean zeroIfNull, SqlType type) {
    return type.is(Kind.BOOLEAN)
        ? condition(Exprs.atMost(Exprs.ONE, code), isNull)
        : of(code, isNull, zeroIfNull);
  }

  static Value choose(Expr condition, Value then, Value otherwise) {
    Divisor either = then.divisor == null ? otherwise.divisor : then.divisor;
    return new Value(
        Exprs.ifThenElse(condition, then.number, otherwise.number),
        Exprs.ifThenElse(condition, then.isNull, otherwise.isNull),
        Exprs.ifThenElse(condition, then.isFalse, otherwise.isFalse),
        then.zeroIfNull && otherwise.zeroIfNull,
        either == null
            ? null
            : new Divisor(
                Exprs.ifThenElse(condition, then.denominator(), otherwise.denominator()),
                then.isSigned() || otherwise.isSigned(),
                either.written));
  }

  boolean mayBeNull() {
    return !isNull.isFalse();
  }

  boolean isQuotient() {
    return divisor != null;
  }

  boolean isSigned() {
    return divisor != null && divisor.signed;
  }

  Expr denominator() {
    return divisor == null ? Exprs.ONE : divisor.number;
  }

  /** Returns the same value with no divisor apart. */
  Value plain() {
    return divisor == null
        ? this
        : of(Exprs.quotient(number, divisor.number, divisor.written), isNull, zeroIfNull);
  }

  /** Returns another number times this value's divisor. */
  Expr scale(Expr other) {
    return divisor == null ? other : Exprs.product(divisor.number, other, divisor.written);
  }

  Value over(@Nullable Divisor by) {
    return new Value(number, isNull, isFalse, zeroIfNull, by);
  }
}
