package dev.modata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.modata.solver.Cancellation;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/** Binds the commands to the process: its streams, its start, Ctrl-C and its exit code. */
public final class Main {
  private Main() {}

  public static void main(String[] words) {
    Locale.setDefault(Locale.ROOT);
    var out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);
    var console =
        new Console(
            System.in,
            new PrintStream(out, false, UTF_8),
            new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
            Boolean.getBoolean("modata.terminal"));
    var interrupt = new Cancellation();
    var hook = new Thread(() -> holdShutdown(interrupt));
    Runtime.getRuntime().addShutdownHook(hook);
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, failure) -> console.tell("modata: " + failure));
    int code = Exit.FAULT.code();
    try {
      code = new Commands(console, interrupt, processStart()).run(List.of(words)).code();
    } finally {
      exit(code, hook);
    }
  }

  /** Ctrl-C starts the JVM's shutdown. This holds it until the best answer so far is printed. */
  private static void holdShutdown(Cancellation interrupt) {
    interrupt.cancel();
    long deadline = System.nanoTime() + 2 * Supervisor.INTERRUPT_GRACE.toNanos();
    while (deadline - System.nanoTime() > 0) {
      LockSupport.parkNanos(deadline - System.nanoTime());
    }
  }

  private static void exit(int code, Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      Runtime.getRuntime().halt(code);
    }
    System.exit(code);
  }

  /** Returns when the launcher started the JVM, on the scale of {@link System#nanoTime}. */
  private static long processStart() {
    long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    return System.nanoTime() - 1000 * Math.max(0, now - Long.getLong("modata.startMicros", now));
  }
}
