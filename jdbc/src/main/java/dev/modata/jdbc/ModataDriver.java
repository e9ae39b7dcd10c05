package dev.modata.jdbc;

import dev.modata.jdbc.internal.ConnectionSettings;
import dev.modata.jdbc.internal.JdbcConnection;
import dev.modata.jdbc.internal.JdbcMetaData;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Properties;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Connects to {@code jdbc:modata:}, a new database in memory, or to {@code jdbc:modata:FILE}. */
public final class ModataDriver implements Driver {
  static {
    try {
      DriverManager.registerDriver(new ModataDriver());
    } catch (SQLException refused) {
      throw new ExceptionInInitializerError(refused);
    }
  }

  /** Creates the driver, as {@link DriverManager} and tools do. */
  public ModataDriver() {}

  @Override
  public @Nullable Connection connect(String url, @Nullable Properties info) throws SQLException {
    return acceptsURL(url) ? JdbcConnection.open(ConnectionSettings.of(url, info)) : null;
  }

  @Override
  public boolean acceptsURL(@Nullable String url) throws SQLException {
    if (url == null) {
      throw new SQLException("the URL is null", "08001");
    }
    return url.startsWith(ConnectionSettings.PREFIX);
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(String url, @Nullable Properties info) {
    return ConnectionSettings.describe(info);
  }

  @Override
  public int getMajorVersion() {
    return JdbcMetaData.versionPart(0);
  }

  @Override
  public int getMinorVersion() {
    return JdbcMetaData.versionPart(1);
  }

  @Override
  public boolean jdbcCompliant() {
    return false;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw new SQLFeatureNotSupportedException("modata writes no log", "0A000");
  }
}
