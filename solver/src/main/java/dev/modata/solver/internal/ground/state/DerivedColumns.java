package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Rows;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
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

  /** One term of a column that is written as a weighted sum of narrow ones. */
  public record Limb(Rational weight, Narrow column) {}

  /** Sums of limbs over any table's rows stay narrow. */
  private static final int LIMB_BITS = 28;

  /** Enough for 38 digits with decimal places; more come only from unlike denominators. */
  private static final int MOST_LIMBS = 6;

  /** Fewer rows are as quick to ground one by one, and that gives the search better bounds. */
  private static final int LEAST_ROWS_FOR_LIMBS = 500;

  private record Key(Frame frame, Expr node, List<Rational> outer) {}

  private final Calculator calculator;
  private final Map<Expr, List<Expr>> outerParts = new HashMap<>();
  private final Map<Key, Optional<Narrow>> columns = new HashMap<>();
  private final Map<Key, List<Limb>> limbs = new HashMap<>();
  private final Map<List<Narrow>, Rows> tables = new HashMap<>();

  DerivedColumns(Calculator calculator) {
    this.calculator = calculator;
  }

  /** Returns a known node's values over the frame, or null if they are not narrow. */
  public @Nullable Narrow of(Expr node, Frame frame) {
    return columns
        .computeIfAbsent(
            key(node, frame), key -> Optional.ofNullable(Narrow.of(calculator.column(node, frame))))
        .orElse(null);
  }

  private Key key(Expr node, Frame frame) {
    List<Expr> outer =
        outerParts.computeIfAbsent(node, n -> Source.outerParts(List.of(n), List.of()));
    List<Expr> bound = outer.stream().filter(part -> !Rewriter.reads(part, frame.rows())).toList();
    return new Key(frame, node, calculator.values(bound));
  }

  /** Returns limbs that add up to a known node's values, or none if that is not worth while. */
  public List<Limb> limbs(Expr node, Frame frame) {
    Narrow narrow = of(node, frame);
    if (narrow != null || frame.size() < LEAST_ROWS_FOR_LIMBS) {
      return narrow == null ? List.of() : List.of(new Limb(Rational.ONE, narrow));
    }
    return limbs.computeIfAbsent(key(node, frame), key -> split(calculator.column(node, frame)));
  }

  /** Cuts from the top, so that the first limb says the most about a value's size. */
  private static List<Limb> split(Column column) {
    int mostBits = MOST_LIMBS * LIMB_BITS;
    Rational unit = Rational.ONE;
    Rational largest = Rational.ONE;
    for (int row = 0; row < column.size(); row++) {
      Rational value = column.get(row);
      largest = largest.max(value.abs());
      unit = value.isInteger() ? unit : unit.gcd(value);
      if (!value.isInteger() && unit.denominator().bitLength() > mostBits) {
        return List.of();
      }
    }
    int bits = largest.divide(unit).numerator().bitLength();
    if (bits > mostBits) {
      return List.of();
    }
    List<Limb> limbs = new ArrayList<>();
    Rational[] rest = new Rational[column.size()];
    Arrays.setAll(rest, column::get);
    while (bits > 0) {
      bits = Math.max(0, bits - LIMB_BITS);
      Rational weight = unit.multiply(Rational.of(BigInteger.ONE.shiftLeft(bits)));
      long[] digits = new long[rest.length];
      for (int row = 0; row < rest.length; row++) {
        if (rest[row].abs().compareTo(weight) >= 0) {
          digits[row] =
              rest[row].signum() * rest[row].abs().divide(weight).floor().longValueExact();
          rest[row] = rest[row].subtract(weight.multiply(Rational.of(digits[row])));
        }
      }
      limbs.add(new Limb(weight, new Narrow(digits, 1, ColumnSpan.of(digits))));
    }
    return limbs;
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
