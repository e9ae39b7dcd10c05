package dev.modata.sql.internal.files;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the cells of one column have in common, under each {@link Reading} that options allow. */
final class ColumnProfile {
  private static final Set<String> NO_VALUE =
      Set.of(
          "na", "n/a", "n.a.", "nan", "null", "none", "\\n", "-", "--", "–", "—", "#n/a", "#div/0!",
          "#value!", "#ref!", "#name?", "#num!", "#null!");
  private static final int DOUBLE_DIGITS = 15;

  /** A cell to show in a message. */
  record Example(long line, String cell) {
    @Override
    public String toString() {
      return FileReference.quoted(cell) + " on line " + line;
    }
  }

  /** How the cells fare under one reading. */
  static final class Tally {
    final Reading reading;
    private long fits;
    private @Nullable Example misfit;
    private @Nullable Example disputed;
    private @Nullable Example shortYear;
    private boolean fractional;
    private int longestInteger;
    private char unit;
    private boolean timed;
    private long withOffset;

    private Tally(Reading reading) {
      this.reading = reading;
    }

    private boolean add(long line, String cell, String value) {
      if (reading.isNumber()) {
        char its = cell.equals(value) ? 0 : Numbers.unit(cell);
        if (its != 0 && unit != 0 && its != unit) {
          return false;
        }
        unit = its == 0 ? unit : its;
        if (Numbers.isInteger(value)) {
          longestInteger =
              Math.max(longestInteger, value.length() - (value.startsWith("-") ? 1 : 0));
        } else {
          fractional = true;
        }
      } else if (reading == Reading.DAY_FIRST || reading == Reading.MONTH_FIRST) {
        timed |= value.length() > Dates.DATE_LENGTH;
        withOffset += Dates.hasOffset(value) ? 1 : 0;
        if (shortYear == null && Dates.hasShortYear(cell, value)) {
          shortYear = new Example(line, cell);
        }
      }
      fits++;
      return true;
    }

    /** Returns a cell to which the rival reading gives another value. */
    @Nullable Example disputed() {
      return disputed;
    }

    String type() {
      return switch (reading) {
        case DECIMAL_POINT, DECIMAL_COMMA ->
            fractional ? "DOUBLE" : longestInteger > Numbers.LONG_DIGITS ? "HUGEINT" : "BIGINT";
        case DAY_FIRST, MONTH_FIRST ->
            withOffset > 0 ? "TIMESTAMPTZ" : timed ? "TIMESTAMP" : "DATE";
        case TIME -> "TIME";
        case BOOLEAN -> "BOOLEAN";
      };
    }

    /** Returns what this reading loses or assumes. */
    List<String> caveats() {
      List<String> caveats = new ArrayList<>();
      if (unit != 0) {
        caveats.add("is read as numbers, without the " + unit);
      }
      if (fractional && longestInteger > DOUBLE_DIGITS) {
        caveats.add("mixes fractions with long integers, which may lose digits as DOUBLE");
      }
      if (shortYear != null) {
        caveats.add("has two-digit years, such as " + shortYear + ", taken as 1969 to 2068");
      }
      if (withOffset > 0 && withOffset < fits) {
        caveats.add("has times with and without an offset; those without are taken as local");
      }
      return caveats;
    }
  }

  private final List<Tally> tallies = new ArrayList<>();
  private final List<String> ownMarkers;
  private long values;
  private long markers;
  private @Nullable Example marker;
  private int shortest = Integer.MAX_VALUE;
  private int longest;

  ColumnProfile(FileReference file) {
    ownMarkers = file.listOption("missing");
    for (Reading reading : Reading.values()) {
      if (!file.option(reading.optionKey()).equals(reading.rival().optionValue())) {
        tallies.add(new Tally(reading));
      }
    }
  }

  static ColumnProfile of(FileReference file, List<Lines.Line> lines, int column) {
    ColumnProfile profile = new ColumnProfile(file);
    for (Lines.Line line : lines) {
      profile.add(line.number(), line.cell(column));
    }
    return profile;
  }

  /** Tells whether a cell stands for no value, in a column that is not text. */
  static boolean isMarker(String cell) {
    return !Character.isDigit(cell.charAt(cell.length() - 1))
        && NO_VALUE.contains(cell.toLowerCase(Locale.ROOT));
  }

  /** Tells whether a cell is neither empty nor a number, date or the like. */
  static boolean isWord(String cell) {
    for (Reading reading : Reading.values()) {
      if (reading.read(cell) != null) {
        return false;
      }
    }
    return !cell.isEmpty();
  }

  void add(long line, String cell) {
    if (cell.isEmpty() || ownMarkers.contains(cell)) {
      return;
    }
    if (isMarker(cell)) {
      marker = markers++ == 0 ? new Example(line, cell) : marker;
      return;
    }
    values++;
    shortest = Math.min(shortest, cell.length());
    longest = Math.max(longest, cell.length());
    String previous = null;
    boolean number = false;
    for (int i = 0; i < tallies.size(); i++) {
      Tally tally = tallies.get(i);
      String value = number && !tally.reading.isNumber() ? null : tally.reading.read(cell);
      number |= value != null && tally.reading.isNumber();
      if ((value == null || !tally.add(line, cell, value)) && tally.misfit == null) {
        tally.misfit = new Example(line, cell);
      }
      // Rivals are neighbours, and no other two readings take the same cell.
      if (value != null && previous != null && !value.equals(previous) && tally.disputed == null) {
        tally.disputed = new Example(line, cell);
        tallies.get(i - 1).disputed = tally.disputed;
      }
      previous = value;
    }
  }

  boolean isBlank() {
    return values + markers == 0;
  }

  long values() {
    return values;
  }

  /** Returns the readings that take every value: none, one, or two rivals. */
  List<Tally> fitting() {
    List<Tally> fitting = new ArrayList<>();
    for (Tally tally : tallies) {
      if (values > 0 && tally.fits == values) {
        fitting.add(tally);
      }
    }
    return fitting;
  }

  /** Says why a column of mostly numbers or dates is text; null where that is no surprise. */
  @Nullable String whyText() {
    Tally best = tallies.get(0);
    for (Tally tally : tallies) {
      best = tally.fits > best.fits ? tally : best;
    }
    Example misfit = best.misfit;
    if (misfit == null || 2 * best.fits < values) {
      return null;
    }
    if (misfit.cell().matches("0\\d+")) {
      return shortest == longest ? null : "is read as text, to keep the zeros of " + misfit;
    }
    return "is read as text, because "
        + misfit
        + " is not "
        + best.reading.noun()
        + " like the rest";
  }

  /** Says which cells became NULL in a column that is not text, if any did. */
  @Nullable String whyNulls() {
    return marker == null
        ? null
        : "has NULL for " + marker + (markers > 1 ? " and " + (markers - 1) + " more like it" : "");
  }
}
