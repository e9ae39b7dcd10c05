package dev.modata.smtlib.internal.rewrite;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the terms that are not sums, so that a number is a linear form over them.
 *
 * <p>A <i>step</i> is a choice whose leaves are all constants, such as a program counter or a
 * carry. A choice between sums that differ only in steps is their common part plus one step, which
 * shows wrap-around for the multiple that it is. Comparing a step with a constant needs no
 * arithmetic at all: the comparison moves down to the leaves.
 */
final class Summands {
  /** How many choices may be copied in moving comparisons down. */
  private static final int MOST_COPIES = 200_000;

  /** Every value of a step lies from {@code least} to {@code most}. */
  private record Step(
      Expr test, LinearForm then, LinearForm otherwise, Rational least, Rational most) {}

  private final List<Expr> terms = new ArrayList<>();
  private final List<@Nullable Step> steps = new ArrayList<>();
  private final Map<LinearForm, Expr> sums = new HashMap<>();
  private final Map<LinearForm, Expr> zeros = new HashMap<>();
  private final Map<LinearForm, Expr> limits = new HashMap<>();
  private int copies;

  LinearForm add(Expr term) {
    return add(term, null);
  }

  private LinearForm add(Expr term, @Nullable Step step) {
    terms.add(term);
    steps.add(step);
    return LinearForm.variable(terms.size() - 1);
  }

  Expr toExpr(LinearForm form) {
    Expr sum = sums.get(form);
    if (sum == null) {
      List<Expr> parts = new ArrayList<>();
      for (int i = 0; i < form.size(); i++) {
        parts.add(
            Exprs.multiply(Exprs.constant(form.coefficients()[i]), terms.get(form.variables()[i])));
      }
      parts.add(Exprs.constant(form.offset()));
      sum = Exprs.add(parts);
      sums.put(form, sum);
    }
    return sum;
  }

  LinearForm choice(Expr test, LinearForm then, LinearForm otherwise) {
    if (test.isConstant() || then.equals(otherwise)) {
      return test.isTrue() ? then : otherwise;
    }
    LinearForm common = withoutSteps(then);
    if (!common.equals(withoutSteps(otherwise))) {
      return add(Exprs.ifThenElse(test, toExpr(then), toExpr(otherwise)));
    }
    LinearForm first = then.minus(common);
    LinearForm second = otherwise.minus(common);
    Step step =
        new Step(
            test,
            first,
            second,
            end(first, -1).min(end(second, -1)),
            end(first, 1).max(end(second, 1)));
    return common.plus(add(Exprs.ifThenElse(test, toExpr(first), toExpr(second)), step));
  }

  private LinearForm withoutSteps(LinearForm form) {
    LinearForm.Builder rest = new LinearForm.Builder();
    for (int i = 0; i < form.size(); i++) {
      if (steps.get(form.variables()[i]) == null) {
        rest.add(form.variables()[i], form.coefficients()[i]);
      }
    }
    return rest.build();
  }

  /** Bounds a sum of steps from below (-1) or above (1). */
  private Rational end(LinearForm form, int direction) {
    Rational end = form.offset();
    for (int i = 0; i < form.size(); i++) {
      Step step = Objects.requireNonNull(steps.get(form.variables()[i]));
      Rational weight = form.coefficients()[i];
      end = end.add(weight.multiply(weight.signum() == direction ? step.most : step.least));
    }
    return end;
  }

  /** Returns whether a form is zero, or at most zero. */
  Expr compare(LinearForm form, boolean equal) {
    Map<LinearForm, Expr> known = equal ? zeros : limits;
    Expr result = known.get(form);
    if (result == null) {
      result = newComparison(form, equal);
      known.put(form, result);
    }
    return result;
  }

  private Expr newComparison(LinearForm form, boolean equal) {
    Step step = form.size() == 1 ? steps.get(form.variables()[0]) : null;
    if (step == null || ++copies > MOST_COPIES) {
      return equal ? Exprs.equal(toExpr(form), Exprs.ZERO) : Exprs.atMost(toExpr(form), Exprs.ZERO);
    }
    if (end(form, -1).signum() > 0 || end(form, 1).signum() < (equal ? 0 : 1)) {
      return Exprs.truth(!equal && end(form, -1).signum() <= 0);
    }
    Rational weight = form.coefficients()[0];
    return Exprs.ifThenElse(
        step.test,
        compare(step.then.times(weight).plus(form.offset()), equal),
        compare(step.otherwise.times(weight).plus(form.offset()), equal));
  }
}
