package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.StoppedException;
import dev.modata.solver.Status;

/**
 * A model that leaves some conditions out, and the one loop that solves such a model: solve, add
 * what the solution breaks, repeat. The model only grows, so each round's bound and infeasibility
 * hold for the whole problem, and a solution counts once it breaks nothing.
 */
public interface Refinement {
  /** Returns the model with all that has been added so far, under the same objective each time. */
  Model model();

  /**
   * Adds conditions that the solution breaks, and tells whether it added any.
   *
   * @param unbounded whether the cost runs away from there, which any missing condition might stop
   */
  boolean tighten(Solution solution, boolean unbounded);

  /** Solves, and adds to what is already found. */
  default Outcome solve(ModelSolver solver, Run run, Bounds<Solution> found) {
    String engine = Outcome.OWN_SEARCH;
    Rational[] last = {};
    try {
      do {
        Model model = model();
        // The last vertex gives a linear program its basis again, whatever presolve renumbers.
        for (int variable = 0;
            variable < Math.min(last.length, model.variableCount());
            variable++) {
          if (!model.isInteger(variable)) {
            model.setHint(variable, last[variable].doubleValue());
          }
        }
        Outcome outcome = solver.solve(model, run);
        Solution solution = outcome.solution();
        engine = outcome.engine();
        found.raise(outcome.bound());
        if (solution == null || !tighten(solution, outcome.status() == Status.UNBOUNDED)) {
          outcome.addTo(found, model.objective());
          break;
        }
        last = solution.values();
      } while (!run.shouldStop());
    } catch (StoppedException stopped) {
      // What is found so far stands.
    }
    return Outcome.of(found, engine);
  }
}
