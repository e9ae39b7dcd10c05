package dev.modata.sql.internal.db;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Json;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** DuckDB refused a statement. The message is DuckDB's own, which may be JSON. */
public final class DatabaseException extends RuntimeException {
  private static final long serialVersionUID = 1;

  DatabaseException(SQLException cause) {
    super(cause.getMessage(), cause);
  }

  private String raw() {
    return String.valueOf(getMessage());
  }

  /** Tells whether wider numbers might succeed. */
  public boolean mayBeOverflow() {
    return raw().contains("\"Out of Range\"")
        || raw().contains("\"Conversion\"")
        || raw().contains("DECIMAL");
  }

  /** Returns the cause in one line, for a message that names the place itself. */
  public String reason() {
    return at(Span.of(Script.of(""), 0, 0)).reason();
  }

  /** Returns the error for the user, if the SQL that failed was not theirs. */
  public ScriptException at(Place place) {
    return explain(SqlText.generated(" ", place), false);
  }

  /** Returns the error for the user, at the place that DuckDB names in the text that failed. */
  public ScriptException in(SqlText text) {
    return explain(text, true);
  }

  private ScriptException explain(SqlText text, boolean located) {
    int brace = raw().indexOf("{\"exception_type\"");
    if (brace < 0) {
      return text.error(raw().lines().findFirst().orElse(""));
    }
    Node error = Json.read(raw().substring(brace), text);
    return explain(error, error.string("exception_message"), located);
  }

  static ScriptException explain(Node error, String message, boolean located) {
    SqlText text = error.text();
    Place place = text;
    String position = error.string("position");
    if (located && !position.isEmpty() && position.length() < 10) {
      int at = Integer.parseInt(position);
      String length = error.string("location").replaceAll(".*,|\\D", "");
      int end = at + (length.isEmpty() ? 1 : Math.max(1, Integer.parseInt(length)));
      place = text.span(text.index(at), text.index(end));
    }
    List<String> lines = Sandbox.reword(Database.hideInternals(message)).lines().toList();
    String reason = lines.isEmpty() ? "DuckDB refused this" : lines.get(0).replaceAll("[!.]$", "");
    String name = error.string("name");
    List<String> candidates = new ArrayList<>();
    for (String candidate : error.string("candidates").split(",", -1)) {
      if (!candidate.contains(Database.PREFIX)) {
        candidates.add(candidate.substring(candidate.lastIndexOf('.') + 1).replace("\"", ""));
      }
    }
    return switch (error.string("error_subtype")) {
      case "COLUMN_NOT_FOUND" ->
          place.error("there is no column " + Sql.name(name), Sql.suggest(name, candidates));
      case "MISSING_ENTRY" -> {
        String kind = Sql.fold(error.string("type")).replace("scalar ", "");
        yield place.error(
            "there is no " + kind + " " + Sql.name(name), Sql.suggest(name, candidates));
      }
      case "NO_MATCHING_FUNCTION" ->
          place.error(
              "there is no " + error.string("call").replace("_LITERAL", ""),
              "Cast the arguments to types that it takes, as in x::INT.");
      case "SYNTAX_ERROR" -> {
        String near = place.span().text().isEmpty() ? "the end of the statement" : place.quote();
        yield place.error(
            reason.startsWith("syntax error at") ? "syntax error at " + near : reason);
      }
      default -> place.error(reason, details(lines));
    };
  }

  private static String details(List<String> lines) {
    StringJoiner details = new StringJoiner("\n");
    for (String line : lines.subList(Math.min(1, lines.size()), Math.min(8, lines.size()))) {
      if (!line.isBlank() && !line.contains("SET ")) {
        details.add(line.strip());
      }
    }
    return details.toString();
  }
}
