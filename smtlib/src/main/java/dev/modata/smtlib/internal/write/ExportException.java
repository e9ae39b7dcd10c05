package dev.modata.smtlib.internal.write;

/** A format cannot express the problem. The message is meant for users. */
public final class ExportException extends RuntimeException {
  private static final long serialVersionUID = 1;

  ExportException(String message) {
    super(message);
  }
}
