package dev.modata.cli.internal;

import dev.modata.logic.Rational;
import dev.modata.sql.Report;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Function;

/** Shows objectives and their bounds to people, with a date or time as one. */
final class ObjectiveText {
  private ObjectiveText() {}

  static String of(Report report, List<Rational> values, Function<Rational, String> numbers) {
    StringJoiner joined = new StringJoiner(", ");
    for (int i = 0; i < values.size(); i++) {
      joined.add(of(values.get(i), report.objectiveTypes().get(i), numbers));
    }
    return joined.toString();
  }

  /** A bound that is no value of its type stays a number. */
  private static String of(Rational value, String type, Function<Rational, String> numbers) {
    if (!value.isLong()) {
      return numbers.apply(value);
    }
    long code = value.longValueExact();
    Duration length = Duration.of(code, ChronoUnit.MICROS);
    return switch (type) {
      case "DATE" -> Cells.text(code == (int) code ? LocalDate.ofEpochDay(code) : value);
      case "TIMESTAMP" ->
          Cells.text(LocalDateTime.ofInstant(Instant.EPOCH.plus(length), ZoneOffset.UTC));
      case "TIME", "INTERVAL" -> clock(length);
      default -> numbers.apply(value);
    };
  }

  private static String clock(Duration length) {
    Duration size = length.abs();
    String fraction =
        String.format(Locale.ROOT, ".%09d", size.toNanosPart()).replaceFirst("\\.?0+$", "");
    return String.format(
        Locale.ROOT,
        "%s%02d:%02d:%02d%s",
        length.isNegative() ? "-" : "",
        size.toHours(),
        size.toMinutesPart(),
        size.toSecondsPart(),
        fraction);
  }
}
