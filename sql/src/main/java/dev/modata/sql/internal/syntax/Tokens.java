package dev.modata.sql.internal.syntax;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** A statement or a part of one, with a cursor for taking it apart. */
public final class Tokens implements Place {
  private final Script script;
  private final List<Token> all;
  private final int end;
  private final int line;
  private int at;

  Tokens(Script script, List<Token> all, int end, int line) {
    this.line = line;
    this.script = script;
    this.all = all;
    this.end = all.isEmpty() ? end : all.get(all.size() - 1).end();
  }

  public Script script() {
    return script;
  }

  /** Returns the line on which the statement starts. */
  public int line() {
    return line;
  }

  /** Returns every token, wherever the cursor is. */
  public List<Token> all() {
    return all;
  }

  /** Returns the same tokens with a cursor of their own, at the start. */
  public Tokens restart() {
    return new Tokens(script, all, end, line);
  }

  @Override
  public Span span() {
    return Span.of(script, get(0).start(), end);
  }

  public Span span(Token token) {
    return Span.of(script, token.start(), token.end());
  }

  /** Returns the token at an index, or an end mark outside the range. */
  public Token get(int index) {
    boolean inside = index >= 0 && index < all.size();
    return inside ? all.get(index) : new Token(Token.Type.END, "", end, end);
  }

  public Token peek(int ahead) {
    return get(at + ahead);
  }

  public Token next() {
    return get(at++);
  }

  public boolean atEnd() {
    return at >= all.size();
  }

  public boolean contains(String keyword) {
    for (Token token : all) {
      if (token.is(keyword)) {
        return true;
      }
    }
    return false;
  }

  /** Moves past the keywords if they all come next. */
  public boolean accept(String... keywords) {
    for (int i = 0; i < keywords.length; i++) {
      if (!peek(i).is(keywords[i])) {
        return false;
      }
    }
    at += keywords.length;
    return true;
  }

  public void expect(String keyword, String form) {
    if (!accept(keyword)) {
      throw expected(keyword, form);
    }
  }

  public void expectEnd(String form) {
    if (!atEnd()) {
      throw expected("a semicolon", form);
    }
  }

  /** Returns an error at the cursor that shows the statement's right form. */
  public ScriptException expected(String what, String form) {
    Span here = span(peek(0));
    String found = atEnd() ? "" : ", not " + here.quote();
    return here.error("expected " + what + found, "The form is: " + form);
  }

  public String name(String form) {
    if (!peek(0).isName()) {
      throw expected("a name", form);
    }
    return next().value();
  }

  /** Reads a name with any schema before it. */
  public List<String> path(String form) {
    List<String> parts = new ArrayList<>();
    do {
      parts.add(name(form));
    } while (accept("."));
    return parts;
  }

  /** Reads up to the first of the keywords that is outside all brackets, or else to the end. */
  public Tokens until(String... keywords) {
    int from = Math.min(at, all.size());
    for (int depth = 0; !atEnd(); at++) {
      if (depth == 0 && stopsAt(keywords)) {
        break;
      }
      depth += peek(0).nesting();
    }
    return new Tokens(script, all.subList(from, Math.min(at, all.size())), peek(0).start(), line);
  }

  private boolean stopsAt(String[] keywords) {
    for (String keyword : keywords) {
      if (peek(0).is(keyword) && !(peek(0).is("FROM") && peek(-1).is("DISTINCT"))) {
        return true;
      }
    }
    return false;
  }

  /** Reads as {@link #until} does, and insists on finding something. */
  public Tokens required(String what, String form, String... keywords) {
    Tokens found = until(keywords);
    if (found.atEnd()) {
      throw expected(what, form);
    }
    return found;
  }

  /** Reads a list in parentheses, and returns its items. */
  public List<Tokens> list(String form) {
    expect("(", form);
    List<Tokens> items = new ArrayList<>();
    while (!accept(")")) {
      items.add(required("a closing parenthesis", form, ",", ")"));
      accept(",");
    }
    return items;
  }

  /** Reads a list of names in parentheses. */
  public List<String> names(String form) {
    List<String> names = new ArrayList<>();
    for (Tokens item : list(form)) {
      names.add(item.name(form));
      if (!item.atEnd()) {
        throw item.expected("a comma", form);
      }
    }
    return names;
  }

  /** Returns the index of the bracket that closes the one at an index, or of the last token. */
  int closing(int index) {
    int depth = 0;
    for (int i = index; i < all.size(); i++) {
      depth += all.get(i).nesting();
      if (depth == 0) {
        return i;
      }
    }
    return all.size() - 1;
  }

  /** Refuses brackets that do not pair up, which could reach out of the SQL put around these. */
  public void requireBalance() {
    Deque<Token> open = new ArrayDeque<>();
    for (Token token : all) {
      if (token.nesting() > 0) {
        open.push(token);
      } else if (token.nesting() < 0 && open.poll() == null) {
        throw span(token).error("this " + token.value() + " closes nothing");
      }
    }
    if (!open.isEmpty()) {
      throw span(open.peek()).error("this " + open.peek().value() + " is never closed");
    }
  }

  /** Returns the tokens before a part of these. */
  public Tokens before(Tokens part) {
    return new Tokens(script, all.subList(0, all.indexOf(part.get(0))), end, line);
  }
}
