package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.generate.schema.Token.Sort;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A cursor over a statement, or a part of one, whose brackets are balanced. */
public final class Tokens {
  private final List<Token> tokens;
  private final Token end;
  private int at;

  Tokens(List<Token> tokens, Place end) {
    this.tokens = tokens;
    this.end = new Token(Sort.END, "", end);
  }

  /** Returns the tokens that are left. */
  public List<Token> rest() {
    return tokens.subList(at, tokens.size());
  }

  /** Returns a cursor of its own over the tokens that are left. */
  public Tokens copy() {
    return new Tokens(rest(), end.place());
  }

  /** Returns the tokens from here to where a copy of this cursor has come. */
  public Tokens upTo(Tokens ahead) {
    return new Tokens(rest().subList(0, rest().size() - ahead.rest().size()), ahead.peek().place());
  }

  /** Returns the place of the tokens that are left. */
  public Place place() {
    Place first = peek().place();
    int last = done() ? first.end() : tokens.get(tokens.size() - 1).place().end();
    return new Place(first.script(), first.start(), last);
  }

  public boolean done() {
    return at == tokens.size();
  }

  public Token peek() {
    return peek(0);
  }

  public Token peek(int ahead) {
    return at + ahead < tokens.size() ? tokens.get(at + ahead) : end;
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
    String found = peek().place().text().lines().findFirst().orElse("");
    return peek().place().error("expected " + what + (found.isEmpty() ? "" : ", not " + found));
  }

  public String name() {
    if (!peek().isName()) {
      throw expected("a name");
    }
    return next().text();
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
    if (peek().sort() != Sort.STRING) {
      throw expected("a string");
    }
    return next().text();
  }

  /** Reads a list of names in parentheses. */
  List<String> names() {
    List<String> names = new ArrayList<>();
    for (Tokens item : group().split(",")) {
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
  public Tokens group() {
    if (!seesAny("(", "[")) {
      throw expected("(");
    }
    int from = at + 1;
    skip();
    return new Tokens(tokens.subList(from, at - 1), tokens.get(at - 1).place());
  }

  /** Reads up to one of the words outside brackets, or to the end. */
  public Tokens until(String... words) {
    int from = at;
    while (!done() && !seesAny(words)) {
      skip();
    }
    return new Tokens(tokens.subList(from, at), peek().place());
  }

  /** Reads through a word outside brackets, and tells whether there was one. */
  public boolean skipPast(String word) {
    until(word);
    return accept(word);
  }

  /** Reads all that is left, cut at each separator outside brackets. */
  public List<Tokens> split(String separator) {
    List<Tokens> items = new ArrayList<>();
    if (!done()) {
      do {
        items.add(until(separator));
      } while (accept(separator));
    }
    return items;
  }
}
