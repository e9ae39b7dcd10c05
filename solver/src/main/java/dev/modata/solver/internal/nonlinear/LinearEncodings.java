package dev.modata.solver.internal.nonlinear;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Linear constraints that give a term its value, where a factor or the divisor moves in whole steps
 * between bounds. They grow with the logarithm of that range.
 */
final class LinearEncodings {
  /**
   * Rows with a wider range as a coefficient mislead floating point, so guards take their place.
   */
  private static final Rational WIDEST_ENVELOPE = Rational.of(1L << 30);

  /** Literals of which one holds, each for a sign of some form. */
  record Signs(int negative, int zero, int positive) {}

  private record Switched(int bit, int variable) {}

  /** A square as a form that is never below it, and the folds that are not yet exact. */
  private record Folded(LinearForm value, List<Runnable> upperSides) {}

  /** The roots, which are exact only where solutions have been. */
  final List<RootPieces> roots = new ArrayList<>();

  private final Model model;
  private final Operands operands;
  private final Int2ObjectOpenHashMap<LinearForm> exact = new Int2ObjectOpenHashMap<>();
  private final Map<LinearForm, Integer> names = new HashMap<>();
  private final Map<LinearForm, int[]> digits = new HashMap<>();
  private final Map<Switched, LinearForm> switched = new HashMap<>();
  private final Map<LinearForm, Folded> squares = new HashMap<>();
  private final Map<LinearForm, Signs> signs = new HashMap<>();

  LinearEncodings(Model model, Operands operands) {
    this.model = model;
    this.operands = operands;
  }

  /** Returns a linear form that equals the given one, or throws a refusal. */
  LinearForm exactly(LinearForm given) {
    LinearForm form = operands.resolve(given);
    if (operands.terms.isLinear(form.variables())) {
      return form;
    }
    return form.substituted(
        variable -> {
          NonlinearTerm term = operands.terms.get(variable);
          return term == null ? null : exactly(term);
        });
  }

  LinearForm exactly(NonlinearTerm term) {
    LinearForm form = exact.get(term.variable());
    if (form == null) {
      form =
          switch (term.kind()) {
            case PRODUCT -> product(term);
            case QUOTIENT -> quotient(term);
            case ROOT -> root(term);
            case TOTAL -> exactly(operands.left(term));
          };
      exact.put(term.variable(), form);
      // The term's own variable is in no row, but hulls read its bounds.
      Interval range = operands.range(term);
      model.restrict(term.variable(), range.low(), range.high());
    }
    return form;
  }

  private LinearForm root(NonlinearTerm term) {
    LinearForm square = operands.left(term);
    if (!operands.isCountable(square)) {
      throw new Written.Refusal(term.written().error(Written.Obstacle.CONCAVE, null));
    }
    RootPieces pieces =
        new RootPieces(model, exactly(square), operands.range(square), term.written());
    roots.add(pieces);
    return pieces.root;
  }

  private LinearForm product(NonlinearTerm term) {
    LinearForm left = operands.left(term);
    LinearForm right = operands.right(term);
    if (operands.width(left) == null
        && operands.width(right) == null
        && !operands.bound(left)
        && !operands.bound(right)) {
      throw operands.refusal(
          term, left.equals(right) ? Written.Obstacle.CONCAVE : Written.Obstacle.REAL);
    }
    if (left.equals(right)) {
      Folded square = fold(left);
      square.upperSides.forEach(Runnable::run);
      square.upperSides.clear();
      return square.value;
    }
    BigInteger leftWidth = operands.width(left);
    BigInteger rightWidth = operands.width(right);
    boolean byLeft =
        rightWidth == null || (leftWidth != null && leftWidth.compareTo(rightWidth) <= 0);
    LinearForm narrow = byLeft ? left : right;
    LinearForm other = byLeft ? right : left;
    LinearForm product =
        times(narrow, name(other.primitive()))
            .times(other.scale())
            .plus(exactly(narrow).times(other.offset()));
    if (digitsOf(narrow.primitive()).length > 1) {
      addEnvelope(product, narrow, other);
    }
    return product;
  }

  /** The factors' distances from their bounds have products of known signs (McCormick). */
  private void addEnvelope(LinearForm product, LinearForm left, LinearForm right) {
    Interval first = operands.range(left);
    Interval second = operands.range(right);
    for (int corner = 0; corner < 4 && isModest(operands.range(right.primitive())); corner++) {
      Rational a = corner / 2 == 0 ? first.least() : first.most();
      Rational b = corner % 2 == 0 ? second.least() : second.most();
      LinearForm distances =
          product.minus(exactly(left).times(b)).minus(exactly(right).times(a)).plus(a.multiply(b));
      Linears.addAtMostZero(
          model, TRUE, corner / 2 == corner % 2 ? distances.negate() : distances, false);
    }
  }

  private static boolean isModest(Interval range) {
    return range.isBounded()
        && range.least().abs().max(range.most().abs()).compareTo(WIDEST_ENVELOPE) <= 0;
  }

  /** Returns a variable that equals a primitive form, and has its range. */
  private int name(LinearForm primitive) {
    Integer variable = names.get(primitive);
    if (variable == null) {
      LinearForm form = exactly(primitive);
      Interval range = operands.range(primitive);
      boolean isVariable = form.isShiftedVariable() && form.offset().signum() == 0;
      variable =
          isVariable
              ? form.variables()[0]
              : model.addVariable(operands.isDiscrete(primitive), null, null);
      Linears.addZero(model, TRUE, form.minus(LinearForm.variable(variable)));
      if (!model.restrict(variable, range.low(), range.high())) {
        model.add(new Constraint.Clause(new int[0]));
      }
      names.put(primitive, variable);
    }
    return variable;
  }

  /** Returns the binary digits of a primitive form's distance from its lower bound. */
  private int[] digitsOf(LinearForm primitive) {
    int[] bits = digits.get(primitive);
    if (bits == null) {
      int whole = name(primitive);
      Rational low = operands.range(primitive).least();
      bits = new int[Objects.requireNonNull(operands.width(primitive)).bitLength()];
      LinearForm.Builder sum = new LinearForm.Builder().add(low).add(whole, Rational.MINUS_ONE);
      for (int k = 0; k < bits.length; k++) {
        bits[k] = bits.length == 1 && low.signum() == 0 ? whole : model.addInteger(0, 1);
        sum.add(bits[k], Rational.of(BigInteger.ONE.shiftLeft(k)));
      }
      Linears.addZero(model, TRUE, sum.build());
      digits.put(primitive, bits);
    }
    return bits;
  }

  /** Returns the product of a bounded discrete form and a variable, by long multiplication. */
  private LinearForm times(LinearForm narrow, int variable) {
    int[] bits = digitsOf(narrow.primitive());
    Rational start =
        operands.range(narrow.primitive()).least().multiply(narrow.scale()).add(narrow.offset());
    LinearForm.Builder sum = new LinearForm.Builder().add(variable, start);
    for (int k = 0; k < bits.length; k++) {
      LinearForm part = switched.computeIfAbsent(new Switched(bits[k], variable), this::define);
      sum.add(part.times(narrow.scale().multiply(Rational.of(BigInteger.ONE.shiftLeft(k)))));
    }
    return sum.build();
  }

  private LinearForm define(Switched product) {
    Interval range = new Interval(model.low(product.variable), model.high(product.variable));
    Interval own = range.hull(Interval.at(Rational.ZERO));
    LinearForm result =
        LinearForm.variable(
            model.addVariable(model.isInteger(product.variable), own.low(), own.high()));
    LinearForm rest = LinearForm.variable(product.variable).minus(result);
    int on = Literals.positive(product.bit);
    if (isModest(range)) {
      keepWithin(result, LinearForm.literal(on), range);
      keepWithin(rest, LinearForm.literal(not(on)), range);
    } else {
      Linears.addZero(model, on, rest);
      Linears.addZero(model, not(on), result);
    }
    return result;
  }

  /** Keeps a form in a range where a bit is 1, and at 0 where it is 0. */
  private void keepWithin(LinearForm form, LinearForm bit, Interval range) {
    Linears.addAtMostZero(model, TRUE, form.minus(bit.times(range.most())), false);
    Linears.addAtMostZero(model, TRUE, bit.times(range.least()).minus(form), false);
  }

  /** Returns a form that is at least the square of a bounded discrete one, and can equal it. */
  LinearForm aboveSquare(LinearForm side) {
    return fold(side).value;
  }

  /**
   * For k from 0 to 2h, k^2 = |k - h|^2 + 2hk - h^2, and |k - h| has half the range. A square only
   * grows with each such distance, so keeping it from falling short takes no case split, and even
   * the linear relaxation is then the hull of the squares.
   */
  private Folded fold(LinearForm side) {
    Folded folded = squares.get(side);
    if (folded == null) {
      Rational low = operands.range(side.primitive()).least();
      Rational start = low.add(side.offset().divide(side.scale()));
      LinearForm count = LinearForm.variable(name(side.primitive())).plus(low.negate());
      LinearForm.Builder square =
          new LinearForm.Builder().add(count.times(start.add(start))).add(start.multiply(start));
      List<Runnable> upperSides = new ArrayList<>();
      Rational width = Rational.of(Objects.requireNonNull(operands.width(side)));
      while (width.compareTo(Rational.ONE) > 0) {
        Rational half = width.divide(Rational.of(2)).ceiling();
        square.add(count.times(half.add(half))).add(half.multiply(half).negate());
        count = distance(count.plus(half.negate()), half, upperSides);
        width = half;
      }
      folded =
          new Folded(
              square.add(count).build().times(side.scale().multiply(side.scale())), upperSides);
      squares.put(side, folded);
    }
    return folded;
  }

  private LinearForm distance(LinearForm gap, Rational most, List<Runnable> upperSides) {
    LinearForm distance = LinearForm.variable(model.addVariable(true, Rational.ZERO, most));
    Linears.addAtMostZero(model, TRUE, gap.minus(distance), false);
    Linears.addAtMostZero(model, TRUE, gap.negate().minus(distance), false);
    upperSides.add(
        () -> {
          int above = model.addLiteral();
          Linears.addAtMostZero(
              model,
              TRUE,
              distance.minus(gap).minus(LinearForm.literal(not(above)).times(most.add(most))),
              false);
          Linears.addAtMostZero(
              model,
              TRUE,
              distance.plus(gap).minus(LinearForm.literal(above).times(most.add(most))),
              false);
        });
    return distance;
  }

  private LinearForm quotient(NonlinearTerm term) {
    LinearForm divisor = operands.right(term);
    if (!operands.bound(divisor)) {
      throw operands.refusal(term, Written.Obstacle.REAL);
    }
    Interval range = operands.range(term);
    int quotient = model.addVariable(false, range.low(), range.high());
    LinearForm excess = times(divisor, quotient).minus(exactly(term.left()));
    int zero =
        signs(
                divisor,
                (guard, form, strict) -> Linears.addAtMostZero(model, guard, exactly(form), strict))
            .zero;
    Linears.addZero(model, not(zero), excess);
    Linears.addZero(model, zero, LinearForm.variable(quotient));
    return LinearForm.variable(quotient);
  }

  /** Adds {@code guard -> form <= 0}, or {@code < 0} if strict. */
  interface RowAdder {
    void add(int guard, LinearForm form, boolean strict);
  }

  Signs signs(LinearForm form, RowAdder rows) {
    Signs literals = signs.get(form);
    if (literals == null) {
      Interval range = operands.range(form);
      long cases = IntStream.rangeClosed(-1, 1).filter(range::allows).count();
      IntUnaryOperator literal =
          sign -> !range.allows(sign) ? FALSE : cases == 1 ? TRUE : model.addLiteral();
      literals = new Signs(literal.applyAsInt(-1), literal.applyAsInt(0), literal.applyAsInt(1));
      Linears.addZero(
          model,
          TRUE,
          LinearForm.literal(literals.negative)
              .plus(LinearForm.literal(literals.zero))
              .minus(LinearForm.literal(not(literals.positive))));
      rows.add(literals.negative, form, true);
      rows.add(literals.positive, form.negate(), true);
      rows.add(literals.zero, form, false);
      rows.add(literals.zero, form.negate(), false);
      signs.put(form, literals);
    }
    return literals;
  }

  /** Returns literals of which one can hold just where one of some linear forms is not 0. */
  static IntArrayList nonZero(Model model, List<LinearForm> forms) {
    IntArrayList literals = new IntArrayList();
    for (LinearForm form : forms) {
      for (LinearForm side : List.of(form, form.negate())) {
        literals.add(model.addLiteral());
        Linears.addAtMostZero(model, literals.topInt(), side, true);
      }
    }
    return literals;
  }

  /** Returns a literal that holds where both do. */
  int both(int first, int second) {
    if (first == FALSE || second == FALSE || first == TRUE || second == TRUE) {
      return first == FALSE || second == TRUE ? first : second;
    }
    int literal = model.addLiteral();
    model.add(new Constraint.Clause(new int[] {not(first), not(second), literal}));
    return literal;
  }
}
