package dev.modata.solver.internal.ground;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.solver.internal.ground.state.DefinedNumbers.Option;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Grounds a choice that is a piecewise linear function of one quantity, as tiers of a tariff or a
 * set-up cost are. The function is its first line plus, at each break, a jump and a hinge. A jump
 * is a literal. A hinge that bends the way that the problem leans needs no literal at all, and the
 * others share segments that fill in order, whose LP is the function's convex hull.
 */
final class PiecewiseLines {
  /**
   * Each level of a chain is tried in turn, so a long one that does not fit would cost its square.
   */
  private static final int MOST_TESTS = 64;

  /** Propagation does well on a narrow integer without the variables that segments add. */
  private static final Rational NARROW = Rational.of(1_000);

  private static final int UNFIT = MOST_TESTS + 1;

  /** The quantity passes a break once it is above the point, or at it unless that is strict. */
  private record Break(Rational point, boolean strict) {}

  /** From a break on, the function gains the jump, and the slope times the way past the point. */
  private record Bend(Break at, Rational point, Rational jump, Rational slope) {}

  private final Workspace workspace;
  private final Terms terms;
  private final Map<Expr, Integer> testCounts = new HashMap<>();
  private final Map<Expr, Boolean> affine = new HashMap<>();

  PiecewiseLines(Workspace workspace, Terms terms) {
    this.workspace = workspace;
    this.terms = terms;
  }

  /** Returns null unless the choice is such a function. */
  @Nullable LinearForm ground(Expr choice, Polarity polarity) {
    boolean isStep = choice.arg(1).isKnown() && choice.arg(2).isKnown();
    if (isStep || countTests(choice) > MOST_TESTS) {
      return null;
    }
    Pieces pieces = new Pieces();
    return pieces.collect(choice) && !pieces.quantity.isConstant()
        ? pieces.sum(choice, polarity)
        : null;
  }

  /** Counts the comparisons in a tree of choices, which must all be between affine terms. */
  private int countTests(Expr node) {
    Integer count = node.isKnown() ? Integer.valueOf(0) : testCounts.get(node);
    if (count == null) {
      count =
          switch (node.op()) {
            case AT_MOST, EQUAL -> isAffine(node.arg(0)) && isAffine(node.arg(1)) ? 1 : UNFIT;
            case NOT, AND, OR, IF -> countTestsInParts(node);
            default -> isAffine(node) ? 0 : UNFIT;
          };
      testCounts.put(node, count);
    }
    return count;
  }

  private int countTestsInParts(Expr node) {
    int count = 0;
    for (int i = 0; i < node.args().size() && count < UNFIT; i++) {
      Expr part = node.arg(i);
      boolean isLine = node.op() == Op.IF && i > 0 && !node.isCondition();
      count += isLine && part.isCondition() && !part.isKnown() ? UNFIT : countTests(part);
    }
    return count;
  }

  /** Grounding such a term defines nothing, so trying it costs the model nothing. */
  private boolean isAffine(Expr node) {
    Boolean fits = node.isKnown() ? Boolean.TRUE : affine.get(node);
    if (fits == null) {
      fits =
          switch (node.op()) {
            case IF, EACH -> node.arg(0).isKnown() && node.args().stream().allMatch(this::isAffine);
            case UNKNOWN, ADD, MULTIPLY, DIVIDE, SUM ->
                node.args().stream().allMatch(this::isAffine);
            default -> false;
          };
      affine.put(node, fits);
    }
    return fits;
  }

  /** One choice under the rows that are bound now. */
  private final class Pieces {
    private final Map<Expr, LinearForm> gaps = new HashMap<>();
    private final NavigableSet<Break> breaks =
        new TreeSet<>(Comparator.comparing(Break::point).thenComparing(Break::strict));
    LinearForm quantity = LinearForm.ZERO;
    private boolean whole;
    private @Nullable Rational low;
    private @Nullable Rational high;

    /** Finds the breaks, and tells whether all are on one quantity. */
    boolean collect(Expr node) {
      if (isDecided(node)) {
        return true;
      }
      return switch (node.op()) {
        case AT_MOST, EQUAL -> collectComparison(node);
        case IF ->
            isDecided(node.arg(0))
                ? collect(node.arg(holds(node.arg(0), null) ? 1 : 2))
                : node.args().stream().allMatch(this::collect);
        case NOT, AND, OR -> node.args().stream().allMatch(this::collect);
        default -> true;
      };
    }

    /**
     * What a known part decides must not be grounded, since it may read a row that is not there.
     */
    private boolean isDecided(Expr node) {
      return node.isKnown()
          || (node.op() == Op.NOT ? isDecided(node.arg(0)) : workspace.isDecidedByKnownPart(node));
    }

    private boolean collectComparison(Expr test) {
      LinearForm gap = line(test.arg(0)).minus(line(test.arg(1)));
      gaps.put(test, gap);
      if (gap.isConstant()) {
        return true;
      }
      if (quantity.isConstant()) {
        quantity = gap.primitive();
        whole = quantity.hasOnlyIntegers(workspace.model);
        low = quantity.low(workspace.model);
        high = quantity.high(workspace.model);
      }
      if (test.op() == Op.AT_MOST) {
        breaks.add(zeroOf(gap, gap.scale().signum() > 0));
        return quantity.equals(gap.primitive());
      }
      breaks.add(zeroOf(gap, false));
      breaks.add(zeroOf(gap, true));
      // An integer that is compared with inner values is a key, and literals for those serve
      // better.
      return quantity.equals(gap.primitive()) && (!whole || isAlwaysPassed(zeroOf(gap, false)));
    }

    private LinearForm line(Expr term) {
      return terms.number(term, Polarity.BOTH);
    }

    private Break zeroOf(LinearForm gap, boolean strict) {
      Rational zero = gap.offset().negate().divide(gap.scale());
      return whole
          ? new Break(strict ? zero.floor() : zero.ceiling().subtract(Rational.ONE), true)
          : new Break(zero, strict);
    }

    private boolean passes(Rational value, Break at) {
      return value.compareTo(at.point) >= (at.strict ? 1 : 0);
    }

    private boolean isAlwaysPassed(Break at) {
      return low != null && passes(low, at);
    }

    /** Evaluates a test just past a break, or before all if there is none. */
    private boolean holds(Expr test, @Nullable Break last) {
      if (test.isKnown()) {
        return workspace.calculator.holds(test);
      }
      if (workspace.isDecidedByKnownPart(test)) {
        return test.op() == Op.OR;
      }
      return switch (test.op()) {
        case NOT -> !holds(test.arg(0), last);
        case AND -> test.args().stream().allMatch(part -> holds(part, last));
        case OR -> test.args().stream().anyMatch(part -> holds(part, last));
        case IF -> holds(test.arg(holds(test.arg(0), last) ? 1 : 2), last);
        default -> {
          int sign = signOf(Objects.requireNonNull(gaps.get(test)), last);
          yield test.op() == Op.EQUAL ? sign == 0 : sign <= 0;
        }
      };
    }

    /** A zero that no test tells from its neighbours may count on either side. */
    private int signOf(LinearForm gap, @Nullable Break last) {
      if (gap.isConstant()) {
        return gap.offset().signum();
      }
      int side =
          isPassed(zeroOf(gap, true), last) ? 1 : isPassed(zeroOf(gap, false), last) ? 0 : -1;
      return side * gap.scale().signum();
    }

    private boolean isPassed(Break at, @Nullable Break last) {
      return last != null
          && (at.equals(last)
              || (at.point.equals(last.point) ? last.strict : at.point.compareTo(last.point) < 0));
    }

    private LinearForm lineAfter(Expr node, @Nullable Break last) {
      return node.op() == Op.IF && !node.isKnown()
          ? lineAfter(node.arg(holds(node.arg(0), last) ? 1 : 2), last)
          : line(node);
    }

    @Nullable LinearForm sum(Expr choice, Polarity polarity) {
      Break start = null;
      while (!breaks.isEmpty() && isAlwaysPassed(breaks.first())) {
        start = breaks.pollFirst();
      }
      breaks.removeIf(at -> high != null && !passes(high, at));
      LinearForm first = lineAfter(choice, start);
      LinearForm previous = first;
      List<Bend> bends = new ArrayList<>();
      for (Break at : breaks) {
        LinearForm next = lineAfter(choice, at);
        LinearForm change = next.minus(previous);
        if (!change.isConstant() && !change.primitive().equals(quantity)) {
          return null;
        }
        bends.add(bend(at, change.scale(), change.offset()));
        previous = next;
      }
      boolean needsOrder = bends.stream().anyMatch(bend -> needsOrder(bend, polarity));
      if (needsOrder
          && whole
          && low != null
          && high != null
          && high.subtract(low).compareTo(NARROW) < 0) {
        return null;
      }
      List<LinearForm> hinges = needsOrder ? orderedHinges(bends) : List.of();
      LinearForm.Builder sum = new LinearForm.Builder().add(first);
      for (int i = 0; i < bends.size(); i++) {
        Bend bend = bends.get(i);
        if (bend.jump.signum() != 0) {
          sum.add(
              workspace
                  .circuit
                  .indicator(literal(bend.at), polarity.times(bend.jump.signum()))
                  .times(bend.jump));
        }
        if (bend.slope.signum() != 0) {
          sum.add((needsOrder ? hinges.get(i) : hinge(bend.point)).times(bend.slope));
        }
      }
      return sum.build();
    }

    /**
     * Between two whole numbers the hinge may stand at either, so it takes the one that is simpler.
     */
    private Bend bend(Break at, Rational slope, Rational offset) {
      Rational after = at.point.add(Rational.ONE);
      boolean later =
          whole && (after.equals(high) || slope.multiply(after).add(offset).signum() == 0);
      Rational point = later ? after : at.point;
      return new Bend(at, point, slope.multiply(point).add(offset), slope);
    }

    private boolean needsOrder(Bend bend, Polarity polarity) {
      return bend.slope.signum() != 0
          && polarity.times(bend.slope.signum()) != Polarity.NEGATIVE
          && !bend.point.equals(low)
          && !bend.point.equals(high);
    }

    private int literal(Break at) {
      LinearForm way = quantity.plus(at.point.negate());
      return at.strict
          ? not(workspace.circuit.atMostZero(way))
          : workspace.circuit.atMostZero(way.negate());
    }

    private LinearForm hinge(Rational point) {
      LinearForm way = quantity.plus(point.negate());
      return workspace.definitions.max(
          List.of(new Option(TRUE, way), new Option(TRUE, LinearForm.ZERO)), Polarity.NEGATIVE);
    }

    /** Returns the exact way past each point, as the sum of the segments from there on. */
    private List<LinearForm> orderedHinges(List<Bend> bends) {
      Model model = workspace.model;
      LinearForm[] hinges = new LinearForm[bends.size()];
      LinearForm beyond = LinearForm.ZERO;
      Rational end = high;
      int next = Literals.FALSE;
      for (int i = bends.size() - 1; i >= 0; i--) {
        Bend bend = bends.get(i);
        Rational width = end == null ? null : end.subtract(bend.point);
        LinearForm segment = LinearForm.variable(model.addVariable(whole, Rational.ZERO, width));
        int passed = literal(bend.at);
        Linears.addAtMostZero(model, not(passed), segment, false);
        if (width != null && next != Literals.FALSE) {
          Linears.addAtMostZero(model, next, segment.negate().plus(width), false);
          model.add(new Constraint.Clause(new int[] {not(next), passed}));
        }
        beyond = beyond.plus(segment);
        hinges[i] = beyond;
        end = bend.point;
        next = passed;
      }
      Rational start = bends.get(0).point;
      LinearForm lack =
          LinearForm.variable(
              model.addVariable(whole, Rational.ZERO, low == null ? null : start.subtract(low)));
      Linears.addAtMostZero(model, next, lack, false);
      Linears.addZero(model, TRUE, quantity.plus(lack).minus(beyond).plus(start.negate()));
      return List.of(hinges);
    }
  }
}
