package dev.modata.sql.generate.internal.terms;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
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
public record RowTerm(
    String op,
    String sql,
    PgType type,
    List<RowTerm> args,
    BitSet columns,
    @Nullable String literal) {
  /** The type of a string constant that has not met its context yet. */
  static final PgType UNTYPED = PgType.of(Family.TEXT, "unknown", 0, 0);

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

  static RowTerm of(String op, String sql, PgType type, List<RowTerm> args) {
    BitSet columns = new BitSet();
    args.forEach(arg -> columns.or(arg.columns));
    return new RowTerm(op, sql, type, args, columns, null);
  }

  /** Makes a term from a template in which %s stands for each argument in turn. */
  static RowTerm format(String op, String template, PgType type, RowTerm... args) {
    Object[] sql = Arrays.stream(args).map(RowTerm::sql).toArray();
    return of(op, String.format(Locale.ROOT, template, sql), type, List.of(args));
  }

  static RowTerm call(String op, String function, PgType type, List<RowTerm> args) {
    return of(op, function + "(" + join(args, ", ") + ")", type, args);
  }

  static String join(List<RowTerm> terms, String separator) {
    return terms.stream().map(RowTerm::sql).collect(Collectors.joining(separator));
  }

  static RowTerm connect(String op, List<RowTerm> terms) {
    return terms.size() == 1
        ? terms.get(0)
        : of(op, "(" + join(terms, " " + op + " ") + ")", PgType.BOOLEAN, terms);
  }

  static RowTerm constant(String sql, PgType type, @Nullable String value) {
    return new RowTerm("constant", sql, type, List.of(), new BitSet(), value);
  }

  static RowTerm column(int index, PgType type) {
    BitSet columns = new BitSet();
    columns.set(index);
    return new RowTerm("column", "c" + index, type, List.of(), columns, null);
  }

  RowTerm not() {
    return format("not", "(NOT %s)", PgType.BOOLEAN, this);
  }

  public RowTerm arg(int index) {
    return args.get(index);
  }

  public boolean is(String other) {
    return op.equals(other);
  }

  /** Returns it without the casts that keep its value. */
  public RowTerm bare() {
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
