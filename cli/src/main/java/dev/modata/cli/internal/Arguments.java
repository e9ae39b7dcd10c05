package dev.modata.cli.internal;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The words after a command. Read by hand, since picocli adds a tenth of a second to a run. */
final class Arguments {
  private static final Set<String> SWITCHES = Set.of("--plan", "--explain", "--sensitivity");
  private static final int MOST_THREADS = 1024;
  private static final double LONGEST_SECONDS = 1e9;

  private record Flag(String name, String value) {}

  private final List<String> files = new ArrayList<>();
  private final List<Flag> flags = new ArrayList<>();

  /** Splits the words and judges none, so that even a usage error knows its {@code --format}. */
  Arguments(List<String> words) {
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      int equals = word.indexOf('=');
      if (word.equals("--")) {
        files.addAll(words.subList(i + 1, words.size()));
        break;
      } else if (!word.startsWith("-") || word.equals("-")) {
        files.add(word);
      } else if (equals > 0) {
        flags.add(new Flag(word.substring(0, equals), word.substring(equals + 1)));
      } else {
        boolean valued =
            !SWITCHES.contains(word) && i + 1 < words.size() && !words.get(i + 1).startsWith("--");
        flags.add(new Flag(word, valued ? words.get(++i) : ""));
      }
    }
  }

  /** Refuses every other flag, and one that lacks its value. */
  void allowOnly(String subject, List<String> names) {
    for (Flag flag : flags) {
      if (!names.contains(flag.name())) {
        throw Failure.usage(
            subject + " has no option " + flag.name() + "; it takes " + String.join(", ", names));
      }
      if (SWITCHES.contains(flag.name()) != flag.value().isEmpty()) {
        throw Failure.usage(
            flag.name() + (flag.value().isEmpty() ? " needs a value" : " takes no value"));
      }
    }
  }

  List<String> files() {
    return files;
  }

  String file() {
    if (files.size() != 1) {
      throw Failure.usage(
          files.isEmpty() ? "name the file to read" : "name one file, not " + files);
    }
    return files.get(0);
  }

  boolean has(String name) {
    return flags.stream().anyMatch(flag -> flag.name().equals(name));
  }

  /** Returns all the values of a flag that may be repeated. */
  List<String> values(String name) {
    return flags.stream().filter(flag -> flag.name().equals(name)).map(Flag::value).toList();
  }

  /** Returns the flag's last value, or the empty string. */
  String value(String name) {
    String value = "";
    for (Flag flag : flags) {
      value = flag.name().equals(name) ? flag.value() : value;
    }
    return value;
  }

  /** Returns the flag's value in lower case, or the first choice if it is not given. */
  String choice(String name, String... choices) {
    String value = has(name) ? value(name).toLowerCase(Locale.ROOT) : choices[0];
    if (!List.of(choices).contains(value)) {
      throw badValue(name, "one of " + String.join(", ", choices));
    }
    return value;
  }

  /** Returns the folder that scripts are confined to, if there is one. */
  Optional<Path> sandbox() {
    return has("--sandbox") ? Optional.of(Path.of(value("--sandbox"))) : Optional.empty();
  }

  Options options() {
    String engine = choice("--engine", "auto", "lazy", "eager");
    Options options =
        Options.defaults().withEngine(Engine.valueOf(engine.toUpperCase(Locale.ROOT)));
    if (has("--time-limit")) {
      double seconds = number("--time-limit", "a number of seconds");
      options =
          options.withTimeLimit(
              Duration.ofNanos((long) (1e9 * Math.min(seconds, LONGEST_SECONDS))));
    }
    if (has("--gap")) {
      options = options.withGap(number("--gap", "a fraction such as 0.01"));
    }
    if (has("--threads")) {
      options = options.withThreads((int) integer("--threads", 1, MOST_THREADS));
    }
    if (has("--seed")) {
      options = options.withSeed(integer("--seed", Long.MIN_VALUE, Long.MAX_VALUE));
    }
    return options;
  }

  private double number(String name, String expected) {
    try {
      double number = new BigDecimal(value(name)).doubleValue();
      if (number < 0 || Double.isInfinite(number)) {
        throw badValue(name, expected);
      }
      return number;
    } catch (NumberFormatException notANumber) {
      throw badValue(name, expected);
    }
  }

  long integer(String name, long least, long most) {
    String expected = "a whole number from " + least + " to " + most;
    try {
      long number = Long.parseLong(value(name));
      if (number < least || number > most) {
        throw badValue(name, expected);
      }
      return number;
    } catch (NumberFormatException notAnInteger) {
      throw badValue(name, expected);
    }
  }

  private Failure badValue(String name, String expected) {
    return Failure.usage(name + " takes " + expected + ", not '" + value(name) + "'");
  }

  Map<String, Object> parameters() {
    Map<String, Object> parameters = new LinkedHashMap<>();
    for (Flag flag : flags) {
      if (flag.name().equals("--param")) {
        String[] parts = flag.value().split("=", 2);
        if (parts.length < 2 || !parts[0].matches("[\\p{L}_][\\p{L}\\d_]*")) {
          throw Failure.usage("--param takes NAME=VALUE, not '" + flag.value() + "'");
        }
        parameters.put(parts[0].toLowerCase(Locale.ROOT), typed(parts[1]));
      }
    }
    return parameters;
  }

  /** A value is what it looks like, and single quotes make it text. 007 keeps its zeros. */
  private static Object typed(String text) {
    if (text.length() > 1 && text.startsWith("'") && text.endsWith("'")) {
      return text.substring(1, text.length() - 1);
    }
    if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
      return Boolean.valueOf(text);
    }
    if (text.matches("-?(0|[1-9]\\d{0,17})")) {
      return Long.valueOf(text);
    }
    if (text.matches("-?((0|[1-9]\\d*)(\\.\\d+)?|\\.\\d+)")) {
      return new BigDecimal(text);
    }
    try {
      return text.length() <= "yyyy-mm-dd".length()
          ? LocalDate.parse(text)
          : LocalDateTime.parse(text.replace(' ', 'T'));
    } catch (DateTimeParseException notADate) {
      return text;
    }
  }
}
