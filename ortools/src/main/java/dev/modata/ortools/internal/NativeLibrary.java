package dev.modata.ortools.internal;

import java.util.function.Consumer;

/** Loads OR-Tools on first need, and warns once if it cannot run. */
final class NativeLibrary {
  private final String user;
  private final Runnable loader;
  private final Consumer<String> warnings;
  private volatile boolean broken;

  NativeLibrary(String user, Runnable loader, Consumer<String> warnings) {
    this.user = user;
    this.loader = loader;
    this.warnings = warnings;
  }

  /** Runs work that needs the library, unless such work has failed before. */
  void use(Runnable work) {
    try {
      if (!broken) {
        loader.run();
        work.run();
      }
    } catch (LinkageError | RuntimeException | OutOfMemoryError failure) {
      giveUp(failure);
    }
  }

  private synchronized void giveUp(Throwable failure) {
    if (!broken) {
      broken = true;
      warnings.accept(user + " cannot run, so modata's own search goes on alone: " + failure);
    }
  }

  boolean isBroken() {
    return broken;
  }
}
