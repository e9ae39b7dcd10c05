package dev.modata.sql.internal.run;

import dev.modata.solver.Options;
import java.time.Duration;

/** Keeps one script's time limit, and splits its time into loading and solving. */
final class Clock {
  /**
   * A check costs less than the loading before it, and must not starve a short search: it gets the
   * lesser of one part in this many of the time left, and one in four of the time spent.
   */
  private static final int CHECK_SHARE = 20;

  /** How long the statements after a solution may run past the limit, to show that solution. */
  private static final long GRACE = Duration.ofSeconds(5).toNanos();

  private final Options options;

  private final long start;
  private final long limit;
  private volatile boolean suspended;
  private volatile boolean hasSolution;
  private volatile long firstOver = -1;
  private long solving;

  /** Starts the clock; the time spent opening the database counts too. */
  Clock(Options options, Duration opening) {
    this.start = System.nanoTime() - opening.toNanos();
    this.options = options;
    Duration longest = Duration.ofDays(36_500);
    this.limit =
        options.timeLimit().filter(given -> given.compareTo(longest) < 0).orElse(longest).toNanos();
  }

  private long elapsed() {
    return System.nanoTime() - start;
  }

  /** Tells whether statements must stop now. */
  boolean isUp() {
    if (suspended || (elapsed() < limit && !options.cancellation().isCancelled())) {
      return false;
    }
    if (firstOver < 0) {
      firstOver = elapsed();
    }
    return !hasSolution || elapsed() - firstOver > GRACE;
  }

  void setHasSolution(boolean hasSolution) {
    this.hasSolution = hasSolution;
    firstOver = -1;
  }

  /** Runs a step that must not be cut short. */
  void uninterrupted(Runnable step) {
    suspended = true;
    try {
      step.run();
    } finally {
      suspended = false;
    }
  }

  /** Returns the options for a search, which leave a little of the time for checking its answer. */
  Options remaining() {
    long left = Math.max(0, limit - elapsed());
    return options.timeLimit().isEmpty()
        ? options
        : options.withTimeLimit(
            Duration.ofNanos(left - Math.min(left / CHECK_SHARE, elapsed() / 4)));
  }

  /** Runs a step whose time counts as solving. */
  void solving(Runnable step) {
    long before = elapsed();
    long counted = solving;
    try {
      step.run();
    } finally {
      solving = counted + elapsed() - before;
    }
  }

  Duration solveTime() {
    return Duration.ofNanos(solving);
  }

  Duration loadTime() {
    return Duration.ofNanos(elapsed() - solving);
  }
}
