package dev.modata.sql.internal.syntax;

import java.util.Set;

/** A token; the value of a string, quoted name or parameter is without its quotes or sign. */
public record Token(Type type, String value, int start, int end) {
  /** What a token is. */
  public enum Type {
    WORD,
    QUOTED,
    STRING,
    NUMBER,
    PARAMETER,
    SYMBOL,
    END
  }

  /** Tells whether this is the keyword or symbol. */
  public boolean is(String text) {
    return (type == Type.WORD || type == Type.SYMBOL) && value.equalsIgnoreCase(text);
  }

  /** Tells whether this is one of the keywords or symbols, which are in lower case. */
  public boolean isAny(Set<String> texts) {
    return (type == Type.WORD || type == Type.SYMBOL) && texts.contains(Sql.fold(value));
  }

  public boolean isName() {
    return type == Type.WORD || type == Type.QUOTED;
  }

  /** Returns 1 for an opening bracket of any shape, -1 for a closing one, else 0. */
  public int nesting() {
    if (type != Type.SYMBOL) {
      return 0;
    }
    return "([{".contains(value) ? 1 : ")]}".contains(value) ? -1 : 0;
  }
}
