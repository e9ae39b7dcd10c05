package dev.modata.jdbc.internal;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The SQL that a client gave, with the places of its parameters. It may hold many statements. */
final class StatementText {
  private static final Set<String> NOT_IN_A_PLAIN_ROW = Set.of("select", "from", "with", "table");

  /** A run of statements, of which only the last may be a SOLVE. */
  record Part(int start, int end, boolean endsInSolve) {}

  /**
   * A {@code ?} that is a parameter, with its index; or the {@code ??} of an unknown, with -1.
   *
   * @param isCell whether it is a whole cell in the VALUES of a plain INSERT
   */
  private record Mark(int start, int end, int parameter, boolean isCell) {}

  private final String text;
  private final List<Tokens> statements;
  private final List<Mark> marks = new ArrayList<>();
  private int parameters;

  private StatementText(Script script, boolean prepared) throws SQLException {
    text = script.text();
    try {
      statements = Lexer.statements(script);
      statements.forEach(statement -> mark(statement, prepared));
    } catch (ScriptException refused) {
      throw SqlErrors.of(refused);
    }
  }

  /** Reads SQL in which {@code ?} is an unknown. */
  static StatementText plain(Script script) throws SQLException {
    return new StatementText(script, false);
  }

  /** Reads SQL in which {@code ?} is a parameter and {@code ??} an unknown. */
  static StatementText prepared(Script script) throws SQLException {
    return new StatementText(script, true);
  }

  private void mark(Tokens statement, boolean prepared) {
    boolean plainInsert =
        statement.get(0).is("INSERT")
            && statement.all().stream().noneMatch(token -> token.isAny(NOT_IN_A_PLAIN_ROW));
    boolean inValues = false;
    while (!statement.atEnd()) {
      Token before = statement.peek(-1);
      Token token = statement.next();
      inValues |= plainInsert && token.is("VALUES");
      if (token.type() == Token.Type.PARAMETER) {
        throw statement
            .span(token)
            .error("a parameter has no name in JDBC", "Write ? in a PreparedStatement.");
      }
      if (prepared && token.is("?")) {
        boolean doubled = statement.peek(0).is("?") && statement.peek(0).start() == token.end();
        int end = doubled ? statement.next().end() : token.end();
        Token after = statement.peek(0);
        boolean alone = (before.is("(") || before.is(",")) && (after.is(",") || after.is(")"));
        marks.add(new Mark(token.start(), end, doubled ? -1 : parameters++, inValues && alone));
      }
    }
  }

  int parameters() {
    return parameters;
  }

  int statements() {
    return statements.size();
  }

  int length() {
    return text.length();
  }

  /** Cuts the text after each SOLVE, since a report tells only of a script's last. */
  List<Part> parts() {
    List<Part> parts = new ArrayList<>();
    int start = 0;
    for (int i = 0; i < statements.size(); i++) {
      Tokens statement = statements.get(i);
      boolean solves = statement.get(0).is("SOLVE");
      if (solves || i == statements.size() - 1) {
        parts.add(new Part(start, statement.span().end(), solves));
        start = statement.span().end();
      }
    }
    return parts;
  }

  /** Returns blanks that put what follows a position on the line and column that it had. */
  String padding(int position) {
    String before = text.substring(0, position);
    int lineStart = Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
    return before.replaceAll("[^\r\n]+", "") + " ".repeat(position - lineStart);
  }

  /** Writes a range of the text, with these values for all its parameters. */
  void write(int start, int end, List<ParameterValue> values, ScriptWriter out) {
    int done = start;
    for (Mark mark : marks) {
      if (mark.start() >= start && mark.end() <= end) {
        out.append(text.substring(done, mark.start()));
        if (mark.parameter() < 0) {
          out.append(" ?");
        } else if (mark.isCell()) {
          // Brackets would triple the time that DuckDB takes to parse a batch.
          values.get(mark.parameter()).write(out);
        } else {
          // Without brackets a string could stand for a name, and a minus start a comment.
          values.get(mark.parameter()).between("(", ")").write(out);
        }
        done = mark.end();
      }
    }
    out.append(text.substring(done, end));
  }

  /**
   * For {@code INSERT INTO … VALUES (…)} with one row that reads no table, returns that row's
   * range. Several such rows mean the same in one statement as in one each. Otherwise returns an
   * empty one.
   */
  Part insertedRow() {
    Part none = new Part(0, 0, false);
    if (statements.size() != 1) {
      return none;
    }
    Tokens statement = statements.get(0).restart();
    if (!statement.accept("INSERT", "INTO")) {
      return none;
    }
    Tokens target = statement.until("VALUES");
    int start = statement.peek(1).start();
    if (!statement.accept("VALUES", "(")) {
      return none;
    }
    Tokens row = statement.until(")");
    int end = statement.next().end();
    boolean plain =
        statement.atEnd()
            && marks.stream().allMatch(mark -> mark.start() > start)
            && target.all().stream().noneMatch(token -> token.isAny(NOT_IN_A_PLAIN_ROW))
            && row.all().stream().noneMatch(token -> token.isAny(NOT_IN_A_PLAIN_ROW));
    return plain ? new Part(start, end, false) : none;
  }
}
