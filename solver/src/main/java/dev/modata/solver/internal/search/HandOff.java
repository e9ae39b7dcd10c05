package dev.modata.solver.internal.search;

import dev.modata.solver.internal.model.ModelSolver;
import java.util.ServiceLoader;
import java.util.function.Consumer;

/** Another engine that helps with hard cores, if a module on the class path offers one. */
public interface HandOff {
  /**
   * Returns a solver that runs our own search, and brings the other engine in where a model suits
   * it and proves hard. Whatever keeps that engine from running is a warning, not a failure.
   */
  ModelSolver around(ModelSolver own, Consumer<String> warnings);

  /** Wraps our own search in each hand-off that is installed. */
  static ModelSolver installedAround(ModelSolver own, Consumer<String> warnings) {
    ModelSolver solver = own;
    for (HandOff handOff : ServiceLoader.load(HandOff.class, HandOff.class.getClassLoader())) {
      solver = handOff.around(solver, warnings);
    }
    return solver;
  }
}
