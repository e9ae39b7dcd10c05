package dev.modata.solver.internal.model;

import java.lang.ref.SoftReference;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets a full heap end a solve as a time limit does. Java clears every soft reference before it
 * throws {@link OutOfMemoryError}, so the loss of a softly held block is the signal to stop, and
 * the room that it leaves serves to hand over the best answer.
 */
public final class MemoryReserve {
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long HEAP = Runtime.getRuntime().maxMemory();
  private static final int BYTES = (int) Math.min(HEAP / 16, 256 << 20);

  private final Consumer<String> warnings;
  private volatile long nextLook = QUIET_NANOS;
  private volatile @Nullable SoftReference<byte[]> block;
  private volatile boolean spent;

  MemoryReserve(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  /** Returns what to tell a user whose heap is full. */
  public static String advice() {
    return "out of memory with a heap of "
        + (HEAP >> 20)
        + " MB. Filter the rows before they meet an unknown, or give Java more, as with"
        + " MODATA_JAVA_OPTS=-Xmx16g";
  }

  /** Tells whether the heap has run out, so many nanoseconds into the solve. */
  boolean isSpent(long elapsed) {
    SoftReference<byte[]> held = block;
    if (held == null ? elapsed >= nextLook : held.get() == null) {
      review(elapsed);
    }
    return spent;
  }

  /** The block is set aside only once half the heap is in use, so most solves never pay for it. */
  private synchronized void review(long elapsed) {
    Runtime runtime = Runtime.getRuntime();
    nextLook = elapsed + QUIET_NANOS;
    if (block == null) {
      if (runtime.totalMemory() - runtime.freeMemory() > HEAP / 2) {
        block = new SoftReference<>(new byte[BYTES]);
      }
    } else if (!spent && block.get() == null) {
      spent = true;
      warnings.accept(advice());
    }
  }
}
