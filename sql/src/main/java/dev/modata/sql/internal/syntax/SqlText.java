package dev.modata.sql.internal.syntax;

import dev.modata.sql.Script;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** SQL for DuckDB, in which each character knows the range of the script that it stands for. */
public final class SqlText implements Place {
  /** A replacement of the characters from start to end. */
  public record Edit(int start, int end, String text) {}

  /** Where the text was written, which decides how it is read. */
  public enum Context {
    /** An assertion or objective: all its arithmetic is exact. */
    GOAL,
    /** Any other statement in which a bare name may be a declared unknown. */
    STATEMENT,
    /** A view, macro or constraint, whose declared unknowns were found when it was made. */
    DEFINITION
  }

  private final Script script;
  private final String sql;
  private final int[] starts;
  private final int[] ends;
  private final Context context;
  private final boolean written;

  private SqlText(
      Script script, String sql, int[] starts, int[] ends, Context context, boolean written) {
    this.script = script;
    this.sql = sql;
    this.starts = starts;
    this.ends = ends;
    this.context = context;
    this.written = written;
  }

  /** Returns a range of the script as it stands. */
  static SqlText of(Span span, Context context) {
    int[] starts = new int[span.text().length()];
    int[] ends = new int[starts.length];
    for (int i = 0; i < starts.length; i++) {
      starts[i] = span.start() + i;
      ends[i] = starts[i] + 1;
    }
    return new SqlText(span.script(), span.text(), starts, ends, context, true);
  }

  /** Returns SQL that is not in the script, and whose errors all point at one place. */
  public static SqlText generated(String sql, Place place) {
    Span span = place.span();
    int[] starts = new int[sql.length()];
    int[] ends = new int[sql.length()];
    Arrays.fill(starts, span.start());
    Arrays.fill(ends, span.end());
    return new SqlText(span.script(), sql, starts, ends, Context.DEFINITION, false);
  }

  public String sql() {
    return sql;
  }

  public Context context() {
    return context;
  }

  public SqlText in(Context other) {
    return new SqlText(script, sql, starts, ends, other, written);
  }

  public SqlText wrap(String before, String after) {
    return edit(List.of(new Edit(0, 0, before), new Edit(sql.length(), sql.length(), after)));
  }

  /** Applies edits that do not overlap; those at one position apply in the order given. */
  public SqlText edit(List<Edit> edits) {
    if (edits.isEmpty()) {
      return this;
    }
    List<Edit> sorted = new ArrayList<>(edits);
    sorted.sort(Comparator.comparingInt(Edit::start));
    int length = sql.length();
    for (Edit edit : sorted) {
      length += edit.text.length() - (edit.end - edit.start);
    }
    StringBuilder out = new StringBuilder(length);
    int[] newStarts = new int[length];
    int[] newEnds = new int[length];
    int done = 0;
    sorted.add(new Edit(sql.length(), sql.length(), ""));
    for (Edit edit : sorted) {
      System.arraycopy(starts, done, newStarts, out.length(), edit.start - done);
      System.arraycopy(ends, done, newEnds, out.length(), edit.start - done);
      int from = out.append(sql, done, edit.start).length();
      int to = out.append(edit.text).length();
      int start = edit.start < sql.length() ? starts[edit.start] : ends[sql.length() - 1];
      Arrays.fill(newStarts, from, to, start);
      Arrays.fill(newEnds, from, to, edit.end > edit.start ? ends[edit.end - 1] : start);
      done = edit.end;
    }
    return new SqlText(script, out.toString(), newStarts, newEnds, context, written);
  }

  /** Returns the index of the character at an offset in UTF-8, which is how DuckDB counts. */
  public int index(int bytes) {
    int index = 0;
    for (int left = bytes; left > 0 && index < sql.length(); index++) {
      char c = sql.charAt(index);
      left -= c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3;
    }
    return index;
  }

  @Override
  public Span span() {
    return span(0, sql.length());
  }

  /** Returns what the user wrote for a range of characters. */
  public Span span(int from, int to) {
    int start = from < sql.length() ? starts[from] : ends[sql.length() - 1];
    int end = to > from ? Math.max(start, ends[to - 1]) : start;
    return written
        ? Span.of(script, start, end)
        : new Span(script, start, end, sql.substring(from, to));
  }

  /** Returns the edit that replaces what stands for a range of the script. */
  public Edit editAt(int start, int end, String text) {
    int from = 0;
    while (from < starts.length && starts[from] < start) {
      from++;
    }
    int to = from;
    while (to < starts.length && starts[to] < end) {
      to++;
    }
    return new Edit(from, to, text);
  }

  /** Returns texts of one script as one, in the context of the first. */
  public static SqlText join(List<SqlText> texts, String separator) {
    SqlText all = texts.get(0);
    for (SqlText text : texts.subList(1, texts.size())) {
      SqlText next = text.wrap(separator, "");
      all =
          new SqlText(
              all.script,
              all.sql + next.sql,
              concat(all.starts, next.starts),
              concat(all.ends, next.ends),
              all.context,
              all.written);
    }
    return all;
  }

  private static int[] concat(int[] first, int[] second) {
    int[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
