package dev.modata.solver.internal.convex;

/** Dense lower triangular factors L of a matrix LL', stored by rows. */
final class Cholesky {
  private Cholesky() {}

  /**
   * Turns a row of the matrix, up to its diagonal, into that of the factor, given the rows before
   * it. Tells whether the pivot was positive.
   */
  static boolean finishRow(double[][] lower, int index) {
    double[] row = lower[index];
    forward(lower, index, row);
    double pivot = row[index] - dot(row, row, index);
    row[index] = Math.sqrt(pivot);
    return pivot > 0;
  }

  static double dot(double[] first, double[] second, int size) {
    double even = 0;
    double odd = 0;
    for (int k = 1; k < size; k += 2) {
      even += first[k - 1] * second[k - 1];
      odd += first[k] * second[k];
    }
    return even + odd + (size % 2 == 0 ? 0 : first[size - 1] * second[size - 1]);
  }

  private static void forward(double[][] lower, int size, double[] vector) {
    for (int j = 0; j < size; j++) {
      vector[j] = (vector[j] - dot(lower[j], vector, j)) / lower[j][j];
    }
  }

  /** Solves in place, with the first rows of the factor. */
  static void solve(double[][] lower, int size, double[] vector) {
    forward(lower, size, vector);
    for (int j = size - 1; j >= 0; j--) {
      double[] row = lower[j];
      double value = vector[j] / row[j];
      vector[j] = value;
      for (int k = 0; k < j; k++) {
        vector[k] -= row[k] * value;
      }
    }
  }

  /** Takes a row and its column out of the matrix, and makes the factor triangular by rotations. */
  static void remove(double[][] lower, int size, int index) {
    double[] spare = lower[index];
    System.arraycopy(lower, index + 1, lower, index, size - 1 - index);
    lower[size - 1] = spare;
    for (int k = index; k < size - 1; k++) {
      double length = Math.sqrt(lower[k][k] * lower[k][k] + lower[k][k + 1] * lower[k][k + 1]);
      double cosine = lower[k][k] / length;
      double sine = lower[k][k + 1] / length;
      for (int i = k; i < size - 1; i++) {
        double[] row = lower[i];
        double first = row[k];
        row[k] = cosine * first + sine * row[k + 1];
        row[k + 1] = cosine * row[k + 1] - sine * first;
      }
    }
  }
}
