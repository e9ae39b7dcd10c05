package dev.modata.solver.internal.ground.rewrite;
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
public record Restatement(NormalProblem problem, Consumer<Assignment> lift) {
  /** Restates what is a pick of few rows in other words. Any other problem stays as it is. */
  public static Restatement asPick(NormalProblem problem, int leastRows, BooleanSupplier stop) {
    Restatement slots = SlotsAsPick.of(problem, leastRows, new Calculator(new Assignment(), new Bindings(stop)));
    if (slots == null) {
      return Objects.requireNonNullElse(KeptRows.of(problem, leastRows), new Restatement(problem, values -> {}));
    }
    Restatement further = asPick(slots.problem, leastRows, stop);
    return new Restatement(further.problem, further.lift.andThen(slots.lift));
  }
}
