package dev.modata.sql.internal.generate.terms;

import dev.modata.sql.internal.generate.schema.Type;
import dev.modata.sql.internal.generate.schema.Type.Family;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A typed expression over a row, with its SQL for DuckDB, in which column i is called ci.
 *
 * @param op what it computes, for choosing values and for telling what the solver takes
 * @param literal a constant's value, or the regular expression of a match
 */
public record Term(
    String op, String sql, Type type, List<Term> args, BitSet columns, @Nullable String literal) {
  /** The type of a string constant that has not met its context yet. */
  static final Type UNTYPED = Type.of(Family.TEXT, "unknown", 0, 0);

  private static final Set<String> LINEAR =
      Set.of(
          "column",
          "same",
          "and",
          "or",
          "not",
          "is null",
          "is true",
          "case",
          "coalesce",
          "in",
          "=",
          "<>",
          "<",
          "<=",
          ">",
          ">=",
          "distinct",
          "+",
          "-",
          "abs",
          "least",
          "greatest",
          "convert");

  static Term of(String op, String sql, Type type, List<Term> args) {
    BitSet columns = new BitSet();
    args.forEach(arg -> columns.or(arg.columns));
    return new Term(op, sql, type, args, columns, null);
  }

  /** Makes a term from a template in which %s stands for each argument in turn. */
  static Term format(String op, String template, Type type, Term... args) {
    Object[] sql = Arrays.stream(args).map(Term::sql).toArray();
    return of(op, String.format(Locale.ROOT, template, sql), type, List.of(args));
  }

  static Term call(String op, String function, Type type, List<Term> args) {
    return of(op, function + "(" + join(args, ", ") + ")", type, args);
  }

  static String join(List<Term> terms, String separator) {
    return terms.stream().map(Term::sql).collect(Collectors.joining(separator));
  }

  static Term connect(String op, List<Term> terms) {
    return terms.size() == 1
        ? terms.get(0)
        : of(op, "(" + join(terms, " " + op + " ") + ")", Type.BOOLEAN, terms);
  }

  static Term constant(String sql, Type type, @Nullable String value) {
    return new Term("constant", sql, type, List.of(), new BitSet(), value);
  }

  static Term column(int index, Type type) {
    BitSet columns = new BitSet();
    columns.set(index);
    return new Term("column", "c" + index, type, List.of(), columns, null);
  }

  Term not() {
    return format("not", "(NOT %s)", Type.BOOLEAN, this);
  }

  public Term arg(int index) {
    return args.get(index);
  }

  public boolean is(String other) {
    return op.equals(other);
  }

  /** Returns it without the casts that keep its value. */
  public Term bare() {
    return is("same") ? arg(0).bare() : this;
  }

  /** Returns the column that it is, or -1. */
  public int column() {
    return bare().is("column") ? columns.nextSetBit(0) : -1;
  }

  /** Tells whether the solver takes it when the given columns are unknown. */
  public boolean isLinearIn(BitSet unknown) {
    if (!columns.intersects(unknown)) {
      return true;
    }
    boolean linear =
        switch (op) {
          case "*" -> !arg(0).columns.intersects(unknown) || !arg(1).columns.intersects(unknown);
          case "/", "%" -> !arg(1).columns.intersects(unknown);
          default -> LINEAR.contains(op);
        };
    return linear && args.stream().allMatch(arg -> arg.isLinearIn(unknown));
  }
}
