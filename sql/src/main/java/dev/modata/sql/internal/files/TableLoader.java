package dev.modata.sql.internal.files;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.files.ColumnProfile.Example;
import dev.modata.sql.internal.files.ColumnProfile.Tally;
import dev.modata.sql.internal.files.Lines.Line;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.duckdb.DuckDBAppender;
import org.jspecify.annotations.Nullable;

/** Reads all records twice: to choose the columns' types, and to copy them to a temporary table. */
final class TableLoader {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)((\\p{L}+ |sub)?totals?|sum|summe|gesamt|totale|totaal|合计|合計):?");

  /** A warning names so many short lines, which is enough to skip a disclaimer in one go. */
  private static final int LONGEST_FOOTER = 10;

  /** A column of the result. Text has no reading. */
  private record Column(int index, String type, @Nullable Reading reading) {}

  private final Database database;
  private final FileReference file;
  private final Lines lines;
  private final Layout layout;
  private final boolean semicolons;
  private final List<String> ownMarkers;
  private final List<ColumnProfile> profiles = new ArrayList<>();
  private final List<FileRows.Ambiguity> ambiguities = new ArrayList<>();
  private @Nullable Line last;
  private long totalLine = -1;
  private long shortLines;
  private final List<String> firstShortLines = new ArrayList<>();

  /** Where fields are split by semicolons, 1.250 may well be 1250. */
  TableLoader(
      Database database, FileReference file, Lines lines, Layout layout, boolean semicolons) {
    this.database = database;
    this.file = file;
    this.lines = lines;
    this.layout = layout;
    this.semicolons = semicolons;
    ownMarkers = file.listOption("missing");
  }

  /** Makes the temporary table and returns its rows. */
  FileRows load(String table) throws IOException {
    profileAll();
    List<Column> columns = chooseColumns();
    StringJoiner stored = new StringJoiner(", ", "CREATE TEMP TABLE " + table + " (", ")");
    StringJoiner shown = new StringJoiner(", ", "(SELECT ", " FROM temp.main." + table + ")");
    for (Column column : columns) {
      String type = column.type();
      String name = Sql.name(layout.names().get(column.index()));
      stored.add(name + " " + (type.equals("BIGINT") || type.equals("DOUBLE") ? type : "VARCHAR"));
      shown.add(name + "::" + type + " AS " + name);
    }
    database.execute(stored.toString());
    database.append(table, appender -> forEachRow(line -> append(appender, columns, line)));
    return new FileRows(shown.toString(), table, ambiguities);
  }

  private void forEachRow(Consumer<Line> action) throws IOException {
    lines.read(
        line -> {
          database.watchdog().check();
          if (layout.isData(line) && line.number() != totalLine) {
            action.accept(line);
          }
          return true;
        });
  }

  private void profileAll() throws IOException {
    layout.names().forEach(name -> profiles.add(new ColumnProfile(file)));
    // Each record waits for the next, since the last may be a total.
    forEachRow(
        line -> {
          if (last != null) {
            profile(last);
          }
          last = line;
        });
    Line closing = last;
    if (closing != null && !dropTotal(closing)) {
      profile(closing);
    }
    if (shortLines > 0) {
      file.warn(
          "line %s%s has fewer than %d fields, so the missing ones are NULL; to leave %s out write %s"
              .formatted(
                  firstShortLines.get(0),
                  shortLines > 1 ? ", like " + (shortLines - 1) + " more," : "",
                  profiles.size(),
                  shortLines == 1 ? "it" : shortLines > LONGEST_FOOTER ? "the first" : "them",
                  file.withAnother("skip", String.join(",", firstShortLines))));
    }
  }

  private void profile(Line line) {
    int length = line.cells().length;
    for (int i = 0; i < Math.max(length, profiles.size()); i++) {
      if (i >= profiles.size() && !line.cell(i).isEmpty() && layout.mayBeHeader(line)) {
        throw file.error(
            "line %d has %d fields, not %d. If it is the header write %s; else quote a field that holds the separator, or leave the line out with %s"
                .formatted(
                    line.number(),
                    length,
                    profiles.size(),
                    file.with("header", String.valueOf(line.number())),
                    skipping(line.number())));
      } else if (i >= profiles.size() && !line.cell(i).isEmpty()) {
        throw file.error(
            "line %d has %d fields, not %d. Quote a field that holds the separator, name another as in %s, or leave the line out with %s"
                .formatted(
                    line.number(),
                    length,
                    profiles.size(),
                    file.with("separator", ";"),
                    skipping(line.number())));
      } else if (i < profiles.size() && !layout.isText(i)) {
        profiles.get(i).add(line.number(), line.cell(i));
      }
    }
    if (length < profiles.size() && layout.isNamed(length) && shortLines++ < LONGEST_FOOTER) {
      firstShortLines.add(String.valueOf(line.number()));
    }
  }

  private String skipping(long line) {
    return file.withAnother("skip", String.valueOf(line));
  }

  static boolean isLabelledTotal(String firstCell) {
    return TOTAL.matcher(firstCell).matches();
  }

  /** Leaves out a last row that is labelled as a total and holds a column's sum. */
  private boolean dropTotal(Line closing) throws IOException {
    String label = "";
    for (int i = 0; label.isEmpty(); i++) {
      label = closing.cell(i);
    }
    if (!isLabelledTotal(label) || !file.option("totals").isEmpty()) {
      return false;
    }
    double[][] excess = new double[profiles.size()][2];
    forEachRow(
        line -> {
          for (int i = 0; i < excess.length; i++) {
            for (int mark = 0; mark < 2; mark++) {
              excess[i][mark] +=
                  (line.number() == closing.number() ? -1 : 1) * number(line, i, mark);
            }
          }
        });
    for (int i = 0; i < excess.length; i++) {
      for (int mark = 0; mark < 2; mark++) {
        if (Math.abs(excess[i][mark]) < 1e-6 * Math.abs(number(closing, i, mark))) {
          totalLine = closing.number();
          file.warn(
              "left out line %d, the total of the rows above; to keep it write %s"
                  .formatted(totalLine, file.with("totals", "keep")));
          return true;
        }
      }
    }
    file.warn(
        "kept line %d, which is labelled %s but holds no column's sum; to leave it out write %s"
            .formatted(closing.number(), FileReference.quoted(label), skipping(closing.number())));
    return false;
  }

  private static double number(Line line, int column, int mark) {
    String number = Numbers.read(line.cell(column), ".,".charAt(mark));
    return number == null ? 0 : Double.parseDouble(number);
  }

  private List<Column> chooseColumns() {
    Set<Reading> proven = EnumSet.noneOf(Reading.class);
    for (ColumnProfile profile : profiles) {
      if (profile.fitting().size() == 1) {
        proven.add(profile.fitting().get(0).reading);
      }
    }
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < profiles.size(); i++) {
      ColumnProfile profile = profiles.get(i);
      String subject = "column " + Sql.name(layout.names().get(i)) + " ";
      if (!profile.fitting().isEmpty()) {
        Tally tally = settle(layout.names().get(i), profile.fitting(), proven);
        if (tally == null) {
          columns.add(new Column(i, "VARCHAR", null));
          continue;
        }
        tally.caveats().forEach(caveat -> file.warn(subject + caveat));
        if (profile.whyNulls() != null) {
          file.warn(subject + profile.whyNulls());
        }
        columns.add(new Column(i, tally.type(), tally.reading));
      } else if (layout.isNamed(i) || layout.isText(i) || !profile.isBlank()) {
        if (profile.whyText() != null) {
          file.warn(
              "%s%s; settle it with the option missing or skip, or write %s"
                  .formatted(
                      subject, profile.whyText(), file.withAnother("text", layout.names().get(i))));
        }
        columns.add(new Column(i, "VARCHAR", null));
      }
    }
    return columns;
  }

  /** Chooses between rival readings by the columns that have only one, or notes the ambiguity. */
  private @Nullable Tally settle(String name, List<Tally> fitting, Set<Reading> proven) {
    Tally first = fitting.get(0);
    Example disputed = first.disputed();
    if (fitting.size() == 1 || disputed == null) {
      return first;
    }
    Tally second = fitting.get(1);
    boolean forFirst = proven.contains(first.reading);
    boolean forSecond = proven.contains(second.reading);
    // Outside a file with semicolons, 1.250 is 1.25 unless another column casts doubt on it.
    boolean pointByDefault =
        first.reading.isNumber() && disputed.cell().contains(".") && !semicolons;
    if ((forFirst || pointByDefault) && !forSecond) {
      return first;
    }
    if (forSecond && !forFirst && !pointByDefault) {
      return second;
    }
    String message =
        "column %s is ambiguous: %s is %s with %s, and %s with %s"
            .formatted(
                Sql.name(name),
                disputed,
                first.reading.read(disputed.cell()),
                file.with(first.reading.optionKey(), first.reading.optionValue()),
                second.reading.read(disputed.cell()),
                file.with(second.reading.optionKey(), second.reading.optionValue()));
    ambiguities.add(new FileRows.Ambiguity(name, first.type(), message));
    return null;
  }

  private void append(DuckDBAppender appender, List<Column> columns, Line line) {
    try {
      appender.beginRow();
      for (Column column : columns) {
        String cell = line.cell(column.index());
        Reading reading = column.reading();
        if (cell.isEmpty()
            || ownMarkers.contains(cell)
            || (reading != null && ColumnProfile.isMarker(cell))) {
          appender.appendNull();
          continue;
        }
        String value = reading == null ? cell : reading.read(cell);
        if (value == null) {
          throw file.error("it changed while it was read");
        }
        switch (column.type()) {
          case "BIGINT" -> appender.append(Long.parseLong(value));
          case "DOUBLE" -> appender.append(Double.parseDouble(value));
          default -> appender.append(value);
        }
      }
      appender.endRow();
    } catch (SQLException failure) {
      throw database.translate(failure);
    }
  }
}
