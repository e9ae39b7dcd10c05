package dev.modata.solver;

import dev.modata.logic.Problem;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.reduce.DeltaLowering;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.model.Threads;

/** Solves Δ problems exactly. Solves share nothing, so any number may run side by side. */
public final class Solver {
  private Solver() {}

  /** Solves with {@link Options#defaults}. */
  public static Result solve(Problem problem) {
    return solve(problem, Options.defaults());
  }

  /**
   * Solves, and returns when there is a proof or the options end the search.
   *
   * @throws IllegalArgumentException if a selection's row is used outside its condition, or the
   *     problem expands to more than the heap can hold
   */
  public static Result solve(Problem problem, Options options) {
    try {
      DeltaLowering lowering = new DeltaLowering();
      return new Result(
          Threads.callDeep(() -> Driver.solve(lowering.lower(problem), options)), lowering);
    } catch (LimitExceededException tooBig) {
      throw new IllegalArgumentException(tooBig.getMessage(), tooBig);
    }
  }
}
