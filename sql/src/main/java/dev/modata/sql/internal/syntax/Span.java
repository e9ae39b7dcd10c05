package dev.modata.sql.internal.syntax;

import dev.modata.sql.Script;

/** A range of a script, and the text by which messages quote it. */
public record Span(Script script, int start, int end, String text) implements Place {
  public static Span of(Script script, int start, int end) {
    return new Span(script, start, end, script.text().substring(start, end));
  }

  @Override
  public Span span() {
    return this;
  }

  public int line() {
    String all = script.text();
    int line = 1;
    for (int at = 0; at < Math.min(start, all.length()); at++) {
      char c = all.charAt(at);
      if (c == '\n' || (c == '\r' && !all.startsWith("\n", at + 1))) {
        line++;
      }
    }
    return line;
  }
}
