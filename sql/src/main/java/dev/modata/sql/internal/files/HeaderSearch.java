package dev.modata.sql.internal.files;

import dev.modata.sql.internal.files.Lines.Line;
import java.util.Arrays;
import java.util.List;

/** Finds, among a file's first records, the header that stands below titles and notes. */
final class HeaderSearch {
  private final FileReference file;
  private final List<Line> head;

  private HeaderSearch(FileReference file, List<Line> head) {
    this.file = file;
    this.head = head;
  }

  /** Returns how many records lie above the header; 0 if it is first, or there is none. */
  static int preamble(FileReference file, List<Line> head) {
    HeaderSearch search = new HeaderSearch(file, head);
    return search.belowNotes(search.belowTitles());
  }

  /** A title is narrower than the table, and a line of words follows it. */
  private int belowTitles() {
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
    return isHeading(head.get(top)) ? top : 0;
  }

  /** Tells a title or a row of group names from a header that leaves a column unnamed. */
  private boolean headsAHeader(int index) {
    Line line = head.get(index);
    boolean title = line.filled() == 1 && !line.cell(0).isEmpty();
    return isHeading(head.get(index + 1))
        && (title || (index + 2 < head.size() && !isHeading(head.get(index + 2))));
  }

  /**
   * Notes may be as full as the table. Then the header is the first line that heads numbers or
   * dates, if it is set apart: by an empty line, or by reaching further right than a few notes. A
   * row of units under a header is not set apart.
   */
  private int belowNotes(int top) {
    int widest = head.get(top).width();
    for (int i = top + 1; i + 1 < head.size(); i++) {
      Line line = head.get(i);
      boolean wider = line.width() > widest && head.size() - i > i - top;
      boolean apart = wider || (followsGap(i) && !followsGap(i + 1));
      if (apart && line.filled() > 1 && headsValues(i, head.size())) {
        return headsValues(top, i) ? top : i;
      }
      widest = Math.max(widest, line.width());
    }
    return top;
  }

  private boolean followsGap(int index) {
    Line before = head.get(index - 1);
    long spanned = String.join(",", before.cells()).lines().count();
    return head.get(index).number() > before.number() + spanned;
  }

  /** Tells whether a line is words, one of which has only values below it up to an end. */
  private boolean headsValues(int index, int end) {
    Line line = head.get(index);
    return isHeading(line) && namesValues(file, line, head.subList(index + 1, end));
  }

  /** Tells whether the line has a word above a column of numbers, dates or the like. */
  static boolean namesValues(FileReference file, Line line, List<Line> below) {
    for (int i = 0; i < line.cells().length; i++) {
      if (isName(line.cell(i))
          && !ColumnProfile.isMarker(line.cell(i))
          && !ColumnProfile.of(file, below, i).fitting().isEmpty()) {
        return true;
      }
    }
    return false;
  }

  static boolean isName(String cell) {
    return ColumnProfile.isWord(cell) && !cell.matches("0\\d+");
  }

  private static boolean isComment(Line line) {
    return line.filled() == 1 && line.cell(0).startsWith("# ");
  }

  /** Tells whether a line has only words and years. */
  static boolean isHeading(Line line) {
    for (String cell : line.cells()) {
      if (!cell.isEmpty() && !ColumnProfile.isWord(cell) && !cell.matches("(19|20)\\d\\d")) {
        return false;
      }
    }
    return true;
  }
}
