package dev.modata.solver.internal.ground.state;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** Measures how many real unknowns an expression can read, which is how wide its LP would be. */
public final class RealCells {
  private RealCells() {}

  public static double countIn(Expr root) {
    Set<Unknowns> families = new HashSet<>();
    collect(root, new HashSet<>(), families);
    return families.stream()
        .filter(family -> !family.range().integer())
        .mapToDouble(Unknowns::size)
        .sum();
  }

  /** Returns the families that a problem reads, real or not, in a fixed order. */
  static Set<Unknowns> familiesIn(NormalProblem problem) {
    Set<Unknowns> families = new LinkedHashSet<>();
    Set<Expr> seen = new HashSet<>();
    problem.assertions().forEach(each -> collect(each.condition(), seen, families));
    problem.objectives().forEach(each -> collect(each.value(), seen, families));
    return families;
  }

  private static void collect(Expr node, Set<Expr> seen, Set<Unknowns> families) {
    if (!node.isKnown() && seen.add(node)) {
      if (node.op() == Expr.Op.UNKNOWN) {
        families.add(node.family());
      }
      node.args().forEach(arg -> collect(arg, seen, families));
    }
  }
}
