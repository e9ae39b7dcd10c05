package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.SquareRoots;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.NonlinearTerm.Kind;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Variables for products, quotients and roots. They get no constraint here, since the right one
 * depends on bounds and uses that only the whole model shows. Each is made once.
 */
public final class NonlinearNumbers {
  /** Enough for two years of days of four hundred stocks. */
  private static final int MOST_ROWS = 200_000;

  private record Key(Kind kind, LinearForm left, LinearForm right) {
    /**
     * The usual hash is linear in both variables' numbers, so a table of all pairs would collide.
     */
    @Override
    public int hashCode() {
      return HashCommon.murmurHash3(left.hashCode()) ^ right.hashCode();
    }

    @Override
    public boolean equals(@Nullable Object object) {
      return object instanceof Key other
          && kind == other.kind
          && left.equals(other.left)
          && right.equals(other.right);
    }
  }

  private final Model model;
  private final Map<Key, LinearForm> made = new HashMap<>();
  private final List<NonlinearTerm> terms = new ArrayList<>();
  private final BitSet variables = new BitSet();
  private boolean expected;
  private boolean squaresSums;

  NonlinearNumbers(Model model) {
    this.model = model;
  }

  /** Notes which products a problem has that is yet to be grounded. */
  public void expect(NormalProblem problem) {
    Set<Expr> seen = new HashSet<>();
    problem.assertions().forEach(each -> look(each.condition(), seen));
    problem.objectives().forEach(each -> look(each.value(), seen));
  }

  private void look(Expr node, Set<Expr> seen) {
    if (node.hasProducts() && seen.add(node)) {
      expected = true;
      squaresSums |= node.op() == Expr.Op.PRODUCT && node.scans() && !node.freeRows().isEmpty();
      node.args().forEach(arg -> look(arg, seen));
    }
  }

  /** Tells whether the problem squares a sum for each of some groups. */
  public boolean squaresSums() {
    return squaresSums;
  }

  public boolean isExpected() {
    return expected;
  }

  /**
   * Tells whether a comprehension is better written out than looked up or witnessed, because the
   * problem {@link #squaresSums}. Each square must then read the same few literals, for which rows
   * are chosen and whether its group has any, where those methods make their own.
   */
  public boolean wantsRowsOf(Expr each) {
    return squaresSums && each.rows().stream().allMatch(row -> row.size() <= MOST_ROWS);
  }

  /** Returns the terms in the order of their variables. */
  public List<NonlinearTerm> terms() {
    return terms;
  }

  /** Multiples are taken out of the factors, so that those of one form make a square. */
  public LinearForm product(LinearForm left, LinearForm right, Written written) {
    if (left.isConstant() || right.isConstant()) {
      return left.isConstant() ? right.times(left.offset()) : left.times(right.offset());
    }
    boolean square = left.equals(right);
    Rational leftUnit = unit(left);
    Rational rightUnit = square ? leftUnit : unit(right);
    LinearForm first = left.times(Rational.ONE.divide(leftUnit));
    LinearForm second = square ? first : right.times(Rational.ONE.divide(rightUnit));
    Key key =
        first.variables()[0] <= second.variables()[0]
            ? new Key(Kind.PRODUCT, first, second)
            : new Key(Kind.PRODUCT, second, first);
    boolean whole = first.hasOnlyIntegers(model) && second.hasOnlyIntegers(model);
    return variable(key, whole, written).times(leftUnit.multiply(rightUnit));
  }

  private static Rational unit(LinearForm form) {
    Rational scale = form.scale();
    Rational unit = scale.gcd(form.offset());
    return scale.signum() < 0 ? unit.negate() : unit;
  }

  public LinearForm quotient(LinearForm dividend, LinearForm divisor, Written written) {
    Rational least = divisor.low(model);
    if (least != null && least.equals(divisor.high(model))) {
      return dividend.times(least.signum() == 0 ? least : Rational.ONE.divide(least));
    }
    return variable(new Key(Kind.QUOTIENT, dividend, divisor), false, written);
  }

  public LinearForm root(LinearForm square, Written written) {
    return square.isConstant()
        ? LinearForm.constant(SquareRoots.nearest(square.offset()))
        : variable(new Key(Kind.ROOT, square, LinearForm.ZERO), false, written);
  }

  /** Returns a cost as it is if it is linear, and else as one variable. */
  public LinearForm total(LinearForm cost) {
    return Arrays.stream(cost.variables()).anyMatch(variables::get)
        ? variable(new Key(Kind.TOTAL, cost, LinearForm.ZERO), false, terms.get(0).written())
        : cost;
  }

  private LinearForm variable(Key key, boolean whole, Written written) {
    return made.computeIfAbsent(
        key,
        unused -> {
          int variable = model.addVariable(whole, null, null);
          terms.add(new NonlinearTerm(key.kind, variable, key.left, key.right, written));
          variables.set(variable);
          return LinearForm.variable(variable);
        });
  }
}
