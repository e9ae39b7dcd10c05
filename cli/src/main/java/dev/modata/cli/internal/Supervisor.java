package dev.modata.cli.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Progress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs work on a thread of its own and shows its progress. The work is told of the time limit and
 * of Ctrl-C, so that it can return its best answer; if it does not in time, it is left behind.
 */
final class Supervisor {
  /** For work that is interrupted, or has a solution to check and print at its time limit. */
  static final Duration INTERRUPT_GRACE = Duration.ofSeconds(5);

  private static final Duration LIMIT_GRACE = Duration.ofMillis(800);
  private static final Duration QUIET_START = Duration.ofSeconds(1);
  private static final long TICK_MILLIS = 50;
  private static final long STACK_BYTES = 512L << 20;

  private final Console console;
  private final Cancellation interrupt;
  private final long start;
  private final Timeline timeline = new Timeline();
  private final List<String> warnings = Collections.synchronizedList(new ArrayList<>());

  /** The time limit counts from the start, a reading of {@link System#nanoTime}. */
  Supervisor(Console console, Cancellation interrupt, long start) {
    this.console = console;
    this.interrupt = interrupt;
    this.start = start;
  }

  Timeline timeline() {
    return timeline;
  }

  /** Returns the warnings so far, each of which has also gone to standard error. */
  List<String> warnings() {
    return List.copyOf(warnings);
  }

  private void warn(String warning) {
    warnings.add(warning);
    console.tell("warning: " + warning);
  }

  Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - start);
  }

  /** Returns the options for work that starts now: with the time that is left, and reporting. */
  private Options fromNow(Options options) {
    Options wired =
        options
            .withCancellation(interrupt)
            .withProgress(progress -> timeline.add(elapsed(), progress))
            .withWarnings(this::warn);
    if (options.timeLimit().isEmpty()) {
      return wired;
    }
    Duration left = options.timeLimit().get().minus(elapsed());
    return wired.withTimeLimit(left.isNegative() ? Duration.ZERO : left);
  }

  /** Returns the work's result, or throws a {@link Failure}. */
  <T> T run(Options options, Function<Options, T> work) {
    FutureTask<T> task = new FutureTask<>(() -> work.apply(fromNow(options)));
    Thread worker = new Thread(null, task, "modata", STACK_BYTES);
    worker.setDaemon(true);
    worker.start();
    try {
      return await(task, options.timeLimit());
    } catch (ExecutionException failed) {
      throw Failure.of(failed.getCause() == null ? failed : failed.getCause());
    } catch (InterruptedException interrupted) {
      interrupt.cancel();
      Thread.currentThread().interrupt();
      throw new Failure(Exit.UNKNOWN, "interrupted before any answer");
    } finally {
      console.hideProgress();
    }
  }

  private <T> T await(FutureTask<T> task, Optional<Duration> limit)
      throws ExecutionException, InterruptedException {
    Duration uninterrupted = elapsed();
    while (true) {
      try {
        return task.get(TICK_MILLIS, TimeUnit.MILLISECONDS);
      } catch (TimeoutException stillRunning) {
        Duration now = elapsed();
        if (!interrupt.isCancelled()) {
          uninterrupted = now;
        } else if (now.minus(uninterrupted).compareTo(INTERRUPT_GRACE) > 0) {
          throw new Failure(Exit.UNKNOWN, "interrupted before any answer");
        }
        boolean inHand = timeline.latest().flatMap(Progress::best).isPresent();
        Duration grace = inHand ? INTERRUPT_GRACE : LIMIT_GRACE;
        if (limit.isPresent() && now.minus(limit.get()).compareTo(grace) > 0) {
          interrupt.cancel();
          throw new Failure(Exit.UNKNOWN, "the time limit came before any answer");
        }
        if (now.compareTo(QUIET_START) > 0) {
          console.showProgress(progressLine(now, timeline.latest().orElse(null)));
        }
      }
    }
  }

  static String progressLine(Duration elapsed, @Nullable Progress progress) {
    StringBuilder line = new StringBuilder().append(elapsed.toSeconds()).append(" s");
    if (progress == null) {
      return line.toString();
    }
    Optional<Rational> best = progress.best();
    Optional<Rational> bound = progress.bound();
    best.ifPresent(value -> line.append("  best ").append(Cells.text(value)));
    bound.ifPresent(value -> line.append("  bound ").append(Cells.text(value)));
    if (best.isPresent() && bound.isPresent() && best.get().signum() != 0) {
      double gap = best.get().subtract(bound.get()).doubleValue() / best.get().doubleValue();
      line.append(String.format(Locale.ROOT, "  gap %.3f%%", 100 * Math.abs(gap)));
    }
    if (progress.rowsLeft() > 0) {
      line.append("  rows left ").append(progress.rowsLeft());
    }
    return line.append("  nodes ").append(progress.nodes()).toString();
  }
}
