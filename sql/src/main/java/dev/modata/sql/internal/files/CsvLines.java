package dev.modata.sql.internal.files;

import java.io.IOException;
import java.io.Reader;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;

/**
 * Splits delimited text into records, with any line ending, and finds its separator.
 *
 * <p>It takes no library, since a stray quote must lose no row. FastCSV 4.1 reads all that follows
 * an open quote as one field, and either refuses {@code "Big" Jim} or drops its quotes.
 */
final class CsvLines implements Lines {
  /** The separator of a file with one column: no character. */
  static final int NO_SEPARATOR = -2;

  private static final int END = -1;
  private static final String SEPARATORS = "\t;,|";
  private static final int SAMPLE = 50;

  /** One column may have a comma here and there, but hardly on one line in so many. */
  private static final int DOUBTFUL_SHARE = 3;

  private final FileReference file;
  private final TextFile text;
  private final int separator;

  private CsvLines(FileReference file, TextFile text, int separator) {
    this.file = file;
    this.text = text;
    this.separator = separator;
  }

  /** Takes the separator that the options or the file name, or else the one that fits best. */
  static CsvLines of(FileReference file, TextFile text) throws IOException {
    char[] buffer = new char[1 << 14];
    String start;
    try (Reader reader = text.open()) {
      start = new String(buffer, 0, Math.max(0, reader.read(buffer)));
    }
    String named = file.option("separator").replace("tab", "\t");
    if (named.isEmpty() && start.startsWith("sep=") && start.length() > "sep=".length()) {
      named = start.substring("sep=".length());
    }
    if (!named.isEmpty()) {
      return new CsvLines(file, text, named.charAt(0));
    }
    CsvLines best = new CsvLines(file, text, NO_SEPARATOR);
    double bestFit = 0;
    String doubt = "";
    for (int i = 0; i < SEPARATORS.length(); i++) {
      CsvLines candidate = new CsvLines(file, text, SEPARATORS.charAt(i));
      List<Line> sample = start.indexOf(SEPARATORS.charAt(i)) < 0 ? List.of() : candidate.sample();
      double fit = candidate.fit(sample);
      if (fit > bestFit) {
        best = candidate;
        bestFit = fit;
      }
      if (sample.stream().filter(line -> line.width() > 1).count() * DOUBTFUL_SHARE
          > sample.size()) {
        doubt = SEPARATORS.substring(i, i + 1).replace("\t", "tab");
      }
    }
    if (bestFit == 0 && !doubt.isEmpty()) {
      file.warn(
          "read as one column, since its lines agree on no number of fields; to split them write "
              + file.with("separator", doubt));
    }
    return best;
  }

  /** Returns the first records. Bad quotes end them, with a record of one field. */
  private List<Line> sample() throws IOException {
    List<Line> sample = new ArrayList<>();
    try {
      read(line -> sample.add(line) && sample.size() < SAMPLE);
    } catch (DataFileException badQuotes) {
      sample.add(new Line(0, new String[] {""}));
    }
    return sample;
  }

  /** Empty fields at the end of a line may be missing values, or stray separators. */
  private double fit(List<Line> sample) {
    double fit =
        Math.max(agreement(sample, line -> line.cells().length), agreement(sample, Line::width));
    for (int i = 1; fit == 0 && i < sample.size(); i++) {
      Line above = sample.get(i - 1);
      if (above.width() > 1
          && above.width() == sample.get(i).width()
          && HeaderSearch.isHeading(above)
          && HeaderSearch.namesValues(file, above, sample.subList(i, i + 1))) {
        // A small table may have more lines of notes than rows.
        fit = Double.MIN_VALUE;
      }
    }
    return fit;
  }

  /** Returns the share of the records that agree on several fields; more break a tie. */
  private static double agreement(List<Line> sample, ToIntFunction<Line> fields) {
    Map<Integer, Integer> counts = new HashMap<>();
    double fit = 0;
    for (Line line : sample) {
      int width = fields.applyAsInt(line);
      double share = (double) counts.merge(width, 1, Integer::sum) / sample.size();
      if (width > 1 && (share > 0.5 || width == fields.applyAsInt(sample.get(0)))) {
        fit = Math.max(fit, share + 1e-9 * width);
      }
    }
    return fit;
  }

  int separator() {
    return separator;
  }

  @Override
  public void read(Predicate<Line> reader) throws IOException {
    try (Reader in = text.open()) {
      Splitter splitter = new Splitter(in);
      while (splitter.next != END) {
        Line line = splitter.record();
        boolean hint = line.number() == 1 && line.cell(0).matches("sep=.?");
        if (!hint && line.filled() > 0 && !reader.test(line)) {
          return;
        }
      }
    }
  }

  /** Drops the spaces around a cell, no-break ones too, and joins accents to their letters. */
  static String tidy(CharSequence cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isPadding(cell.charAt(from))) {
      from++;
    }
    while (from < to && isPadding(cell.charAt(to - 1))) {
      to--;
    }
    return composed(cell.subSequence(from, to).toString());
  }

  private static boolean isPadding(int c) {
    return c == ' ' || c == '\t' || c == 0 || c == '\u00A0' || c == '\uFEFF';
  }

  private static String composed(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (cell.charAt(i) >= '\u0300') {
        return Normalizer.normalize(cell, Normalizer.Form.NFC);
      }
    }
    return cell;
  }

  private final class Splitter {
    private final Reader in;
    private final char[] buffer = new char[1 << 13];
    private final StringBuilder field = new StringBuilder();
    private final List<String> cells = new ArrayList<>();
    private int position;
    private int limit;
    private int next;
    private long line = 1;

    Splitter(Reader in) throws IOException {
      this.in = in;
      advance();
    }

    private int advance() throws IOException {
      int current = next;
      if (position == limit) {
        limit = Math.max(0, in.read(buffer));
        position = 0;
      }
      next = limit == 0 ? END : buffer[position++];
      line += current == '\n' || (current == '\r' && next != '\n') ? 1 : 0;
      return current;
    }

    Line record() throws IOException {
      long number = line;
      cells.clear();
      int ending;
      do {
        cells.add(field());
        ending = advance();
      } while (ending == separator);
      if (ending == '\r' && next == '\n') {
        advance();
      }
      return new Line(number, cells.toArray(new String[0]));
    }

    private String field() throws IOException {
      field.setLength(0);
      while (next == ' ' && next != separator) {
        advance();
      }
      if (next != '"') {
        readToSeparator();
        return tidy(field);
      }
      long opened = line;
      advance();
      for (int c = advance(); c != '"' || next == '"'; c = advance()) {
        if (c == END) {
          throw file.error("the quote that opens on line " + opened + " never closes");
        }
        field.append((char) (c == '"' ? advance() : c));
      }
      int inside = field.length();
      readToSeparator();
      if (inside == field.length() || field.substring(inside).isBlank()) {
        return composed(field.substring(0, inside));
      }
      if (line != opened) {
        throw file.error(
            "the quote that opens on line " + opened + " closes inside a field of line " + line);
      }
      // As in: "Big" Jim. The quotes are part of the text.
      return tidy(field.insert(inside, '"').insert(0, '"'));
    }

    private void readToSeparator() throws IOException {
      while (next != separator && next != '\n' && next != '\r' && next != END) {
        field.append((char) advance());
      }
    }
  }
}
