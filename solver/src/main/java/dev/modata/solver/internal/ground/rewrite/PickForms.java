package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.ground.state.Thresholds;
import java.util.function.BooleanSupplier;

/** The restatements that change a problem's unknowns, in the order in which they are tried. */
public final class PickForms {
  private PickForms() {}

  /** Restates what is a pick of few rows in other words. Any other problem stays as it is. */
  public static PickForm of(NormalProblem problem, Thresholds thresholds, BooleanSupplier stop) {
    Calculator calculator = new Calculator(new Assignment(), new Bindings(stop));
    PickForm slots = SlotsAsPick.of(problem, thresholds.pool(), calculator);
    if (slots == null) {
      PickForm kept =
          KeptRows.of(
              problem, thresholds.pool(), new Normalizer(calculator, thresholds)::normalize);
      return kept != null ? kept : new PickForm(problem, values -> {});
    }
    PickForm further = of(slots.problem(), thresholds, stop);
    return new PickForm(further.problem(), further.lift().andThen(slots.lift()));
  }
}
