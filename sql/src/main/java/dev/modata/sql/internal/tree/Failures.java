package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Makes functions NULL where DuckDB would raise an error, as at the root of a negative number, or
 * give a double that is no number. So they can be worked out at values that no solution has.
 */
public final class Failures extends Rewrite {
  private final Predicate<Scalar> wanted;

  /** Creates the rewrite for the expressions that pass a test, as all around one of them must. */
  public Failures(Predicate<Scalar> wanted) {
    this.wanted = wanted;
  }

  public static boolean roundsDouble(Scalar s) {
    return s.is(Op.CONVERT) && s.arg(0).type().is(Kind.FLOATING);
  }

  private static boolean isCatchable(Scalar s) {
    return !Scalars.attempted(s).equals(s);
  }

  private static Scalar isFinite(Scalar number) {
    return Scalars.call(Template.of("isfinite(", ")"), SqlType.BOOLEAN, List.of(number));
  }

  @Override
  protected Scalar change(Scalar s) {
    if (!wanted.test(s)) {
      return s.hasRel() ? descend(s) : s;
    }
    if (roundsDouble(s)) {
      Scalar number = apply(s.arg(0));
      return s.with(List.of(Scalars.when(isFinite(number), number)), null);
    }
    return isCatchable(s) ? Scalars.attempted(s) : descend(s);
  }

  /** Returns whether an expression with no subquery fails. */
  public Scalar condition(Scalar s) {
    if (!wanted.test(s)) {
      return Scalars.FALSE;
    }
    if (isCatchable(s)) {
      return Scalars.isNull(
          Scalars.attempted(
              Scalars.call(Template.of("", " IS NULL"), SqlType.BOOLEAN, List.of(s))));
    }
    List<Scalar> parts = new ArrayList<>(s.args().stream().map(this::condition).toList());
    if (s.is(Op.CASE)) {
      Scalar rest = parts.get(parts.size() - 1);
      for (int i = parts.size() - 3; i >= 0; i -= 2) {
        rest =
            Scalars.or(
                List.of(parts.get(i), Scalars.choose(apply(s.arg(i)), parts.get(i + 1), rest)));
      }
      return rest;
    }
    if (roundsDouble(s)) {
      parts.add(Scalars.not(isFinite(apply(s.arg(0)))));
    }
    return Scalars.or(parts);
  }
}
