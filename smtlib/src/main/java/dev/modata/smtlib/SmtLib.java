package dev.modata.smtlib;

import dev.modata.smtlib.internal.run.SmtLibInterpreter;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import java.io.Reader;
import java.util.Optional;

/** Runs SMT-LIB scripts. */
public final class SmtLib {
  /**
   * How a script ended.
   *
   * @param status the status of its last check, if it made one
   * @param errors how many commands were answered with an error
   */
  public record Summary(Optional<Status> status, int errors) {}

  private SmtLib() {}

  /**
   * Answers each command as soon as it has been read, until {@code exit} or the end of the script.
   * A bad command gets an {@code (error ...)} response and has no effect.
   *
   * @param responses flushed after each response, if it is {@link java.io.Flushable}
   * @param options a time limit covers the whole script
   * @throws java.io.UncheckedIOException if reading or writing fails
   */
  public static Summary run(Reader script, Appendable responses, Options options) {
    SmtLibInterpreter interpreter = new SmtLibInterpreter(responses, options);
    interpreter.run(script);
    return new Summary(interpreter.lastStatus(), interpreter.errors());
  }
}
