package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Window;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Compares rows by keys. Each condition is TRUE just when it holds, but may be NULL when it does
 * not, so none may be negated.
 */
final class RowOrder {
  private RowOrder() {}

  /** Returns whether one row comes before another, or else ties with it if that is enough. */
  static Scalar precedes(
      List<Scalar> a, List<Scalar> b, IntFunction<Window.Direction> directions, boolean orTies) {
    Scalar rest = orTies ? Scalars.TRUE : Scalars.FALSE;
    for (int i = a.size() - 1; i >= 0; i--) {
      Scalar before = precedes(a.get(i), b.get(i), directions.apply(i), false);
      Scalar notAfter = precedes(a.get(i), b.get(i), directions.apply(i), true);
      rest =
          rest.isSymbolic()
              ? Scalars.or(List.of(before, Scalars.and(List.of(notAfter, rest))))
              : Scalars.choose(rest, notAfter, before);
    }
    return rest;
  }

  private static Scalar precedes(Scalar a, Scalar b, Window.Direction direction, boolean orTies) {
    Scalar low = direction.descending() ? b : a;
    Scalar high = direction.descending() ? a : b;
    boolean coded =
        !a.type().is(Kind.FLOATING) && !a.type().is(Kind.OTHER) && !a.type().is(Kind.INTERVAL);
    Scalar values =
        coded || a.isSymbolic() || b.isSymbolic()
            ? Scalars.fold(Scalars.test(orTies ? Op.AT_MOST : Op.LESS, low, high))
            : Scalars.call(
                Template.of("", orTies ? " <= " : " < ", ""), SqlType.BOOLEAN, List.of(low, high));
    Scalar outer = Scalars.isNull(direction.nullsFirst() ? a : b);
    Scalar inner = orTies ? Scalars.TRUE : Scalars.isNotNull(direction.nullsFirst() ? b : a);
    return Scalars.or(List.of(values, Scalars.and(List.of(outer, inner))));
  }
}
