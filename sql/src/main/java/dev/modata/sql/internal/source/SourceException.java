package dev.modata.sql.internal.source;

/** A source cannot be read. The message is one line for the user, and holds no secret. */
public sealed class SourceException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public SourceException(String reason) {
    super(reason);
  }

  /** Returns the error for two tables that a script, whose names ignore case, cannot tell apart. */
  public static SourceException sameButForCase(String one, String other) {
    return new SourceException(
        "the names of "
            + one
            + " and "
            + other
            + " differ only in case; give one of them another name in a view on the server");
  }

  /** The server stops at a number out of its range, where DuckDB has zero or infinity. */
  public static final class OutOfRange extends SourceException {
    private static final long serialVersionUID = 1;

    public OutOfRange(String reason) {
      super(reason);
    }
  }
}
