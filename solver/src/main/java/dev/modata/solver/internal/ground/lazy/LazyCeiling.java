package dev.modata.solver.internal.ground.lazy;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.RealCells;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;

/**
 * The greatest of a value over many known rows, where it may be overestimated, is a number that no
 * row's value exceeds. That is a lazy universal, so a minimax fit brings in only a few rows.
 */
public final class LazyCeiling {
  private static final Unknowns.Range ANY = new Unknowns.Range(false, null, null, false);

  private LazyCeiling() {}

  /**
   * The ceiling is real, which is worth a whole model's loss of integrality only over very many
   * rows.
   */
  public static boolean fits(Expr each, Workspace workspace) {
    Expr value = each.values().get(0);
    if (each.rows().isEmpty()
        || !each.freeRows().isEmpty()
        || !each.where().isKnown()
        || value.scans()
        || value.hasProducts()) {
      return false;
    }
    Scan scan = workspace.scan(each);
    Thresholds least = workspace.thresholds;
    return !scan.isSymbolic(each.rows())
        && scan.estimate() >= (RealCells.countIn(value) > 0 ? least.lazy() : least.lazyTerms())
        && workspace.calculator.holds(scan.exists.get());
  }

  public static LinearForm over(Expr each, Terms terms) {
    Expr ceiling = Exprs.unknown(new Unknowns("ceiling", 1, ANY));
    terms.require(
        Exprs.exists(
            each.rows(), Exprs.and(each.where(), Exprs.less(ceiling, each.values().get(0)))),
        false);
    return terms.number(ceiling, Polarity.BOTH);
  }
}
