package dev.modata.cli.internal;

import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Spells the values of a report. */
final class Cells {
  private Cells() {}

  static boolean isNumber(@Nullable Object cell) {
    return cell instanceof Number || cell instanceof Rational;
  }

  /** Numbers are exact and dates ISO. A fraction with no finite decimal is the nearest double. */
  static String text(@Nullable Object cell) {
    if (cell instanceof Rational rational) {
      return rational.toDecimal().map(Cells::text).orElseGet(() -> text(rational.doubleValue()));
    } else if (cell instanceof BigDecimal decimal) {
      return decimal.toPlainString();
    } else if (cell instanceof Double real && Math.abs(real) >= 1e-9 && Math.abs(real) < 1e16) {
      String plain = BigDecimal.valueOf(real).stripTrailingZeros().toPlainString();
      return plain.contains(".") ? plain : plain + ".0";
    } else if (cell instanceof LocalTime time) {
      return DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    } else if (cell instanceof LocalDateTime moment) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment);
    } else if (cell instanceof OffsetDateTime moment) {
      return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(moment);
    } else if (cell instanceof List<?> list) {
      StringJoiner items = new StringJoiner(", ", "[", "]");
      list.forEach(item -> items.add(text(item)));
      return items.toString();
    } else if (cell instanceof Map<?, ?> map) {
      StringJoiner entries = new StringJoiner(", ", "{", "}");
      map.forEach((key, value) -> entries.add(key + ": " + text(value)));
      return entries.toString();
    }
    return cell == null ? "NULL" : cell.toString();
  }
}
