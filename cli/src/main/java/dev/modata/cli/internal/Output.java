package dev.modata.cli.internal;

import dev.modata.sql.Report;
import dev.modata.sql.internal.run.PlannedGoal;
import java.time.Duration;
import java.util.List;

/** Prints how {@code solve} ended, in one format. Exactly one method is called. */
interface Output {
  /** The load time is that of the whole process, start-up included. */
  void report(Report report, Duration loadTime);

  /** Prints what {@code --plan} found, in place of a report. */
  void plan(List<PlannedGoal> plan);

  /** The failure's description is already on standard error. */
  default void failure(Failure failure) {}
}
