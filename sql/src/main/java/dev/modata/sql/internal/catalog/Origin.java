package dev.modata.sql.internal.catalog;

import dev.modata.sql.Script;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Tokens;
import java.nio.file.Path;

/** The statement that made something, as a report shows it. */
public record Origin(String file, int line, String source) {
  public static Origin of(Place statement) {
    Span span = statement.span();
    int line = statement instanceof Tokens tokens ? tokens.line() : span.line();
    return new Origin(span.script().name(), line, span.text());
  }

  /** Returns a place for errors, once the script itself is gone. */
  public Place place() {
    Script script = Script.of(file, "\n".repeat(line - 1) + source, Path.of(""));
    return Span.of(script, line - 1, script.text().length());
  }
}
