package dev.modata.jdbc.internal;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import java.nio.file.Path;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a URL and its properties ask for.
 *
 * @param database a file, a name after {@code :memory:}, or nothing
 * @param folder what file names in statements are relative to
 */
public record ConnectionSettings(
    String url,
    String database,
    Options options,
    boolean explains,
    Path folder,
    @Nullable Path sandbox) {
  public static final String PREFIX = "jdbc:modata:";

  private static final Map<String, String> MEANINGS =
      new TreeMap<>(
          Map.of(
              "engine", "auto, lazy or eager",
              "explain", "true or false: whether a conflict is made minimal and explained",
              "folder", "the folder that file names are relative to",
              "gap", "a fraction such as 0.01: a solve stops once it is so near its bound",
              "sandbox", "the only folder that statements may reach",
              "seed", "a whole number that seeds the search",
              "threads", "the number of threads, from 1 up",
              "timeLimit", "seconds, for each statement that has no query timeout"));

  /** Other properties, such as the user that tools always send, are ignored. */
  public static ConnectionSettings of(String url, @Nullable Properties info) throws SQLException {
    Map<String, String> given = new HashMap<>();
    for (DriverPropertyInfo property : describe(info)) {
      if (property.value != null && !property.value.isEmpty()) {
        given.put(property.name, property.value);
      }
    }
    String[] parts = url.substring(PREFIX.length()).split("\\?", 2);
    for (String pair : parts.length < 2 ? new String[0] : parts[1].split("&", -1)) {
      String[] keyAndValue = pair.split("=", 2);
      if (keyAndValue.length < 2 || !MEANINGS.containsKey(keyAndValue[0])) {
        throw refusal(
            "after the ? come NAME=VALUE pairs among "
                + MEANINGS.keySet()
                + ", not '"
                + pair
                + "'");
      }
      given.put(keyAndValue[0], keyAndValue[1]);
    }
    Options options = Options.defaults();
    for (Map.Entry<String, String> entry : given.entrySet()) {
      try {
        options = with(options, entry.getKey(), entry.getValue());
      } catch (IllegalArgumentException unfit) {
        throw refusal(
            "%s cannot be '%s'; it is %s"
                .formatted(entry.getKey(), entry.getValue(), MEANINGS.get(entry.getKey())));
      }
    }
    String sandbox = given.get("sandbox");
    return new ConnectionSettings(
        url,
        parts[0],
        options,
        Boolean.parseBoolean(given.get("explain")),
        Path.of(given.getOrDefault("folder", sandbox == null ? "" : sandbox)),
        sandbox == null ? null : Path.of(sandbox).toAbsolutePath().normalize());
  }

  private static Options with(Options options, String key, String value) {
    if (key.equals("explain") && !value.matches("(?i)true|false")) {
      throw new IllegalArgumentException();
    }
    return switch (key) {
      case "engine" -> options.withEngine(Engine.valueOf(value.toUpperCase(Locale.ROOT)));
      case "gap" -> options.withGap(Double.parseDouble(value));
      case "seed" -> options.withSeed(Long.parseLong(value));
      case "threads" -> options.withThreads(Integer.parseInt(value));
      case "timeLimit" -> options.withTimeLimit(seconds(Double.parseDouble(value)));
      default -> options;
    };
  }

  private static Duration seconds(double count) {
    if (Double.isNaN(count) || count < 0) {
      throw new IllegalArgumentException();
    }
    return Duration.ofNanos((long) (1e9 * count));
  }

  static SQLException refusal(String reason) {
    return new SQLNonTransientConnectionException(reason, "08001");
  }

  public static DriverPropertyInfo[] describe(@Nullable Properties info) {
    return MEANINGS.keySet().stream()
        .map(
            key -> {
              Object value = info == null ? null : info.getOrDefault(key, info.getProperty(key));
              var property = new DriverPropertyInfo(key, value == null ? null : value.toString());
              property.description = MEANINGS.get(key);
              return property;
            })
        .toArray(DriverPropertyInfo[]::new);
  }
}
