package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.util.Arrays;

/**
 * An inequality {@code sum of terms <= limit}, built from integer multiples of rows. The caller
 * rules out overflow by taking its multiples from {@link #scaleFor}.
 */
final class RowSum {
  /** The magnitude that a sum may have, with room left for shifting and rounding it. */
  private static final double ROOM = 0x1p59;

  /** Divisible by 1 to 16, so that multipliers with small denominators come out exact. */
  private static final long ROUND = 720_720;

  private final long[] coefficients;
  private final boolean[] listed;
  private int[] variables = new int[16];
  private int size;
  long limit;

  RowSum(int variableCount) {
    coefficients = new long[variableCount];
    listed = new boolean[variableCount];
  }

  /**
   * Returns what to multiply real multipliers by before rounding them, or 0 if nothing fits.
   * Rounding to nearest at most doubles a multiplier.
   *
   * @param magnitude the rows' magnitudes, each times that of its real multiplier, added up
   */
  static long scaleFor(double magnitude) {
    double most = Math.min(ROOM, ROOM / (2 * magnitude));
    if (!(most >= 1)) {
      return 0;
    }
    return most < ROUND ? (long) most : ROUND * Long.highestOneBit((long) most / ROUND);
  }

  void clear() {
    for (int i = 0; i < size; i++) {
      coefficients[variables[i]] = 0;
      listed[variables[i]] = false;
    }
    size = 0;
    limit = 0;
  }

  int size() {
    return size;
  }

  int variable(int index) {
    return variables[index];
  }

  /** Returns a term's coefficient, which may have cancelled to zero. */
  long coefficient(int index) {
    return coefficients[variables[index]];
  }

  /** Returns the view that a term grows with. */
  int view(int index) {
    return 2 * variables[index] + (int) (coefficient(index) >>> 63);
  }

  void add(int variable, long coefficient) {
    if (!listed[variable]) {
      listed[variable] = true;
      if (size == variables.length) {
        variables = Arrays.copyOf(variables, 2 * size);
      }
      variables[size++] = variable;
    }
    coefficients[variable] += coefficient;
  }

  /** Adds {@code times * (view - bound)} to the left. */
  void addShifted(int view, long bound, long times) {
    add(view >> 1, (view & 1) == 0 ? times : -times);
    limit += times * bound;
  }

  /** Adds {@code times * (sum of the row - side)} to the left. */
  void add(NarrowRow row, long side, long times) {
    int[] rowVariables = row.variables();
    long[] rowCoefficients = row.coefficients();
    for (int i = 0; i < rowVariables.length; i++) {
      add(rowVariables[i], times * rowCoefficients[i]);
    }
    limit += times * side;
  }

  NarrowRow toRow() {
    int[] keptVariables = new int[size];
    long[] keptCoefficients = new long[size];
    int kept = 0;
    for (int i = 0; i < size; i++) {
      if (coefficient(i) != 0) {
        keptVariables[kept] = variables[i];
        keptCoefficients[kept++] = coefficient(i);
      }
    }
    return new NarrowRow(
        Literals.TRUE,
        Arrays.copyOf(keptVariables, kept),
        Arrays.copyOf(keptCoefficients, kept),
        NarrowRow.NO_LOW,
        limit);
  }
}
