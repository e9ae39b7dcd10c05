package dev.modata.solver.internal.ground;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.ground.lazy.Tangents;
import dev.modata.solver.internal.ground.state.NonlinearNumbers;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Grounds products, quotients and roots, in the shapes that keep a convex whole convex and sparse.
 */
final class NonlinearGrounder {
  /** A term that many squares share gets a variable if it is this much longer than their own. */
  private static final int LONG_SHARED_TERM = 16;

  /** A longer factor gets a variable, since multiplying it out takes the square of its length. */
  private static final int LONGEST_LONE_FACTOR = 512;

  /** The products of a table's rows share one matrix, which so pays up to a greater size. */
  private static final int LONGEST_FACTOR = 2000;

  private final Workspace workspace;
  private final Terms terms;
  private final IdentityHashMap<LinearForm, LinearForm> named = new IdentityHashMap<>();
  private final Map<Expr, Expr> guardedSquares = new HashMap<>();

  NonlinearGrounder(Workspace workspace, Terms terms) {
    this.workspace = workspace;
    this.terms = terms;
  }

  LinearForm number(Expr node, Polarity polarity) {
    NonlinearNumbers numbers = workspace.nonlinear;
    if (node.op() == Op.ROOT) {
      return numbers.root(terms.number(node.arg(0), polarity), node.written());
    }
    if (isSquare(node)) {
      // A square grows with a side that keeps one sign, so that side may err as the square may.
      int sign = polarity == Polarity.NEGATIVE ? fixedSign(node.arg(0)) : 0;
      LinearForm side = factor(node.arg(0), sign == 0 ? Polarity.BOTH : polarity.times(sign));
      return product(side, side, node);
    }
    if (node.op() == Op.PRODUCT) {
      LinearForm left = terms.number(node.arg(0), Polarity.BOTH);
      return product(left, terms.number(node.arg(1), Polarity.BOTH), node);
    }
    LinearForm right = terms.number(node.arg(1), Polarity.BOTH);
    Rational least = right.low(workspace.model);
    Polarity ofDividend = least != null && least.signum() >= 0 ? polarity : Polarity.BOTH;
    return numbers.quotient(terms.number(node.arg(0), ofDividend), right, node.written());
  }

  private LinearForm product(LinearForm left, LinearForm right, Expr node) {
    int longest = node.freeRows().isEmpty() ? LONGEST_LONE_FACTOR : LONGEST_FACTOR;
    return workspace.nonlinear.product(
        left.size() > longest ? name(left) : left,
        right.size() > longest ? name(right) : right,
        node.written());
  }

  /** Restates a choice between a square and 0 as the square of a choice, or else gives null. */
  @Nullable Expr asSquare(Expr choice) {
    if (choice.arg(0).isKnown() || !choice.arg(2).isFalse() || !isMultipleOfSquare(choice.arg(1))) {
      return null;
    }
    return guardedSquares.computeIfAbsent(choice, unused -> guarded(choice.arg(0), choice.arg(1)));
  }

  private static boolean isMultipleOfSquare(Expr node) {
    return node.op() == Op.MULTIPLY ? isMultipleOfSquare(node.arg(1)) : isSquare(node);
  }

  private static boolean isSquare(Expr node) {
    return node.op() == Op.PRODUCT && node.arg(0).equals(node.arg(1));
  }

  private static Expr guarded(Expr test, Expr multiple) {
    if (multiple.op() == Op.MULTIPLY) {
      return Exprs.multiply(multiple.arg(0), guarded(test, multiple.arg(1)));
    }
    Expr side = Exprs.ifThenElse(test, multiple.arg(0), Exprs.ZERO);
    return Exprs.product(side, side, multiple.written());
  }

  /** Returns 1 for a magnitude or a hinge, -1 for the negation of one, and else 0. */
  private static int fixedSign(Expr node) {
    if (node.op() == Op.MULTIPLY && node.arg(0).isConstant()) {
      return node.arg(0).constant().signum() * fixedSign(node.arg(1));
    }
    if (node.op() == Op.IF && node.arg(2).isFalse()) {
      return fixedSign(node.arg(1));
    }
    return node.op() == Op.MAX && Tangents.isHingeOrMagnitude(node) ? 1 : 0;
  }

  /** Without a variable for their mean, each of n deviations would have n terms. */
  private LinearForm factor(Expr node, Polarity polarity) {
    if (node.op() == Op.IF
        && node.arg(2).isFalse()
        && terms.literal(node.arg(0), Polarity.BOTH) == Literals.TRUE) {
      return factor(node.arg(1), polarity);
    }
    if (node.op() != Op.ADD) {
      return terms.number(node, polarity);
    }
    LinearForm.Builder sum = new LinearForm.Builder();
    List<LinearForm> shared = new ArrayList<>();
    int own = 0;
    for (Expr term : node.args()) {
      LinearForm form = terms.number(term, polarity);
      if (term.freeRows().isEmpty() && form.size() > LONG_SHARED_TERM) {
        shared.add(form);
      } else {
        own += form.size();
        sum.add(form);
      }
    }
    for (LinearForm form : shared) {
      sum.add(own > 0 && form.size() > LONG_SHARED_TERM * own ? name(form) : form);
    }
    return sum.build();
  }

  private LinearForm name(LinearForm form) {
    return named.computeIfAbsent(
        form,
        unused ->
            LinearForm.variable(workspace.definitions.variableFor(form.primitive()))
                .times(form.scale())
                .plus(form.offset()));
  }
}
