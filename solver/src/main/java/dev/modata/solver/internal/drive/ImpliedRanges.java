package dev.modata.solver.internal.drive;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.rewrite.CellBounds;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.ground.state.Workspace;
import java.util.List;
import java.util.function.BooleanSupplier;

/** What a problem's assertions imply of its unknowns, as far as propagating bounds shows it. */
public final class ImpliedRanges {
  /** A larger family is too dear to ground just for this. */
  private static final int MOST_GROUNDED = 20_000;

  private final Lazy<CellBounds> cells;
  private final Lazy<Grounding> grounding;

  public ImpliedRanges(NormalProblem problem, BooleanSupplier stop) {
    cells = new Lazy<>(() -> CellBounds.of(problem, new Workspace(Thresholds.TUNED, stop)));
    grounding = new Lazy<>(() -> new Grounding(problem, Thresholds.TUNED, stop));
  }

  /**
   * Returns, in ascending order, values among which every member of the family is in every
   * solution; or none, if that would take more than so many.
   */
  public long[] fewValues(Unknowns family, int most) {
    long[] values =
        family.size() < Thresholds.TUNED.pool() ? new long[0] : cells.get().fewValues(family, most);
    return values.length > 0 || family.size() > MOST_GROUNDED
        ? values
        : grounding.get().fewValues(family, most);
  }

  /**
   * Returns, for each list of comprehensions, ends between which all that they yield is in every
   * solution.
   */
  public List<Unknowns.Range> of(List<List<Expr>> numbers) {
    return grounding.get().ranges(numbers);
  }
}
