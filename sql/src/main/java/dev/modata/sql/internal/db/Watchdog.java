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

  public void stopWhen(BooleanSupplier expired) {
    this.expired = expired;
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

  /** Interrupts the statement if the limit has come. Another thread calls this now and then. */
  public void patrol() {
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
