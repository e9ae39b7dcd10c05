package dev.modata.bench.internal;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.Set;

/**
 * How one run ended.
 *
 * @param status an answer, or why there is none: timeout, memory, skipped, too-large, unsupported,
 *     inexact, refused or fault
 * @param solveSeconds the part of the time after the data is loaded
 * @param engine who answered for modata
 */
record Measurement(
    String status,
    String objective,
    double seconds,
    double solveSeconds,
    long peakMb,
    String engine) {
  private static final Set<String> ANSWERS =
      Set.of("optimal", "feasible", "infeasible", "unbounded");

  /** Floating solvers allow errors of about this size, relative to the value. */
  private static final double TOLERANCE = 1e-6;

  static Measurement without(String reason) {
    return new Measurement(reason, "", 0, 0, 0, "");
  }

  static Measurement parse(String line) {
    String[] cells = line.split("\t", -1);
    return new Measurement(
        cells[0],
        cells[1],
        Double.parseDouble(cells[2]),
        Double.parseDouble(cells[3]),
        Long.parseLong(cells[4]),
        cells[5]);
  }

  String line() {
    return String.format(
        Locale.ROOT,
        "%s\t%s\t%.3f\t%.4f\t%d\t%s",
        status,
        objective,
        seconds,
        solveSeconds,
        peakMb,
        engine);
  }

  boolean isAnswer() {
    return ANSWERS.contains(status);
  }

  /** Returns text that is equal for equal answers. */
  String answer() {
    return objective.isEmpty()
        ? status
        : status + " " + new BigDecimal(objective).stripTrailingZeros().toPlainString();
  }

  /** Tells whether two answers over reals are the same, as far as a floating solver can tell. */
  boolean isNear(Measurement other) {
    if (objective.isEmpty() || other.objective.isEmpty()) {
      return answer().equals(other.answer());
    }
    double value = Double.parseDouble(objective);
    return status.equals(other.status)
        && Math.abs(value - Double.parseDouble(other.objective))
            <= TOLERANCE * Math.max(1, Math.abs(value));
  }
}
