package dev.modata.sql.internal.files;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.chrono.IsoChronology;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and times as people write them, to ISO text. */
final class Dates {
  static final int DATE_LENGTH = "yyyy-mm-dd".length();
  private static final int SHORTEST = "1/1/24".length();
  private static final int LONGEST = 60;
  private static final int FIRST_SHORT_YEAR = 1969;

  /** Compiled on first use: a file of ISO dates needs none. */
  private static final class Spellings {
    static final String CLOCK =
        "(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
            + "(?:\\h?(?<half>[AP])M)?";
    static final Pattern TIME = Pattern.compile(CLOCK, Pattern.CASE_INSENSITIVE);
    static final Pattern DATE =
        Pattern.compile(
            "(?<a>\\d{1,4}|[a-z]{3,9})(?<mark>[-/. ]|\\. )(?<b>\\d\\d?|[a-z]{3,9})"
                + "(?<secondMark>[-/. ]|[.,] )(?<c>\\d{1,4})"
                + "(?:(?:T|,? )"
                + CLOCK
                + " ?(?<zone>Z|UTC|[-+]\\d\\d(?::?\\d\\d)?)?)?",
            Pattern.CASE_INSENSITIVE);
  }

  private Dates() {}

  /**
   * Returns a date, with its time and offset if it has them, or null. The order matters only where
   * numbers are joined by slashes or hyphens and the year is last: with points the day is first.
   */
  static @Nullable String read(String cell, boolean dayFirst) {
    if (cell.length() < SHORTEST || cell.length() > LONGEST || !Numbers.hasDigit(cell)) {
      return null;
    }
    if (isIso(cell)) {
      return cell;
    }
    Matcher parts = Spellings.DATE.matcher(cell);
    try {
      LocalDate date = parts.matches() ? date(parts, dayFirst) : null;
      if (date == null || parts.start("hour") < 0) {
        return date == null ? null : date.toString();
      }
      String zone = parts.group("zone");
      if (zone == null) {
        return date + " " + time(parts);
      }
      ZoneOffset offset = Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
      return date + " " + time(parts) + offset.getId().replace("Z", "+00:00");
    } catch (DateTimeException notInTheCalendar) {
      return null;
    }
  }

  /** Tells whether the cell is a day of the calendar as yyyy-mm-dd. */
  static boolean isIso(String cell) {
    if (cell.length() != DATE_LENGTH) {
      return false;
    }
    int digits = 0;
    for (int i = 0; i < DATE_LENGTH; i++) {
      char c = cell.charAt(i);
      boolean hyphen = i == 4 || i == 7;
      if (hyphen ? c != '-' : (c < '0' || c > '9')) {
        return false;
      }
      digits = c == '-' ? digits : 10 * digits + c - '0';
    }
    return exists(digits / 10_000, digits / 100 % 100, digits % 100);
  }

  static boolean exists(int year, int month, int day) {
    boolean leap = IsoChronology.INSTANCE.isLeapYear(year);
    return month >= 1 && month <= 12 && day >= 1 && day <= Month.of(month).length(leap);
  }

  private static @Nullable LocalDate date(Matcher parts, boolean dayFirst) {
    String a = parts.group("a");
    String b = parts.group("b");
    String c = parts.group("c");
    String mark = parts.group("mark");
    if (Character.isLetter(a.charAt(0))) {
      return of(c, a, b);
    }
    if (Character.isLetter(b.charAt(0))) {
      return a.length() == 4 ? of(a, b, c) : of(c, b, a);
    }
    if (!mark.equals(parts.group("secondMark")) || mark.equals(" ")) {
      return null;
    }
    if (a.length() == 4) {
      // 2024.1.2 is more often a version.
      return mark.equals(".") && b.length() + c.length() < 4 ? null : of(a, b, c);
    }
    // 1.2.10 is more often a version, and with hyphens a short year may be first.
    boolean padded = mark.startsWith(".") && a.length() == 2 && b.length() == 2;
    if (c.length() != 4 && !mark.equals("/") && !padded) {
      return null;
    }
    return dayFirst || mark.startsWith(".") ? of(c, b, a) : of(c, a, b);
  }

  private static @Nullable LocalDate of(String year, String month, String day) {
    if (year.length() % 2 == 1 || day.length() > 2) {
      return null;
    }
    int number = Integer.parseInt(year);
    return LocalDate.of(
        year.length() == 4
            ? number
            : FIRST_SHORT_YEAR + Math.floorMod(number - FIRST_SHORT_YEAR, 100),
        month(month),
        Integer.parseInt(day));
  }

  private static int month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    for (Month month : Month.values()) {
      if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    return 0;
  }

  static @Nullable String readTime(String cell) {
    if (cell.indexOf(':') < 0) {
      return null;
    }
    Matcher parts = Spellings.TIME.matcher(cell);
    try {
      return parts.matches() ? time(parts) : null;
    } catch (DateTimeException notOnTheClock) {
      return null;
    }
  }

  private static String time(Matcher parts) {
    int hour = Integer.parseInt(parts.group("hour"));
    if (parts.start("half") >= 0 && hour <= 12) {
      hour = hour % 12 + (parts.group("half").equalsIgnoreCase("P") ? 12 : 0);
    }
    String fraction = parts.start("fraction") < 0 ? "" : parts.group("fraction");
    return DateTimeFormatter.ISO_LOCAL_TIME.format(
        LocalTime.of(
            hour,
            Integer.parseInt(parts.group("minute")),
            parts.start("second") < 0 ? 0 : Integer.parseInt(parts.group("second")),
            Integer.parseInt((fraction + "000000000").substring(0, 9))));
  }

  /** Tells whether what {@link #read} returned has an offset. */
  static boolean hasOffset(String iso) {
    return iso.indexOf('+') > 0 || iso.lastIndexOf('-') > DATE_LENGTH;
  }

  /** Tells whether a cell that is a date leaves its century unsaid. */
  static boolean hasShortYear(String cell, String iso) {
    return !cell.contains(iso.substring(0, 4));
  }
}
