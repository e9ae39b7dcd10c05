package dev.modata.solver;

/** Lets any thread end a solve, which then returns the best answer that it has. */
public final class Cancellation {
  private volatile boolean cancelled;

  /** Creates a switch that is not yet cancelled. */
  public Cancellation() {}

  /** Asks every solve that was given this to stop, now and later. */
  public void cancel() {
    cancelled = true;
  }

  /** Tells whether {@link #cancel} was called. */
  public boolean isCancelled() {
    return cancelled;
  }
}
