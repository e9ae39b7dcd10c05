package dev.modata.sql.internal.syntax;

import dev.modata.sql.Script;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Cuts a script into tokens. DuckDB and PostgreSQL share their rules for quotes and comments. For
 * PostgreSQL it also folds words, joins the signs of an operator, and knows psql's lines.
 */
public final class Lexer {
  /** The hint for a schema that is not text. */
  public static final String BINARY_DUMP =
      "Save it as UTF-8. For a binary dump, use pg_restore --schema-only -f schema.sql.";

  private static final String OPERATOR = "+-*/<>=~!@#%^&|?";
  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final Pattern END_OF_DATA = Pattern.compile("(?m)^\\\\\\.$");
  private static final Pattern ESCAPE =
      Pattern.compile(
          "(?s)\\\\(?:([0-7]{1,3})|x(\\p{XDigit}{1,2})|u(\\p{XDigit}{4})|U00((?:0\\p{XDigit}|10)\\p{XDigit}{4})|(.))");

  private final Script script;
  private final String text;
  private final int end;
  private final boolean postgres;
  private int at;

  private Lexer(Span range, boolean postgres) {
    this.postgres = postgres;
    script = range.script();
    text = script.text();
    at = range.start();
    end = range.end();
  }

  public static Lexer forPostgres(Span range) {
    return new Lexer(range, true);
  }

  /** Returns the statements of a script for DuckDB. */
  public static List<Tokens> statements(Script script) {
    Lexer lexer = new Lexer(Span.of(script), false);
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
    return at + ahead < end ? text.charAt(at + ahead) : '\0';
  }

  private static boolean isSpace(char c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || c == '\u200B'
        || c == '\uFEFF'
        || c == '\u001A';
  }

  private static boolean inWord(char c) {
    return c == '_' || Character.isLetterOrDigit(c) || (c >= 128 && !isSpace(c));
  }

  public Token next() {
    skipBlanks();
    int start = at;
    if (at >= end) {
      return new Token(Token.Type.END, "", at, at);
    }
    char c = peek(0);
    if (c == '\0') {
      throw Span.of(script, at, at + 1)
          .error("the script holds a zero byte, so it is not text", postgres ? BINARY_DUMP : "");
    }
    if ((postgres ? "eEnN" : "eE").indexOf(c) >= 0 && peek(1) == '\'') {
      at++;
      return quoted(Token.Type.STRING, start, c == 'e' || c == 'E');
    }
    if (c == '\'' || c == '"') {
      return quoted(c == '"' ? Token.Type.QUOTED : Token.Type.STRING, start, false);
    }
    if (c == '$') {
      return dollar();
    }
    if (postgres && (c == '.' || Character.isDigit(c))) {
      Matcher number = NUMBER.matcher(text).region(at, end);
      if (number.lookingAt()) {
        at = number.end();
        return token(Token.Type.NUMBER, start);
      }
    }
    if (!inWord(c)) {
      return symbol(c);
    }
    boolean number = c >= '0' && c <= '9';
    while (inWord(peek(0)) || peek(0) == (number ? '.' : '$')) {
      at++;
    }
    return postgres ? folded(start) : token(number ? Token.Type.NUMBER : Token.Type.WORD, start);
  }

  private Token token(Token.Type type, int start) {
    return new Token(type, text.substring(start, at), start, at);
  }

  /** PostgreSQL folds only the letters of ASCII. */
  private Token folded(int start) {
    StringBuilder word = new StringBuilder();
    text.substring(start, at)
        .chars()
        .forEach(c -> word.append((char) (c < 128 ? Character.toLowerCase(c) : c)));
    return new Token(Token.Type.WORD, word.toString(), start, at);
  }

  /** A command of psql, from its backslash to the end of the line, is one symbol. */
  private Token symbol(char first) {
    int start = at++;
    if (first == ':' && (peek(0) == ':' || peek(0) == '=')) {
      at++;
    } else if (postgres && first == '\\') {
      skipLine();
    } else if (postgres && OPERATOR.indexOf(first) >= 0) {
      while (OPERATOR.indexOf(peek(0)) >= 0
          && !text.startsWith("--", at)
          && !text.startsWith("/*", at)) {
        at++;
      }
      // x>-1 has two operators.
      while (text.substring(start, at).matches("[-+*/<>=]+[-+]")) {
        at--;
      }
    }
    return token(Token.Type.SYMBOL, start);
  }

  /** Reads the lines that follow COPY ... FROM stdin, as one string. */
  public Token copyData() {
    skipLine();
    int start = Math.min(end, at + (text.startsWith("\r\n", at) ? 2 : 1));
    Matcher mark = END_OF_DATA.matcher(text).region(start, end);
    boolean marked = mark.find();
    at = marked ? mark.end() : end;
    return new Token(
        Token.Type.STRING, text.substring(start, marked ? mark.start() : end), start, at);
  }

  private void skipLine() {
    while (at < end && !endsLine(peek(0))) {
      at++;
    }
  }

  private void skipBlanks() {
    while (at < end) {
      if (isSpace(peek(0))) {
        at++;
      } else if (text.startsWith("--", at)) {
        skipLine();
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
      if (at >= end) {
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
    while (at < end) {
      char c = text.charAt(at++);
      if (c == quote && peek(0) != quote) {
        return new Token(type, escapes ? unescape(value.toString()) : value.toString(), start, at);
      }
      value.append(c);
      if (c == quote) {
        at++;
      } else if (escapes && c == '\\' && at < end) {
        value.append(text.charAt(at++));
      }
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
    if (close < 0 || close >= end) {
      throw Span.of(script, start, at).error("this quote is never closed");
    }
    String value = text.substring(at, close);
    at = close + tag.length();
    return new Token(Token.Type.STRING, value, start, at);
  }

  /** Resolves the backslash escapes of E'...' and of COPY. */
  public static String unescape(String text) {
    return text.indexOf('\\') < 0
        ? text
        : ESCAPE.matcher(text).replaceAll(escape -> Matcher.quoteReplacement(escaped(escape)));
  }

  private static String escaped(MatchResult escape) {
    for (int group = 1; group <= 4; group++) {
      if (escape.group(group) != null) {
        return Character.toString(Integer.parseInt(escape.group(group), group == 1 ? 8 : 16));
      }
    }
    int letter = "bfnrt".indexOf(escape.group(5));
    return letter < 0 ? escape.group(5) : "\b\f\n\r\t".substring(letter, letter + 1);
  }
}
