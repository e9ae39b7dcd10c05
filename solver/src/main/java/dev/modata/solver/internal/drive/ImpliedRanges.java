package dev.modata.solver.internal.drive;

import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.state.Thresholds;
import java.util.function.BooleanSupplier;

/** What a problem's assertions imply of its unknowns, as far as propagating bounds shows it. */
public final class ImpliedRanges {
  private final Grounding grounding;

  public ImpliedRanges(NormalProblem problem, BooleanSupplier stop) {
    grounding = new Grounding(problem, Thresholds.TUNED, stop);
  }

  /**
   * Returns, in ascending order, values among which every member of the family is in every
   * solution; or none, if that would take more than so many.
   */
  public long[] fewValues(Unknowns family, int most) {
    return grounding.fewValues(family, most);
  }
}
