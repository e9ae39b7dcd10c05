package dev.modata.sql.internal.source.postgres;

import dev.modata.sql.internal.source.Connector;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.SourceException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.postgresql.Driver;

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
    // With no password given, the driver looks in PGPASSFILE or ~/.pgpass.
    fromEnvironment("PGUSER", "user", properties);
    fromEnvironment("PGPASSWORD", "password", properties);
    try {
      if (Driver.parseURL(address, properties) == null) {
        throw new SourceException(
            "this address is malformed; the form is jdbc:postgresql://host:port/database?user=name");
      }
      Connection connection = Objects.requireNonNull(new Driver().connect(address, properties));
      try {
        return new PostgresServer(connection);
      } catch (SQLException failure) {
        connection.close();
        throw failure;
      }
    } catch (SQLException failure) {
      throw new SourceException("cannot connect to PostgreSQL: " + PostgresServer.reason(failure));
    }
  }

  private static void fromEnvironment(String variable, String key, Properties properties) {
    String value = System.getenv(variable);
    if (value != null && !value.isEmpty()) {
      properties.setProperty(key, value);
    }
  }
}
