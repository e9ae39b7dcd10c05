package dev.modata.sql.internal.files;

import dev.modata.sql.internal.files.Lines.Line;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What the first records say: where the data starts, the columns' names, and which hold words. */
final class Layout {
  private static final int HEAD = 100;
  private static final int ENOUGH_WORDS = 20;

  private final FileReference file;
  private final Set<Long> skipped = new HashSet<>();
  private final List<Line> head = new ArrayList<>();
  private final Line header;
  private final List<String> names = new ArrayList<>();
  private final boolean[] text;

  Layout(FileReference file, Lines lines) throws IOException {
    this.file = file;
    for (String number : file.listOption("skip")) {
      skipped.add(Long.valueOf(number));
    }
    String option = file.option("header");
    long first = option.isEmpty() || option.equals("none") ? 1 : Long.parseLong(option);
    lines.read(
        line ->
            line.number() < first
                || skipped.contains(line.number())
                || (head.add(line) && head.size() < HEAD));
    if (head.isEmpty()) {
      throw file.error("there is nothing in it" + (first > 1 ? " from line " + first + " on" : ""));
    }
    boolean whole = head.size() < HEAD;
    if (option.isEmpty()) {
      dropTitles();
    }
    boolean headed = option.isEmpty() ? startsWithHeader() : !option.equals("none");
    int width = head.get(0).cells().length;
    header = headed ? head.remove(0) : new Line(head.get(0).number() - 1, new String[0]);
    nameColumns(width);
    text = new boolean[width];
    for (String name : file.listOption("text")) {
      text[indexOf(name.strip())] = true;
    }
    for (int i = 0; i < width; i++) {
      if (!text[i]) {
        ColumnProfile profile = ColumnProfile.of(file, head, i);
        text[i] =
            profile.values() >= (whole ? 1 : ENOUGH_WORDS)
                && profile.fitting().isEmpty()
                && profile.whyText() == null;
        warnOfLookalikes(i);
      }
    }
  }

  private void dropTitles() {
    int top = HeaderSearch.preamble(file, head);
    if (top > 0) {
      file.warn(
          "skipped what is above the header on line %d, from %s; if the header is elsewhere, name its line as in %s"
              .formatted(
                  head.get(top).number(),
                  FileReference.quoted(String.join(" ", head.get(0).cells()).strip()),
                  file.with("header", String.valueOf(head.get(0).number()))));
      head.subList(0, top).clear();
    }
  }

  /** A header has words alone, or a word above numbers or dates. Years may be either. */
  private boolean startsWithHeader() {
    Line first = head.get(0);
    if (Arrays.stream(first.cells()).allMatch(cell -> cell.isEmpty() || HeaderSearch.isName(cell))
        || HeaderSearch.namesValues(file, first, head.subList(1, head.size()))) {
      return true;
    }
    boolean headed =
        HeaderSearch.isHeading(first) && first.filled() > 1 && !first.cell(0).matches("0\\d+");
    file.warn(
        "took line %d for %s; if it is not, write %s"
            .formatted(
                first.number(),
                headed ? "the header" : "data, with no header",
                file.with("header", headed ? "none" : String.valueOf(first.number()))));
    return headed;
  }

  private void warnOfLookalikes(int column) {
    List<String> cells = new ArrayList<>();
    for (Line line : head) {
      if (!line.cell(column).isEmpty()) {
        cells.add(line.cell(column));
      }
    }
    String warning =
        text[column]
            ? Lookalikes.ofText(file, names.get(column), cells)
            : Lookalikes.ofSerialDates(names.get(column), cells);
    if (warning != null) {
      file.warn(warning);
    }
  }

  private void nameColumns(int width) {
    Set<String> taken = new HashSet<>();
    for (int i = 0; i < width; i++) {
      String given = CsvLines.tidy(header.cell(i).replace("\r", "").replace('\n', ' '));
      String base =
          given.isEmpty() ? "column" + i : given.replace('\0', ' ').replace('\u00A0', ' ');
      String name = base;
      for (int copy = 1; !taken.add(name.toLowerCase(Locale.ROOT)); copy++) {
        name = base + "_" + copy;
      }
      if (!name.equals(base)) {
        file.warn("the header repeats " + Sql.name(base) + ", so one is " + Sql.name(name));
      }
      names.add(name);
    }
  }

  private int indexOf(String name) {
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equalsIgnoreCase(name)) {
        return i;
      }
    }
    throw file.error("there is no column " + FileReference.quoted(name) + " among " + names);
  }

  List<String> names() {
    return names;
  }

  boolean isNamed(int column) {
    return !header.cell(column).isEmpty();
  }

  /** Tells whether the column is text whatever the later rows hold. */
  boolean isText(int column) {
    return text[column];
  }

  boolean isData(Line line) {
    return line.number() > header.number()
        && (skipped.isEmpty() || !skipped.contains(line.number()));
  }

  /** Tells whether a line of the data might be the true header, below notes. */
  boolean mayBeHeader(Line line) {
    return line.number() < header.number() + HEAD && HeaderSearch.isHeading(line);
  }

  /** Tells whether the first line is the header and every other line is data. */
  boolean isSimple() {
    return header.number() == 1 && header.cells().length > 0 && skipped.isEmpty();
  }
}
