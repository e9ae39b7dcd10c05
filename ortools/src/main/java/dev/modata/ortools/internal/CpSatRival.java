package dev.modata.ortools.internal;

import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.Scheduler;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * CP-SAT's turns on one model. A model that is solved within the head start costs no thread, no
 * encoding and no native library. With threads to spare, one turn starts it beside our search. On
 * one thread its turns grow with our search's, and each starts afresh from the best cost.
 */
final class CpSatRival implements Contender {
  /** About the time that loading the library takes, in our search's work. */
  static final long HEAD_START = 15_000_000;

  /** In CP-SAT's deterministic units, each of about a second. */
  private static final double FIRST_EFFORT = 0.5;

  /** Turns that grow this fast waste at most a third of their work on starting afresh. */
  private static final int TURN_GROWTH = 3;

  private static final long WATCH_MILLIS = 2;

  /** CP-SAT does not always heed a stop, and is then left to end by itself. */
  private static final long PATIENCE_AFTER_STOP = TimeUnit.MILLISECONDS.toNanos(200);

  private final Scheduler scheduler;
  private final Run run;
  private final NativeLibrary library;
  private long due;
  private double effort = FIRST_EFFORT;
  private @Nullable Thread thread;
  private volatile @Nullable CpSatAttempt attempt;
  private volatile boolean declined;

  CpSatRival(Scheduler scheduler, long headStart, NativeLibrary library) {
    this.scheduler = scheduler;
    this.library = library;
    run = scheduler.run();
    due = headStart;
  }

  @Override
  public long due() {
    return due;
  }

  @Override
  public boolean takeTurn() {
    if (declined || library.isBroken() || !Suitability.suits(scheduler.model())) {
      due = NEVER;
    } else if (run.threads() > 1) {
      start(run.threads() - 1, Double.POSITIVE_INFINITY);
      due = NEVER;
    } else {
      start(1, effort);
      close();
      effort *= TURN_GROWTH;
      due = TURN_GROWTH * Math.max(1, due);
    }
    return true;
  }

  private void start(int workers, double allowed) {
    Runnable work =
        () -> {
          CpSatAttempt next = new CpSatAttempt(scheduler, workers, allowed);
          attempt = next;
          declined = run.shouldStop() || !next.solve();
        };
    thread = new Thread(() -> library.use(work), "modata-cp-sat");
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits for CP-SAT to end, but not for long once the run must stop. */
  @Override
  public void close() {
    long lastWanted = System.nanoTime();
    boolean interrupted = false;
    while (thread != null
        && thread.isAlive()
        && System.nanoTime() - lastWanted < PATIENCE_AFTER_STOP) {
      CpSatAttempt running = attempt;
      if (!interrupted && !run.shouldStop()) {
        lastWanted = System.nanoTime();
      } else if (running != null) {
        running.stop();
      }
      try {
        thread.join(WATCH_MILLIS);
      } catch (InterruptedException later) {
        interrupted = true;
      }
    }
    thread = null;
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
