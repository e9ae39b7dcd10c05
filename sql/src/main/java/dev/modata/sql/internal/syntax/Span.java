package dev.modata.sql.internal.syntax;

import dev.modata.sql.Script;

/** A range of a script, and the text by which messages quote it. */
public record Span(Script script, int start, int end, String text) implements Place {
  public static Span of(Script script, int start, int end) {
    return new Span(script, start, end, script.text().substring(start, end));
  }

  public static Span of(Script script) {
    return of(script, 0, script.text().length());
  }

  @Override
  public Span span() {
    return this;
  }

  public int line() {
    return 1 + lineEnds(script.text(), 0, Math.min(start, script.text().length()));
  }

  public static int lineEnds(String text, int from, int to) {
    int count = 0;
    for (int at = from; at < to; at++) {
      char c = text.charAt(at);
      if (c == '\n' || (c == '\r' && !text.startsWith("\n", at + 1))) {
        count++;
      }
    }
    return count;
  }
}
