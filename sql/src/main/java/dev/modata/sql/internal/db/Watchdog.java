package dev.modata.sql.internal.db;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Interrupts the running statement once the script's time is up or it is cancelled. */
public final class Watchdog {
  /** The script was stopped by its limit. */
  public static final class Expired extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private volatile BooleanSupplier expired = () -> false;
  private volatile @Nullable Statement running;
  private volatile Runnable others = () -> {};
  private volatile @Nullable Throwable cause;

  public void stopWhen(BooleanSupplier expired) {
    this.expired = expired;
  }

  /** Names what else must be interrupted, since DuckDB may be waiting for it. */
  public void alsoCancel(Runnable others) {
    this.others = others;
  }

  /** Notes why a function that DuckDB called has failed; the statement then throws that. */
  public void blame(Throwable failure) {
    cause = failure;
  }

  void watch(@Nullable Statement statement) {
    running = statement;
  }

  public boolean isExpired() {
    return expired.getAsBoolean();
  }

  /** Throws {@link Expired} if the limit has come. */
  public void check() {
    if (expired.getAsBoolean()) {
      throw new Expired();
    }
  }

  /** Throws the true cause of a statement's failure, unless that is DuckDB's own error. */
  void explainFailure() {
    Throwable blamed = cause;
    cause = null;
    check();
    if (blamed instanceof Error error) {
      throw error;
    }
    if (blamed instanceof RuntimeException failure) {
      throw failure;
    }
  }

  /** Interrupts the statement if the limit has come. Another thread calls this now and then. */
  public void patrol() {
    if (expired.getAsBoolean()) {
      others.run();
    }
    Statement statement = running;
    if (statement != null && expired.getAsBoolean()) {
      try {
        statement.cancel();
      } catch (SQLException closed) {
        // The statement has ended by itself, and the next one is stopped before it starts.
      }
    }
  }
}
