package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The slow way to add up rows, for when longs are too coarse. Over huge domains the least error in
 * a multiplier swamps the sum, so each is first read as a fraction, under which the basic columns
 * cancel exactly. Like any multipliers, wrong fractions only give a weak inequality.
 */
final class WideSum {
  private static final double LARGEST_DENOMINATOR = 1e7;
  private static final double CLOSE = 1e-12;
  private static final int MOST_BITS = 200;
  private static final BigInteger FINE = BigInteger.ONE.shiftLeft(80);

  private final Map<Integer, BigInteger> coefficients = new LinkedHashMap<>();
  private BigInteger limit = BigInteger.ZERO;

  /** What the multipliers were multiplied by. */
  private final BigInteger scale;

  /** Adds up the rows; a positive multiplier takes a row's high side. */
  WideSum(List<PoolRow> rows, double[] multipliers) {
    long[] denominators = new long[rows.size()];
    BigInteger common = BigInteger.ONE;
    for (int i = 0; i < denominators.length; i++) {
      denominators[i] = denominator(Math.abs(multipliers[i]));
      if (denominators[i] > 1 && common.bitLength() < MOST_BITS) {
        BigInteger denominator = BigInteger.valueOf(denominators[i]);
        common = common.multiply(denominator.divide(denominator.gcd(common)));
      }
    }
    scale = common.multiply(FINE);
    for (int i = 0; i < denominators.length; i++) {
      if (multipliers[i] != 0 && Double.isFinite(multipliers[i])) {
        add(
            rows.get(i).row,
            rows.get(i).sideFor(multipliers[i]),
            scaled(multipliers[i], denominators[i]));
      }
    }
  }

  /**
   * Returns the denominator of a simple fraction next to the value, or 0, by continued fractions.
   */
  private static long denominator(double value) {
    double earlier = 0;
    double current = 1;
    double rest = value;
    while (current <= LARGEST_DENOMINATOR) {
      double multiple = value * current;
      if (Math.abs(multiple - Math.rint(multiple)) <= CLOSE * Math.max(multiple, 1e-2)) {
        return (long) current;
      }
      rest = 1 / (rest - Math.floor(rest));
      double next = Math.floor(rest) * current + earlier;
      earlier = current;
      current = next;
    }
    return 0;
  }

  private BigInteger scaled(double multiplier, long denominator) {
    if (denominator == 0) {
      return new BigDecimal(multiplier).multiply(new BigDecimal(scale)).toBigInteger();
    }
    BigInteger numerator =
        new BigDecimal(Math.rint(multiplier * (double) denominator)).toBigInteger();
    return numerator.multiply(scale).divide(BigInteger.valueOf(denominator));
  }

  private void add(NarrowRow row, long side, BigInteger times) {
    for (int i = 0; i < row.size(); i++) {
      BigInteger term = times.multiply(BigInteger.valueOf(row.coefficients()[i]));
      coefficients.merge(row.variables()[i], term, BigInteger::add);
    }
    limit = limit.add(times.multiply(BigInteger.valueOf(side)));
  }

  /** Fails, returning false, if the sum contradicts the bounds. */
  boolean refute(Trail trail) {
    Reason reason = trail.reason();
    return excess(trail, reason).signum() <= 0 || trail.fail(reason);
  }

  /** Raises the variable that is at least {@code cost + constant}; false on a conflict. */
  boolean bound(Trail trail, NarrowRow cost, long constant, int costVariable) {
    add(cost, -constant, scale);
    Reason reason = trail.reason();
    BigInteger[] quotient = excess(trail, reason).divideAndRemainder(scale);
    BigInteger least = quotient[1].signum() > 0 ? quotient[0].add(BigInteger.ONE) : quotient[0];
    BigInteger clamped =
        least.max(BigInteger.valueOf(NarrowRow.NO_LOW)).min(BigInteger.valueOf(NarrowRow.NO_HIGH));
    return trail.setLow(costVariable, clamped.longValueExact(), reason);
  }

  /** Returns the least sum less the limit, and gives the bounds that it rests on. */
  private BigInteger excess(Trail trail, Reason reason) {
    BigInteger excess = limit.negate();
    for (Map.Entry<Integer, BigInteger> term : coefficients.entrySet()) {
      if (term.getValue().signum() != 0) {
        int view =
            term.getValue().signum() > 0 ? Views.plus(term.getKey()) : Views.minus(term.getKey());
        excess = excess.add(term.getValue().abs().multiply(BigInteger.valueOf(trail.bound(view))));
        reason.add(view, trail.bound(view));
      }
    }
    return excess;
  }
}
