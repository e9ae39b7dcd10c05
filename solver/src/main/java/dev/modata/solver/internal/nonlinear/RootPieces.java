package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.SquareRoots;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Objects;
import java.util.TreeMap;

/**
 * A variable for the root of a number that has finitely many values, in any direction. It is exact
 * at some of them, and elsewhere between their chords and tangents. Each solution at which it is
 * wrong gives one more.
 */
final class RootPieces {
  /** Lines are moved out by this share, which is more than rounding a root to a double moves it. */
  private static final Rational SLACK = Rational.of(1, 1L << 40);

  /** Lines are drawn through roots of so many digits, which keeps their rows short. */
  private static final MathContext DIGITS = new MathContext(14);

  /** Literals that hold if the square is below a point, and if it is above. */
  private record Point(int below, int above) {}

  final LinearForm root;
  final Written written;
  private final Model model;
  private final LinearForm square;
  private final TreeMap<Rational, Point> points = new TreeMap<>();

  RootPieces(Model model, LinearForm square, Interval range, Written written) {
    this.model = model;
    this.square = square;
    this.written = written;
    Rational most =
        range.high() == null ? null : SquareRoots.above(range.most()).floor().add(Rational.ONE);
    root = LinearForm.variable(model.addVariable(false, Rational.ZERO, most));
    add(Rational.ZERO);
  }

  /** Makes the root exact at a solution, and tells whether it was not yet. */
  boolean tighten(Rational[] values) {
    Rational value = square.valueAt(values);
    boolean wrong = !root.valueAt(values).equals(SquareRoots.nearest(value));
    if (wrong) {
      add(value);
    }
    return wrong;
  }

  boolean isRounded(Rational[] values) {
    Rational value = root.valueAt(values);
    return value.signum() > 0 && !value.multiply(value).equals(square.valueAt(values));
  }

  private void add(Rational value) {
    Point point =
        new Point(value.signum() == 0 ? Literals.FALSE : model.addLiteral(), model.addLiteral());
    int at = model.addLiteral();
    LinearForm excess = square.plus(value.negate());
    model.add(new Constraint.Clause(new int[] {point.below, at, point.above}));
    Linears.addAtMostZero(model, point.below, excess, true);
    Linears.addAtMostZero(model, point.above, excess.negate(), true);
    Linears.addAtMostZero(model, at, excess, false);
    Linears.addAtMostZero(model, value.signum() == 0 ? Literals.FALSE : at, excess.negate(), false);
    Linears.addZero(model, at, root.plus(SquareRoots.nearest(value).negate()));
    Linears.addAtMostZero(model, point.above, root.negate().plus(under(value)), false);
    points.put(value, point);
    if (value.signum() > 0) {
      Rational near = under(value);
      LinearForm tangent =
          square
              .times(Rational.ONE.divide(near))
              .plus(near)
              .times(Rational.ONE.add(SLACK).divide(Rational.of(2)));
      Linears.addAtMostZero(
          model, points.firstEntry().getValue().above, root.minus(tangent), false);
      addChord(points.lowerKey(value), value);
    }
    Rational next = points.higherKey(value);
    if (next != null) {
      addChord(value, next);
    }
  }

  private static Rational under(Rational square) {
    return Rational.of(
        new BigDecimal(
            SquareRoots.below(square).multiply(Rational.ONE.subtract(SLACK)).doubleValue(),
            DIGITS));
  }

  private void addChord(Rational from, Rational to) {
    int between = model.addLiteral();
    int above = Objects.requireNonNull(points.get(from)).above;
    int below = Objects.requireNonNull(points.get(to)).below;
    model.add(new Constraint.Clause(new int[] {Literals.not(above), Literals.not(below), between}));
    Rational slope = under(to).subtract(under(from)).divide(to.subtract(from));
    Linears.addAtMostZero(
        model,
        between,
        square.plus(from.negate()).times(slope).plus(under(from)).minus(root),
        false);
  }
}
