package dev.modata.sql.internal.source.postgres;

import dev.modata.sql.internal.source.Connector;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.SourceException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.postgresql.Driver;
import org.postgresql.PGEnvironment;

/** Logs in to PostgreSQL. */
public final class PostgresConnector implements Connector {
  /** The driver's other options could load classes, or undo what {@link #connect} sets. */
  private static final List<String> OPTIONS =
      List.of(
          "user",
          "currentSchema",
          "ApplicationName",
          "loginTimeout",
          "ssl",
          "sslmode",
          "sslcert",
          "sslkey",
          "sslrootcert",
          "targetServerType");

  /** Holds the driver's logger, which would otherwise be collected, and its level with it. */
  private static final class Log {
    static final Logger DRIVER = Logger.getLogger("org.postgresql");
  }

  private final Map<String, String> environment;

  public PostgresConnector() {
    this(System.getenv());
  }

  /** Creates a connector that reads psql's variables from an environment. */
  public PostgresConnector(Map<String, String> environment) {
    this.environment = environment;
  }

  @Override
  public String scheme() {
    return "jdbc:postgresql:";
  }

  @Override
  public Server connect(String address) {
    int query = address.indexOf('?');
    for (String option : query < 0 ? new String[0] : address.substring(query + 1).split("&", -1)) {
      String key = option.split("=", 2)[0];
      if (!OPTIONS.contains(key)) {
        throw new SourceException(
            "an address has no option " + key + "; it takes " + String.join(", ", OPTIONS));
      }
    }
    if (Log.DRIVER.getLevel() == null) {
      Log.DRIVER.setLevel(Level.OFF);
    }
    Properties properties = new Properties();
    properties.setProperty("ApplicationName", "modata");
    properties.setProperty("loginTimeout", "20");
    properties.setProperty("cancelSignalTimeout", "1");
    properties.setProperty("tcpKeepAlive", "true");

    fromEnvironment("PGUSER", "user", properties);
    fromEnvironment("PGPASSWORD", "password", properties);
    try {
      Properties parsed = withPasswordFile(address, properties);
      if (parsed == null) {
        throw new SourceException(
            "this address is malformed; the form is jdbc:postgresql://host:port/database?user=name");
      }
      Connection connection = Objects.requireNonNull(new Driver().connect(address, parsed));
      try {
        return new PostgresServer(connection, variable("PGTZ"));
      } catch (SQLException failure) {
        connection.close();
        throw failure;
      }
    } catch (SQLException failure) {
      throw new SourceException("cannot connect to PostgreSQL: " + PostgresServer.reason(failure));
    }
  }

  /**
   * Reads an address, and looks up its password if none is given. The driver would take the home
   * folder from the system's list of users, and only a system property can name another file.
   */
  private @Nullable Properties withPasswordFile(String address, Properties properties) {
    String key = PGEnvironment.ORG_POSTGRESQL_PGPASSFILE.getName();
    String home = variable("HOME");
    synchronized (PostgresConnector.class) {
      if (home == null || variable("PGPASSFILE") != null || System.getProperty(key) != null) {
        return Driver.parseURL(address, properties);
      }
      System.setProperty(key, Path.of(home, ".pgpass").toString());
      try {
        return Driver.parseURL(address, properties);
      } finally {
        System.clearProperty(key);
      }
    }
  }

  private @Nullable String variable(String name) {
    String value = environment.get(name);
    return value == null || value.isEmpty() ? null : value;
  }

  private void fromEnvironment(String variable, String key, Properties properties) {
    String value = variable(variable);
    if (value != null) {

      properties.setProperty(key, value);
    }
  }
}
