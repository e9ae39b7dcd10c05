package dev.modata.sql.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/**
 * Checks a stretch of a CSV file byte by byte, and collects the kinds of cell in each column. It
 * may call a plain file odd, which costs only time, but never an odd one plain.
 */
final class PlainScan {
  private static final int BUFFER = 1 << 18;
  private static final int ODD = -1;
  private static final int INCOMPLETE = -2;

  private static final int INTEGER = 1;
  private static final int LONG_INTEGER = 2;
  private static final int FRACTION = 4;
  private static final int DATE = 8;
  private static final int TIMESTAMP = 16;
  private static final int BOOLEAN = 32;
  private static final int WORD = 64;
  private static final int OTHER = 128;
  private static final int DOUBLE_DIGITS = 15;
  private static final int LONGEST_NUMBER = 60;
  private static final String MOMENT = "0000-00-00 00:00:00.000000";

  private final byte separator;
  private final boolean[] text;
  private final int[] kinds;
  private final long[] leadOfWords;
  // One byte more for a line feed, which ends every loop over a field.
  private final byte[] bytes = new byte[BUFFER + 1];
  private int limit;
  private boolean odd;
  private boolean cutInsideQuotes;
  private boolean bareFeeds;
  private boolean carriageReturns;
  private boolean inHeader;
  private int lastRecord = -1;

  PlainScan(Layout layout, byte separator) {
    this.separator = separator;
    kinds = new int[layout.names().size()];
    leadOfWords = new long[kinds.length];
    text = new boolean[kinds.length];
    for (int i = 0; i < text.length; i++) {
      text[i] = layout.isText(i);
    }
  }

  /** Scans the lines that start in the range. The first range starts with the header. */
  void read(Path path, long from, long to, boolean first) throws IOException {
    try (RandomAccessFile in = new RandomAccessFile(path.toFile(), "r")) {
      long position = first ? from : lineStart(in, from);
      long end = lineStart(in, to);
      inHeader = first;
      while (position < end && !odd) {
        limit = (int) Math.min(BUFFER, end - position);
        in.seek(position);
        in.readFully(bytes, 0, limit);
        bytes[limit] = '\n';
        boolean ends = position + limit == end;
        int done = records(ends && end == in.length());
        cutInsideQuotes = ends && !odd && done < limit;
        odd |= done == 0 || cutInsideQuotes || (ends && endsInTotal());
        position += done;
      }
    }
  }

  private long lineStart(RandomAccessFile in, long from) throws IOException {
    long position = Math.max(0, from - 1);
    in.seek(position);
    for (int count = in.read(bytes); count > 0; count = in.read(bytes)) {
      for (int i = 0; i < count; i++) {
        if (bytes[i] == '\n') {
          return position + i + 1;
        }
      }
      position += count;
    }
    return position;
  }

  private boolean endsInTotal() {
    if (lastRecord < 0) {
      return true;
    }
    String line = new String(bytes, lastRecord, limit - lastRecord, UTF_8);
    String cells = line.replace("\"", "").replace((char) separator, '\n').strip();
    return TableLoader.isLabelledTotal(cells.lines().findFirst().orElse(""));
  }

  /** Returns where the first record that the buffer does not hold in full begins. */
  private int records(boolean lastOfFile) {
    int end = limit;
    while (!lastOfFile && end > 0 && bytes[end - 1] != '\n') {
      end--;
    }
    lastRecord = -1;
    int at = 0;
    while (at < end) {
      int next = record(at, end);
      if (next < 0) {
        odd |= next == ODD;
        return at;
      }
      inHeader = false;
      at = next;
    }
    return end;
  }

  /** Returns where the next record begins, or {@link #ODD} or {@link #INCOMPLETE}. */
  private int record(int start, int end) {
    byte[] bytes = this.bytes;
    int at = start;
    if (kinds.length > 1 && (bytes[at] == '\n' || bytes[at] == '\r')) {
      return lineEnd(at);
    }
    int content = 0;
    for (int column = 0; ; column++) {
      int from = at;
      int to;
      if (bytes[at] == '"') {
        at = closingQuote(++from, end);
        if (at < 0) {
          return at;
        }
        to = at++;
        note(column, from, to);
      } else {
        at = digits(bytes[at] == '-' ? at + 1 : at);
        boolean digitsAlone = bytes[at] == separator || bytes[at] == '\n' || bytes[at] == '\r';
        while (bytes[at] != separator && bytes[at] != '\n' && bytes[at] != '\r') {
          if (bytes[at++] == '"') {
            return ODD;
          }
        }
        to = at;
        if (digitsAlone && bytes[from] > '0' && to - from <= DOUBLE_DIGITS && !inHeader) {
          kinds[column] |= to > from ? INTEGER : 0;
          leadOfWords[column]--;
        } else {
          note(column, from, to);
        }
      }
      content |= to - from;
      if (column == kinds.length - 1) {
        lastRecord = start;
        return content == 0 ? ODD : lineEnd(at);
      }
      if (bytes[at++] != separator) {
        return ODD;
      }
    }
  }

  private int closingQuote(int from, int end) {
    for (int at = from; at < end; at++) {
      if (bytes[at] == '"' && bytes[++at] != '"') {
        return at - 1;
      }
    }
    return INCOMPLETE;
  }

  private int lineEnd(int at) {
    if (bytes[at] == '\r' && bytes[at + 1] == '\n' && at + 1 < limit) {
      carriageReturns = true;
      return at + 2;
    }
    bareFeeds |= at < limit;
    return bytes[at] == '\n' ? at + 1 : ODD;
  }

  private void note(int column, int from, int to) {
    if (from == to) {
      return;
    }
    if (text[column] || inHeader) {
      odd |= !isTidy(from, to);
    } else {
      int kind = kind(from, to);
      if (kind == OTHER) {
        String cell = new String(bytes, from, to - from, UTF_8).replace("\"\"", "\"");
        kind = ColumnProfile.isWord(cell) && !ColumnProfile.isMarker(cell) ? WORD : OTHER;
        odd |= !isTidy(from, to) || (kind == OTHER && (kinds[column] & WORD) == 0);
      }
      kinds[column] |= kind;
      leadOfWords[column] += kind == WORD ? 1 : -1;
    }
  }

  /** Tells whether the text is valid UTF-8 that tidying would leave as it is. */
  private boolean isTidy(int from, int to) {
    int high = 0;
    for (int at = from; at < to; at++) {
      high |= bytes[at];
    }
    if (high >= 0) {
      return bytes[from] > ' ' && bytes[to - 1] > ' ';
    }
    String cell = new String(bytes, from, to - from, UTF_8);
    return cell.indexOf('\uFFFD') < 0 && CsvLines.tidy(cell).equals(cell);
  }

  private int digits(int from) {
    int at = from;
    while (bytes[at] >= '0' && bytes[at] <= '9') {
      at++;
    }
    return at;
  }

  private int kind(int from, int to) {
    int first = bytes[from] == '-' ? from + 1 : from;
    int at = digits(first);
    int whole = at - first;
    if (whole == 0) {
      String word = new String(bytes, from, to - from, ISO_8859_1);
      return Reading.BOOLEAN.read(word) == null ? OTHER : BOOLEAN;
    }
    if (at < to && bytes[at] == '-') {
      return moment(from, to);
    }
    if ((whole > 1 && bytes[first] == '0') || whole > Numbers.LONG_DIGITS) {
      return OTHER;
    }
    if (at == to) {
      return whole > DOUBLE_DIGITS ? LONG_INTEGER : INTEGER;
    }
    if (bytes[at] == '.' && digits(at + 1) > at + 1) {
      at = digits(at + 1);
    }
    if (at < to && (bytes[at] == 'e' || bytes[at] == 'E')) {
      int exponent = bytes[at + 1] == '-' || bytes[at + 1] == '+' ? at + 2 : at + 1;
      at = digits(exponent);
      if (at == exponent || at > exponent + 2) {
        return OTHER;
      }
    }
    return at == to && to - from <= LONGEST_NUMBER ? FRACTION : OTHER;
  }

  private int moment(int from, int to) {
    int length = to - from;
    boolean timed = length >= "yyyy-mm-dd hh:mm:ss".length();
    if (timed ? length > MOMENT.length() || bytes[to - 1] == '.' : length != Dates.DATE_LENGTH) {
      return OTHER;
    }
    for (int i = 0; i < length; i++) {
      byte b = bytes[from + i];
      char expected = MOMENT.charAt(i);
      if (expected == '0' ? b < '0' || b > '9' : b != expected && !(expected == ' ' && b == 'T')) {
        return OTHER;
      }
    }
    if (!Dates.exists(100 * pair(from) + pair(from + 2), pair(from + 5), pair(from + 8))) {
      return OTHER;
    }
    if (!timed) {
      return DATE;
    }
    return pair(from + 11) < 24 && pair(from + 14) < 60 && pair(from + 17) < 60 ? TIMESTAMP : OTHER;
  }

  private int pair(int at) {
    return 10 * (bytes[at] - '0') + bytes[at + 1] - '0';
  }

  /** Adds what the scan of the next stretch found. */
  void merge(PlainScan next) {
    cutInsideQuotes |= !odd && next.cutInsideQuotes;
    odd |= next.odd;
    bareFeeds |= next.bareFeeds;
    carriageReturns |= next.carriageReturns;
    for (int i = 0; i < kinds.length; i++) {
      kinds[i] |= next.kinds[i];
      leadOfWords[i] += next.leadOfWords[i];
    }
  }

  boolean isPlain() {
    return !odd && !(bareFeeds && carriageReturns);
  }

  boolean wasCutInsideQuotes() {
    return cutInsideQuotes;
  }

  boolean hasCarriageReturns() {
    return carriageReturns;
  }

  boolean isBlank(int column) {
    return !text[column] && kinds[column] == 0;
  }

  /** Returns the column's type, or the empty string if its cells are mixed and few are words. */
  String type(int column) {
    return switch (text[column] || leadOfWords[column] > 0 ? 0 : kinds[column]) {
      case 0 -> "VARCHAR";
      case INTEGER, LONG_INTEGER, INTEGER | LONG_INTEGER -> "BIGINT";
      case FRACTION, FRACTION | INTEGER -> "DOUBLE";
      case DATE -> "DATE";
      case TIMESTAMP, TIMESTAMP | DATE -> "TIMESTAMP";
      case BOOLEAN -> "BOOLEAN";
      default -> "";
    };
  }
}
