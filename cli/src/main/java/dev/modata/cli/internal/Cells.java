package dev.modata.cli.internal;

import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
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
  /** As many digits as a reader takes in at a glance; cents are kept besides. */
  private static final int READABLE_DIGITS = 6;

  private static final int CENTS = 2;

  private Cells() {}

  /**
   * As {@link #text}, but a fraction or double is cut to readable digits. A DECIMAL has its own.
   */
  static String rounded(@Nullable Object cell) {
    BigDecimal number;
    if (cell instanceof Rational rational && !rational.isInteger()) {
      number =
          new BigDecimal(rational.numerator())
              .divide(
                  new BigDecimal(rational.denominator()),
                  new MathContext(
                      rational.numerator().bitLength() + MathContext.DECIMAL64.getPrecision()));
    } else if (cell instanceof Double real && Double.isFinite(real)) {
      number = BigDecimal.valueOf(real);
    } else {
      return text(cell);
    }
    int places = Math.max(CENTS, READABLE_DIGITS - (number.precision() - number.scale()));
    if (number.stripTrailingZeros().scale() <= places) {
      return text(cell);
    }
    // The zeros that end a rounded number show that it is not exact.
    return number.setScale(places, RoundingMode.HALF_EVEN).toString();
  }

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
