package dev.modata.sql;

/** The script's own SQL rejected the solver's answer: a fault of modata, never of the input. */
public final class AnswerCheckException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates the error; the message says what the answer broke. */
  public AnswerCheckException(String message) {
    super(message);
  }
}
