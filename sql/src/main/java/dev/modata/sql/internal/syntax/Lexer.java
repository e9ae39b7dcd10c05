package dev.modata.sql.internal.syntax;

import dev.modata.sql.Script;
import java.util.ArrayList;
import java.util.List;

/** Cuts a script into statements of tokens, with DuckDB's rules for quotes and comments. */
public final class Lexer {
  private final Script script;
  private final String text;
  private int at;

  private Lexer(Script script) {
    this.script = script;
    this.text = script.text();
  }

  public static List<Tokens> statements(Script script) {
    Lexer lexer = new Lexer(script);
    List<Tokens> statements = new ArrayList<>();
    List<Token> tokens = new ArrayList<>();
    Nesting nesting = new Nesting(script);
    int line = 1;
    int counted = 0;
    while (true) {
      Token token = lexer.next();
      boolean last = token.type() == Token.Type.END;
      if (!last && !token.is(";")) {
        nesting.enter(token);
        tokens.add(token);
      } else if (!tokens.isEmpty()) {
        line += Span.lineEnds(script.text(), counted, tokens.get(0).start());
        counted = tokens.get(0).start();
        statements.add(new Tokens(script, tokens, token.start(), line));
        tokens = new ArrayList<>();
        nesting = new Nesting(script);
      }
      if (last) {
        return statements;
      }
    }
  }

  static boolean endsLine(char c) {
    return c == '\n' || c == '\r';
  }

  private char peek(int ahead) {
    return at + ahead < text.length() ? text.charAt(at + ahead) : '\0';
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\u200B' || c == '\uFEFF';
  }

  private static boolean inWord(char c) {
    return c == '_' || Character.isLetterOrDigit(c) || (c >= 128 && !isSpace(c));
  }

  private Token next() {
    skipBlanks();
    int start = at;
    if (at == text.length()) {
      return new Token(Token.Type.END, "", at, at);
    }
    char c = peek(0);
    if (c == '\0') {
      throw Span.of(script, at, at + 1).error("the script holds a zero byte, so it is not text");
    }
    if ((c == 'e' || c == 'E') && peek(1) == '\'') {
      at++;
      return quoted(Token.Type.STRING, start, true);
    }
    if (c == '\'' || c == '"') {
      return quoted(c == '"' ? Token.Type.QUOTED : Token.Type.STRING, start, false);
    }
    if (c == '$') {
      return dollar();
    }
    if (!inWord(c)) {
      at += c == ':' && (peek(1) == ':' || peek(1) == '=') ? 2 : 1;
      return new Token(Token.Type.SYMBOL, text.substring(start, at), start, at);
    }
    boolean number = c >= '0' && c <= '9';
    while (inWord(peek(0)) || peek(0) == (number ? '.' : '$')) {
      at++;
    }
    Token.Type type = number ? Token.Type.NUMBER : Token.Type.WORD;
    return new Token(type, text.substring(start, at), start, at);
  }

  private void skipBlanks() {
    while (at < text.length()) {
      if (isSpace(peek(0))) {
        at++;
      } else if (text.startsWith("--", at)) {
        while (at < text.length() && !endsLine(peek(0))) {
          at++;
        }
      } else if (text.startsWith("/*", at)) {
        skipComment();
      } else {
        return;
      }
    }
  }

  private void skipComment() {
    int start = at;
    int depth = 0;
    do {
      if (at >= text.length()) {
        throw Span.of(script, start, start + 2).error("this comment is never closed");
      }
      int change = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
      depth += change;
      at += change == 0 ? 1 : 2;
    } while (depth > 0);
  }

  private Token quoted(Token.Type type, int start, boolean escapes) {
    char quote = text.charAt(at++);
    StringBuilder value = new StringBuilder();
    while (at < text.length()) {
      char c = text.charAt(at++);
      if (c == quote && peek(0) != quote) {
        return new Token(type, value.toString(), start, at);
      }
      if (c == quote || (escapes && c == '\\')) {
        c = peek(0);
        at++;
      }
      value.append(c);
    }
    throw Span.of(script, start, start + 1)
        .error("this quote is never closed", "Inside quotes, write the quote mark twice.");
  }

  private Token dollar() {
    int start = at++;
    while (inWord(peek(0))) {
      at++;
    }
    if (peek(0) != '$') {
      return new Token(Token.Type.PARAMETER, text.substring(start + 1, at), start, at);
    }
    String tag = text.substring(start, ++at);
    int close = text.indexOf(tag, at);
    if (close < 0) {
      throw Span.of(script, start, at).error("this quote is never closed");
    }
    String value = text.substring(at, close);
    at = close + tag.length();
    return new Token(Token.Type.STRING, value, start, at);
  }
}
