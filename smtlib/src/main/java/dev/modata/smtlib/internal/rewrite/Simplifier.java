package dev.modata.smtlib.internal.rewrite;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Rewrites conditions and numbers into others with the same value under every assignment. Nests of
 * one connective or of sums are flattened, where that repeats nothing that is shared. Choices among
 * constants are handled by {@link Summands}. Comprehensions are left as they are.
 */
public final class Simplifier {
  private final Map<Expr, Integer> uses = new HashMap<>();
  private final Map<Expr, Expr> conditions = new HashMap<>();
  private final Map<Expr, LinearForm> numbers = new HashMap<>();
  private final Summands summands = new Summands();

  private Simplifier() {}

  public static NormalProblem rewrite(NormalProblem problem) {
    Simplifier rewriter = new Simplifier();
    for (NormalProblem.Assertion assertion : problem.assertions()) {
      rewriter.countUses(assertion.condition());
    }
    List<NormalProblem.Assertion> assertions = new ArrayList<>();
    for (NormalProblem.Assertion assertion : problem.assertions()) {
      assertions.add(
          new NormalProblem.Assertion(assertion.name(), rewriter.condition(assertion.condition())));
    }
    return new NormalProblem(assertions, problem.objectives());
  }

  private void countUses(Expr node) {
    Integer before = uses.get(node);
    uses.put(node, before == null ? 1 : before + 1);
    if (before == null && !isOpaque(node)) {
      for (Expr arg : node.args()) {
        countUses(arg);
      }
    }
  }

  private static boolean isOpaque(Expr node) {
    return switch (node.op()) {
      case UNKNOWN, SUM, MAX, EXISTS, DISTINCT, REACHED -> true;
      default -> false;
    };
  }

  private boolean isUsedOnce(Expr node) {
    return uses.getOrDefault(node, 0) == 1;
  }

  private Expr condition(Expr node) {
    Expr result = conditions.get(node);
    if (result == null) {
      result =
          switch (node.op()) {
            case NOT -> Exprs.not(condition(node.arg(0)));
            case AND, OR -> {
              List<Expr> parts = new ArrayList<>();
              addParts(node, node.op() == Op.AND, true, parts);
              yield node.op() == Op.AND ? Exprs.and(parts) : Exprs.or(parts);
            }
            case IF ->
                Exprs.ifThenElse(
                    condition(node.arg(0)), condition(node.arg(1)), condition(node.arg(2)));
            case AT_MOST, EQUAL ->
                summands.compare(
                    number(node.arg(0)).minus(number(node.arg(1))), node.op() == Op.EQUAL);
            default -> node;
          };
      conditions.put(node, result);
    }
    return result;
  }

  /** Adds the operands of a junction, or their negations, to those of a wider one. */
  private void addParts(Expr junction, boolean conjunction, boolean positive, List<Expr> into) {
    for (Expr arg : junction.args()) {
      boolean negated = arg.op() == Op.NOT && isUsedOnce(arg);
      Expr part = negated ? arg.arg(0) : arg;
      boolean holds = positive != negated;
      if (part.op() == (conjunction == holds ? Op.AND : Op.OR) && isUsedOnce(part)) {
        addParts(part, conjunction, holds, into);
      } else {
        into.add(holds ? condition(part) : Exprs.not(condition(part)));
      }
    }
  }

  private LinearForm number(Expr node) {
    if (node.isConstant()) {
      return LinearForm.constant(node.constant());
    }
    LinearForm form = numbers.get(node);
    if (form == null) {
      form = newNumber(node);
      numbers.put(node, form);
    }
    return form;
  }

  private LinearForm newNumber(Expr node) {
    if (node.isCondition()) {
      return summands.choice(condition(node), LinearForm.constant(Rational.ONE), LinearForm.ZERO);
    }
    if (isSum(node)) {
      LinearForm.Builder sum = new LinearForm.Builder();
      addTerms(node, Rational.ONE, sum);
      return sum.build();
    }
    if (node.op() == Op.IF) {
      return summands.choice(condition(node.arg(0)), number(node.arg(1)), number(node.arg(2)));
    }
    List<Expr> args = new ArrayList<>();
    for (Expr arg : isOpaque(node) ? List.<Expr>of() : node.args()) {
      args.add(summands.toExpr(number(arg)));
    }
    return summands.add(isOpaque(node) ? node : Exprs.rebuild(node, args));
  }

  private static boolean isSum(Expr node) {
    return node.op() == Op.ADD || (node.op() == Op.MULTIPLY && node.arg(0).isConstant());
  }

  private void addTerms(Expr sum, Rational factor, LinearForm.Builder into) {
    boolean product = sum.op() == Op.MULTIPLY;
    Rational weight = product ? factor.multiply(sum.arg(0).constant()) : factor;
    for (Expr term : product ? sum.args().subList(1, 2) : sum.args()) {
      if (isSum(term) && isUsedOnce(term)) {
        addTerms(term, weight, into);
      } else {
        into.add(number(term).times(weight));
      }
    }
  }
}
