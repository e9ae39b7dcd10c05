package dev.modata.sql.internal.syntax;

import dev.modata.sql.ScriptException;
import java.util.ArrayList;
import java.util.List;

/** Finds the usual slips behind a syntax error: a missing semicolon, or a misspelt first word. */
public final class Slips {
  private static final List<String> OWN_VERBS =
      List.of("ASSERT", "DECLARE", "MAXIMIZE", "MINIMIZE", "PICK", "SOLVE");
  private static final List<String> VERBS =
      List.of("CREATE", "INSERT", "UPDATE", "DELETE", "COPY", "SELECT");

  private Slips() {}

  /** Returns a more helpful error for a statement if there is one, and else the given one. */
  public static ScriptException explain(Tokens statement, ScriptException error) {
    if (!error.reason().matches("(?s)(syntax error|expected|unexpected) .*")) {
      return error;
    }
    Token first = statement.get(0);
    List<String> verbs = new ArrayList<>(OWN_VERBS);
    verbs.addAll(VERBS);
    Span start = statement.span(first);
    String hint = Sql.suggest(first.value(), verbs).replace("\"", "");
    boolean atFirst =
        start.error("").line() == error.line() && start.error("").column() == error.column();
    if (atFirst && !hint.isEmpty() && verbs.stream().noneMatch(first::is)) {
      return start.error("there is no statement " + first.value(), hint);
    }
    int depth = 0;
    boolean hasQuery = OWN_VERBS.stream().noneMatch(first::is) || first.is("PICK");
    for (int i = 1; i < statement.all().size(); i++) {
      Token token = statement.get(i);
      depth += statement.get(i - 1).nesting();
      String gap = statement.script().text().substring(statement.get(i - 1).end(), token.start());
      boolean startsLine = depth == 0 && gap.contains("\n") && !statement.get(i - 1).is(",");
      if (startsLine && verbs.stream().anyMatch(token::is) && !(hasQuery && token.is("SELECT"))) {
        return statement.span(token).error("a semicolon is missing before " + token.value());
      }
    }
    return error;
  }
}
