package dev.modata.solver.internal.search;

/** An engine that works on one model in turns, and adds what it finds to the {@link Scheduler}. */
public interface Contender {
  /** The due time of one that has withdrawn. */
  long NEVER = Long.MAX_VALUE;

  /** Makes a contender for each model. It must cost nothing until its first turn. */
  interface Entry {
    Contender enter(Scheduler scheduler);
  }

  /** Returns when its next turn is due, counted in the work that our own search has done. */
  long due();

  /** Takes a turn, and tells whether the search of the model should go on. */
  boolean takeTurn();

  /** Ends whatever it runs on other threads. */
  default void close() {}
}
