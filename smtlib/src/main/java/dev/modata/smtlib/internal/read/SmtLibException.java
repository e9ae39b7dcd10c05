package dev.modata.smtlib.internal.read;

/** A command that cannot be carried out. The message is {@code line:column: cause}. */
public final class SmtLibException extends RuntimeException {
  private static final long serialVersionUID = 1;

  SmtLibException(int line, int column, String cause) {
    super(line + ":" + column + ": " + cause);
  }
}
