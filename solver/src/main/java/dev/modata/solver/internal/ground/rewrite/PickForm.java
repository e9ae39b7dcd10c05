package dev.modata.solver.internal.ground.rewrite;
import dev.modata.solver.internal.ground.state.Thresholds;
import java.util.Objects;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.solver.internal.data.Calculator;
import org.jspecify.annotations.Nullable;
import java.util.function.Consumer;
import java.util.function.BooleanSupplier;
import dev.modata.logic.internal.normal.NormalProblem;


/**
 * A problem over other unknowns that has the same optima.
 *
 * @param lift adds the original unknowns to a solution
 */
public record PickForm(NormalProblem problem, Consumer<Assignment> lift) {
  /** Restates what is a pick of few rows in other words. Any other problem stays as it is. */
  public static PickForm of(NormalProblem problem, Thresholds thresholds, BooleanSupplier stop) {
    Calculator calculator = new Calculator(new Assignment(), new Bindings(stop));
    PickForm slots = SlotsAsPick.of(problem, thresholds.pool(), calculator);
    if (slots == null) {
      PickForm kept = KeptRows.of(problem, thresholds.pool(), new Normalizer(calculator, thresholds)::normalize);
      return kept != null ? kept : new PickForm(problem, values -> {});
    }
    PickForm further = of(slots.problem, thresholds, stop);
    return new PickForm(further.problem, further.lift.andThen(slots.lift));
  }
}
