package dev.modata.solver.internal.nonlinear;

import static dev.modata.solver.internal.model.Literals.TRUE;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Written;
import dev.modata.logic.internal.normal.Written.Obstacle;
import dev.modata.solver.internal.convex.ConvexSolver;
import dev.modata.solver.internal.convex.Curve;
import dev.modata.solver.internal.convex.Definiteness;
import dev.modata.solver.internal.convex.Quadratic;
import dev.modata.solver.internal.convex.WeightedProduct;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.NonlinearTerm.Kind;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A model with the meaning of its nonlinear terms written into it. Each row and cost is taken as a
 * whole: where it only gains from a smaller number, any form that can equal that number from above
 * will do, and a convex one is left to a curve.
 */
final class Restatement {
  /**
   * Folds of a wider range subtract numbers too large for floating point to see their difference.
   */
  private static final int MOST_FOLDS = 14;

  /** Up to so many digits in each, products are multiplied out even if they are convex. */
  private static final int FEW_DIGITS = 6;

  /** A sum of folds with more bits than this would not fit the search's longs. */
  private static final int MOST_SUM_BITS = 56;

  /** A product, its variable's coefficient and the digits that multiplying it out would take. */
  private record Entry(NonlinearTerm term, WeightedProduct product, int digits) {
    boolean isEncodable() {
      return digits < Integer.MAX_VALUE;
    }
  }

  /** Where the guard holds, a convex sum that is never negative is not 0 either. */
  private record Positive(int guard, LinearForm sum, List<WeightedProduct> terms) {}

  final Model model;

  /** Whether a solution may break a row until {@link #tighten} has passed it. */
  final boolean hasRelaxedRows;

  final List<Curve> curves = new ArrayList<>();
  private final List<Written> curvesWritten = new ArrayList<>();
  private final List<Positive> leftOut = new ArrayList<>();
  private final Operands operands;
  private final Grids grids;
  private final LinearEncodings encodings;
  private final Map<Integer, LinearForm> curveOfTerm = new HashMap<>();
  private final Map<LinearForm, LinearForm> squares = new HashMap<>();
  private final Map<LinearForm, Rational> heldRoots;
  private final boolean prefersLinear;

  /**
   * Restates the constraints.
   *
   * @param heldRoots for a root less its rounded optimum, the square's exact optimum
   * @param prefersLinear whether to use a curve only where nothing else will do
   */
  Restatement(
      Model given, Operands operands, Map<LinearForm, Rational> heldRoots, boolean prefersLinear) {
    this.operands = operands;
    this.heldRoots = heldRoots;
    this.prefersLinear = prefersLinear;
    model = given.copyOfVariables();
    encodings = new LinearEncodings(model, operands);
    grids = new Grids(model, operands);
    BitSet shared = new BitSet();
    List<Constraint.Linear> rows = new ArrayList<>();
    for (Constraint constraint : given.constraints()) {
      shared.set(Literals.variable(constraint.guard()));
      if (!(constraint instanceof Constraint.Linear row)) {
        constraint.forEachOperand(shared::set);
        model.add(constraint);
      } else if (operands.terms.isLinear(row.variables()) && !grids.touches(row.variables())) {
        model.add(row);
      } else {
        rows.add(row);
      }
    }
    for (int variable = 0; variable < given.variableCount(); variable++) {
      LinearForm own = operands.terms.get(variable) == null ? null : LinearForm.variable(variable);
      if (own != null && shared.get(variable)) {
        Linears.addZero(model, TRUE, encodings.exactly(own).minus(own));
      } else if (own != null && (given.low(variable) != null || given.high(variable) != null)) {
        addRow(TRUE, own, given.low(variable), given.high(variable), false);
      }
    }
    rows.forEach(row -> addRow(row.guard(), row.form(), row.low(), row.high(), row.strict()));
    hasRelaxedRows = !encodings.roots.isEmpty() || !leftOut.isEmpty();
  }

  private void addRow(
      int guard, LinearForm form, @Nullable Rational low, @Nullable Rational high, boolean strict) {
    if (low != null) {
      addAtMostZero(guard, operands.resolve(form).negate().plus(low), strict);
    }
    if (high != null) {
      addAtMostZero(guard, operands.resolve(form).plus(high.negate()), strict);
    }
  }

  private void addAtMostZero(int guard, LinearForm form, boolean strict) {
    Operands.Ratio ratio = operands.ratio(form);
    Operands.ScaledRoot root = operands.root(form);
    if (operands.isFalse(guard)) {
      model.add(new Constraint.Clause(new int[] {Literals.not(guard)}));
    } else if (ratio != null) {
      LinearEncodings.Signs signs = encodings.signs(ratio.divisor(), this::addAtMostZero);
      LinearForm excess = ratio.dividend().plus(ratio.divisor().times(ratio.offset()));
      addAtMostZero(encodings.both(guard, signs.positive()), excess, strict);
      addAtMostZero(encodings.both(guard, signs.negative()), excess.negate(), strict);
      addAtMostZero(
          encodings.both(guard, signs.zero()), LinearForm.constant(ratio.offset()), strict);
    } else if (root != null) {
      addRootRow(guard, root, strict);
    } else if (!addIfOnlySign(guard, form, strict)) {
      Linears.addAtMostZero(
          model, guard, above(form, false, operands.isFalse(Literals.not(guard))), strict);
    }
  }

  /** A root is compared with a constant through its square. */
  private void addRootRow(int guard, Operands.ScaledRoot root, boolean strict) {
    Rational limit = root.offset().divide(root.factor()).negate();
    boolean atMost = root.factor().signum() > 0;
    if (limit.signum() < 0 || (limit.signum() == 0 && atMost == strict)) {
      addAtMostZero(guard, LinearForm.constant(atMost ? Rational.ONE : Rational.ZERO), false);
      return;
    }
    LinearForm held = LinearForm.variable(root.term().variable()).plus(limit.negate());
    LinearForm excess =
        root.square().plus(heldRoots.getOrDefault(held, limit.multiply(limit)).negate());
    addAtMostZero(guard, atMost ? excess : excess.negate(), strict);
  }

  /**
   * Takes a row that only asks a sum such as a variance not to be negative, or not to be 0 as a
   * divisor must not. The second seldom binds, so it is left out until a solution breaks it.
   */
  private boolean addIfOnlySign(int guard, LinearForm form, boolean strict) {
    List<Entry> entries = products(form.negate());
    if (form.offset().signum() > 0
        || entries.isEmpty()
        || entries.size() < form.size()
        || (prefersLinear && entries.stream().allMatch(Entry::isEncodable))) {
      return false;
    }
    List<WeightedProduct> terms = entries.stream().map(Entry::product).toList();
    if (!terms.stream().allMatch(WeightedProduct::isConvexSquare)
        && !Definiteness.isNeverNegative(terms)) {
      return false;
    }
    if (strict && form.offset().signum() == 0) {
      leftOut.add(new Positive(guard, form.negate(), terms));
    }
    return true;
  }

  /**
   * Adds the conditions that were left out and that a solution breaks, and tells whether any were.
   */
  boolean tighten(Solution solution) {
    List<Positive> broken =
        leftOut.stream()
            .filter(
                each ->
                    solution.holds(each.guard)
                        && operands.terms.valueOf(each.sum, solution.values()).signum() == 0)
            .toList();
    leftOut.removeAll(broken);
    List<RootPieces> roots = List.copyOf(encodings.roots);
    for (Positive condition : broken) {
      IntArrayList clause =
          LinearEncodings.nonZero(
              model,
              Definiteness.zeroTests(condition.terms).stream().map(encodings::exactly).toList());
      clause.add(Literals.not(condition.guard));
      model.add(new Constraint.Clause(clause.toIntArray()));
    }
    boolean any = !broken.isEmpty();
    for (RootPieces root : roots) {
      any |= root.tighten(solution.values());
    }
    return any;
  }

  boolean isRelaxed() {
    return hasRelaxedRows || !encodings.roots.isEmpty();
  }

  /** Tells whether a solution has a double in the place of an irrational root. */
  boolean roundsRoot(Solution solution) {
    return encodings.roots.stream().anyMatch(root -> root.isRounded(solution.values()));
  }

  /** Throws if the model is not linear. */
  void refuseCurves() {
    List.copyOf(leftOut).forEach(each -> encodings.exactly(each.sum));
    encodings.roots.forEach(root -> curvesWritten.add(root.written));
    if (!curvesWritten.isEmpty()) {
      throw new Written.Refusal(curvesWritten.get(0).error(Obstacle.CURVED, null));
    }
  }

  private List<Entry> products(LinearForm form) {
    List<Entry> entries = new ArrayList<>();
    for (int k = 0; k < form.size(); k++) {
      NonlinearTerm term = operands.terms.get(form.variables()[k]);
      if (term != null && term.kind() == Kind.PRODUCT) {
        LinearForm left = operands.left(term);
        LinearForm right = operands.right(term);
        entries.add(
            new Entry(
                term,
                new WeightedProduct(form.coefficients()[k], left, right),
                Math.min(digits(left), digits(right))));
      }
    }
    return entries;
  }

  private int digits(LinearForm factor) {
    BigInteger width = operands.width(factor);
    return width == null ? Integer.MAX_VALUE : width.bitLength();
  }

  /**
   * Returns a linear form that is at least a resolved one, and can equal it. For a cost it may also
   * fall a little short, where data that were rounded just miss being convex.
   */
  LinearForm above(LinearForm form, boolean isCost) {
    return above(form, isCost, isCost);
  }

  private LinearForm above(LinearForm form, boolean isCost, boolean mayLead) {
    if (operands.terms.isLinear(form.variables())) {
      return grids.apply(form);
    }
    LinearForm.Builder sum = new LinearForm.Builder().add(form.offset());
    for (int k = 0; k < form.size(); k++) {
      NonlinearTerm term = operands.terms.get(form.variables()[k]);
      Rational factor = form.coefficients()[k];
      if (term == null) {
        sum.add(form.variables()[k], factor);
      } else if (term.kind() != Kind.PRODUCT) {
        sum.add(
            (term.kind() == Kind.ROOT && factor.signum() > 0
                    ? aboveRoot(term)
                    : encodings.exactly(term))
                .times(factor));
      }
    }
    return grids.apply(sum.add(above(products(form), isCost, mayLead)).build());
  }

  /** A sum may lead the search if it is the cost or must always hold, and no other does. */
  private LinearForm above(List<Entry> entries, boolean isCost, boolean mayLead) {
    boolean bends =
        mayLead
            && (isCost || curves.isEmpty())
            && !prefersLinear
            && ConvexSolver.searchesAlone(model, entries.stream().map(Entry::product).toList());
    int fewDigits = prefersLinear ? Integer.MAX_VALUE - 1 : FEW_DIGITS;
    List<Entry> others = entries.stream().filter(entry -> !entry.product.isConvexSquare()).toList();
    if (!others.isEmpty()
        && (bends || others.stream().anyMatch(entry -> entry.digits > fewDigits))) {
      LinearForm whole = convex(entries, isCost);
      if (whole != null) {
        return whole;
      }
    }
    List<Entry> real =
        others.stream()
            .filter(
                entry ->
                    !entry.isEncodable()
                        && !operands.bound(entry.product.left())
                        && !operands.bound(entry.product.right()))
            .toList();
    LinearForm.Builder sum = new LinearForm.Builder();
    List<Entry> rest = entries;
    if (!real.isEmpty()) {
      Predicate<Entry> joins =
          entry ->
              entry.product.isConvexSquare()
                  || digits(entry.product.left()) + (long) digits(entry.product.right())
                      == 2L * Integer.MAX_VALUE;
      rest = entries.stream().filter(joins.negate()).toList();
      LinearForm part =
          rest.isEmpty() ? null : convex(entries.stream().filter(joins).toList(), isCost);
      if (part == null) {
        throw refusal(real, entries);
      }
      sum.add(part);
    }
    boolean folds = !bends && fitsLongs(rest);
    for (Entry entry : rest) {
      sum.add(
          (entry.product.isConvexSquare()
                  ? aboveSquare(entry, folds)
                  : encodings.exactly(entry.term))
              .times(entry.product.weight()));
    }
    return sum.build();
  }

  /** Tells whether the narrow squares add up to few enough of the steps that their sum moves in. */
  private boolean fitsLongs(List<Entry> entries) {
    Rational step = Rational.ZERO;
    Rational span = Rational.ZERO;
    for (Entry entry : entries) {
      if (entry.product.isConvexSquare() && entry.digits <= MOST_FOLDS) {
        LinearForm side = entry.product.left();
        Rational weight = entry.product.weight().multiply(side.scale()).abs();
        Interval range = operands.range(side);
        step = step.gcd(weight.multiply(Operands.step(side)));
        span =
            span.add(
                weight
                    .multiply(range.least().abs().max(range.most().abs()))
                    .multiply(Rational.of(1L << entry.digits)));
      }
    }
    return step.signum() == 0 || span.divide(step).floor().numerator().bitLength() <= MOST_SUM_BITS;
  }

  private Written.Refusal refusal(List<Entry> real, List<Entry> all) {
    Entry first = real.get(0);
    List<WeightedProduct> negated =
        all.stream().map(entry -> entry.product.times(Rational.MINUS_ONE)).toList();
    boolean concave =
        first.product.left().equals(first.product.right())
            && (real.size() == 1 || negated.stream().allMatch(WeightedProduct::isConvexSquare));
    concave = concave || Definiteness.isConvex(Quadratic.of(negated));
    boolean hasSquares =
        all.stream().anyMatch(entry -> entry.product.left().equals(entry.product.right()));
    return operands.refusal(
        first.term, concave ? Obstacle.CONCAVE : hasSquares ? Obstacle.INDEFINITE : Obstacle.REAL);
  }

  private LinearForm aboveSquare(Entry square, boolean folds) {
    if (square.isEncodable() && (prefersLinear || (folds && square.digits <= MOST_FOLDS))) {
      return encodings.aboveSquare(square.product.left());
    }
    LinearForm side = encodings.exactly(square.product.left());
    if (!side.hasOnlyIntegers(model) || side.isConstant()) {
      // A real's square is counted in a unit near its size.
      int bits =
          Arrays.stream(side.coefficients())
              .mapToInt(each -> each.floor().numerator().bitLength())
              .max()
              .orElse(0);
      return squareCurve(side, Rational.of(BigInteger.ONE.shiftLeft(2 * bits)), square.term);
    }
    // The offset's fraction goes into a linear term, which leaves the square of a small integer.
    Rational offset = side.offset().divide(side.scale());
    Rational fraction = offset.subtract(offset.floor());
    LinearForm whole = side.primitive().plus(offset.floor());
    return squareCurve(whole, Rational.ONE, square.term)
        .plus(whole.times(fraction.add(fraction)))
        .plus(fraction.multiply(fraction))
        .times(side.scale().multiply(side.scale()));
  }

  private LinearForm squareCurve(LinearForm side, Rational unit, NonlinearTerm source) {
    return squares.computeIfAbsent(
        side,
        unused ->
            curve(
                    List.of(new WeightedProduct(Rational.ONE.divide(unit), side, side)),
                    false,
                    model.addVariable(false, Rational.ZERO, null),
                    source)
                .times(unit));
  }

  private LinearForm curve(
      List<WeightedProduct> terms, boolean root, int variable, NonlinearTerm source) {
    curves.add(new Curve(variable, terms, root));
    curvesWritten.add(source.written());
    return LinearForm.variable(variable);
  }

  private List<WeightedProduct> linearFactors(List<WeightedProduct> terms) {
    return terms.stream()
        .map(
            term ->
                new WeightedProduct(
                    term.weight(), encodings.exactly(term.left()), encodings.exactly(term.right())))
        .toList();
  }

  /** Returns one curve for products that are convex together, or null if they are not. */
  private @Nullable LinearForm convex(List<Entry> entries, boolean isCost) {
    List<WeightedProduct> terms = new ArrayList<>(entries.stream().map(Entry::product).toList());
    Quadratic whole = Quadratic.of(terms);
    if (!Definiteness.isConvex(whole)) {
      Rational shift = isCost ? Definiteness.tinyShift(whole) : null;
      for (int variable : whole.variables()) {
        // The distances from a variable's bounds have a product of one sign, which is 0 for a bit.
        LinearForm own = LinearForm.variable(variable);
        Interval range = operands.range(own);
        if (shift == null
            || !range.isBounded()
            || (digits(own) > 1 && entries.stream().allMatch(Entry::isEncodable))) {
          return null;
        }
        terms.add(
            new WeightedProduct(
                shift, own.plus(range.least().negate()), own.plus(range.most().negate())));
      }
    }
    Rational unit = Rational.of(BigInteger.ONE.shiftLeft(whole.bits())).multiply(whole.scale());
    terms.replaceAll(term -> term.times(Rational.ONE.divide(unit)));
    return curve(
            linearFactors(terms), false, model.addVariable(false, null, null), entries.get(0).term)
        .times(unit);
  }

  private LinearForm aboveRoot(NonlinearTerm root) {
    LinearForm form = curveOfTerm.get(root.variable());
    if (form == null) {
      LinearForm square = operands.left(root);
      List<WeightedProduct> terms = new ArrayList<>();
      LinearForm.Builder rest = new LinearForm.Builder().add(square);
      for (Entry entry : products(square)) {
        terms.add(entry.product);
        rest.add(entry.term.variable(), entry.product.weight().negate());
      }
      LinearForm linear = rest.build();
      if (!linear.equals(LinearForm.ZERO)) {
        terms.add(new WeightedProduct(Rational.ONE, linear, LinearForm.constant(Rational.ONE)));
      }
      if (!terms.stream().allMatch(WeightedProduct::isConvexSquare)
          && !Definiteness.isNeverNegative(terms)) {
        return encodings.exactly(root);
      }
      form = curve(linearFactors(terms), true, model.addVariable(false, Rational.ZERO, null), root);
      curveOfTerm.put(root.variable(), form);
    }
    return form;
  }
}
