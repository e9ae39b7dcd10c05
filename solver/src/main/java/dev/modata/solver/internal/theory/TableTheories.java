package dev.modata.solver.internal.theory;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.search.Kernel;
import java.util.List;

/** Installs the theories that consult tables. */
public final class TableTheories {
  private TableTheories() {}

  /** Installs memberships, box sums and all-different constraints; there is at least one. */
  public static void install(Kernel kernel, Model model, List<Constraint> constraints) {
    if (!constraints.isEmpty())
      throw new UnsupportedOperationException("No theory for " + constraints.get(0).getClass());
  }
}
