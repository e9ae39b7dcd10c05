package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.Script;
import dev.modata.sql.internal.generate.schema.Token.Sort;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a file into statements as psql does. */
public final class Lexer {
  private static final String OPERATOR = "+-*/<>=~!@#%^&|?";
  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final Pattern DOLLAR_TAG = Pattern.compile("\\$([\\p{L}_][\\p{L}\\d_]*)?\\$");
  private static final Pattern END_OF_DATA = Pattern.compile("(?m)^\\\\\\.$");
  private static final Pattern ESCAPE =
      Pattern.compile(
          "(?s)\\\\(?:([0-7]{1,3})|x(\\p{XDigit}{1,2})|u(\\p{XDigit}{4})|U00((?:0\\p{XDigit}|10)\\p{XDigit}{4})|(.))");
  private static final Set<String> READS_FILES =
      Set.of("i", "ir", "include", "include_relative", "copy");

  private final Script script;
  private final String text;
  private final int end;
  private int at;

  public Lexer(Script script) {
    this(script, 0, script.text().length());
  }

  private Lexer(Script script, int start, int end) {
    this.script = script;
    this.text = script.text();
    this.at = start;
    this.end = end;
  }

  /** Returns a lexer for the code in a string token. */
  static Lexer inside(Token body) {
    Place place = body.place();
    if (!place.text().startsWith("$")) {
      return new Lexer(Script.of(place.script().name(), body.text(), place.script().folder()));
    }
    int tag = (place.end() - place.start() - body.text().length()) / 2;
    return new Lexer(place.script(), place.start() + tag, place.end() - tag);
  }

  static boolean endsLine(char c) {
    return c == '\n' || c == '\r';
  }

  static int endOfLine(String text, int from) {
    int at = from;
    while (at < text.length() && !endsLine(text.charAt(at))) {
      at++;
    }
    return at;
  }

  /** Returns the statements that are not empty, without their semicolons. */
  public List<Tokens> statements() {
    List<Tokens> statements = new ArrayList<>();
    while (at < end) {
      List<Token> tokens = statement();
      if (!tokens.isEmpty()) {
        int last = tokens.get(tokens.size() - 1).place().end();
        statements.add(new Tokens(tokens, new Place(script, last, last)));
      }
    }
    return statements;
  }

  private List<Token> statement() {
    List<Token> tokens = new ArrayList<>();
    Deque<Token> open = new ArrayDeque<>();
    int blocks = 0;
    for (Token token = next(); token.sort() != Sort.END; token = next()) {
      if (token.is(";") && open.isEmpty() && blocks == 0) {
        break;
      } else if (token.is("(") || token.is("[")) {
        open.push(token);
      } else if (token.is(")") || token.is("]")) {
        if (open.isEmpty() || open.pop().is("(") != token.is(")")) {
          throw token.place().error("this " + token.text() + " closes nothing");
        }
      } else if (token.is("atomic") && !tokens.isEmpty() && last(tokens).is("begin")) {
        blocks = 1;
      } else if (blocks > 0) {
        blocks += token.is("case") ? 1 : token.is("end") ? -1 : 0;
      }
      tokens.add(token);
    }
    if (!open.isEmpty()) {
      throw open.getLast().place().error("this " + open.getLast().text() + " is never closed");
    }
    if (!tokens.isEmpty()
        && tokens.get(0).is("copy")
        && tokens.stream().anyMatch(token -> token.is("stdin"))) {
      tokens.add(data());
    }
    return tokens;
  }

  private static Token last(List<Token> tokens) {
    return tokens.get(tokens.size() - 1);
  }

  private Token data() {
    int start = endOfLine(text, at);
    start = Math.min(end, start + (text.startsWith("\r\n", start) ? 2 : 1));
    Matcher mark = END_OF_DATA.matcher(text).region(start, end);
    boolean marked = mark.find();
    at = marked ? mark.end() : end;
    return token(Sort.DATA, text.substring(start, marked ? mark.start() : end), start);
  }

  private Token token(Sort sort, String value, int start) {
    return new Token(sort, value, new Place(script, start, at));
  }

  private Token next() {
    skipBlanks();
    int start = at;
    if (at >= end) {
      return token(Sort.END, "", start);
    }
    char c = text.charAt(at);
    if (c == '\\') {
      return psqlLine();
    } else if (c == '\'' || c == '"') {
      return token(c == '"' ? Sort.QUOTED : Sort.STRING, quoted(c, false), start);
    } else if ("eEnN".indexOf(c) >= 0 && text.startsWith("'", at + 1)) {
      at++;
      boolean escapes = c == 'e' || c == 'E';
      String value = quoted('\'', escapes);
      return token(Sort.STRING, escapes ? unescape(value) : value, start);
    } else if (c == '$' && skip(DOLLAR_TAG)) {
      String tag = text.substring(start, at);
      int close = text.indexOf(tag, at);
      if (close < 0 || close >= end) {
        throw new Place(script, start, at).error("this " + tag + " is never closed");
      }
      at = close + tag.length();
      return token(Sort.STRING, text.substring(start + tag.length(), close), start);
    } else if ((c == '.' || Character.isDigit(c)) && skip(NUMBER)) {
      return token(Sort.NUMBER, text.substring(start, at), start);
    } else if (startsWord(c)) {
      return word();
    } else if (c < ' ') {
      throw new Place(script, at, at + 1)
          .error(
              "this is not SQL text: it holds the control character " + (int) c,
              "Save it as UTF-8. For a binary dump, use pg_restore --schema-only -f schema.sql.");
    }
    return symbol();
  }

  private static boolean startsWord(char c) {
    return Character.isLetter(c) || c == '_' || (c > 127 && !isBlank(c));
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\uFEFF' || c == 26;
  }

  private Token word() {
    int start = at;
    StringBuilder word = new StringBuilder();
    for (; at < end; at++) {
      char c = text.charAt(at);
      if (!startsWord(c) && !Character.isDigit(c) && c != '$') {
        break;
      }
      word.append(c < 128 ? Character.toLowerCase(c) : c);
    }
    return token(Sort.WORD, word.toString(), start);
  }

  private Token symbol() {
    int start = at++;
    if (text.startsWith("::", start) || text.startsWith(":=", start)) {
      at++;
    } else if (OPERATOR.indexOf(text.charAt(start)) >= 0) {
      while (at < end && OPERATOR.indexOf(text.charAt(at)) >= 0 && !startsComment()) {
        at++;
      }
      // As in PostgreSQL, x>-1 has two operators.
      while (text.substring(start, at).matches("[-+*/<>=]+[-+]")) {
        at--;
      }
    }
    return token(Sort.SYMBOL, text.substring(start, at), start);
  }

  /** A psql command ends the statement if it sends it, and stands for nothing otherwise. */
  private Token psqlLine() {
    int start = at;
    at = Math.min(end, endOfLine(text, at));
    String command = text.substring(start + 1, at).split("\\s", 2)[0];
    if (READS_FILES.contains(command)) {
      throw new Place(script, start, at)
          .error(
              "\\" + command + " reads another file, which generate does not follow",
              "Put that file's text here, or use the output of pg_dump.");
    }
    return command.startsWith("g") ? token(Sort.SYMBOL, ";", start) : next();
  }

  private boolean skip(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(at, end);
    boolean found = matcher.lookingAt();
    at = found ? matcher.end() : at;
    return found;
  }

  private boolean startsComment() {
    return text.startsWith("--", at) || text.startsWith("/*", at);
  }

  private void skipBlanks() {
    while (at < end && (isBlank(text.charAt(at)) || startsComment())) {
      if (text.startsWith("/*", at)) {
        skipBlockComment();
      } else {
        at = startsComment() ? Math.min(end, endOfLine(text, at)) : at + 1;
      }
    }
  }

  private void skipBlockComment() {
    int start = at;
    int depth = 0;
    do {
      if (at >= end) {
        throw new Place(script, start, start + 2).error("this comment is never closed");
      }
      int change = text.startsWith("/*", at) ? 1 : text.startsWith("*/", at) ? -1 : 0;
      depth += change;
      at += change == 0 ? 1 : 2;
    } while (depth > 0);
  }

  private String quoted(char quote, boolean escapes) {
    int start = at++;
    StringBuilder value = new StringBuilder();
    while (at < end) {
      char c = text.charAt(at++);
      if (c == quote && (at >= end || text.charAt(at) != quote)) {
        return value.toString();
      }
      value.append(c);
      if (c == quote) {
        at++;
      } else if (escapes && c == '\\' && at < end) {
        value.append(text.charAt(at++));
      }
    }
    throw new Place(script, start, start + 1).error("this " + quote + " is never closed");
  }

  /** Resolves the backslash escapes of E'...' and of COPY. */
  static String unescape(String text) {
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
