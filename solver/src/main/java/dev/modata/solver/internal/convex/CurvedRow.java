package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.SquareRoots;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Variables;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Where the guard holds, {@code inner + outer <= 0}, or the same with the root of the inner part.
 */
record CurvedRow(int guard, Quadratic inner, boolean root, LinearForm outer, boolean strict) {
  CurvedRow under(Restriction restriction) {
    return new CurvedRow(
        Literals.TRUE, inner.under(restriction), root, restriction.apply(outer), strict);
  }

  /** Returns a convex function with the same sign as the row's, or null if a root has none. */
  @Nullable Quadratic excess() {
    return !root ? inner.plus(outer) : null;
  }

  /** A row must hold of the true root, and also of the double that SQL puts in its place. */
  private Rational height(Rational[] values) {
    Rational value = inner.valueAt(values);
    return root ? SquareRoots.above(value).max(SquareRoots.nearest(value)) : value;
  }

  boolean holdsAt(Rational[] values) {
    Rational room = outer.valueAt(values).negate();
    return height(values).compareTo(room) < (strict ? 0 : 1);
  }

  /** Returns a form that is nowhere above the row's function, and at the point hardly below. */
  LinearForm tangentAt(Rational[] values) {
    LinearForm tangent = inner.tangentAt(values);
    if (!root) {
      return tangent.plus(outer);
    }
    // By Cauchy and Schwarz, half of the tangent and its value is at most the product of the roots.
    Rational square = tangent.valueAt(values);
    Rational length = SquareRoots.above(square);
    return square.signum() == 0
        ? outer
        : tangent.plus(square).times(Rational.ONE.divide(length.add(length))).plus(outer);
  }

  /** Returns a form that is at least the row's function, where the bent variables are as given. */
  LinearForm ceilingAt(Rational[] values) {
    return root ? outer.plus(height(values)) : tangentAt(values);
  }

  /** Visits the variables in which the row is not linear. */
  void forEachBent(IntConsumer visitor) {
    Variables.visit(inner.variables(), visitor);
    if (root) {
      Variables.visit(inner.linear().variables(), visitor);
    }
  }
}
