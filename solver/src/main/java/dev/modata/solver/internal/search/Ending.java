package dev.modata.solver.internal.search;

/** Why a turn of searching ended. */
enum Ending {
  /** There is no solution, or none better than the best. */
  EXHAUSTED,
  /** The answer suffices, the run was stopped, or a theory gave up. */
  STOPPED,
  /** The turn's work is used up, and the search can go on. */
  PAUSED
}
