package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Mixed-integer rounding of a sum of rows (Marchand and Wolsey); on a row of the tableau it gives
 * Gomory's cut.
 *
 * <p>Variables are measured from a root bound and rows from a side, so the sum becomes an equation
 * {@code sum of a * y = b} over integers {@code y >= 0}. For a divisor d that leaves b a remainder
 * r, {@code f(a) = floor(a / d) * (d - r) + max(0, a mod d - r)} is superadditive, non-decreasing
 * and zero at zero, so {@code sum of f(a) * y <= f(b)} holds. As {@code |f(a)| <= |a|}, nothing
 * overflows that did not before.
 */
final class Rounding {
  private static final int MOST_DIVISORS = 6;
  private static final int MOST_COMPLEMENTS = 6;
  private static final double INSIDE = 1e-4;
  private static final double LEAST_FRACTION = 0.01;
  private static final long LARGEST_COEFFICIENT = 1 << 18;

  private final Trail trail;
  private final Columns columns;
  private final RowSum sum;

  /** For each y: its view, or the complement of its row's place; its coefficient; its value. */
  private int[] sources = new int[16];

  private long[] weights = new long[16];
  private double[] values = new double[16];

  /** About what one unit of y weighs in the cut's norm. */
  private double[] norms = new double[16];

  private boolean[] upper = new boolean[16];
  private int size;
  private long limit;
  private long work;

  Rounding(Trail trail, Columns columns, RowSum sum) {
    this.trail = trail;
    this.columns = columns;
    this.sum = sum;
  }

  long work() {
    return work;
  }

  /** Returns a cut from integer multiples of rows, or null if none cuts the point off. */
  @Nullable NarrowRow cut(List<PoolRow> rows, long[] multiples) {
    combine(rows, multiples);
    long divisor = chooseDivisor();
    if (divisor == 0) {
      return null;
    }
    complement(divisor);
    long remainder = Math.floorMod(limit, divisor);
    sum.clear();
    sum.limit = round(limit, divisor, remainder);
    for (int i = 0; i < size; i++) {
      long weight = round(weights[i], divisor, remainder);
      if (weight != 0 && sources[i] >= 0) {
        sum.addShifted(sources[i], trail.rootBound(sources[i]), weight);
      } else if (weight != 0) {
        NarrowRow row = rows.get(~sources[i]).row;
        sum.add(row, upper[i] ? row.high() : row.low(), upper[i] ? -weight : weight);
      }
    }
    return shrink(sum.toRow().reduced(trail));
  }

  private void combine(List<PoolRow> rows, long[] multiples) {
    sum.clear();
    size = 0;
    for (int i = 0; i < rows.size(); i++) {
      if (multiples[i] != 0) {
        PoolRow pooled = rows.get(i);
        double activity = pooled.activity(columns);
        boolean high = pooled.high - activity <= activity - pooled.low;
        sum.add(pooled.row, high ? pooled.row.high() : pooled.row.low(), multiples[i]);
        work += 3L * pooled.row.size();
        if (pooled.row.low() < pooled.row.high()) {
          double slack = high ? pooled.high - activity : activity - pooled.low;
          append(~i, high ? multiples[i] : -multiples[i], slack, pooled.norm);
          upper[size - 1] = high;
        }
      }
    }
    limit = sum.limit;
    for (int i = 0; i < sum.size(); i++) {
      int view = nearerView(sum.variable(i));
      long weight = (view & 1) == 0 ? sum.coefficient(i) : -sum.coefficient(i);
      limit -= weight * trail.rootBound(view);
      if (weight != 0 && range(view) > 0) {
        append(view, weight, height(view), 1);
      }
    }
  }

  private int nearerView(int variable) {
    return height(2 * variable) <= height(2 * variable + 1) ? 2 * variable : 2 * variable + 1;
  }

  private double height(int view) {
    return columns.above(view, trail.rootBound(view));
  }

  private long range(int view) {
    return -trail.rootBound(view ^ 1) - trail.rootBound(view);
  }

  private void append(int source, long weight, double value, double norm) {
    if (size == sources.length) {
      sources = Arrays.copyOf(sources, 2 * size);
      weights = Arrays.copyOf(weights, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
      norms = Arrays.copyOf(norms, 2 * size);
      upper = Arrays.copyOf(upper, 2 * size);
    }
    sources[size] = source;
    weights[size] = weight;
    values[size] = value;
    norms[size++] = norm;
  }

  private static long round(long weight, long divisor, long remainder) {
    long quotient = Math.floorDiv(weight, divisor);
    return quotient * (divisor - remainder) + Math.max(0, weight - quotient * divisor - remainder);
  }

  /** Tries the coefficients of variables strictly inside their bounds, and halves of the best. */
  private long chooseDivisor() {
    long largest = 0;
    for (int i = 0; i < size; i++) {
      largest = isInside(i) ? Math.max(largest, Math.abs(weights[i])) : largest;
    }
    LongArrayList tried = new LongArrayList();
    long best = 0;
    double bestEfficacy = INSIDE;
    for (int i = 0; i < size && tried.size() < MOST_DIVISORS; i++) {
      long divisor = Math.abs(weights[i]);
      if (isInside(i) && divisor > largest >> 10 && !tried.contains(divisor)) {
        tried.add(divisor);
        double efficacy = efficacy(divisor);
        best = efficacy > bestEfficacy ? divisor : best;
        bestEfficacy = Math.max(efficacy, bestEfficacy);
      }
    }
    long whole = best;
    for (int shift = 1; shift <= 3 && whole >> shift > 1; shift++) {
      double efficacy = efficacy(whole >> shift);
      best = efficacy > bestEfficacy ? whole >> shift : best;
      bestEfficacy = Math.max(efficacy, bestEfficacy);
    }
    return best;
  }

  private boolean isInside(int index) {
    return sources[index] >= 0 && values[index] > INSIDE;
  }

  /** Measures a variable from its other bound wherever that makes the cut deeper. */
  private void complement(long divisor) {
    double best = efficacy(divisor);
    for (int i = 0, tries = 0; i < size && tries < MOST_COMPLEMENTS; i++) {
      if (isInside(i) && Math.abs(weights[i]) % divisor != 0) {
        tries++;
        flip(i);
        double efficacy = efficacy(divisor);
        if (efficacy > best) {
          best = efficacy;
        } else {
          flip(i);
        }
      }
    }
  }

  private void flip(int index) {
    limit -= weights[index] * range(sources[index]);
    weights[index] = -weights[index];
    sources[index] ^= 1;
    values[index] = height(sources[index]);
  }

  private double efficacy(long divisor) {
    long remainder = Math.floorMod(limit, divisor);
    double fraction = (double) remainder / (double) divisor;
    if (fraction < LEAST_FRACTION || fraction > 1 - LEAST_FRACTION / 10) {
      return 0;
    }
    double violation = (double) -round(limit, divisor, remainder);
    double squares = 1;
    for (int i = 0; i < size; i++) {
      double weight = (double) round(weights[i], divisor, remainder);
      violation += weight * values[i];
      squares += weight * weight * norms[i] * norms[i];
    }
    work += 8L * size;
    return violation / Math.sqrt(squares);
  }

  /**
   * Divides a cut down to modest coefficients. One is rounded down, which is free as y >= 0, unless
   * rounding up costs the limit next to nothing over the variable's whole range.
   */
  private @Nullable NarrowRow shrink(NarrowRow cut) {
    if (cut.high() == NarrowRow.NO_HIGH || cut.size() == 0) {
      return null;
    }
    long divisor = cut.largestCoefficient() / LARGEST_COEFFICIENT + 1;
    long shifted = cut.high();
    sum.clear();
    for (int i = 0; i < cut.size(); i++) {
      int view = nearerView(cut.variables()[i]);
      long weight = (view & 1) == 0 ? cut.coefficients()[i] : -cut.coefficients()[i];
      long shortfall = Math.floorMod(-weight, divisor);
      boolean up = shortfall <= divisor / 64 / range(view);
      shifted += (up ? shortfall * range(view) : 0) - weight * trail.rootBound(view);
      sum.addShifted(
          view, trail.rootBound(view), Math.floorDiv(weight + (up ? shortfall : 0), divisor));
    }
    sum.limit += Math.floorDiv(shifted, divisor);
    return sum.toRow().reduced(trail);
  }
}
