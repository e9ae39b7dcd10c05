package dev.modata.sql.internal.generate.schema;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An expression as written.
 *
 * @param op an operator, a function's name in lower case, or one of the constants here
 * @param text a column's name, a literal's value, or the reason why there is no tree
 * @param type the target of a cast
 */
public record Syntax(String op, String text, List<Syntax> args, @Nullable Type type) {
  public static final String COLUMN = "<column>";
  public static final String STRING = "<string>";
  public static final String NUMBER = "<number>";
  public static final String CAST = "<cast>";
  public static final String UNREADABLE = "<unreadable>";
  public static final Syntax TRUE = call("true");
  public static final Syntax FALSE = call("false");

  public static Syntax leaf(String op, String text) {
    return new Syntax(op, text, List.of(), null);
  }

  public static Syntax column(String name) {
    return leaf(COLUMN, name);
  }

  public static Syntax call(String op, Syntax... args) {
    return call(op, List.of(args));
  }

  public static Syntax call(String op, List<Syntax> args) {
    return new Syntax(op, "", List.copyOf(args), null);
  }

  public Syntax cast(Type target) {
    return new Syntax(CAST, "", List.of(this), target);
  }

  public Syntax not() {
    return call("not", this);
  }

  public boolean is(String other) {
    return op.equals(other);
  }

  public Syntax arg(int index) {
    return args.get(index);
  }

  /** Returns the names of the columns that it reads, in order. */
  public Set<String> columns() {
    Set<String> names = new LinkedHashSet<>(is(COLUMN) ? List.of(text) : List.of());
    args.forEach(arg -> names.addAll(arg.columns()));
    return names;
  }

  public Syntax renamed(String from, String to) {
    return is(COLUMN) && text.equals(from)
        ? column(to)
        : new Syntax(op, text, args.stream().map(arg -> arg.renamed(from, to)).toList(), type);
  }

  /** Returns the operands of nested ANDs. */
  public List<Syntax> conjuncts() {
    return is("and")
        ? args.stream().flatMap(arg -> arg.conjuncts().stream()).toList()
        : List.of(this);
  }

  /** Returns the value of a constant such as -1, 'a'::text or TRUE. */
  public Optional<String> literal() {
    return switch (op) {
      case STRING, NUMBER -> Optional.of(text);
      case "true", "false" -> Optional.of(op);
      case CAST -> arg(0).literal();
      default -> Optional.empty();
    };
  }
}
