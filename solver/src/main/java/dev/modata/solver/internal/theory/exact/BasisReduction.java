package dev.modata.solver.internal.theory.exact;

import java.util.Arrays;
import java.util.Collections;

/**
 * The reduction of Lenstra, Lenstra and Lovász, on the columns of a triangular matrix. Floating
 * point chooses the steps; the change of basis and its inverse are kept in exact integers.
 */
final class BasisReduction {
  private static final double SWAP_BELOW = 0.99; // The usual strong Lovász factor.

  /** With entries and multipliers up to this, a step cannot overflow. */
  private static final long GREATEST = 1L << 30;

  /** Row k says how much of each old column the new column k has. */
  final long[][] columns;

  /** Row k says how much of each old coordinate the new coordinate k has. */
  final long[][] coordinates;

  private final double[][] matrix;
  private final int size;

  /** The matrix is changed in place. Columns beyond the square take part in rotations only. */
  BasisReduction(double[][] matrix) {
    this.matrix = matrix;
    size = matrix.length;
    columns = new long[size][size];
    coordinates = new long[size][size];
    for (int k = 0; k < size; k++) {
      columns[k][k] = 1;
      coordinates[k][k] = 1;
    }
  }

  /** Returns false if it stopped early, with a sound basis, because the entries grew too large. */
  boolean run(ExactSimplex meter) {
    int k = 1;
    for (long steps = 0; k < size && steps < 200L * size * size; steps++) {
      for (int j = k - 1; j >= 0; j--) {
        double times = Math.rint(matrix[j][k] / matrix[j][j]);
        if (times != 0 && !subtract(k, (long) Math.max(-GREATEST, Math.min(GREATEST, times)), j)) {
          return false;
        }
      }
      double previous = matrix[k - 1][k - 1];
      double swapped = matrix[k - 1][k] * matrix[k - 1][k] + matrix[k][k] * matrix[k][k];
      if (swapped < SWAP_BELOW * previous * previous) {
        swap(k);
        k = Math.max(1, k - 1);
      } else {
        k++;
      }
      meter.spend(2L * size);
    }
    return true;
  }

  private boolean subtract(int from, long times, int other) {
    long greatest = 0;
    for (int i = 0; i < size; i++) {
      matrix[i][from] -= (double) times * matrix[i][other];
      columns[from][i] -= times * columns[other][i];
      coordinates[other][i] += times * coordinates[from][i];
      greatest |= Math.abs(columns[from][i]) | Math.abs(coordinates[other][i]);
    }
    return greatest < GREATEST;
  }

  private void swap(int k) {
    for (int i = 0; i <= k; i++) {
      double entry = matrix[i][k];
      matrix[i][k] = matrix[i][k - 1];
      matrix[i][k - 1] = entry;
    }
    Collections.swap(Arrays.asList(columns), k, k - 1);
    Collections.swap(Arrays.asList(coordinates), k, k - 1);
    Ellipsoid.rotate(matrix[k - 1], matrix[k], k - 1);
  }
}
