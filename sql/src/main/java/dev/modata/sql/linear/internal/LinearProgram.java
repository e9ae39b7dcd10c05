package dev.modata.sql.linear.internal;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A mixed-integer linear program as a file states it. Its reader fills it in place. */
final class LinearProgram {
  /** Writers spell infinity as 1e20 or 1e30, and solvers read any bound from here on as none. */
  private static final Rational INFINITY = Rational.parse("1e20");

  /** Beyond the exponent of any double, and small enough to write out exactly. */
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eEdD][+-]?0*[0-3]?\\d{1,2})?");

  private static final Pattern INFINITE = Pattern.compile("(?i)[+-]?inf(inity)?");

  /** A column. A null bound is open. */
  static final class Activity {
    final String name;

    /** Where it was last bounded, or else first named. */
    Span place;

    boolean integer;

    /** Whether it may also be 0, outside its bounds. */
    boolean optional;

    @Nullable Rational low = Rational.ZERO;
    @Nullable Rational high;

    private Activity(String name, Span place) {
      this.name = name;
      this.place = place;
    }

    boolean admits(Rational value) {
      return (optional && value.signum() == 0)
          || (isWithin(value, low, high) && (!integer || value.isInteger()));
    }
  }

  /** A sum between two sides, of which a null one is open. */
  static final class Restriction {
    final String name;
    final Span place;
    final Map<Activity, Rational> terms = new LinkedHashMap<>();
    Rational constant = Rational.ZERO;
    @Nullable Rational low;
    @Nullable Rational high;

    /**
     * If there is one, the row holds only where this column has the value {@link #switchedOnAt}.
     */
    @Nullable Activity indicator;

    Rational switchedOnAt = Rational.ONE;

    Restriction(String name, Span place) {
      this.name = name;
      this.place = place;
    }

    Rational valueAt(Function<Activity, Rational> values) {
      Rational sum = constant;
      for (Map.Entry<Activity, Rational> term : terms.entrySet()) {
        sum = sum.add(term.getValue().multiply(values.apply(term.getKey())));
      }
      return sum;
    }

    boolean holdsAt(Function<Activity, Rational> values) {
      return (indicator != null && !values.apply(indicator).equals(switchedOnAt))
          || isWithin(valueAt(values), low, high);
    }

    void switchOn(Activity column, Span value) {
      switchedOnAt = number(value);
      if (switchedOnAt.signum() != 0 && !switchedOnAt.equals(Rational.ONE)) {
        throw value.error("an indicator's value must be 0 or 1");
      }
      indicator = column;
    }
  }

  final Map<String, Activity> columns = new LinkedHashMap<>();
  final List<Restriction> rows = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();
  @Nullable Restriction objective;
  boolean maximize;

  /** Returns the column of a name, which is new if the name is. */
  Activity column(Span name) {
    return columns.computeIfAbsent(name.text(), text -> new Activity(text, name));
  }

  void warn(Span place, String warning) {
    warnings.add(place.error(warning).getMessage());
  }

  static boolean isInfinite(String text) {
    return INFINITE.matcher(text).matches();
  }

  /** Returns the fraction that decimal text means. Fortran's D may stand for the exponent's E. */
  static Rational number(Span word) {
    if (!NUMBER.matcher(word.text()).matches()) {
      boolean comma = word.text().matches("[+-]?[\\d.]*,[\\d.,]*\\d");
      throw word.error(
          "expected a number within the range of a double, not " + word.quote(),
          comma ? "Write decimals with a point, and no separator of thousands." : "");
    }
    return Rational.parse(word.text().replace('d', 'e').replace('D', 'e'));
  }

  /** Returns a number that may be written as infinite, for {@link #bound}. */
  static Rational extended(Span word) {
    return !isInfinite(word.text())
        ? number(word)
        : word.text().startsWith("-") ? INFINITY.negate() : INFINITY;
  }

  /** Returns a lower (-1) or an upper (1) bound, which is null if it is infinite. */
  static @Nullable Rational bound(Rational value, int side, Span place) {
    if (value.abs().compareTo(INFINITY) < 0) {
      return value;
    } else if (value.signum() != side) {
      throw place.error(
          side < 0 ? "a lower bound cannot be infinity" : "an upper bound cannot be minus infinity",
          "In a bound or a right-hand side, 1e20 and more mean infinity.");
    }
    return null;
  }

  private static boolean isWithin(Rational value, @Nullable Rational low, @Nullable Rational high) {
    return (low == null || low.compareTo(value) <= 0)
        && (high == null || value.compareTo(high) <= 0);
  }
}
