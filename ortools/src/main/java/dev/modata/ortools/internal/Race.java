package dev.modata.ortools.internal;

import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Our own search against CP-SAT on one model. The race is run from the search's stop poll, so a
 * model that is solved within the head start costs no thread, no encoding and no native library.
 *
 * <p>With threads to spare, CP-SAT runs beside our search until either is done. On one thread they
 * take turns of growing length, measured in work and never by the clock, so a seed gives one
 * answer.
 */
final class Race {
  /**
   * How long our search runs alone: by the clock beside other threads, and else in work. It polls
   * about once a branch, and a branch costs more in a larger model.
   */
  record HeadStart(long nanos, long work) {
    static final HeadStart USUAL = new HeadStart(TimeUnit.MILLISECONDS.toNanos(200), 15_000_000);

    long polls(Model model) {
      long size = (long) model.variableCount() + model.constraints().size();
      return work / Math.min(500 + size, 10_000);
    }
  }

  private static final double FIRST_EFFORT = 0.5;
  private static final int TURN_GROWTH = 3;
  private static final long WATCH_MILLIS = 2;
  private static final long PATIENCE_AFTER_STOP = TimeUnit.MILLISECONDS.toNanos(200);

  private final Model model;
  private final Run run;
  private final HeadStart headStart;
  private final NativeLibrary library;
  private final Findings findings;
  private final long start = System.nanoTime();
  private long polls;
  private long nextTurn;
  private double effort = FIRST_EFFORT;
  private boolean entriesClosed;
  private @Nullable Thread rival;
  private volatile @Nullable CpSatAttempt attempt;
  private volatile boolean over;

  Race(Model model, Run run, HeadStart headStart, NativeLibrary library) {
    this.model = model;
    this.run = run;
    this.headStart = headStart;
    this.library = library;
    findings = new Findings(model, run);
    nextTurn = headStart.polls(model);
  }

  Outcome against(ModelSolver own) {
    Outcome outcome;
    try {
      outcome = own.solve(model, run.withObserver(findings).orUntil(this::poll));
    } finally {
      over = true;
      awaitRival();
    }
    return rival == null ? outcome : findings.join(outcome);
  }

  private synchronized boolean poll() {
    boolean alone = run.threads() == 1;
    if (!entriesClosed
        && (alone ? polls++ >= nextTurn : System.nanoTime() - start >= headStart.nanos())) {
      entriesClosed =
          library.isBroken() || findings.hasEnoughOfCpSat() || !Suitability.suits(model);
      if (!entriesClosed && alone) {
        startRival(1, effort);
        awaitRival();
        effort *= TURN_GROWTH;
        nextTurn = TURN_GROWTH * polls;
      } else if (!entriesClosed) {
        startRival(run.threads() - 1, Double.POSITIVE_INFINITY);
        entriesClosed = true;
      }
    }
    stopRivalIfDone();
    return findings.isSettled() || (alone && run.shouldStop());
  }

  private void startRival(int workers, double allowed) {
    Runnable work =
        () -> {
          CpSatAttempt next = new CpSatAttempt(model, run, workers, allowed, findings);
          attempt = next;
          if (!over) {
            run.nodes().add(next.solve());
          }
        };
    Thread thread = new Thread(() -> library.use(work), "modata-cp-sat");
    thread.setDaemon(true);
    thread.start();
    rival = thread;
  }

  private void stopRivalIfDone() {
    CpSatAttempt running = attempt;
    if (running != null && (over || findings.hasEnoughOfCpSat() || run.shouldStop())) {
      running.stop();
    }
  }

  /** Waits for CP-SAT to end, but not for long once the run must stop. */
  private void awaitRival() {
    long lastWanted = System.nanoTime();
    while (rival != null
        && rival.isAlive()
        && System.nanoTime() - lastWanted < PATIENCE_AFTER_STOP) {
      stopRivalIfDone();
      try {
        rival.join(WATCH_MILLIS);
      } catch (InterruptedException interrupted) {
        Thread.currentThread().interrupt();
        over = true;
        stopRivalIfDone();
        return;
      }
      lastWanted = run.shouldStop() ? lastWanted : System.nanoTime();
    }
  }
}
