package dev.modata.cli.internal;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.ScriptException;
import java.nio.file.InvalidPathException;
import java.util.Objects;

/** Ends a command without a report. The message is one line; the description may add to it. */
final class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int DEEPEST_CAUSE = 20;

  private final Exit exit;
  private final String description;

  Failure(Exit exit, String message, String description) {
    super(message);
    this.exit = exit;
    this.description = description;
  }

  Failure(Exit exit, String message) {
    this(exit, message, "modata: " + message);
  }

  static Failure usage(String message) {
    return new Failure(
        Exit.BAD_INPUT, message, "modata: " + message + "\nSee modata --help for the usage.");
  }

  /** Says in users' terms what was thrown. */
  static Failure of(Throwable thrown) {
    if (thrown instanceof Failure failure) {
      return failure;
    }
    if (ranOutOfMemory(thrown)) {
      return new Failure(
          Exit.UNKNOWN,
          "out of memory with a heap of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB. Filter the rows before they meet an unknown, or allow more, as with"
              + " MODATA_JAVA_OPTS=-Xmx16g");
    }
    String message = Objects.requireNonNullElse(thrown.getMessage(), "");
    if (thrown instanceof ScriptException error) {
      return new Failure(Exit.BAD_INPUT, message, error.describe());
    }
    if (thrown instanceof LimitExceededException || thrown instanceof InvalidPathException) {
      return new Failure(Exit.BAD_INPUT, message);
    }
    if (thrown instanceof StackOverflowError) {
      return new Failure(Exit.BAD_INPUT, "the input is nested too deeply");
    }
    StackTraceElement[] trace = thrown.getStackTrace();
    String fault =
        thrown instanceof AnswerCheckException
            ? "the answer failed its check: " + message
            : thrown + (trace.length == 0 ? "" : " in " + trace[0]);
    return new Failure(Exit.FAULT, "internal fault, please report it with the input: " + fault);
  }

  private static boolean ranOutOfMemory(Throwable thrown) {
    Throwable cause = thrown;
    for (int depth = 0; cause != null && depth < DEEPEST_CAUSE; depth++) {
      if (cause instanceof OutOfMemoryError) {
        return true;
      }
      cause = cause.getCause();
    }
    return false;
  }

  Exit exit() {
    return exit;
  }

  String description() {
    return description;
  }
}
