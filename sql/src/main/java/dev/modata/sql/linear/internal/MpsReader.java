package dev.modata.sql.linear.internal;

import dev.modata.logic.Rational;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.linear.internal.LinearProgram.Activity;
import dev.modata.sql.linear.internal.LinearProgram.Restriction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads MPS. A line is cut at its blanks, which serves the free format and nearly all fixed files.
 * Only if that fails is it cut by position, where names may hold spaces.
 */
final class MpsReader {
  /** Where the six fields of the fixed format start and end. */
  private static final int[] FIELDS = {1, 3, 4, 12, 14, 22, 24, 36, 39, 47, 49, 61};

  private static final Pattern LINE = Pattern.compile("[^\\r\\n]+");
  private static final Pattern WORD = Pattern.compile("[^\\s\\u00A0\\u001A]+");
  private static final Set<String> SECTIONS =
      Set.of(
          "NAME OBJSENSE OBJSENS OBJNAME ROWS LAZYCONS COLUMNS RHS RANGES BOUNDS INDICATORS ENDATA"
              .split(" "));
  private static final Pattern UNSUPPORTED =
      Pattern.compile(
          "SOS|SETS|QUADOBJ|QC?MATRIX|[QC]SECTION|GENCONS|PWL[A-Z]+|(USER|MODEL)CUTS|SCENARIOS");
  private static final Set<String> BOUNDS_WITHOUT_VALUE = Set.of("FR", "MI", "PL", "BV");
  private static final Set<String> BOUNDS_WITH_VALUE =
      Set.of("LO", "UP", "FX", "LI", "UI", "SC", "SI");

  /** A row, whose sides are known only at the end of the file. */
  private static final class Declared {
    final Restriction row;
    final char sense;
    @Nullable Span side;
    @Nullable Span range;

    Declared(Restriction row, char sense) {
      this.row = row;
      this.sense = sense;
    }
  }

  private final Script script;
  private final boolean fixed;
  private final LinearProgram program = new LinearProgram();
  private final Map<String, Declared> rows = new LinkedHashMap<>();

  /** By section, the names of its sets in order. Only the first counts. */
  private final Map<String, List<String>> sets = new HashMap<>();

  /** The columns between markers that no bound has named. */
  private final Set<Activity> unbounded = new HashSet<>();

  private final Set<Activity> givenLow = new HashSet<>();
  private String section = "";
  private @Nullable Span objectiveName;
  private @Nullable Span senseComment;
  private boolean inMarkers;

  private MpsReader(Script script, boolean fixed) {
    this.script = script;
    this.fixed = fixed;
  }

  static LinearProgram read(Script script) {
    try {
      return new MpsReader(script, false).read();
    } catch (ScriptException asFree) {
      try {
        return new MpsReader(script, true).read();
      } catch (ScriptException asFixed) {
        throw asFixed.line() > asFree.line() ? asFixed : asFree;
      }
    }
  }

  private LinearProgram read() {
    Matcher lines = LINE.matcher(script.text());
    while (!section.equals("ENDATA") && lines.find()) {
      Span line = Span.of(script, lines.start(), lines.end());
      if (line.text().startsWith("*SENSE:Max")) {
        senseComment = line;
      } else if (!line.text().stripLeading().startsWith("*")) {
        read(line);
      }
    }
    if (!section.equals("ENDATA")) {
      int end = script.text().stripTrailing().length();
      throw Span.of(script, end, end)
          .error("the file ends before ENDATA", "It may have been cut short.");
    }
    rows.values().forEach(this::finish);
    unbounded.forEach(column -> column.high = Rational.ONE);
    if (objectiveName != null && program.objective == null) {
      throw objectiveName.error("there is no row " + objectiveName.quote() + " of type N");
    }
    if (senseComment != null && !program.maximize) {
      program.warn(
          senseComment, "a comment does not set the sense, so this is minimised; add OBJSENSE MAX");
    }
    return program;
  }

  private void read(Span line) {
    List<Span> words = new ArrayList<>();
    for (Matcher word = WORD.matcher(line.text()); word.find(); ) {
      words.add(Span.of(script, line.start() + word.start(), line.start() + word.end()));
    }
    if (words.isEmpty() || startsSection(line, words)) {
      return;
    }
    words = withoutComment(fixed && !section.startsWith("OBJ") ? fields(line) : words);
    switch (section) {
      case "OBJSENSE", "OBJSENS", "OBJNAME" -> objective(line, words);
      case "ROWS", "LAZYCONS" -> row(line, words);
      case "COLUMNS" -> entries(line, words);
      case "RHS", "RANGES" -> sides(line, words);
      case "BOUNDS" -> bound(line, words);
      case "INDICATORS" -> {
        require(
            words.size() == 4 && upper(words.get(0)).equals("IF"),
            line,
            "IF, a row, a column and 0 or 1");
        row(words.get(1)).row.switchOn(column(words.get(2)), words.get(3));
      }
      default ->
          throw words
              .get(0)
              .error("expected NAME or ROWS, not " + words.get(0).quote(), "Is this an MPS file?");
    }
  }

  private boolean startsSection(Span line, List<Span> words) {
    Span first = words.get(0);
    String word = upper(first);
    boolean atMargin = first.start() == line.start();
    // Some writers do not indent data, so a heading with more words must come before any data.
    boolean isHeading =
        words.size() == 1
            || (atMargin && (rows.isEmpty() || (words.size() == 2 && !section.equals("RHS"))));
    if (isHeading && UNSUPPORTED.matcher(word).matches()) {
      throw first.error(
          "the section " + word + " is not supported",
          "modata reads linear rows over real and integer columns.");
    } else if (isHeading && SECTIONS.contains(word)) {
      section = word;
      if (word.startsWith("OBJ") && words.size() > 1) {
        objective(line, words.subList(1, words.size()));
      }
      return true;
    } else if (atMargin && words.size() == 1 && !section.startsWith("OBJ") && !section.isEmpty()) {
      throw first.error("there is no section " + first.quote(), Sql.suggest(word, SECTIONS));
    }
    return false;
  }

  private List<Span> fields(Span line) {
    List<Span> fields = new ArrayList<>();
    String text = line.text().stripTrailing();
    for (int i = 0; i < FIELDS.length && FIELDS[i] <= text.length(); i += 2) {
      require(
          text.substring(i == 0 ? 0 : FIELDS[i - 1], FIELDS[i]).isBlank(),
          line,
          "fields at their fixed positions");
      String field =
          text.substring(
              FIELDS[i],
              i + 2 == FIELDS.length ? text.length() : Math.min(text.length(), FIELDS[i + 1]));
      int start = line.start() + FIELDS[i] + field.length() - field.stripLeading().length();
      if (!field.isBlank()) {
        fields.add(Span.of(script, start, start + field.strip().length()));
      }
    }
    int kept = fields.isEmpty() ? 0 : fields.get(fields.size() - 1).end() - line.start();
    require(kept == text.length(), line, "fields at their fixed positions");
    return fields;
  }

  /** A dollar sign where a further name could stand starts a comment. */
  private List<Span> withoutComment(List<Span> words) {
    for (int i = 2; i < words.size(); i++) {
      String word = words.get(i).text();
      if (word.startsWith("$") && !rows.containsKey(word) && !program.columns.containsKey(word)) {
        return words.subList(0, i);
      }
    }
    return words;
  }

  private void objective(Span line, List<Span> words) {
    require(words.size() == 1, line, "one word");
    if (section.equals("OBJNAME")) {
      objectiveName = words.get(0);
    } else {
      require(upper(words.get(0)).matches("(MAX|MIN)(IMI[SZ]E)?"), line, "MAX or MIN");
      program.maximize = upper(words.get(0)).startsWith("MAX");
    }
  }

  private void row(Span line, List<Span> words) {
    require(
        words.size() == 2 && upper(words.get(0)).matches("[NELG]"),
        line,
        "N, E, L or G, and the row's name");
    Span name = words.get(1);
    Declared declared =
        new Declared(new Restriction(name.text(), line), upper(words.get(0)).charAt(0));
    if (rows.putIfAbsent(name.text(), declared) != null) {
      throw name.error("there is a row " + name.quote() + " already");
    } else if (declared.sense != 'N') {
      program.rows.add(declared.row);
    } else if (objectiveName == null
        ? program.objective == null
        : objectiveName.text().equals(name.text())) {
      program.objective = declared.row;
    }
  }

  private void entries(Span line, List<Span> words) {
    int size = words.size();
    if (size >= 2
        && upper(words.get(size - 2)).matches("'MARKER'|MARKER")
        && !rows.containsKey(words.get(size - 2).text())) {
      String mark = upper(words.get(size - 1)).replace("'", "");
      require(
          mark.equals("INTORG") || mark.equals("INTEND"),
          line,
          "'INTORG' or 'INTEND' after 'MARKER'");
      inMarkers = mark.equals("INTORG");
      return;
    }
    require(size == 3 || size == 5, line, "a column, and one or two pairs of a row and a number");
    Activity column = program.column(words.get(0));
    if (inMarkers) {
      column.integer = true;
      unbounded.add(column);
    }
    for (int i = 1; i < size; i += 2) {
      if (row(words.get(i)).row.terms.put(column, LinearProgram.number(words.get(i + 1))) != null) {
        throw words.get(i).error(column.name + " has an entry in this row already");
      }
    }
  }

  private void sides(Span line, List<Span> words) {
    require(words.size() >= 2 && words.size() <= 5, line, "one or two pairs of a row and a number");
    int first = words.size() % 2;
    boolean counts = isInFirstSet(first == 0 ? null : words.get(0), line);
    for (int i = first; i < words.size(); i += 2) {
      Declared declared = row(words.get(i));
      LinearProgram.extended(words.get(i + 1));
      if (counts && (section.equals("RHS") ? declared.side : declared.range) != null) {
        throw words.get(i).error("this row is in " + section + " already");
      } else if (counts && section.equals("RHS")) {
        declared.side = words.get(i + 1);
      } else if (counts) {
        declared.range = words.get(i + 1);
      }
    }
  }

  private boolean isInFirstSet(@Nullable Span name, Span line) {
    List<String> names = sets.computeIfAbsent(section, unused -> new ArrayList<>());
    if (name != null && !names.contains(name.text())) {
      names.add(name.text());
      if (names.size() > 1) {
        program.warn(
            line,
            "the set "
                + name.quote()
                + " is ignored, since only the first of "
                + section
                + " counts");
      }
    }
    return name == null || names.get(0).equals(name.text());
  }

  /** The set's name may be left out, and a kind that takes no value may be given one. */
  private void bound(Span line, List<Span> words) {
    String kind = upper(words.get(0));
    int size = words.size();
    boolean bare = BOUNDS_WITHOUT_VALUE.contains(kind);
    require(
        bare || BOUNDS_WITH_VALUE.contains(kind),
        line,
        "LO, UP, FX, FR, MI, PL, BV, LI, UI, SC or SI");
    require(
        size >= (bare ? 2 : 3) && size <= 4,
        line,
        "a kind of bound, its set, a column" + (bare ? "" : " and a number"));
    boolean named =
        size == 4
            || (size == 3
                && program.columns.containsKey(words.get(2).text())
                && (bare || !program.columns.containsKey(words.get(1).text())));
    require(bare || size == (named ? 4 : 3), line, "a number after the column");
    Activity column =
        column(
            words.get(
                named || (bare && size == 3 && !program.columns.containsKey(words.get(1).text()))
                    ? 2
                    : 1));
    if (!isInFirstSet(named ? words.get(1) : null, line)) {
      return;
    }
    Span word = words.get(size - 1);
    Rational value = bare ? Rational.ZERO : LinearProgram.extended(word);
    unbounded.remove(column);
    column.place = line;
    column.integer |= kind.matches("BV|[LUS]I");
    column.optional |= kind.startsWith("S");
    if (kind.matches("LO|LI|FX|BV|FR|MI")) {
      column.low = kind.matches("FR|MI") ? null : LinearProgram.bound(value, -1, word);
      givenLow.add(column);
    }
    if (kind.matches("UP|UI|FX|SC|SI|BV|FR|PL")) {
      column.high =
          kind.equals("BV") ? Rational.ONE : bare ? null : LinearProgram.bound(value, 1, word);
    }
    if (kind.startsWith("U") && value.signum() < 0 && givenLow.add(column)) {
      column.low = null;
      program.warn(
          line,
          column.name
              + " has a negative upper bound and no lower one, so that is taken for minus infinity");
    }
  }

  /** A range stretches a row away from its side; for an equation, in the direction of its sign. */
  private void finish(Declared declared) {
    Restriction row = declared.row;
    Span place = declared.side == null ? row.place : declared.side;
    if (declared.sense == 'N') {
      row.constant = declared.side == null ? Rational.ZERO : LinearProgram.number(place).negate();
      return;
    }
    Rational side = declared.side == null ? Rational.ZERO : LinearProgram.extended(place);
    row.low = declared.sense == 'L' ? null : LinearProgram.bound(side, -1, place);
    row.high = declared.sense == 'G' ? null : LinearProgram.bound(side, 1, place);
    if (declared.range != null) {
      Rational range = LinearProgram.extended(declared.range);
      Rational width = LinearProgram.bound(range.abs(), 1, declared.range);
      if (declared.sense == 'G' || (declared.sense == 'E' && range.signum() > 0)) {
        row.high = width == null ? null : side.add(width);
      } else {
        row.low = width == null ? null : side.subtract(width);
      }
    }
  }

  private Declared row(Span name) {
    Declared row = rows.get(name.text());
    if (row == null) {
      throw name.error("there is no row " + name.quote(), Sql.suggest(name.text(), rows.keySet()));
    }
    return row;
  }

  private Activity column(Span name) {
    if (!program.columns.containsKey(name.text())) {
      throw name.error(
          "there is no column " + name.quote(), Sql.suggest(name.text(), program.columns.keySet()));
    }
    return program.column(name);
  }

  private void require(boolean holds, Span line, String what) {
    if (!holds) {
      throw line.error("expected " + what + " in " + section);
    }
  }

  private static String upper(Span word) {
    return word.text().toUpperCase(Locale.ROOT);
  }
}
