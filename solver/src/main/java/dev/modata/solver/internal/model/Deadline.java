package dev.modata.solver.internal.model;

import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * Says when a solve must stop, so that it has ended by its time limit. On a model of millions of
 * terms, one pass or one garbage collection takes seconds, and so does handing a solution back. The
 * longest wait between two polls so far measures that, and the stop comes so much earlier.
 */
public final class Deadline implements BooleanSupplier {
  /** One wait until the next poll, and one to hand the solution back. */
  private static final int WAITS_RESERVED = 2;

  /** However long the waits, the search keeps all but one part in this many of its time. */
  private static final int LARGEST_RESERVE = 4;

  /** The check of a last solution may end this late, which is within the command line's grace. */
  private static final long OVERTIME = TimeUnit.MILLISECONDS.toNanos(500);

  private static final Duration CENTURY = Duration.ofDays(36_500);

  private final LongSupplier clock;
  private final long start;
  private final long limit;
  private final Cancellation cancellation;
  private final MemoryReserve memory;
  private volatile long lastPoll;
  private volatile long longestWait;

  /** When the solve should be over, counted from its start; negative until it is told to stop. */
  private volatile long end = -1;

  /** Starts a clock that counts nanoseconds. */
  public Deadline(Options options, LongSupplier clock) {
    this.clock = clock;
    start = clock.getAsLong();
    limit = options.timeLimit().filter(t -> t.compareTo(CENTURY) < 0).orElse(CENTURY).toNanos();
    cancellation = options.cancellation();
    memory = new MemoryReserve(options.warnings());
  }

  /** Tells whether the solve should stop. Once true, it stays so. */
  @Override
  public boolean getAsBoolean() {
    if (end >= 0) {
      return true;
    }
    long elapsed = clock.getAsLong() - start;
    if (elapsed - lastPoll > longestWait) {
      longestWait = elapsed - lastPoll;
    }
    lastPoll = elapsed;
    if (cancellation.isCancelled() || memory.isSpent(elapsed)) {
      end = elapsed;
    } else if (elapsed >= limit - Math.min(WAITS_RESERVED * longestWait, limit / LARGEST_RESERVE)) {
      end = Math.max(elapsed, limit);
    }
    return end >= 0;
  }

  /** Tells whether even the check of a solution that is in hand should stop. */
  public boolean isLongPast() {
    return getAsBoolean() && clock.getAsLong() - start > end + OVERTIME;
  }
}
