package dev.modata.solver.internal.model;

/** An engine, or a stage that reduces a model and passes it to the next. Safe across threads. */
@FunctionalInterface
public interface ModelSolver {
  /** Solves the model without changing it. */
  Outcome solve(Model model, Run run);
}
