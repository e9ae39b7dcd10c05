package dev.modata.solver.internal.ground.state;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.HashSet;
import java.util.Set;

/** Measures how many real unknowns an expression can read, which is how wide its LP would be. */
public final class RealCells {
  private RealCells() {}

  public static double countIn(Expr root) {
    Set<Unknowns> families = new HashSet<>();
    collect(root, new HashSet<>(), families);
    return families.stream().mapToDouble(Unknowns::size).sum();
  }

  private static void collect(Expr node, Set<Expr> seen, Set<Unknowns> families) {
    if (!node.isKnown() && seen.add(node)) {
      if (node.op() == Expr.Op.UNKNOWN && !node.family().range().integer()) {
        families.add(node.family());
      }
      node.args().forEach(arg -> collect(arg, seen, families));
    }
  }
}
