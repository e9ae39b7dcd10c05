package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Restates functions of time on unknowns as arithmetic on microseconds, in units of fixed length.
 */
final class TimeFunctions {
  static final Set<String> NAMES =
      Set.of(
          "date_diff",
          "datediff",
          "date_sub",
          "datesub",
          "date_trunc",
          "datetrunc",
          "date_part",
          "datepart",
          "epoch",
          "epoch_us",
          "hour",
          "minute",
          "second",
          "dayofweek",
          "weekday",
          "isodow",
          "to_weeks",
          "to_days",
          "to_hours",
          "to_minutes",
          "to_seconds",
          "to_milliseconds",
          "to_microseconds");

  private static final Set<String> OF_THE_DATE =
      Set.of(
          "day",
          "dayname",
          "dayofmonth",
          "dayofyear",
          "week",
          "weekofyear",
          "month",
          "monthname",
          "quarter",
          "year");

  private static final long SECOND = 1_000_000;
  private static final long MINUTE = 60 * SECOND;
  private static final long HOUR = 60 * MINUTE;
  private static final long DAY = SqlType.MICROS_PER_DAY;
  private static final long WEEK = 7 * DAY;

  /** Weeks begin on Monday, and 1970 began on a Thursday. */
  private static final long SINCE_MONDAY = 3 * DAY;

  private TimeFunctions() {}

  /** Returns the microseconds of a unit's name, or 0 if it has no fixed length. */
  private static long length(@Nullable Object unit) {
    return switch (unit instanceof String name ? Sql.fold(name) : "") {
      case "week", "weeks", "w" -> WEEK;
      case "day", "days", "d" -> DAY;
      case "hour", "hours", "h", "hr", "hrs" -> HOUR;
      case "minute", "minutes", "m", "min", "mins" -> MINUTE;
      case "second", "seconds", "s", "sec", "secs" -> SECOND;
      case "millisecond", "milliseconds", "ms", "msec", "msecs" -> SECOND / 1000;
      case "microsecond", "microseconds", "us", "usec", "usecs" -> 1;
      default -> 0;
    };
  }

  private static boolean isMoment(Scalar value) {
    return value.type().is(Kind.DATE) || value.type().is(Kind.TIMESTAMP);
  }

  private static boolean isTime(Scalar value) {
    return value.type().equals(SqlType.TIME);
  }

  /**
   * Returns the arguments of a function of the calendar with the date for an unknown timestamp,
   * which has far fewer values.
   */
  static List<Scalar> byDates(String name, List<Scalar> args) {
    boolean ofPart =
        name.endsWith("part") && args.size() == 2 && args.get(0).payload() instanceof String;
    return args.stream()
        .map(
            arg ->
                arg.varies()
                        && arg.type().is(Kind.TIMESTAMP)
                        && OF_THE_DATE.contains(
                            ofPart ? Sql.fold(String.valueOf(args.get(0).payload())) : name)
                    ? Scalars.of(Op.CONVERT, SqlType.DATE, arg)
                    : arg)
        .toList();
  }

  /** Returns the call on these arguments, or null if only DuckDB can compute it. */
  static @Nullable Scalar restate(String name, List<Scalar> args, Typing typing, Place place) {
    Scalar last = args.get(args.size() - 1);
    if (args.size() == 1) {
      return name.startsWith("to_")
          ? interval(length(name.substring(3)), last)
          : part(name, last, place);
    }
    long unit = length(args.get(0).payload());
    if (args.size() == 2 && name.endsWith("part") && args.get(0).payload() instanceof String part) {
      return part(Sql.fold(part), last, place);
    }
    if (args.size() == 2 && name.endsWith("trunc") && unit > 0 && isMoment(last)) {
      long shift = unit == WEEK ? SINCE_MONDAY : 0;
      Scalar start = times(floor(Scalars.plus(micros(last), shift), unit), unit);
      return Scalars.of(Op.RECODE, SqlType.TIMESTAMP, Scalars.plus(start, -shift));
    }
    if (args.size() != 3 || unit == 0) {
      return null;
    }
    Scalar from =
        Typing.isStringLiteral(args.get(1))
            ? typing.widen(args.get(1), last.type(), place)
            : args.get(1);
    Scalar to = Typing.isStringLiteral(last) ? typing.widen(last, from.type(), place) : last;
    return (isMoment(from) && isMoment(to)) || (isTime(from) && isTime(to) && unit < DAY)
        ? difference(name, unit, from, to)
        : null;
  }

  private static @Nullable Scalar difference(String name, long unit, Scalar from, Scalar to) {
    if (name.endsWith("sub")) {
      return Scalars.of(
          Op.QUOTIENT, SqlType.BIGINT, minus(micros(to), micros(from)), Scalars.integer(unit));
    }
    Scalar borders = minus(count(to, Math.min(unit, DAY)), count(from, Math.min(unit, DAY)));
    return !name.endsWith("diff")
        ? null
        : unit == WEEK
            ? Scalars.of(Op.QUOTIENT, SqlType.BIGINT, borders, Scalars.integer(WEEK / DAY))
            : borders;
  }

  /** Returns the whole units since the start of 1970, or of the day. */
  private static Scalar count(Scalar value, long unit) {
    return value.type().is(Kind.DATE)
        ? times(Scalars.of(Op.RECODE, SqlType.BIGINT, value), DAY / unit)
        : floor(micros(value), unit);
  }

  private static @Nullable Scalar part(String name, Scalar value, Place place) {
    boolean interval = value.type().is(Kind.INTERVAL);
    if (name.startsWith("epoch") && (isMoment(value) || isTime(value) || interval)) {
      Scalar micros = micros(interval ? Operators.fixed(value, place) : value);
      SqlType seconds = SqlType.decimal(6, true);
      return name.equals("epoch_us")
          ? micros
          : Scalars.of(
              Op.MULTIPLY, seconds, micros, Scalars.constant(Rational.of(1, SECOND), seconds));
    }
    if (isMoment(value) && Set.of("dayofweek", "weekday", "dow", "isodow").contains(name)) {
      boolean iso = name.equals("isodow");
      Scalar days = Scalars.plus(count(value, DAY), SINCE_MONDAY / DAY + (iso ? 0 : 1));
      return Scalars.of(
          Op.ADD,
          SqlType.BIGINT,
          minus(days, times(floor(days, WEEK / DAY), WEEK / DAY)),
          Scalars.integer(iso ? 1 : 0));
    }
    long unit = length(name);
    long whole = unit == HOUR ? DAY : 60 * unit;
    return unit >= SECOND && unit <= HOUR && (isMoment(value) || isTime(value))
        ? minus(count(value, unit), times(count(value, whole), whole / unit))
        : null;
  }

  private static @Nullable Scalar interval(long unit, Scalar count) {
    boolean whole =
        count.type().isExactNumber()
            && !count.type().is(Kind.FRACTION)
            && count.type().scale() == 0;
    return whole
        ? Scalars.of(
            Op.RECODE,
            SqlType.INTERVAL,
            times(Scalars.of(Op.CONVERT, SqlType.HUGEINT, count), unit))
        : null;
  }

  /** Returns a sum or difference with a time of day, which wraps at midnight, or else null. */
  static @Nullable Scalar withTime(Op op, Scalar a, Scalar b, Place place) {
    if (op == Op.ADD && isTime(b) && !isTime(a)) {
      return withTime(op, b, a, place);
    }
    if (isTime(a) && b.type().is(Kind.INTERVAL)) {
      return timeOfDay(
          Scalars.of(op, SqlType.HUGEINT, micros(a), micros(Operators.fixed(b, place))));
    }
    return op == Op.ADD && isTime(a) && b.type().is(Kind.DATE)
        ? Scalars.of(
            Op.RECODE, SqlType.TIMESTAMP, Scalars.of(op, SqlType.HUGEINT, micros(a), micros(b)))
        : null;
  }

  static Scalar timeOfDay(Scalar micros) {
    return Scalars.of(Op.RECODE, SqlType.TIME, minus(micros, times(floor(micros, DAY), DAY)));
  }

  static Scalar micros(Scalar value) {
    return times(
        Scalars.of(Op.RECODE, SqlType.BIGINT, value), value.type().is(Kind.DATE) ? DAY : 1);
  }

  private static Scalar times(Scalar number, long factor) {
    return factor == 1
        ? number
        : Scalars.of(
            Op.MULTIPLY,
            SqlType.BIGINT,
            number,
            Scalars.constant(Rational.of(factor), SqlType.BIGINT));
  }

  private static Scalar minus(Scalar a, Scalar b) {
    return Scalars.of(Op.SUBTRACT, SqlType.BIGINT, a, b);
  }

  private static Scalar floor(Scalar number, long unit) {
    Scalar share = Scalars.constant(Rational.of(1, unit), SqlType.FRACTION);
    return unit == 1
        ? number
        : Scalars.of(
            Op.FLOOR, SqlType.BIGINT, Scalars.of(Op.MULTIPLY, SqlType.FRACTION, number, share));
  }
}
