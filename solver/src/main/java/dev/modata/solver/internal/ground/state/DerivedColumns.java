package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.Column;
import dev.modata.logic.internal.Expr;
import dev.modata.logic.internal.Rewriter;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Rows;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Columns and tables for the search, each made once, so that the many constraints that one
 * comprehension gives share their data and its index.
 */
public final class DerivedColumns {
  /** Fractions whose numerators fit narrow variables. Equal only if the array is the same. */
  public record Narrow(long[] values, long denominator, ColumnSpan span) {
    public static @Nullable Narrow of(Column column) {
      if (column instanceof Column.Scaled scaled) {
        ColumnSpan span = ColumnSpan.of(scaled.numerators());
        return span.isNarrow() ? new Narrow(scaled.numerators(), scaled.denominator(), span) : null;
      }
      return null;
    }

    /** Returns the value, given a variable for the numerator. */
    public LinearForm form(int variable) {
      return LinearForm.variable(variable).times(Rational.of(1, denominator));
    }
  }

  private record Key(Frame frame, Expr node, List<Rational> outer) {}

  private final Calculator calculator;
  private final Map<Expr, List<Expr>> outerParts = new HashMap<>();
  private final Map<Key, Optional<Narrow>> columns = new HashMap<>();
  private final Map<List<Narrow>, Rows> tables = new HashMap<>();

  DerivedColumns(Calculator calculator) {
    this.calculator = calculator;
  }

  /** Returns a known node's values over the frame, or null if they are not narrow. */
  public @Nullable Narrow of(Expr node, Frame frame) {
    List<Expr> outer =
        outerParts.computeIfAbsent(node, n -> Source.outerParts(List.of(n), List.of()));
    List<Expr> bound = outer.stream().filter(part -> !Rewriter.reads(part, frame.rows())).toList();
    return columns
        .computeIfAbsent(
            new Key(frame, node, calculator.values(bound)),
            key -> Optional.ofNullable(Narrow.of(calculator.column(node, frame))))
        .orElse(null);
  }

  /** Returns the table of one or more columns. */
  public Rows table(List<Narrow> parts) {
    return tables.computeIfAbsent(
        List.copyOf(parts),
        key ->
            new Rows(
                key.get(0).values.length, key.stream().map(Narrow::values).toArray(long[][]::new)));
  }
}
