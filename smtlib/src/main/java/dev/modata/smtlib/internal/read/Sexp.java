package dev.modata.smtlib.internal.read;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** An S-expression and its place in the text. Compared by identity. */
public final class Sexp {
  /** What an S-expression is. A symbol written between bars is the same as one without. */
  public enum Kind {
    LIST,
    SYMBOL,
    KEYWORD,
    NUMERAL,
    DECIMAL,
    STRING
  }

  private static final int LONGEST_EXCERPT = 60;
  private static final String SYMBOL_MARKS = "~!@$%^&*_-+=<>.?/";
  private static final Set<String> RESERVED =
      Set.of("!", "_", "as", "let", "exists", "forall", "lambda", "match", "par");

  private final Kind kind;
  private final String text;
  private final List<Sexp> items;
  private final boolean barred;
  private final int line;
  private final int column;

  Sexp(Kind kind, String text, boolean barred, int line, int column) {
    this.kind = kind;
    this.text = text;
    this.barred = barred;
    this.line = line;
    this.column = column;
    items = kind == Kind.LIST ? new ArrayList<>(3) : List.of();
  }

  public Kind kind() {
    return kind;
  }

  /** Returns an atom's text without its bars or quotes; a list has none. */
  public String text() {
    return text;
  }

  public List<Sexp> items() {
    return items;
  }

  public int size() {
    return items.size();
  }

  public Sexp get(int index) {
    return items.get(index);
  }

  public boolean isList() {
    return kind == Kind.LIST;
  }

  /** Returns the word that a list starts with, or the empty string. */
  public String head() {
    boolean word = !items.isEmpty() && get(0).kind == Kind.SYMBOL;
    return word && !(get(0).barred && RESERVED.contains(get(0).text)) ? get(0).text : "";
  }

  public SmtLibException error(String cause) {
    return new SmtLibException(line, column, cause);
  }

  /** Returns an error saying that this is not what was expected. */
  public SmtLibException expected(String what) {
    String found = toString();
    String excerpt =
        found.length() > LONGEST_EXCERPT ? found.substring(0, LONGEST_EXCERPT) + "..." : found;
    return error("expected " + what + ", found " + excerpt);
  }

  /** Requires a list of this many items, of which the shape is an example. */
  public Sexp shaped(int size, String shape) {
    if (!isList() || size() != size) {
      throw expected(shape);
    }
    return this;
  }

  public List<Sexp> list() {
    if (!isList()) {
      throw expected("a list");
    }
    return items;
  }

  public String symbol() {
    if (kind != Kind.SYMBOL) {
      throw expected("a symbol");
    }
    return text;
  }

  public int count() {
    if (kind != Kind.NUMERAL || text.length() > 9) {
      throw expected("a numeral of at most 9 digits");
    }
    return Integer.parseInt(text);
  }

  static boolean isSymbolCharacter(int c) {
    return c < 128 && (Character.isLetterOrDigit(c) || SYMBOL_MARKS.indexOf(c) >= 0);
  }

  /** Writes a name, which has no bar or backslash, as a symbol. */
  public static String quoteSymbol(String name) {
    boolean simple =
        !name.isEmpty() && !Character.isDigit(name.charAt(0)) && !RESERVED.contains(name);
    for (int i = 0; i < name.length() && simple; i++) {
      simple = isSymbolCharacter(name.charAt(i));
    }
    return simple ? name : "|" + name + "|";
  }

  public static String quoteString(String text) {
    return '"' + text.replace("\"", "\"\"") + '"';
  }

  @Override
  public String toString() {
    StringBuilder out = new StringBuilder();
    write(out);
    return out.toString();
  }

  private void write(StringBuilder out) {
    if (kind != Kind.LIST) {
      out.append(kind == Kind.STRING ? quoteString(text) : barred ? "|" + text + "|" : text);
      return;
    }
    out.append('(');
    for (int i = 0; i < items.size(); i++) {
      get(i).write(i == 0 ? out : out.append(' '));
    }
    out.append(')');
  }
}
