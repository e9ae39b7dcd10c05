package dev.modata.ortools.internal;

import dev.modata.solver.internal.model.Run;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs a native solver on a thread of its own, so that a run can end even if the solver does not.
 */
final class NativeTask {
  private static final long WATCH_MILLIS = 2;

  /** A native solver does not always heed a stop, and is then left to end by itself. */
  private static final long PATIENCE_AFTER_STOP = TimeUnit.MILLISECONDS.toNanos(200);

  private final NativeLibrary library;
  private final Run run;
  private final Runnable interrupter;
  private @Nullable Thread thread;
  private volatile boolean abandoned;

  NativeTask(NativeLibrary library, Run run, Runnable interrupter) {
    this.library = library;
    this.run = run;
    this.interrupter = interrupter;
  }

  void start(String name, Runnable work) {
    thread = new Thread(() -> library.use(work), name);
    thread.setDaemon(true);
    thread.start();
  }

  /** Tells whether no one waits for the work any longer. */
  boolean isAbandoned() {
    return abandoned;
  }

  /** Waits for the work to end, but not for long once the run must stop. */
  void await() {
    long lastWanted = System.nanoTime();
    boolean interrupted = false;
    while (thread != null && thread.isAlive() && !abandoned) {
      if (!interrupted && !run.shouldStop()) {
        lastWanted = System.nanoTime();
      } else {
        interrupter.run();
      }
      try {
        thread.join(WATCH_MILLIS);
      } catch (InterruptedException later) {
        interrupted = true;
      }
      abandoned = System.nanoTime() - lastWanted >= PATIENCE_AFTER_STOP;
    }
    thread = null;
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
