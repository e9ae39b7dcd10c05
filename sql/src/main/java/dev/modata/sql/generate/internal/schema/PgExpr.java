package dev.modata.sql.generate.internal.schema;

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
public record PgExpr(String op, String text, List<PgExpr> args, @Nullable PgType type) {
  public static final String COLUMN = "<column>";
  public static final String STRING = "<string>";
  public static final String NUMBER = "<number>";
  public static final String CAST = "<cast>";
  public static final String UNREADABLE = "<unreadable>";
  public static final PgExpr TRUE = call("true");
  public static final PgExpr FALSE = call("false");

  public static PgExpr leaf(String op, String text) {
    return new PgExpr(op, text, List.of(), null);
  }

  public static PgExpr column(String name) {
    return leaf(COLUMN, name);
  }

  public static PgExpr call(String op, PgExpr... args) {
    return call(op, List.of(args));
  }

  public static PgExpr call(String op, List<PgExpr> args) {
    return new PgExpr(op, "", List.copyOf(args), null);
  }

  public PgExpr cast(PgType target) {
    return new PgExpr(CAST, "", List.of(this), target);
  }

  public PgExpr not() {
    return call("not", this);
  }

  public boolean is(String other) {
    return op.equals(other);
  }

  public PgExpr arg(int index) {
    return args.get(index);
  }

  /** Returns the names of the columns that it reads, in order. */
  public Set<String> columns() {
    Set<String> names = new LinkedHashSet<>(is(COLUMN) ? List.of(text) : List.of());
    args.forEach(arg -> names.addAll(arg.columns()));
    return names;
  }

  public PgExpr renamed(String from, String to) {
    return is(COLUMN) && text.equals(from)
        ? column(to)
        : new PgExpr(op, text, args.stream().map(arg -> arg.renamed(from, to)).toList(), type);
  }

  /** Returns the operands of nested ANDs. */
  public List<PgExpr> conjuncts() {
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
