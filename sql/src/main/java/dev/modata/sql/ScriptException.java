package dev.modata.sql;

import java.util.Optional;

/** Bad input. The message reads {@code file:line:column: cause}. */
public final class ScriptException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int WIDEST_EXCERPT = 160;

  private final String file;
  private final int line;
  private final int column;
  private final String sourceLine;
  private final int width;
  private final String reason;
  private final String hint;

  /**
   * Creates an error at a place.
   *
   * @param width how many characters of the line are at fault
   * @param hint the fix, or an empty string
   */
  public ScriptException(
      String file, int line, int column, String sourceLine, int width, String reason, String hint) {
    super(file + ":" + line + ":" + column + ": " + reason);
    this.file = file;
    this.line = line;
    this.column = column;
    this.sourceLine = sourceLine;
    this.width = width;
    this.reason = reason;
    this.hint = hint;
  }

  /** Returns the script's name. */
  public String file() {
    return file;
  }

  /** Returns the line, counted from 1. */
  public int line() {
    return line;
  }

  /** Returns the column, counted from 1. */
  public int column() {
    return column;
  }

  /** Returns the cause, without the place. */
  public String reason() {
    return reason;
  }

  /** Returns the fix, if one is known. */
  public Optional<String> hint() {
    return hint.isEmpty() ? Optional.empty() : Optional.of(hint);
  }

  /** Returns the same error with a further line in its hint. */
  public ScriptException withAdvice(String advice) {
    return new ScriptException(
        file, line, column, sourceLine, width, reason, (hint + "\n" + advice).strip());
  }

  /**
   * Returns the message, the source line with carets under the fault, and the fix. Further errors
   * that the same run found, which are {@link #getSuppressed suppressed}, follow in the same form.
   */
  public String describe() {
    StringBuilder text = new StringBuilder(getMessage());
    if (!sourceLine.isBlank()) {
      int at = Math.min(column - 1, sourceLine.length());
      int from = sourceLine.length() <= WIDEST_EXCERPT ? 0 : Math.max(0, at - WIDEST_EXCERPT / 2);
      int to = Math.min(sourceLine.length(), from + WIDEST_EXCERPT);
      text.append("\n  ").append(sourceLine.substring(from, to).replace('\t', ' '));
      text.append("\n  ").append(" ".repeat(at - from));
      text.append("^".repeat(Math.max(1, Math.min(width, to - at))));
    }
    text.append(hint.isEmpty() ? "" : "\n" + hint);
    for (Throwable further : getSuppressed()) {
      if (further instanceof ScriptException error) {
        text.append('\n').append(error.describe());
      }
    }
    return text.toString();
  }
}
