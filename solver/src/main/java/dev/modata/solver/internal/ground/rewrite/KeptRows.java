package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Where nearly all of a large family's flags must be set, as by a DELETE, picks those that are not.
 */
final class KeptRows {
  /** With more than one row in this many kept, a pick is no better than the flags. */
  private static final int FEW = 8;

  private KeptRows() {}

  /** Takes a way to normalise, which is used only if a subquery may hide such flags. */
  static @Nullable PickForm of(
      NormalProblem problem, int leastRows, UnaryOperator<Expr> normalize) {
    if (fewUnmet(problem, leastRows).stream()
        .anyMatch(unmet -> unmet.op() == Op.EXISTS && !unmet.isKnown())) {
      problem = problem.map(normalize);
    }
    for (Expr unmet : fewUnmet(problem, leastRows)) {
      if (isSet(unmet)) {
        return flip(problem, unmet.arg(1).family());
      }
    }
    return null;
  }

  /** Returns the conditions that only a few rows of a large table may fail. */
  private static List<Expr> fewUnmet(NormalProblem problem, int leastRows) {
    return problem.assertions().stream()
        .flatMap(each -> Conjuncts.of(each.condition()).stream())
        .map(part -> seldomUnmet(part, leastRows))
        .filter(Objects::nonNull)
        .toList();
  }

  private static @Nullable Expr seldomUnmet(Expr condition, int leastRows) {
    boolean strict = Comparison.isStrict(condition);
    Expr atom = strict ? condition.arg(0) : condition;
    if (atom.op() != Op.AT_MOST && (strict || atom.op() != Op.EQUAL)) {
      return null;
    }
    int side = (strict || (atom.op() == Op.EQUAL && atom.arg(0).isConstant())) ? 1 : 0;
    Expr most = atom.arg(1 - side);
    Expr each = atom.arg(side).op() == Op.SUM ? atom.arg(side).arg(0) : null;
    if (each == null
        || !most.isConstant()
        || !each.arg(1).isTrue()
        || each.where().op() != Op.NOT
        || each.rows().size() != 1) {
      return null;
    }
    int size = each.rows().get(0).size();
    return size >= leastRows && most.constant().compareTo(Rational.of(size / FEW)) <= 0
        ? each.where().arg(0)
        : null;
  }

  private static boolean isSet(Expr node) {
    return node.op() == Op.AT_MOST
        && node.arg(0).isTrue()
        && node.arg(1).op() == Op.UNKNOWN
        && node.arg(1).family().range().equals(Unknowns.Range.BOOLEAN);
  }

  private static PickForm flip(NormalProblem problem, Unknowns flags) {
    Unknowns kept = new Unknowns(flags.name(), flags.size(), Unknowns.Range.BOOLEAN);
    Rewriter rewriter =
        Rewriter.ofUnknowns(
            node -> {
              Expr cell = isSet(node) ? node.arg(1) : node;
              if (cell.op() != Op.UNKNOWN || !cell.family().equals(flags)) {
                return null;
              }
              Expr other = Exprs.unknown(kept, cell.arg(0));
              return isSet(node)
                  ? Exprs.not(Exprs.atMost(Exprs.ONE, other))
                  : Exprs.subtract(Exprs.ONE, other);
            });
    return new PickForm(
        problem.map(rewriter::apply),
        values -> {
          for (int member = 0; member < flags.size(); member++) {
            values.set(flags, member, Rational.ONE);
          }
          values
              .notPlain(kept)
              .keySet()
              .forEach(member -> values.set(flags, member, Rational.ZERO));
        });
  }
}
