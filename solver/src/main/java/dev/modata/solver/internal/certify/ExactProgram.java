package dev.modata.solver.internal.certify;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.lp.Simplex;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Minimise {@code costs * x} within bounds and rows. Costs and coefficients are integers, and a
 * null bound is open. As in the simplex, a member is a column's number or a row's complement.
 */
public record ExactProgram(
    Rational[] costs, @Nullable Rational[] lows, @Nullable Rational[] highs, List<Range> rows) {
  /** A bound beyond this is open to the simplex. */
  private static final double HUGE = 1e100;

  /** {@code low <= coefficients * columns <= high}. */
  public record Range(
      int[] columns, Rational[] coefficients, @Nullable Rational low, @Nullable Rational high) {
    public Rational sumAt(Rational[] values) {
      Rational sum = Rational.ZERO;
      for (int k = 0; k < columns.length; k++) {
        if (values[columns[k]].signum() != 0) {
          sum = sum.add(coefficients[k].multiply(values[columns[k]]));
        }
      }
      return sum;
    }

    public Range between(@Nullable Rational newLow, @Nullable Rational newHigh) {
      return new Range(columns, coefficients, newLow, newHigh);
    }
  }

  public int columnCount() {
    return costs.length;
  }

  public @Nullable Rational low(int member) {
    return member >= 0 ? lows[member] : rows.get(~member).low();
  }

  public @Nullable Rational high(int member) {
    return member >= 0 ? highs[member] : rows.get(~member).high();
  }

  ExactProgram withoutCosts() {
    Rational[] none = new Rational[costs.length];
    Arrays.fill(none, Rational.ZERO);
    return new ExactProgram(none, lows, highs, rows);
  }

  /** Returns a new simplex that holds the nearest doubles. */
  public Simplex toSimplex() {
    Simplex simplex = new Simplex();
    for (int j = 0; j < costs.length; j++) {
      simplex.addColumn(costs[j].doubleValue(), floatLow(lows[j]), floatHigh(highs[j]));
    }
    for (Range row : rows) {
      simplex.addRow(
          floatLow(row.low()), floatHigh(row.high()), row.columns(), nearest(row.coefficients()));
    }
    return simplex;
  }

  public static double[] nearest(Rational[] values) {
    double[] doubles = new double[values.length];
    for (int k = 0; k < doubles.length; k++) {
      doubles[k] = values[k].doubleValue();
    }
    return doubles;
  }

  public static double floatLow(@Nullable Rational low) {
    double value = low == null ? -HUGE : low.doubleValue();
    return value <= -HUGE ? Double.NEGATIVE_INFINITY : Math.min(value, HUGE);
  }

  public static double floatHigh(@Nullable Rational high) {
    double value = high == null ? HUGE : high.doubleValue();
    return value >= HUGE ? Double.POSITIVE_INFINITY : Math.max(value, -HUGE);
  }
}
