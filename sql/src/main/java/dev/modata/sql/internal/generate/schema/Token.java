package dev.modata.sql.internal.generate.schema;

/** A token. A word is in lower case; a quoted name and a string are without their quotes. */
public record Token(Sort sort, String text, Place place) {
  /** The sorts of token. DATA is the block of lines after COPY ... FROM stdin. */
  public enum Sort {
    WORD,
    QUOTED,
    STRING,
    NUMBER,
    SYMBOL,
    DATA,
    END
  }

  /** Tells whether this is the given keyword or symbol. */
  public boolean is(String word) {
    return (sort == Sort.WORD || sort == Sort.SYMBOL) && text.equals(word);
  }

  public boolean isName() {
    return sort == Sort.WORD || sort == Sort.QUOTED;
  }
}
