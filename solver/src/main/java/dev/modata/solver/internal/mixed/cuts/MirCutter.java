package dev.modata.solver.internal.mixed.cuts;

import dev.modata.solver.internal.mixed.cuts.VariableBounds.Dependent;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.SafeInequality;
import dev.modata.solver.internal.mixed.relaxation.WholeMultiples;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Mixed-integer rounding of a sum of rows (Marchand and Wolsey). On a row of the tableau it gives
 * Gomory's cut, and with dependent bounds it gives flow covers.
 *
 * <p>Each column and each row's sum is measured from a bound, so the sum becomes {@code sum of a *
 * t <= b} over {@code t >= 0}. Take a divisor d, a whole q and {@code 0 < w < d} with {@code b <=
 * (q + 1) d - w}. Then {@code sum of f(a) * t <= q w}, where f is {@code min(a, 0)} for a real t,
 * and for a whole one the greatest of {@code k w - max(0, k d - a)} over whole k. Any choice of d
 * and k is valid, and each step rounds so as to weaken the inequality.
 */
final class MirCutter {
  private static final int MOST_DIVISORS = 8;
  private static final int MOST_COMPLEMENTS = 10;

  /** Nearer to whole than this, a limit gives a cut that is mostly rounding error. */
  private static final double LEAST_FRACTION = 0.005;

  /** Coefficients this far below the largest are noise in a sum, and too small for a cut. */
  private static final double NOISE = 1e-11;

  private static final double NEGLIGIBLE = 1e-6;

  /** Beyond so many divisors, a quotient has lost its fraction. */
  private static final double LARGEST_QUOTIENT = 1e9;

  private static final double LEAST_EFFICACY = 1e-4;

  private final NodeLp lp;
  private final MixedBox box;
  private final NearestBounds nearest;
  private final SafeInequality sum;
  private final double[] rowNorms;
  private final boolean[] wholeRows;

  /** For each t: its view, or the complement of twice its row plus one for the upper side. */
  private final int[] sources;

  private final @Nullable Dependent[] dependents;
  private final boolean[] whole;
  private final double[] weights;
  private final double[] values;

  /** What one unit of t weighs in the cut's norm. */
  private final double[] norms;

  private final DoubleArrayList divisors = new DoubleArrayList();
  private int size;
  private double limit;
  private long work;

  MirCutter(NodeLp lp, NearestBounds nearest, SafeInequality scratch) {
    this.lp = lp;
    this.nearest = nearest;
    box = lp.box;
    sum = scratch;
    int rows = lp.rows().size();
    rowNorms = new double[rows];
    wholeRows = new boolean[rows];
    for (int i = 0; i < rows; i++) {
      MixedRow row = lp.rows().get(i);
      rowNorms[i] = norm(row);
      boolean isWhole =
          !row.isRounded && row.low == Math.rint(row.low) && row.high == Math.rint(row.high);
      for (int k = 0; k < row.columns.length && isWhole; k++) {
        isWhole = box.isInteger[row.columns[k]] && row.entries[k] == Math.rint(row.entries[k]);
      }
      wholeRows[i] = isWhole;
    }
    sources = new int[rows + box.columnCount()];
    dependents = new Dependent[sources.length];
    whole = new boolean[sources.length];
    weights = new double[sources.length];
    values = new double[sources.length];
    norms = new double[sources.length];
  }

  long work() {
    return work;
  }

  double norm(MixedRow row) {
    double squares = 0;
    for (int k = 0; k < row.columns.length; k++) {
      double scaled = row.entries[k] * nearest.units[row.columns[k]];
      squares += scaled * scaled;
    }
    return Math.sqrt(squares);
  }

  /** Returns a cut from these multiples of the LP's rows, or null if none cuts the point off. */
  @Nullable MixedRow cut(int[] rows, double[] multiples, int count, double sign) {
    if (!combine(rows, multiples, count, sign)) {
      return null;
    }
    double divisor = chooseDivisor();
    if (divisor == 0) {
      return null;
    }
    complement(divisor);
    return round(divisor) ? tidy() : null;
  }

  private boolean combine(int[] rows, double[] multiples, int count, double sign) {
    sum.clear();
    size = 0;
    for (int k = 0; k < count; k++) {
      int i = rows[k];
      double times = sign * multiples[k];
      double activity = lp.simplex().activity(i);
      boolean upper = lp.high(i) - activity <= activity - lp.low(i);
      double side = upper ? lp.high(i) : lp.low(i);
      if (Double.isFinite(side) && times != 0) {
        sum.addTerms(lp.rows().get(i), times);
        sum.addToLimit(times, side);
        if (lp.low(i) < lp.high(i)) {
          int source = ~MixedBox.view(i, upper);
          append(
              source, wholeRows[i], upper ? times : -times, Math.abs(side - activity), rowNorms[i]);
        }
      }
    }
    double noise = NOISE * largestTerm();
    for (int k = 0, reals = sum.size(); k < reals; k++) {
      int column = sum.column(k);
      if (!box.isInteger[column] && !isDropped(column, noise)) {
        measure(column, sum.settle(column));
      }
    }
    for (int k = 0; k < sum.size(); k++) {
      int column = sum.column(k);
      if (box.isInteger[column] && !isDropped(column, noise)) {
        measure(column, sum.settle(column));
      }
    }
    limit = sum.limit();
    work += 20L * sum.size();
    return Double.isFinite(limit);
  }

  private double largestTerm() {
    double largest = 0;
    for (int k = 0; k < sum.size(); k++) {
      int column = sum.column(k);
      double term =
          box.isFixed(column) ? 0 : Math.abs(sum.estimate(column)) * nearest.units[column];
      largest = term > largest ? term : largest;
    }
    return largest;
  }

  /** Drops a fixed column, and a small term that can lose little over its column's range. */
  private boolean isDropped(int column, double small) {
    double size = Math.abs(sum.estimate(column));
    return (box.isFixed(column) || size * nearest.units[column] <= small)
        && sum.drop(
            column,
            box.isFixed(column)
                ? Double.MAX_VALUE
                : size * Math.abs(lp.point[column]) + 1000 * small);
  }

  /** Replaces a column by its distance t from a bound. */
  private void measure(int column, double coefficient) {
    if (coefficient == 0) {
      return;
    }
    int view = nearest.view(column, coefficient);
    Dependent dependent = nearest.dependent(view, coefficient);
    double sign = (view & 1) == 1 ? -1 : 1;
    double base = dependent == null ? box.bound(view) : dependent.base();
    // With no bound to measure from, the limit is no longer finite, and there is no cut.
    sum.addToLimit(-coefficient, base);
    if (dependent != null) {
      sum.add(dependent.binary(), coefficient, dependent.slope());
    }
    double value = sign * (lp.point[column] - (dependent == null ? base : dependent.at(lp.point)));
    dependents[size] = dependent;
    append(view, box.isInteger[column], sign * coefficient, value, nearest.units[column]);
  }

  private void append(int source, boolean isWhole, double weight, double value, double norm) {
    if (isWhole || weight < 0) {
      sources[size] = source;
      whole[size] = isWhole;
      weights[size] = weight;
      values[size] = value;
      norms[size++] = norm;
    }
  }

  /** Tries the weights of the integers that are off their bounds, and fractions of the best. */
  private double chooseDivisor() {
    divisors.clear();
    double largest = 0;
    for (int i = 0; i < size; i++) {
      if (isInside(i)) {
        largest = Math.max(largest, Math.abs(weights[i]));
      }
    }
    double best = 0;
    double bestEfficacy = LEAST_EFFICACY;
    for (int i = 0; i < size && divisors.size() < MOST_DIVISORS; i++) {
      double divisor = Math.abs(weights[i]);
      if (isInside(i) && divisor > 1e-4 * largest && !divisors.contains(divisor)) {
        divisors.add(divisor);
        double efficacy = efficacy(divisor);
        best = efficacy > bestEfficacy ? divisor : best;
        bestEfficacy = Math.max(efficacy, bestEfficacy);
      }
    }
    double first = best;
    for (double part = 2; part <= 8 && first > 0; part *= 2) {
      double efficacy = efficacy(first / part);
      best = efficacy > bestEfficacy ? first / part : best;
      bestEfficacy = Math.max(efficacy, bestEfficacy);
    }
    return best;
  }

  private boolean isInside(int term) {
    return whole[term] && values[term] > NodeLp.INTEGRAL;
  }

  /** Measures an integer from its other bound wherever that makes the cut deeper. */
  private void complement(double divisor) {
    double best = efficacy(divisor);
    for (int i = 0, tries = 0; i < size && tries < MOST_COMPLEMENTS; i++) {
      if (isInside(i) && sources[i] >= 0 && range(i) < LARGEST_QUOTIENT) {
        tries++;
        double before = limit;
        limit = Directed.addUp(limit, Directed.timesUp(-weights[i], range(i)));
        flip(i);
        double efficacy = efficacy(divisor);
        if (efficacy > best * (1 + NEGLIGIBLE)) {
          best = efficacy;
        } else {
          flip(i);
          limit = before;
        }
      }
    }
  }

  /** Exact where it is modest, as the bounds are whole. */
  private double range(int term) {
    return box.highs[sources[term] >> 1] - box.lows[sources[term] >> 1];
  }

  private void flip(int term) {
    weights[term] = -weights[term];
    values[term] = range(term) - values[term];
    sources[term] ^= 1;
  }

  private double efficacy(double divisor) {
    double inverse = 1 / divisor;
    double quotient = Math.floor(limit * inverse);
    double fraction = limit * inverse - quotient;
    if (fraction < LEAST_FRACTION
        || fraction > 1 - LEAST_FRACTION / 100
        || Math.abs(quotient) > LARGEST_QUOTIENT) {
      return 0;
    }
    double violation = -quotient * (1 - fraction);
    double squares = 0;
    for (int i = 0; i < size; i++) {
      double weight = weights[i] * inverse;
      if (whole[i]) {
        double floor = Math.floor(weight);
        double over = weight - floor - fraction;
        weight = floor * (1 - fraction) + (over > 0 ? over : 0);
      }
      violation += weight * values[i];
      squares += weight * weight * norms[i] * norms[i];
    }
    work += 4L * size + 20;
    return squares == 0 ? violation : violation / Math.sqrt(squares);
  }

  /** Writes the rounded inequality, over the columns again, into the sum. */
  private boolean round(double divisor) {
    double quotient = Math.floor(limit / divisor);
    double width = Directed.addDown(Directed.timesDown(quotient + 1, divisor), -limit);
    if (!(width > 0 && width < divisor)) {
      return false;
    }
    sum.clear();
    sum.addToLimit(quotient, width);
    for (int i = 0; i < size; i++) {
      double weight = weights[i];
      if (whole[i]) {
        double floor = Math.floor(weight / divisor);
        if (Math.abs(floor) > Directed.WHOLE / 2) {
          return false;
        }
        weight =
            Math.max(step(floor, weight, divisor, width), step(floor + 1, weight, divisor, width));
      }
      if (weight != 0) {
        expand(i, weight);
      }
    }
    return true;
  }

  private static double step(double k, double weight, double divisor, double width) {
    double shortfall = Math.max(0, Directed.addUp(Directed.timesUp(k, divisor), -weight));
    return Directed.addDown(Directed.timesDown(k, width), -shortfall);
  }

  /** Adds a multiple of a t, in terms of the columns. */
  private void expand(int term, double weight) {
    int source = sources[term];
    int view = source < 0 ? ~source : source;
    boolean upper = (view & 1) == 1;
    double times = upper ? -weight : weight;
    if (source < 0) {
      sum.addTerms(lp.rows().get(view >> 1), times);
      sum.addToLimit(times, upper ? lp.high(view >> 1) : lp.low(view >> 1));
      return;
    }
    Dependent dependent = dependents[term];
    sum.add(view >> 1, times, 1);
    sum.addToLimit(times, dependent == null ? box.bound(view) : dependent.base());
    if (dependent != null) {
      sum.add(dependent.binary(), -times, dependent.slope());
    }
  }

  /** Returns the sum as a cut without tiny terms, or null if one of them cannot go. */
  @Nullable MixedRow tidy() {
    double negligible = NEGLIGIBLE * largestTerm();
    int[] columns = new int[sum.size()];
    double[] entries = new double[columns.length];
    int count = 0;
    for (int k = 0; k < columns.length; k++) {
      int column = sum.column(k);
      if (!isDropped(column, negligible)) {
        double unit = nearest.units[column];
        if (Math.abs(sum.estimate(column)) * unit <= negligible) {
          // It cannot go down to zero, so it grows to a size that the simplex can work with.
          sum.replace(column, Math.copySign(negligible / unit, sum.estimate(column)));
        }
        columns[count] = column;
        entries[count] = sum.settle(column);
        count += entries[count] == 0 ? 0 : 1;
      }
    }
    work += 20L * columns.length;
    if (count == 0 || !Double.isFinite(sum.limit())) {
      return null;
    }
    // Small whole numbers keep the cuts that are derived from this one exact too.
    double common = WholeMultiples.commonDivisor(entries, count, sum.limit());
    for (int k = 0; k < count; k++) {
      entries[k] /= common;
    }
    return new MixedRow(
        Arrays.copyOf(columns, count), Arrays.copyOf(entries, count), sum.limit() / common);
  }
}
