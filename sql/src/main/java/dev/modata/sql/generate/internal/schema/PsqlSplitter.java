package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.Script;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;

/** Cuts a file into statements as psql does. */
public final class PsqlSplitter {
  private static final Pattern READS_FILES = Pattern.compile("\\\\(ir?|include(_relative)?|copy)");

  private final Script script;
  private final Lexer lexer;
  private boolean ended;

  private PsqlSplitter(Span range) {
    script = range.script();
    lexer = Lexer.forPostgres(range);
  }

  /** Returns the statements that are not empty, without their semicolons. */
  public static List<DdlCursor> statements(Span range) {
    PsqlSplitter splitter = new PsqlSplitter(range);
    List<DdlCursor> statements = new ArrayList<>();
    while (!splitter.ended) {
      List<Token> tokens = splitter.statement();
      if (!tokens.isEmpty()) {
        int last = tokens.get(tokens.size() - 1).end();
        statements.add(new DdlCursor(tokens, Span.of(range.script(), last, last)));
      }
    }
    return statements;
  }

  private List<Token> statement() {
    List<Token> tokens = new ArrayList<>();
    Deque<Token> open = new ArrayDeque<>();
    int blocks = 0;
    for (Token token = next(); !ended; token = next()) {
      if (token.is(";") && open.isEmpty() && blocks == 0) {
        break;
      } else if (token.is("(") || token.is("[")) {
        open.push(token);
      } else if (token.is(")") || token.is("]")) {
        if (open.isEmpty() || open.pop().is("(") != token.is(")")) {
          throw place(token).error("this " + token.value() + " closes nothing");
        }
      } else if (token.is("atomic")
          && !tokens.isEmpty()
          && tokens.get(tokens.size() - 1).is("begin")) {
        blocks = 1;
      } else if (blocks > 0) {
        blocks += token.is("case") ? 1 : token.is("end") ? -1 : 0;
      }
      tokens.add(token);
    }
    if (!open.isEmpty()) {
      throw place(open.getLast()).error("this " + open.getLast().value() + " is never closed");
    }
    if (!tokens.isEmpty()
        && tokens.get(0).is("copy")
        && tokens.stream().anyMatch(token -> token.is("stdin"))) {
      tokens.add(lexer.copyData());
    }
    return tokens;
  }

  /** A psql command ends the statement if it sends it, and stands for nothing otherwise. */
  private Token next() {
    while (true) {
      Token token = lexer.next();
      ended = token.type() == Token.Type.END;
      char first = token.type() == Token.Type.SYMBOL ? token.value().charAt(0) : ' ';
      if (first < ' ') {
        throw place(token)
            .error(
                "this is not SQL text: it holds the control character " + (int) first,
                Lexer.BINARY_DUMP);
      } else if (first != '\\') {
        return token;
      }
      String command = token.value().split("\\s", 2)[0];
      if (READS_FILES.matcher(command).matches()) {
        throw place(token)
            .error(
                command + " reads another file, which generate does not follow",
                "Put that file's text here, or use the output of pg_dump.");
      } else if (command.startsWith("\\g")) {
        return new Token(Token.Type.SYMBOL, ";", token.start(), token.end());
      }
    }
  }

  private Span place(Token token) {
    return Span.of(script, token.start(), token.end());
  }
}
