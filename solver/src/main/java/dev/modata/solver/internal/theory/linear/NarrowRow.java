package dev.modata.solver.internal.theory.linear;

import dev.modata.solver.internal.kernel.Trail;

/**
 * Where the guard holds, {@code low <= sum of coefficients * variables <= high}. The variables are
 * distinct, and the terms' magnitudes sum to at most {@link NarrowSums#LIMIT}.
 */
public record NarrowRow(int guard, int[] variables, long[] coefficients, long low, long high) {
  /** Sides beyond the reach of any sum. */
  public static final long NO_LOW = -NarrowSums.LIMIT - 1;

  public static final long NO_HIGH = NarrowSums.LIMIT + 1;

  public NarrowRow {
    low = Math.max(NO_LOW, Math.min(NO_HIGH, low));
    high = Math.max(NO_LOW, Math.min(NO_HIGH, high));
  }

  public int size() {
    return variables.length;
  }

  /** Returns the least value of the sum within the root bounds. */
  public long least(Trail trail) {
    long sum = 0;
    for (int i = 0; i < variables.length; i++) {
      sum += Math.abs(coefficients[i]) * trail.rootBound(view(i));
    }
    return sum;
  }

  /** Returns the greatest value of the sum within the root bounds. */
  public long greatest(Trail trail) {
    long sum = 0;
    for (int i = 0; i < variables.length; i++) {
      sum -= Math.abs(coefficients[i]) * trail.rootBound(view(i) ^ 1);
    }
    return sum;
  }

  /** Returns about the most that the terms' magnitudes add up to within the root bounds. */
  public double magnitude(Trail trail) {
    double sum = 0;
    for (int i = 0; i < variables.length; i++) {
      int view = 2 * variables[i];
      long reach = Math.max(1, -Math.min(trail.rootBound(view), trail.rootBound(view + 1)));
      sum += Math.abs((double) coefficients[i]) * (double) reach;
    }
    return sum;
  }

  public long largestCoefficient() {
    long largest = 0;
    for (long coefficient : coefficients) {
      largest = Math.max(largest, Math.abs(coefficient));
    }
    return largest;
  }

  /** Returns the view that a term grows with. */
  public int view(int index) {
    return 2 * variables[index] + (coefficients[index] < 0 ? 1 : 0);
  }

  /**
   * Returns an equivalent row with no variable fixed at the root, coefficients with no common
   * divisor, and sides open where they cannot be passed.
   */
  public NarrowRow reduced(Trail trail) {
    int open = 0;
    long constant = 0;
    long divisor = 0;
    for (int i = 0; i < variables.length; i++) {
      if (isConstant(i, trail)) {
        constant += coefficients[i] * trail.rootBound(2 * variables[i]);
      } else {
        open++;
        divisor = divisor == 1 ? 1 : gcd(divisor, coefficients[i]);
      }
    }
    divisor = Math.max(1, divisor);
    int[] keptVariables = variables;
    long[] keptCoefficients = coefficients;
    if (open < variables.length || divisor > 1) {
      keptVariables = new int[open];
      keptCoefficients = new long[open];
      for (int i = 0, kept = 0; i < variables.length; i++) {
        if (!isConstant(i, trail)) {
          keptVariables[kept] = variables[i];
          keptCoefficients[kept++] = coefficients[i] / divisor;
        }
      }
    }
    return new NarrowRow(
        guard,
        keptVariables,
        keptCoefficients,
        low <= least(trail) ? NO_LOW : -Math.floorDiv(constant - low, divisor),
        high >= greatest(trail) ? NO_HIGH : Math.floorDiv(high - constant, divisor));
  }

  private boolean isConstant(int index, Trail trail) {
    int view = 2 * variables[index];
    return coefficients[index] == 0 || trail.rootBound(view) + trail.rootBound(view + 1) == 0;
  }

  public static long gcd(long first, long second) {
    long a = Math.abs(first);
    long b = Math.abs(second);
    while (b != 0) {
      long rest = a % b;
      a = b;
      b = rest;
    }
    return a;
  }
}
