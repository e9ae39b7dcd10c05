package dev.modata.solver;

/** How a solve ended. */
public enum Status {
  /** A solution, proven best. */
  OPTIMAL,
  /**
   * A solution. There is no objective, a limit or the gap ended the search, or a real optimum is
   * approached but never reached.
   */
  FEASIBLE,
  /** Proven to have no solution. */
  INFEASIBLE,
  /** There are solutions, and an objective has no bound. */
  UNBOUNDED,
  /** A limit came before any answer. */
  UNKNOWN
}
