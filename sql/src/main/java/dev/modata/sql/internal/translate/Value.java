package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;

/**
 * A SQL value in the solver's terms. A condition's number is whether it is true.
 *
 * @param number the value's code times the divisor, unless it is NULL
 * @param isFalse for a condition, whether it is false
 * @param zeroIfNull whether the number is 0 for NULL; for a condition it is
 * @param divisor 1, or the unknown count of an average, which is positive unless the value is NULL
 */
record Value(Expr number, Expr isNull, Expr isFalse, boolean zeroIfNull, Expr divisor) {
  static final Value NULL = of(Exprs.ZERO, Exprs.TRUE, true);

  static Value of(Expr number, Expr isNull, boolean zeroIfNull) {
    return new Value(number, isNull, Exprs.FALSE, zeroIfNull || isNull.isFalse(), Exprs.ONE);
  }

  static Value certain(Expr holds) {
    return new Value(holds, Exprs.FALSE, Exprs.not(holds), true, Exprs.ONE);
  }

  /** Returns the condition that is NULL, or else tells whether something holds. */
  static Value condition(Expr holds, Expr isNull) {
    Expr defined = Exprs.not(isNull);
    return new Value(
        Exprs.and(defined, holds), isNull, Exprs.and(defined, Exprs.not(holds)), true, Exprs.ONE);
  }

  /** Returns a condition that is true, false or, if it may be and is neither, NULL. */
  static Value threeValued(Expr isTrue, Expr isFalse, boolean mayBeNull) {
    return mayBeNull
        ? new Value(
            isTrue, Exprs.and(Exprs.not(isTrue), Exprs.not(isFalse)), isFalse, true, Exprs.ONE)
        : certain(isTrue);
  }

  /** Returns the value of a type that has this code. */
  static Value coded(Expr code, Expr isNull, boolean zeroIfNull, SqlType type) {
    return type.is(Kind.BOOLEAN)
        ? condition(Exprs.atMost(Exprs.ONE, code), isNull)
        : of(code, isNull, zeroIfNull);
  }

  static Value choose(Expr condition, Value then, Value otherwise) {
    return new Value(
        Exprs.ifThenElse(condition, then.number, otherwise.number),
        Exprs.ifThenElse(condition, then.isNull, otherwise.isNull),
        Exprs.ifThenElse(condition, then.isFalse, otherwise.isFalse),
        then.zeroIfNull && otherwise.zeroIfNull,
        Exprs.ifThenElse(condition, then.divisor, otherwise.divisor));
  }

  boolean mayBeNull() {
    return !isNull.isFalse();
  }

  boolean isAverage() {
    return !divisor.isTrue();
  }

  Value over(Expr count) {
    return new Value(number, isNull, isFalse, zeroIfNull, count);
  }
}
