package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiConsumer;

/**
 * Follows a DO block as far as it is plain. Migrations guard a definition with IF NOT EXISTS or
 * with an exception handler, and either way it holds afterwards. Steps under any other condition,
 * or in a loop, may or may not run, and get a warning.
 */
final class DoBlocks {
  private final BiConsumer<DdlCursor, Boolean> follower;

  /** For each open IF, CASE or loop, whether its steps are sure to have had their effect. */
  private final Deque<Boolean> open = new ArrayDeque<>();

  private boolean declaring;

  private DoBlocks(BiConsumer<DdlCursor, Boolean> follower) {
    this.follower = follower;
  }

  /** Gives each step to a follower, and tells it whether the step is certain. */
  static void follow(
      DdlCursor in, Span place, BiConsumer<DdlCursor, Boolean> follower, Problems problems) {
    if (in.accept("language")) {
      in.next();
    }
    DoBlocks block = new DoBlocks(follower);
    Span doubtful = null;
    try {
      for (DdlCursor step : in.code()) {
        Span start = step.here();
        doubtful = block.isUnderstood(step) || doubtful != null ? doubtful : start;
      }
    } catch (ScriptException unreadable) {
      doubtful = place;
    }
    if (doubtful != null) {
      problems.warn(
          doubtful.script() == place.script() ? doubtful : place,
          "generate cannot tell what this DO block does, and goes on without that");
    }
  }

  private boolean isUnderstood(DdlCursor step) {
    while (enter(step)) {
      // A step may open several constructs before its statement.
    }
    if (step.accept("end") && step.seesAny("if", "loop", "case")) {
      open.poll();
      return true;
    } else if (declaring || step.done() || step.seesAny("null", "raise", "assert")) {
      return true;
    }
    boolean certain = !open.contains(false);
    boolean harmless =
        step.seesAny("grant", "revoke", "comment")
            || step.sees("create", "extension")
            || step.sees("create", "role");
    boolean understood = harmless || (certain && step.seesAny("create", "alter", "drop"));
    follower.accept(step, certain);
    return understood;
  }

  /** Passes the head of one construct, and tells whether there was one. */
  private boolean enter(DdlCursor step) {
    if (step.seesAny("declare", "begin")) {
      declaring = step.next().is("declare");
    } else if (step.seesAny("if", "case")) {
      open.push(step.sees("if", "not", "exists"));
      step.skipPast("then");
    } else if (step.seesAny("for", "foreach", "while", "loop")) {
      open.push(false);
      step.skipPast("loop");
    } else if (step.seesAny("else", "elsif", "elseif")) {
      open.poll();
      open.push(false);
      return step.accept("else") || step.skipPast("then");
    } else {
      return step.seesAny("exception", "when") && step.skipPast("then");
    }
    return true;
  }
}
