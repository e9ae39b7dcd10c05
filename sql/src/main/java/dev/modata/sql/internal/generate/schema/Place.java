package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;

/** A stretch of a file, for errors. */
public record Place(Script script, int start, int end) {
  public ScriptException error(String reason) {
    return error(reason, "");
  }

  public ScriptException error(String reason, String hint) {
    String text = script.text();
    int from = start;
    while (from > 0 && !Lexer.endsLine(text.charAt(from - 1))) {
      from--;
    }
    String line = text.substring(from, Lexer.endOfLine(text, start));
    return new ScriptException(
        script.name(), line(), start - from + 1, line, end - start, reason, hint);
  }

  public int line() {
    return (int) (script.text().substring(0, start) + ".").lines().count();
  }

  public String text() {
    return script.text().substring(start, end);
  }
}
