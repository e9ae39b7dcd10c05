package dev.modata.smtlib.internal.read;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads one S-expression at a time, without recursion. It never waits for input beyond a list's
 * last parenthesis, so a program can talk to it through a pipe.
 */
public final class SexpReader {
  /** Deeper terms might not fit the stack of the passes that follow. */
  private static final int DEEPEST = 200_000;

  private static final int END = -1;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final Reader in;
  private final char[] buffer = new char[1 << 14];
  private final StringBuilder text = new StringBuilder();
  private int position;
  private int limit;
  private int line = 1;
  private int column = 1;

  public SexpReader(Reader in) {
    this.in = in;
  }

  /** Returns null at the end. After an error, reading goes on behind the faulty expression. */
  public @Nullable Sexp next() {
    List<Sexp> open = new ArrayList<>();
    SmtLibException fault = null;
    while (true) {
      skipBlanks();
      Sexp done;
      if (peek() == END) {
        if (open.isEmpty()) {
          return null;
        }
        throw fault != null ? fault : open.get(0).error("this parenthesis is never closed");
      } else if (peek() == '(') {
        open.add(new Sexp(Sexp.Kind.LIST, "", false, line, column));
        if (open.size() > DEEPEST) {
          SmtLibException tooDeep = here("terms are nested more than " + DEEPEST + " deep");
          skipToClose(open.size() - 1);
          throw fault != null ? fault : tooDeep;
        }
        take();
        continue;
      } else if (peek() == ')') {
        SmtLibException stray = open.isEmpty() ? here("this parenthesis closes nothing") : null;
        take();
        if (stray != null) {
          throw stray;
        }
        done = open.remove(open.size() - 1);
      } else {
        try {
          done = atom();
        } catch (SmtLibException bad) {
          fault = fault == null ? bad : fault;
          done = new Sexp(Sexp.Kind.SYMBOL, "", false, line, column);
        }
      }
      if (!open.isEmpty()) {
        open.get(open.size() - 1).items().add(done);
      } else if (fault != null) {
        throw fault;
      } else {
        return done;
      }
    }
  }

  /** Passes over the rest of an expression with so many lists open, and keeps none of it. */
  private void skipToClose(long depth) {
    long open = depth;
    while (open > 0) {
      skipBlanks();
      if (peek() == END) {
        return;
      }
      char c = take();
      if (c == '|' || c == '"') {
        text.setLength(0);
        readQuoted(c);
      }
      open += c == '(' ? 1 : c == ')' ? -1 : 0;
    }
  }

  private SmtLibException here(String cause) {
    return new SmtLibException(line, column, cause);
  }

  private void skipBlanks() {
    boolean inComment = false;
    for (int c = peek(); c != END && (inComment || c == ';' || isBlank(c)); c = peek()) {
      inComment = (inComment || c == ';') && c != '\n' && c != '\r';
      take();
    }
  }

  private static boolean isBlank(int c) {
    return c <= ' ' ? Character.isWhitespace(c) : c == BYTE_ORDER_MARK;
  }

  private Sexp atom() {
    int startLine = line;
    int startColumn = column;
    int first = peek();
    text.setLength(0);
    if (first == '|' || first == '"') {
      if (!readQuoted(take())) {
        throw new SmtLibException(
            startLine, startColumn, "this " + (char) first + " is never closed");
      }
      Sexp.Kind kind = first == '|' ? Sexp.Kind.SYMBOL : Sexp.Kind.STRING;
      return new Sexp(kind, text.toString(), first == '|', startLine, startColumn);
    }
    for (int c = first; c != END && !isBlank(c) && "()|\";".indexOf(c) < 0; c = peek()) {
      text.append(take());
    }
    String word = text.toString();
    Sexp.Kind kind = kindOf(word);
    if (kind == null) {
      String cause =
          first == '#'
              ? "bit-vectors are not supported"
              : word + " is no symbol, keyword or number";
      throw new SmtLibException(startLine, startColumn, cause);
    }
    return new Sexp(kind, word, false, startLine, startColumn);
  }

  private boolean readQuoted(char quote) {
    while (peek() != END) {
      char c = take();
      if (c == quote && (quote == '|' || peek() != '"')) {
        return true;
      }
      text.append(c == quote ? take() : c);
    }
    return false;
  }

  private static Sexp.@Nullable Kind kindOf(String word) {
    boolean number = word.charAt(0) >= '0' && word.charAt(0) <= '9';
    boolean keyword = word.charAt(0) == ':';
    int point = number ? word.indexOf('.') : -1;
    for (int i = keyword ? 1 : 0; i < word.length(); i++) {
      char c = word.charAt(i);
      if (number ? (i != point && (c < '0' || c > '9')) : !Sexp.isSymbolCharacter(c)) {
        return null;
      }
    }
    if (number) {
      return point < 0 ? Sexp.Kind.NUMERAL : Sexp.Kind.DECIMAL;
    }
    return keyword ? Sexp.Kind.KEYWORD : Sexp.Kind.SYMBOL;
  }

  private int peek() {
    while (position == limit) {
      try {
        limit = in.read(buffer);
      } catch (IOException failed) {
        throw new UncheckedIOException(failed);
      }
      position = 0;
    }
    return limit < 0 ? END : buffer[position];
  }

  private char take() {
    char c = buffer[position++];
    line += c == '\n' ? 1 : 0;
    column = c == '\n' ? 1 : column + 1;
    return c;
  }
}
