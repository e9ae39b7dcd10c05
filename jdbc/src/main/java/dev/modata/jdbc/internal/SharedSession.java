package dev.modata.jdbc.internal;

import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.SQLTransientException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The session of one database. Tools and pools open several connections to a file, which only one
 * session may hold; so they take turns at it, and an open transaction keeps the turn.
 */
final class SharedSession {
  private static final String MEMORY = ":memory:";

  /** A transaction may be waiting for the very thread that now waits for it. */
  private static final Duration TRANSACTION_WAIT = Duration.ofSeconds(10);

  private static final long POLL_MILLIS = 20;
  private static final Map<String, SharedSession> OPEN = new HashMap<>();

  /** What is done in one turn. */
  interface Turn<T> {
    T take(Session session) throws SQLException;
  }

  private final String key;
  private final Session session;
  private final @Nullable Path sandbox;
  private int connections = 1;
  private boolean busy;
  private @Nullable Object transactionOwner;

  private SharedSession(String key, @Nullable Path sandbox) {
    this.key = key;
    this.sandbox = sandbox;
    session = key.startsWith(MEMORY) ? new Session() : Session.open(Path.of(key));
    try {
      if (sandbox != null) {
        session.confine(sandbox);
      }
    } catch (ScriptException refused) {
      session.close();
      throw refused;
    }
  }

  static SharedSession join(ConnectionSettings settings) throws SQLException {
    try {
      String key = key(settings.database());
      synchronized (OPEN) {
        SharedSession shared = OPEN.get(key);
        if (shared == null) {
          shared = new SharedSession(key, settings.sandbox());
          if (!key.equals(MEMORY)) {
            OPEN.put(key, shared);
          }
        } else if (Objects.equals(shared.sandbox, settings.sandbox())) {
          shared.connections++;
        } else {
          throw ConnectionSettings.refusal(key + " is open with another sandbox");
        }
        return shared;
      }
    } catch (ScriptException refused) {
      throw ConnectionSettings.refusal(refused.file() + ": " + refused.reason());
    } catch (IOException | InvalidPathException missing) {
      throw ConnectionSettings.refusal(settings.database() + ": there is no such folder");
    }
  }

  private static String key(String database) throws IOException {
    if (database.isEmpty() || database.startsWith(MEMORY)) {
      return database.isEmpty() ? MEMORY : database;
    }
    Path file = Path.of(database).toAbsolutePath();
    return Files.exists(file)
        ? file.toRealPath().toString()
        : file.resolveSibling("").toRealPath().resolve(file.getFileName()).toString();
  }

  Session session() {
    return session;
  }

  synchronized boolean isInTransactionOf(Object owner) {
    return transactionOwner == owner;
  }

  synchronized boolean isInTransactionOfAnother(Object connection) {
    return transactionOwner != null && transactionOwner != connection;
  }

  /**
   * Waits for a turn, and takes it.
   *
   * @param owner the connection; or null to look at the catalog, even inside another's transaction
   */
  <T> T use(@Nullable Object owner, BooleanSupplier stopped, Turn<T> turn) throws SQLException {
    enter(owner, stopped);
    try {
      return turn.take(session);
    } finally {
      synchronized (this) {
        if (owner != null) {
          transactionOwner = session.isInTransaction() ? owner : null;
        }
        busy = false;
        notifyAll();
      }
    }
  }

  private synchronized void enter(@Nullable Object owner, BooleanSupplier stopped)
      throws SQLException {
    long idleSince = System.nanoTime();
    while (busy || (owner != null && isInTransactionOfAnother(owner))) {
      if (stopped.getAsBoolean()) {
        throw SqlErrors.stopped();
      }
      idleSince = busy ? System.nanoTime() : idleSince;
      if (System.nanoTime() - idleSince > TRANSACTION_WAIT.toNanos()) {
        throw new SQLTransientException(
            "another connection to this database has a transaction open", "55P03");
      }
      try {
        wait(POLL_MILLIS);
      } catch (InterruptedException stop) {
        Thread.currentThread().interrupt();
        throw SqlErrors.stopped();
      }
    }
    busy = true;
  }

  /** The last connection to leave closes the session. None of its statements may be running. */
  void leave() {
    synchronized (OPEN) {
      if (--connections == 0) {
        OPEN.remove(key);
        session.close();
      }
    }
  }
}
