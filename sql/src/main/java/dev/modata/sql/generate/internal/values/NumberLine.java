package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Places numbers and times on a line: a number at itself, and a time at its seconds. */
public final class NumberLine {
  public static final BigDecimal DAY = BigDecimal.valueOf(86_400);

  private static final int MOST_WHOLE_DIGITS = 18;
  private static final int MOST_DECIMALS = 12;
  private static final String ZONE = " ?(Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)";
  private static final String CLOCK = "(\\d{1,9}):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))?";
  private static final Pattern TIME = Pattern.compile("(-?)" + CLOCK);
  private static final Pattern MOMENT =
      Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)(?:[ T]" + CLOCK + "(?:" + ZONE + ")?)?");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,3})?");

  private NumberLine() {}

  /** Returns how many digits before the point are used of those that a decimal type has. */
  public static int wholeDigits(PgType type) {
    return type.size() == 0 || type.family() == Family.FLOAT
        ? MOST_WHOLE_DIGITS
        : Math.min(type.size() - type.scale(), MOST_WHOLE_DIGITS + 2);
  }

  public static int decimals(PgType type) {
    return Math.min(type.scale(), MOST_DECIMALS);
  }

  /** Returns the distance between neighbouring values. */
  static BigDecimal unit(PgType type) {
    return type.family() == Family.DATE ? DAY : BigDecimal.ONE.scaleByPowerOfTen(-decimals(type));
  }

  static BigDecimal highest(PgType type) {
    return switch (type.family()) {
      case INTEGER -> BigDecimal.valueOf(2).pow(8 * type.size() - 1).subtract(BigDecimal.ONE);
      case DATE, TIMESTAMP -> year(9999);
      case TIME -> DAY.subtract(BigDecimal.ONE);
      case INTERVAL -> BigDecimal.valueOf(Integer.MAX_VALUE);
      default -> BigDecimal.ONE.scaleByPowerOfTen(wholeDigits(type)).subtract(unit(type));
    };
  }

  static BigDecimal lowest(PgType type) {
    return switch (type.family()) {
      case INTEGER -> highest(type).negate().subtract(BigDecimal.ONE);
      case DATE, TIMESTAMP -> year(1000);
      case TIME -> BigDecimal.ZERO;
      default -> highest(type).negate();
    };
  }

  /** Returns where a year starts. */
  public static BigDecimal year(int year) {
    return DAY.multiply(BigDecimal.valueOf(LocalDate.of(year, 1, 1).toEpochDay()));
  }

  public static Optional<BigDecimal> number(String text) {
    return NUMBER.matcher(text).matches() ? Optional.of(new BigDecimal(text)) : Optional.empty();
  }

  public static boolean hasZone(String moment) {
    Matcher parts = MOMENT.matcher(moment);
    return parts.matches() && parts.group(5) != null;
  }

  /** Returns a value's place, if it is written in the usual way. */
  public static Optional<BigDecimal> position(PgType type, String text) {
    if (type.isNumber()) {
      return number(text);
    }
    Matcher parts = (type.isMoment() ? MOMENT : TIME).matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    } else if (!type.isMoment()) {
      return Optional.of(parts.group(1).isEmpty() ? clock(parts) : clock(parts).negate());
    }
    try {
      long seconds = LocalDate.parse(parts.group(1)).toEpochDay() * DAY.longValue();
      if (type.is("timestamptz") && parts.group(5) != null) {
        seconds -= ZoneOffset.of(parts.group(5).replace("UTC", "Z")).getTotalSeconds();
      }
      BigDecimal day = BigDecimal.valueOf(seconds);
      return Optional.of(
          parts.group(2) == null || type.family() == Family.DATE ? day : day.add(clock(parts)));
    } catch (DateTimeException noSuchDay) {
      return Optional.empty();
    }
  }

  private static BigDecimal clock(Matcher parts) {
    long minutes = Long.parseLong(parts.group(2)) * 60 + Long.parseLong(parts.group(3));
    BigDecimal whole = BigDecimal.valueOf(minutes * 60);
    return parts.group(4) == null ? whole : whole.add(new BigDecimal(parts.group(4)));
  }

  /** Returns the value at a place; a time is cut to its second. */
  public static String text(PgType type, BigDecimal position) {
    if (type.isNumber()) {
      return position.stripTrailingZeros().toPlainString();
    }
    long seconds = position.setScale(0, RoundingMode.FLOOR).longValue();
    if (!type.isMoment()) {
      return (seconds < 0 ? "-" : "") + clockText(Math.abs(seconds));
    }
    String day = LocalDate.ofEpochDay(Math.floorDiv(seconds, DAY.longValue())).toString();
    return type.family() == Family.DATE
        ? day
        : day + " " + clockText(Math.floorMod(seconds, DAY.longValue()));
  }

  private static String clockText(long seconds) {
    return twoDigits(seconds / 3600)
        + ":"
        + twoDigits(seconds / 60 % 60)
        + ":"
        + twoDigits(seconds % 60);
  }

  private static String twoDigits(long number) {
    return (number < 10 ? "0" : "") + number;
  }

  /** Returns the one way in which cells write a value. */
  public static String canonical(PgType type, String text) {
    if (type.isLinear()) {
      return position(type, text.strip())
          .map(at -> text(type, at) + (type.isNumber() ? "" : fraction(at)))
          .orElse(text);
    }
    return switch (type.family()) {
      case BOOLEAN -> String.valueOf(text.strip().matches("(?i)t.*|y.*|on|1"));
      case UUID -> text.toLowerCase(Locale.ROOT);
      default -> type.is("bpchar") ? text.replaceFirst(" +$", "") : text;
    };
  }

  private static String fraction(BigDecimal seconds) {
    BigDecimal part = seconds.subtract(seconds.setScale(0, RoundingMode.FLOOR));
    return part.stripTrailingZeros().toPlainString().substring(1);
  }
}
