package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;

/** Chooses the half of a split to try first: the better for the objective, or the one near zero. */
final class Directions {
  private final byte[] costSigns;

  Directions(Model model) {
    costSigns = new byte[model.variableCount()];
    Objective objective = model.objective();
    for (int i = 0; objective != null && i < objective.variables().length; i++) {
      costSigns[objective.variables()[i]] = (byte) objective.coefficients()[i].signum();
    }
  }

  /** Decides between {@code variable <= value} and {@code variable > value}. */
  void split(Kernel kernel, int variable, long value) {
    if (costSigns[variable] == 0 ? value >= 0 : costSigns[variable] > 0) {
      kernel.decide(Views.minus(variable), -value);
    } else {
      kernel.decide(Views.plus(variable), value + 1);
    }
  }
}
