package dev.modata.sql.internal.syntax;

import dev.modata.sql.ScriptException;

/** Something that an error can point at. */
public interface Place {
  /** A quote fits one line of a message. */
  int LONGEST_QUOTE = 120;

  Span span();

  default ScriptException error(String reason) {
    return error(reason, "");
  }

  default ScriptException error(String reason, String hint) {
    Span span = span();
    String text = span.script().text();
    int start = Math.min(span.start(), text.length());
    int from = start;
    while (from > 0 && !Lexer.endsLine(text.charAt(from - 1))) {
      from--;
    }
    int to = start;
    while (to < text.length() && !Lexer.endsLine(text.charAt(to))) {
      to++;
    }
    return new ScriptException(
        span.script().name(),
        span.line(),
        start - from + 1,
        text.substring(from, to),
        span.end() - start,
        reason,
        hint);
  }

  /** Returns the text at this place, on one line and cut short if it is long. */
  default String quote() {
    String line = span().text().replaceAll("\\s+", " ");
    return line.length() <= LONGEST_QUOTE ? line : line.substring(0, LONGEST_QUOTE - 3) + "...";
  }
}
