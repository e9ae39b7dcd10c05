package dev.modata.logic.internal.normal;

import dev.modata.logic.internal.normal.Expr.Op;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Splits conditions at their top-level conjunctions and disjunctions, through negations. */
public final class Conjuncts {
  private Conjuncts() {}

  /** Returns conditions that all hold exactly when the given one does. */
  public static List<Expr> of(Expr condition) {
    List<Expr> parts = new ArrayList<>();
    collect(condition, true, parts, new HashSet<>(), new HashSet<>());
    return parts;
  }

  /** Returns conditions of which one holds exactly when the given one does. */
  public static List<Expr> disjuncts(Expr condition) {
    List<Expr> parts = of(Exprs.not(condition));
    parts.replaceAll(Exprs::not);
    return parts;
  }

  private static void collect(
      Expr condition, boolean holds, List<Expr> parts, Set<Expr> same, Set<Expr> opposite) {
    if (!same.add(condition)) {
      return;
    }
    if (condition.op() == Op.NOT) {
      collect(condition.arg(0), !holds, parts, /* same= */ opposite, /* opposite= */ same);
    } else if (condition.op() == (holds ? Op.AND : Op.OR)) {
      for (Expr part : condition.args()) {
        collect(part, holds, parts, same, opposite);
      }
    } else if (!condition.isConstant() || condition.isTrue() != holds) {
      parts.add(holds ? condition : Exprs.not(condition));
    }
  }
}
