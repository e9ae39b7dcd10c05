package dev.modata.cli.internal;

import dev.modata.sql.Report;
import java.time.Duration;

/** Prints how {@code solve} ended, in one format. Exactly one method is called. */
interface Output {
  /** The load time is that of the whole process, start-up included. */
  void report(Report report, Duration loadTime);

  /** The failure's description is already on standard error. */
  default void failure(Failure failure) {}
}
