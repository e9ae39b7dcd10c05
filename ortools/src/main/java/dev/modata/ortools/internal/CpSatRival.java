package dev.modata.ortools.internal;

import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.Scheduler;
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

  private final Scheduler scheduler;
  private final Run run;
  private final NativeLibrary library;
  private long due;
  private double effort = FIRST_EFFORT;
  private final NativeTask task;
  private volatile @Nullable CpSatAttempt attempt;
  private volatile boolean declined;

  CpSatRival(Scheduler scheduler, long headStart, NativeLibrary library) {
    this.scheduler = scheduler;
    this.library = library;
    run = scheduler.run();
    task = new NativeTask(library, run, this::interrupt);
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
    task.start("modata-cp-sat", work);
  }

  private void interrupt() {
    CpSatAttempt running = attempt;
    if (running != null) {
      running.stop();
    }
  }

  @Override
  public void close() {
    task.await();
  }
}
