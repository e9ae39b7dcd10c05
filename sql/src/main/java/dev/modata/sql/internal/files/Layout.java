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
    for (int i = 0; i < width; i++) {
      ColumnProfile profile = profile(i, 0);
      text[i] =
          profile.values() >= (whole ? 1 : ENOUGH_WORDS)
              && profile.fitting().isEmpty()
              && profile.whyText() == null;
      warnOfSerialDates(i);
    }
    for (String name : file.listOption("text")) {
      text[indexOf(name.strip())] = true;
    }
  }

  /** A title is narrower than the table, and a line of words follows it. */
  private void dropTitles() {
    int[] filled = new int[head.size()];
    for (int i = 0; i < filled.length; i++) {
      filled[i] = isComment(head.get(i)) ? 0 : head.get(i).filled();
    }
    int[] sorted = filled.clone();
    Arrays.sort(sorted);
    int usual = sorted[sorted.length * 3 / 4];
    int top = 0;
    while (top + 1 < filled.length
        && (filled[top] < usual - 1 || (filled[top] < filled[top + 1] && headsAHeader(top)))) {
      top++;
    }
    if (top > 0 && isHeading(head.get(top))) {
      file.warn(
          "skipped what is above the header on line %d, from %s; if the header is elsewhere, name its line as in %s"
              .formatted(
                  head.get(top).number(),
                  FileReference.quoted(String.join(" ", head.get(0).cells()).strip()),
                  file.with("header", String.valueOf(head.get(0).number()))));
      head.subList(0, top).clear();
    }
  }

  /** Tells a title or a row of group names from a header that leaves a column unnamed. */
  private boolean headsAHeader(int index) {
    Line line = head.get(index);
    boolean title = line.filled() == 1 && !line.cell(0).isEmpty();
    return isHeading(head.get(index + 1))
        && (title || (index + 2 < head.size() && !isHeading(head.get(index + 2))));
  }

  private static boolean isComment(Line line) {
    return line.filled() == 1 && line.cell(0).startsWith("# ");
  }

  private static boolean isHeading(Line line) {
    for (String cell : line.cells()) {
      if (!cell.isEmpty() && !ColumnProfile.isWord(cell) && !cell.matches("(19|20)\\d\\d")) {
        return false;
      }
    }
    return true;
  }

  /** A header has words alone, or a word above numbers or dates. Years may be either. */
  private boolean startsWithHeader() {
    Line first = head.get(0);
    boolean wordsAlone = true;
    for (int i = 0; i < first.cells().length; i++) {
      String cell = first.cell(i);
      boolean word = ColumnProfile.isWord(cell) && !cell.matches("0\\d+");
      wordsAlone &= word || cell.isEmpty();
      if (word && !ColumnProfile.isMarker(cell) && !profile(i, 1).fitting().isEmpty()) {
        return true;
      }
    }
    if (wordsAlone) {
      return true;
    }
    boolean headed = isHeading(first) && first.filled() > 1 && !first.cell(0).matches("0\\d+");
    file.warn(
        "took line %d for %s; if it is not, write %s"
            .formatted(
                first.number(),
                headed ? "the header" : "data, with no header",
                file.with("header", headed ? "none" : String.valueOf(first.number()))));
    return headed;
  }

  /** A spreadsheet that loses a date's format leaves its number of days, such as 45322. */
  private void warnOfSerialDates(int column) {
    String name = names.get(column).toLowerCase(Locale.ROOT);
    boolean serial = name.contains("dat") && name.matches("(.*[\\W_])?(date|datum)([\\W_].*)?");
    boolean any = false;
    for (int i = 0; serial && i < head.size(); i++) {
      serial = head.get(i).cell(column).matches("([2-5]\\d{4}([.,]\\d+)?)?");
      any |= !head.get(i).cell(column).isEmpty();
    }
    if (serial && any) {
      String quoted = Sql.name(names.get(column));
      file.warn(
          "column %s holds numbers; if they count days as spreadsheets do, use DATE '1899-12-30' + floor(%s)::INT"
              .formatted(quoted, quoted));
    }
  }

  private ColumnProfile profile(int column, int from) {
    ColumnProfile profile = new ColumnProfile(file);
    for (Line line : head.subList(from, head.size())) {
      profile.add(line.number(), line.cell(column));
    }
    return profile;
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

  /** Tells whether the first line is the header and every other line is data. */
  boolean isSimple() {
    return header.number() == 1 && header.cells().length > 0 && skipped.isEmpty();
  }
}
