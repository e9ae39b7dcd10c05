package dev.modata.solver.internal.ground.state;

import dev.modata.solver.internal.model.Solution;
import org.jspecify.annotations.Nullable;

/**
 * A condition that the model has only in part, as far as earlier solutions broke it. So the model
 * is a relaxation, whose bounds and infeasibility carry over, and a solution counts once it breaks
 * none.
 */
public interface Deferred {
  /** Adds a little, where that keeps a first solution from running off to the extremes. */
  void seed();

  /** Adds more whatever the solution, and tells whether anything was left. */
  boolean widen();

  boolean isComplete();

  /** Tells whether solutions of the linear relaxation show what to add, before any search. */
  default boolean cutsFractions() {
    return false;
  }

  /** Adds parts that such a solution breaks, and tells whether there were any. */
  default boolean cut(double[] values) {
    return false;
  }

  /** Returns what adds the parts that the solution breaks, or null if it breaks no new one. */
  @Nullable Runnable repair(Solution solution, OffenderSearch search);
}
