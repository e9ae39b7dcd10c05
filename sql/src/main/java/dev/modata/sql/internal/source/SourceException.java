package dev.modata.sql.internal.source;

/** A source cannot be read. The message is one line for the user, and holds no secret. */
public final class SourceException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public SourceException(String reason) {
    super(reason);
  }
}
