package dev.modata.solver.internal.ground.lazy;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Tangents of a number that, at each row, is convex in the unknowns. A tangent takes from each
 * maximum the option that is greatest at one point. It equals the number there, and nowhere exceeds
 * it.
 */
public final class Tangents {
  private record Signed(Expr node, int sign) {}

  private final List<Row> rows;
  private final Calculator calculator;
  private final Set<Signed> convex = new HashSet<>();

  Tangents(Row row, Calculator calculator) {
    this.rows = List.of(row);
    this.calculator = calculator;
  }

  private boolean isLeaf(Expr node) {
    return node.isKnown() || !Rewriter.reads(node, rows);
  }

  /** Tells whether the number times the sign is convex. With sign 0 it must be affine. */
  boolean isConvex(Expr node, int sign) {
    Signed signed = new Signed(node, sign);
    return isLeaf(node)
        || convex.contains(signed)
        || (hasConvexParts(node, sign) && convex.add(signed));
  }

  private boolean hasConvexParts(Expr node, int sign) {
    return switch (node.op()) {
      case ADD -> node.args().stream().allMatch(term -> isConvex(term, sign));
      case MULTIPLY -> isConvex(node.arg(1), sign * signOf(node.arg(0)));
      case DIVIDE -> isConvex(node.arg(0), sign * signOf(node.arg(1)));
      case IF ->
          node.arg(0).isKnown() && isConvex(node.arg(1), sign) && isConvex(node.arg(2), sign);
      case MAX ->
          sign > 0
              && node.args().stream()
                  .allMatch(each -> isOption(each) && isConvex(each.arg(1), sign));
      default -> false;
    };
  }

  /**
   * Tells whether a convex number is sure not to be negative: a magnitude, a hinge or a sum of
   * such.
   */
  boolean isNeverNegative(Expr node) {
    if (node.isKnown()) {
      return node.isFalse() || signOf(node) > 0;
    }
    return switch (node.op()) {
      case ADD -> node.args().stream().allMatch(this::isNeverNegative);
      case MULTIPLY -> isNeverNegative(node.arg(0)) && isNeverNegative(node.arg(1));
      case IF -> isNeverNegative(node.arg(1)) && isNeverNegative(node.arg(2));
      case MAX ->
          node.args().stream().allMatch(Tangents::isOption)
              && (isMagnitude(node)
                  || node.args().stream().anyMatch(each -> isNeverNegative(each.arg(1))));
      default -> false;
    };
  }

  /** Tells whether a maximum is plainly never negative. */
  public static boolean isHingeOrMagnitude(Expr maximum) {
    return maximum.args().stream().anyMatch(each -> isOption(each) && each.arg(1).isFalse())
        || (maximum.args().stream().allMatch(Tangents::isOption) && isMagnitude(maximum));
  }

  private static boolean isOption(Expr each) {
    return each.rows().isEmpty() && each.where().isTrue();
  }

  private static boolean isMagnitude(Expr maximum) {
    Expr last = maximum.arg(maximum.args().size() - 1).arg(1);
    return last.op() == Op.MULTIPLY
        && last.arg(0).isConstant()
        && last.arg(0).constant().signum() < 0
        && last.arg(1).equals(maximum.arg(0).arg(1));
  }

  /** Returns 1 if a known number is never negative, -1 if it is never positive, and else 0. */
  private int signOf(Expr factor) {
    if (factor.isConstant()) {
      return factor.constant().signum();
    }
    if (factor.freeRows().size() != 1) {
      return 0;
    }
    Frame all = Frame.all(factor.freeRows().get(0));
    return calculator.filter(all, List.of(Exprs.less(factor, Exprs.ZERO))).size() == 0
        ? 1
        : calculator.filter(all, List.of(Exprs.less(Exprs.ZERO, factor))).size() == 0 ? -1 : 0;
  }

  /**
   * Returns the tangent at a point.
   *
   * @param point gives the value of each unknown number that does not read the rows
   */
  Expr at(Expr number, UnaryOperator<Expr> point) {
    return new Touch(point).tangents.apply(number);
  }

  /** The work at one point, in which shared parts stay shared. */
  private final class Touch {
    final Rewriter tangents =
        new Rewriter(
            rows, node -> isLeaf(node) ? node : node.op() == Op.MAX ? greatest(node) : null);
    private final Map<Expr, Expr> values = new HashMap<>();
    private final UnaryOperator<Expr> point;

    Touch(UnaryOperator<Expr> point) {
      this.point = point;
    }

    private Expr greatest(Expr maximum) {
      Expr best = tangents.apply(maximum.arg(0).arg(1));
      for (Expr each : maximum.args().subList(1, maximum.args().size())) {
        Expr option = tangents.apply(each.arg(1));
        Expr wins = Exprs.less(valueOf(best), valueOf(option));
        best = Exprs.ifThenElse(tabulated(wins), option, best);
      }
      return best;
    }

    private Expr valueOf(Expr node) {
      Expr value = node.isKnown() ? node : values.get(node);
      if (value == null) {
        value =
            isLeaf(node)
                ? point.apply(node)
                : Exprs.rebuild(node, node.args().stream().map(this::valueOf).toList());
        values.put(node, value);
      }
      return value;
    }
  }

  /** Works a test out once, since each term of the tangent reads it. */
  private Expr tabulated(Expr test) {
    Row row = rows.get(0);
    return Exprs.atMost(Exprs.ONE, Exprs.field(row, calculator.column(test, Frame.all(row))));
  }
}
