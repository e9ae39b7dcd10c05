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

  /** A product, its variable's coefficient and the digits that multiplying it out would take. */
  private record Entry(NonlinearTerm term, WeightedProduct product, int digits) {
    boolean isEncodable() {
      return digits < Integer.MAX_VALUE;
    }
  }

  /** Where the guard holds, a convex sum that is never negative is not 0 either. */
  private record Positive(int guard, LinearForm sum, List<WeightedProduct> terms) {}

  final Model model;
  final List<Curve> curves = new ArrayList<>();
  private final List<Written> curvesWritten = new ArrayList<>();
  private final List<Positive> leftOut = new ArrayList<>();
  private final Operands operands;
  private final LinearEncodings encodings;
  private final Map<Integer, LinearForm> curveOfTerm = new HashMap<>();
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
    BitSet shared = new BitSet();
    List<Constraint.Linear> rows = new ArrayList<>();
    for (Constraint constraint : given.constraints()) {
      shared.set(Literals.variable(constraint.guard()));
      if (!(constraint instanceof Constraint.Linear row)) {
        constraint.forEachOperand(shared::set);
        model.add(constraint);
      } else if (operands.terms.isLinear(row.variables())) {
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
      Linears.addAtMostZero(model, guard, above(form, false), strict);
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
    for (Positive condition : broken) {
      IntArrayList clause = IntArrayList.of(Literals.not(condition.guard));
      for (LinearForm witness : Definiteness.zeroTests(condition.terms)) {
        for (LinearForm side : List.of(witness, witness.negate())) {
          clause.add(model.addLiteral());
          Linears.addAtMostZero(model, clause.topInt(), encodings.exactly(side), true);
        }
      }
      model.add(new Constraint.Clause(clause.toIntArray()));
    }
    return !broken.isEmpty();
  }

  /** Throws if the model is not linear. */
  void refuseCurves() {
    List.copyOf(leftOut).forEach(each -> encodings.exactly(each.sum));
    if (!curves.isEmpty()) {
      throw new Written.Refusal(curvesWritten.get(0).error(Obstacle.CURVED, null));
    }
  }

  private List<Entry> products(LinearForm form) {
    List<Entry> entries = new ArrayList<>();
    for (int k = 0; k < form.size(); k++) {
      NonlinearTerm term = operands.terms.get(form.variables()[k]);
      if (term != null && term.kind() == Kind.PRODUCT) {
        LinearForm left = operands.resolve(term.left());
        LinearForm right = operands.resolve(term.right());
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
    if (operands.terms.isLinear(form.variables())) {
      return form;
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
    return sum.add(above(products(form), isCost)).build();
  }

  private LinearForm above(List<Entry> entries, boolean isCost) {
    boolean bends =
        isCost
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
    for (Entry entry : rest) {
      sum.add(
          (entry.product.isConvexSquare()
                  ? aboveSquare(entry, bends)
                  : encodings.exactly(entry.term))
              .times(entry.product.weight()));
    }
    return sum.build();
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

  private LinearForm aboveSquare(Entry square, boolean bends) {
    if (square.isEncodable() && (prefersLinear || (!bends && square.digits <= MOST_FOLDS))) {
      return encodings.aboveSquare(square.product.left());
    }
    LinearForm form = curveOfTerm.get(square.term.variable());
    if (form == null) {
      LinearForm side = encodings.exactly(square.product.left());
      // A small square of integers is one itself; any other is counted in a unit near its size.
      boolean whole =
          square.digits < Integer.SIZE - 2
              && Operands.step(side).isInteger()
              && side.hasOnlyIntegers(model);
      int bits =
          Arrays.stream(side.coefficients())
              .mapToInt(each -> each.floor().numerator().bitLength())
              .max()
              .orElse(0);
      Rational unit = whole ? Rational.ONE : Rational.of(BigInteger.ONE.shiftLeft(2 * bits));
      form =
          curve(
                  List.of(new WeightedProduct(Rational.ONE.divide(unit), side, side)),
                  false,
                  model.addVariable(whole, Rational.ZERO, null),
                  square.term)
              .times(unit);
      curveOfTerm.put(square.term.variable(), form);
    }
    return form;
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
      LinearForm square = operands.resolve(root.left());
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
        throw new Written.Refusal(root.written().error(Obstacle.CONCAVE, null));
      }
      form = curve(linearFactors(terms), true, model.addVariable(false, Rational.ZERO, null), root);
      curveOfTerm.put(root.variable(), form);
    }
    return form;
  }
}
