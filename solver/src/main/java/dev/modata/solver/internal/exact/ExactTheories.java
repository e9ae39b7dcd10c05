package dev.modata.solver.internal.exact;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.search.Goal;
import dev.modata.solver.internal.search.Kernel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Installs the theories for what the trail cannot hold. */
public final class ExactTheories {
  private ExactTheories() {}

  /**
   * Installs applications, and the linear constraints that do not fit the trail.
   *
   * @param objective the model's objective if it does not fit the trail
   * @return the goal that minimises that objective, if one was given
   */
  public static @Nullable Goal install(
      Kernel kernel, Model model, List<Constraint> constraints, @Nullable Objective objective) {
    if (constraints.isEmpty() && objective == null) {
      return null;
    }
    throw new UnsupportedOperationException("No theory for wide integers, reals or functions");
  }
}
