package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A cursor over a statement, or a part of one, whose brackets are balanced. */
public final class DdlCursor {
  private final List<Token> tokens;
  private final Span end;
  private int at;

  DdlCursor(List<Token> tokens, Span end) {
    this.tokens = tokens;
    this.end = end;
  }

  /** Returns the tokens that are left. */
  public List<Token> rest() {
    return tokens.subList(at, tokens.size());
  }

  /** Returns a cursor of its own over the tokens that are left. */
  public DdlCursor copy() {
    return new DdlCursor(rest(), end);
  }

  /** Returns the tokens from here to where a copy of this cursor has come. */
  public DdlCursor upTo(DdlCursor ahead) {
    return new DdlCursor(rest().subList(0, rest().size() - ahead.rest().size()), ahead.here());
  }

  /** Returns the place of the tokens that are left. */
  public Span place() {
    Span first = here();
    int last = done() ? first.end() : tokens.get(tokens.size() - 1).end();
    return Span.of(first.script(), first.start(), last);
  }

  /** Returns the place of the next token. */
  public Span here() {
    return place(peek());
  }

  private Span place(Token token) {
    return Span.of(end.script(), token.start(), token.end());
  }

  /** Reads a string, and returns the statements of the code in it. */
  List<DdlCursor> code() {
    Span place = here();
    String body = string();
    int tag = (place.text().length() - body.length()) / 2;
    return PsqlSplitter.statements(
        place.text().startsWith("$")
            ? Span.of(end.script(), place.start() + tag, place.end() - tag)
            : Span.of(Script.of(end.script().name(), body, end.script().folder())));
  }

  public boolean done() {
    return at == tokens.size();
  }

  public Token peek() {
    return peek(0);
  }

  public Token peek(int ahead) {
    return at + ahead < tokens.size()
        ? tokens.get(at + ahead)
        : new Token(Token.Type.END, "", end.start(), end.end());
  }

  public Token next() {
    Token token = peek();
    at += done() ? 0 : 1;
    return token;
  }

  /** Tells whether these keywords or symbols come next. */
  public boolean sees(String... words) {
    for (int i = 0; i < words.length; i++) {
      if (!peek(i).is(words[i])) {
        return false;
      }
    }
    return true;
  }

  public boolean seesAny(String... words) {
    return Arrays.stream(words).anyMatch(peek()::is);
  }

  public boolean accept(String... words) {
    boolean seen = sees(words);
    at += seen ? words.length : 0;
    return seen;
  }

  public boolean acceptAny(String... words) {
    boolean seen = seesAny(words);
    at += seen ? 1 : 0;
    return seen;
  }

  public void expect(String... words) {
    if (!accept(words)) {
      throw expected(String.join(" ", words).toUpperCase(Locale.ROOT));
    }
  }

  public void expectEnd(String what) {
    if (!done()) {
      throw expected(what);
    }
  }

  public ScriptException expected(String what) {
    String found = here().text().lines().findFirst().orElse("");
    return here().error("expected " + what + (found.isEmpty() ? "" : ", not " + found));
  }

  public String name() {
    if (!peek().isName()) {
      throw expected("a name");
    }
    return next().value();
  }

  /** Reads the parts of a name such as schema.table. */
  public List<String> path() {
    List<String> parts = new ArrayList<>(List.of(name()));
    while (accept(".")) {
      parts.add(name());
    }
    return parts;
  }

  /** Reads a name, and drops what qualifies it. */
  String lastName() {
    List<String> path = path();
    return path.get(path.size() - 1);
  }

  String string() {
    if (peek().type() != Token.Type.STRING) {
      throw expected("a string");
    }
    return next().value();
  }

  /** Reads a list of names in parentheses. */
  List<String> names() {
    List<String> names = new ArrayList<>();
    for (DdlCursor item : group().split(",")) {
      names.add(item.name());
      item.expectEnd("a comma");
    }
    return names;
  }

  /** Passes one token, or a whole pair of brackets. */
  public void skip() {
    int depth = 0;
    do {
      Token token = next();
      depth += token.is("(") || token.is("[") ? 1 : token.is(")") || token.is("]") ? -1 : 0;
    } while (depth > 0 && !done());
  }

  /** Reads a pair of brackets, and returns what is between them. */
  public DdlCursor group() {
    if (!seesAny("(", "[")) {
      throw expected("(");
    }
    int from = at + 1;
    skip();
    return new DdlCursor(tokens.subList(from, at - 1), place(tokens.get(at - 1)));
  }

  /** Reads up to one of the words outside brackets, or to the end. */
  public DdlCursor until(String... words) {
    int from = at;
    while (!done() && !seesAny(words)) {
      skip();
    }
    return new DdlCursor(tokens.subList(from, at), here());
  }

  /** Reads through a word outside brackets, and tells whether there was one. */
  public boolean skipPast(String word) {
    until(word);
    return accept(word);
  }

  /** Reads all that is left, cut at each separator outside brackets. */
  public List<DdlCursor> split(String separator) {
    List<DdlCursor> items = new ArrayList<>();
    if (!done()) {
      do {
        items.add(until(separator));
      } while (accept(separator));
    }
    return items;
  }
}
