package dev.modata.spark.internal;

import dev.modata.sql.internal.source.Connector;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.SourceException;
import java.nio.Buffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a Spark Connect address, and opens a session there. */
public final class SparkConnector implements Connector {
  private static final int USUAL_PORT = 15002;
  private static final Pattern ADDRESS =
      Pattern.compile("sc://([\\w.-]+|\\[[\\p{XDigit}:.]+\\])(?::(\\d{1,5}))?(?:/(;.*)?)?");

  /** Creates the connector, as {@code ServiceLoader} does. */
  public SparkConnector() {}

  @Override
  public String scheme() {
    return "sc://";
  }

  @Override
  public Server connect(String address) {
    Matcher parts = ADDRESS.matcher(address);
    int port =
        !parts.matches()
            ? 0
            : parts.group(2) == null ? USUAL_PORT : Integer.parseInt(parts.group(2));
    if (port < 1 || port > 65_535) {
      throw new SourceException("this address is malformed; the form is sc://host:port");
    }
    boolean secure = false;
    String user = System.getProperty("user.name", "");
    for (String option : parts.group(3) == null ? new String[0] : parts.group(3).split(";", -1)) {
      if (option.matches("use_ssl=(true|false)")) {
        secure = option.endsWith("true");
      } else if (option.startsWith("user_id=")) {
        user = option.substring("user_id=".length());
      } else if (!option.isEmpty()) {
        throw new SourceException("a Spark address takes only use_ssl=true|false and user_id=NAME");
      }
    }
    if (!Buffer.class.getModule().isOpen("java.nio", SparkConnector.class.getModule())) {
      throw new SourceException(
          "reading from Spark needs the Java option --add-opens=java.base/java.nio=ALL-UNNAMED");
    }
    return new SparkServer(new SparkSession(parts.group(1), port, secure, user));
  }
}
