package dev.modata.logic.internal;

/** Unwinds work that a time limit or a cancellation ended before the search began. */
public final class StoppedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public StoppedException() {
    super("stopped", null, false, false);
  }
}
