package dev.modata.solver.internal.model;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** Runs work on threads whose stacks suit deeply nested input, and leaves none behind. */
public final class Threads {
  private static final long STACK_BYTES = 512L << 20; // Reserved, and touched only as needed.

  private Threads() {}

  /** Runs the task that many times at once, this thread included, and rethrows the first fault. */
  public static void runAll(int copies, Runnable task) {
    run(copies - 1, task, true);
  }

  /** Runs the task on a deep stack, waits for it, and rethrows its fault. */
  public static void runDeep(Runnable task) {
    run(1, task, false);
  }

  /** As {@link #runDeep}, for a task with a result. */
  public static <T> T callDeep(Supplier<T> task) {
    List<T> result = new ArrayList<>();
    runDeep(() -> result.add(task.get()));
    return result.get(0);
  }

  private static void run(int newThreads, Runnable task, boolean alsoHere) {
    AtomicReference<Throwable> fault = new AtomicReference<>();
    Runnable guarded =
        () -> {
          try {
            task.run();
          } catch (RuntimeException | Error thrown) {
            fault.compareAndSet(null, thrown);
          }
        };
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < newThreads; i++) {
      threads.add(new Thread(null, guarded, "modata-solver", STACK_BYTES));
      threads.get(i).setDaemon(true);
      threads.get(i).start();
    }
    if (alsoHere) {
      guarded.run();
    }
    threads.forEach(Threads::join);
    if (fault.get() instanceof RuntimeException exception) {
      throw exception;
    }
    if (fault.get() instanceof Error error) {
      throw error;
    }
  }

  private static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException later) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
