package dev.modata.solver.internal.kernel;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import java.util.List;

/** How a package of theories joins a search. */
@FunctionalInterface
public interface Installer {
  /** Registers theories for the constraints that are its own, and returns the others. */
  List<Constraint> install(Kernel kernel, Model model, List<Constraint> offered);
}
