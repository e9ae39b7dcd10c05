package dev.modata.solver.internal.sifting;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.model.ScoreError;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * The cells, each as {@code base + step * t}, with the passes over their weights. A cell's
 * <em>rate</em> has the sign of the cost's change as its t rises, and is at most about 1 in size.
 */
final class CellTable {
  /** The values that t can take: from 0 to 1, from 0 up, or any. */
  enum Span {
    UNIT,
    RAY,
    LINE
  }

  /** A floating rate below this is taken for the simplex's noise. */
  private static final double NOISE = 1e-9;

  final List<RealRows.Sum> sums;
  private final RealRows rows;
  private final Rational[] bases;
  private final Rational[] steps;
  private final double[] floatSteps;
  private final double[][] weights;
  private final Rational[] atBases;
  private final double[] rates;

  /** For each cell, the sum of the magnitudes of its score's terms. */
  private final double[] sizes;

  private final int mostTerms;

  CellTable(RealRows rows) {
    this.rows = rows;
    sums = rows.sums();
    bases = new Rational[rows.size()];
    steps = new Rational[rows.size()];
    floatSteps = new double[rows.size()];
    rates = new double[rows.size()];
    sizes = new double[rows.size()];
    for (int cell = 0; cell < bases.length; cell++) {
      Rational low = rows.lows()[cell];
      Rational high = rows.highs()[cell];
      if (low != null && high != null) {
        bases[cell] = low;
        steps[cell] = low.signum() == 0 ? high : high.subtract(low);
      } else {
        bases[cell] = low != null ? low : high != null ? high : Rational.ZERO;
        steps[cell] = high == null ? Rational.ONE : Rational.MINUS_ONE;
      }
      floatSteps[cell] = nearest(steps[cell]);
    }
    weights = new double[sums.size()][];
    Arrays.setAll(weights, k -> nearest(sums.get(k).weights()));
    atBases = new Rational[sums.size()];
    Arrays.setAll(atBases, k -> totals(k, bases, cell -> 0, 1)[0]);
    int[] terms = new int[rows.size()];
    for (RealRows.Sum sum : sums) {
      for (int cell : sum.cells()) {
        terms[cell]++;
      }
    }
    mostTerms = Arrays.stream(terms).max().orElse(0);
  }

  /** Refuses a number whose products might overflow or underflow, which no error bound covers. */
  private static double nearest(Rational value) {
    double near = value.doubleValue();
    double size = Math.abs(near);
    if (value.signum() != 0 && !(size < ScoreError.HUGE && size > 1 / ScoreError.HUGE)) {
      throw new RealRows.Unfit("a number is too large or too small for doubles");
    }
    return near;
  }

  private static double[] nearest(Column column) {
    double[] values = new double[column.size()];
    if (column instanceof Column.Scaled scaled) {
      Arrays.setAll(values, i -> (double) scaled.numerators()[i] / (double) scaled.denominator());
    } else {
      Arrays.setAll(values, i -> nearest(column.get(i)));
    }
    return values;
  }

  int size() {
    return bases.length;
  }

  Span span(int cell) {
    boolean hasLow = rows.lows()[cell] != null;
    boolean hasHigh = rows.highs()[cell] != null;
    return hasLow && hasHigh ? Span.UNIT : hasLow || hasHigh ? Span.RAY : Span.LINE;
  }

  Rational value(int cell, Rational t) {
    if (t.signum() == 0) {
      return bases[cell];
    }
    Rational move = t.equals(Rational.ONE) ? steps[cell] : steps[cell].multiply(t);
    return bases[cell].signum() == 0 ? move : bases[cell].add(move);
  }

  /** Returns a sum's value where every t is 0. */
  Rational atBases(int sum) {
    return atBases[sum];
  }

  /** Returns about how much a sum rises with the t of each bundle. */
  double[] floatSlopes(int sum, int[] bundleOf, int count) {
    double[] slopes = new double[count];
    int[] cells = sums.get(sum).cells();
    double[] own = weights[sum];
    for (int i = 0; i < cells.length; i++) {
      slopes[bundleOf[cells[i]]] += own[i] * floatSteps[cells[i]];
    }
    return slopes;
  }

  Rational[] slopes(int sum, int[] bundleOf, int count) {
    return totals(sum, steps, cell -> bundleOf[cell], count);
  }

  private Rational[] totals(int sum, Rational[] amounts, IntUnaryOperator groupOf, int count) {
    ProductSums totals = new ProductSums(count);
    int[] cells = sums.get(sum).cells();
    Column column = sums.get(sum).weights();
    for (int i = 0; i < cells.length; i++) {
      if (amounts[cells[i]].signum() != 0) {
        addProduct(totals, groupOf.applyAsInt(cells[i]), column, i, amounts[cells[i]]);
      }
    }
    Rational unit = unitOf(column);
    Rational[] values = new Rational[count];
    Arrays.setAll(values, group -> totals.get(group).multiply(unit));
    return values;
  }

  /** Adds a weight, counted in the column's unit, times a factor. */
  private static void addProduct(ProductSums to, int sum, Column column, int i, Rational factor) {
    if (column instanceof Column.Scaled scaled) {
      to.add(sum, scaled.numerators()[i], factor);
    } else {
      to.add(sum, column.get(i), factor);
    }
  }

  private static Rational unitOf(Column column) {
    return column instanceof Column.Scaled scaled
        ? Rational.of(1, scaled.denominator())
        : Rational.ONE;
  }

  /** Returns about each cell's rate, where a unit of each sum costs its price. Reuses the array. */
  double[] floatRates(double[] prices) {
    score(prices);
    for (int cell = 0; cell < rates.length; cell++) {
      rates[cell] = Math.abs(rates[cell]) > NOISE * sizes[cell] ? rateOf(cell) : 0;
    }
    return rates;
  }

  /** Does the same with every sign exact. */
  double[] rates(Rational[] prices) {
    score(Arrays.stream(prices).mapToDouble(CellTable::nearest).toArray());
    int[] doubtOf = new int[rates.length];
    int doubts = 0;
    for (int cell = 0; cell < rates.length; cell++) {
      if (sizes[cell] == 0 || floatSteps[cell] == 0) {
        rates[cell] = 0;
      } else if (Math.abs(rates[cell]) > ScoreError.ofSum(sizes[cell], mostTerms)) {
        rates[cell] = rateOf(cell);
      } else {
        doubtOf[cell] = ++doubts;
      }
    }
    ProductSums scores = exactScores(prices, doubtOf, doubts);
    for (int cell = 0; cell < rates.length; cell++) {
      if (doubtOf[cell] > 0) {
        rates[cell] = scores.get(doubtOf[cell]).signum() * steps[cell].signum() * Math.ulp(1.0);
      }
    }
    return rates;
  }

  /** Returns the scores of the cells that are numbered from 1, times one positive number. */
  private ProductSums exactScores(Rational[] prices, int[] numberOf, int count) {
    Rational[] factors = new Rational[prices.length];
    Arrays.setAll(factors, k -> prices[k].multiply(unitOf(sums.get(k).weights())));
    Rational common = Arrays.stream(factors).reduce(Rational.ZERO, Rational::gcd);
    ProductSums scores = new ProductSums(count + 1);
    for (int k = 0; k < factors.length; k++) {
      if (factors[k].signum() != 0) {
        Rational whole = factors[k].divide(common.abs());
        int[] cells = sums.get(k).cells();
        for (int i = 0; i < cells.length; i++) {
          if (numberOf[cells[i]] > 0) {
            addProduct(scores, numberOf[cells[i]], sums.get(k).weights(), i, whole);
          }
        }
      }
    }
    return scores;
  }

  private double rateOf(int cell) {
    return Math.signum(floatSteps[cell]) * rates[cell] / sizes[cell];
  }

  private void score(double[] prices) {
    Arrays.fill(rates, 0);
    Arrays.fill(sizes, 0);
    for (int k = 0; k < prices.length; k++) {
      int[] cells = sums.get(k).cells();
      double[] own = weights[k];
      double price = prices[k];
      for (int i = 0; price != 0 && i < cells.length; i++) {
        double term = price * own[i];
        rates[cells[i]] += term;
        sizes[cells[i]] += Math.abs(term);
      }
    }
  }
}
