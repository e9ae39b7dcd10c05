package dev.modata.solver.internal.convex;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Finds a large diagonal that a positive definite matrix can spare: each variable's own risk, apart
 * from what it shares with others. One entry at a time, it maximises their sum under a barrier on
 * the determinant that is lowered from sweep to sweep (Dong).
 */
final class DiagonalShare {
  /** At the last barrier, each variable keeps about this share of its own variance. */
  private static final double LAST_BARRIER = 0.02;

  /** Each sweep costs the cube of the size, and together they may take about a second. */
  private static final double WORK = 2e9;

  private static final int FEWEST_SWEEPS = 6;
  private static final int MOST_SWEEPS = 60;

  private DiagonalShare() {}

  /** Returns a diagonal below the matrix, which is 0 unless that is proven, or where not wanted. */
  static double[] of(double[][] matrix, IntPredicate wanted) {
    int size = matrix.length;
    double[] diagonal = new double[size];
    if (!Definiteness.isDefinite(matrix)) {
      return diagonal;
    }
    double[][] inverse = inverse(matrix);
    double[] own = new double[size];
    Arrays.setAll(own, j -> 1 / inverse[j][j]);
    // So little can be taken from all at once, and it bounds a variable that has no bounds.
    for (int j = 0; j < size; j++) {
      lower(inverse, diagonal, j, own[j] / (4 * size));
    }
    double[] least = diagonal.clone();
    int sweeps = (int) Math.max(FEWEST_SWEEPS, Math.min(MOST_SWEEPS, WORK / Math.pow(size, 3)));
    for (int sweep = 1; sweep <= sweeps; sweep++) {
      double barrier = Math.pow(LAST_BARRIER, (double) sweep / sweeps);
      for (int j = 0; j < size; j++) {
        if (wanted.test(j)) {
          lower(
              inverse,
              diagonal,
              j,
              Math.max(least[j] - diagonal[j], 1 / inverse[j][j] - barrier * own[j]));
        }
      }
    }
    // The subtraction here rounds relative to the whole entry, which the slight excess covers.
    for (int j = 0; j < size; j++) {
      inverse[j] = matrix[j].clone();
      inverse[j][j] = matrix[j][j] * (1 - 0x1p-48) - diagonal[j];
    }
    return Definiteness.isDefinite(inverse) ? diagonal : new double[size];
  }

  private static double[][] inverse(double[][] matrix) {
    double[][] lower = new double[matrix.length][];
    double[][] inverse = new double[matrix.length][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      lower[i] = Arrays.copyOf(matrix[i], i + 1);
      Cholesky.finishRow(lower, i);
    }
    for (int i = 0; i < matrix.length; i++) {
      inverse[i][i] = 1;
      Cholesky.solve(lower, matrix.length, inverse[i]);
    }
    return inverse;
  }

  /** Takes an amount off one diagonal entry, and updates the inverse (Sherman and Morrison). */
  private static void lower(double[][] inverse, double[] diagonal, int index, double amount) {
    diagonal[index] += amount;
    double[] column = inverse[index].clone();
    double factor = amount / (1 - amount * column[index]);
    for (int i = 0; i < column.length && amount != 0; i++) {
      double[] row = inverse[i];
      double scale = factor * column[i];
      for (int j = 0; j < column.length; j++) {
        row[j] += scale * column[j];
      }
    }
  }
}
