package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.model.LinearForm;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Proves quadratics convex. If a Cholesky factorisation in doubles runs through after the diagonal
 * is lowered by more than all its rounding errors, the matrix is positive definite (Rump). One that
 * is within rounding of singular is eliminated in integers.
 */
public final class Definiteness {
  /** The matrix is held dense, and factoring it takes seconds at this size. */
  private static final int MOST_VARIABLES = 3000;

  /** Times the size and the trace, this is four times the error of converting and factoring. */
  private static final double ROUNDING = 0x1p-50;

  /** Exact elimination gives up after so many products of words, which is some seconds. */
  private static final long EXACT_WORK = 4_000_000_000L;

  /** Rounding the data of a singular matrix leaves it short by no more than this share. */
  private static final double LARGEST_SHIFT = 0x1p-14;

  private static final double LEAST_SHIFT = 0x1p-40;

  /** A shift for bits starts at this fraction of the largest entry. */
  private static final int SHIFT_STEPS = 16;

  /** Near singular, no variable would seem to have a diagonal of its own to give back. */
  private static final double SPARE = 1.25;

  private Definiteness() {}

  /** Tells whether a function is proven convex. */
  public static boolean isConvex(Quadratic function) {
    if (function.variables().length > MOST_VARIABLES) {
      return false;
    }
    double[][] matrix = function.toDoubles();
    return isDefinite(matrix) || (factors(matrix, -1) && eliminates(function));
  }

  /** Tells whether a function is proven convex and nowhere negative. */
  public static boolean isNeverNegative(List<WeightedProduct> terms) {
    return isConvex(homogeneous(terms));
  }

  /** Returns forms that are all 0 just where a convex function that is nowhere negative is. */
  public static List<LinearForm> zeroTests(List<WeightedProduct> terms) {
    if (terms.stream().allMatch(WeightedProduct::isConvexSquare)) {
      return terms.stream().map(WeightedProduct::left).toList();
    }
    return Arrays.stream(homogeneous(terms).rows())
        .map(
            row ->
                row.isConstant() || row.variables()[0] != 0
                    ? row
                    : row.minus(
                        LinearForm.variable(0)
                            .plus(Rational.MINUS_ONE)
                            .times(row.coefficients()[0])))
        .toList();
  }

  /** Variable 0 takes the offsets, which leaves a function with no linear part. */
  private static Quadratic homogeneous(List<WeightedProduct> terms) {
    UnaryOperator<LinearForm> moved =
        form -> form.plus(LinearForm.variable(0).plus(Rational.MINUS_ONE).times(form.offset()));
    return Quadratic.of(
        terms.stream()
            .map(
                term ->
                    new WeightedProduct(
                        term.weight(), moved.apply(term.left()), moved.apply(term.right())))
            .toList());
  }

  /**
   * Returns a tiny weight that makes a function convex if each variable's square gets it, or null.
   */
  public static @Nullable Rational tinyShift(Quadratic function) {
    if (function.variables().length > MOST_VARIABLES) {
      return null;
    }
    double[][] matrix = function.toDoubles();
    double[] diagonal = new double[matrix.length];
    Arrays.setAll(diagonal, i -> matrix[i][i]);
    double largest = Math.scalb(1.0, Math.getExponent(Arrays.stream(diagonal).max().orElse(0)));
    for (double share = LEAST_SHIFT; share <= LARGEST_SHIFT; share *= 2) {
      for (int i = 0; i < matrix.length; i++) {
        matrix[i][i] = diagonal[i] + share * largest;
      }
      if (isDefinite(matrix)) {
        return Directed.exactly(2 * share * largest);
      }
    }
    return null;
  }

  /**
   * Returns a whole weight that makes a function definite, with some to spare, if each square gets
   * it.
   */
  static Rational shift(Quadratic function, double largestEntry) {
    double[][] matrix = function.toDoubles();
    for (double added = 0, step = Math.ceil(largestEntry / SHIFT_STEPS);
        ;
        step = Math.ceil(added / 2)) {
      for (int i = 0; i < matrix.length; i++) {
        matrix[i][i] += step;
      }
      added += step;
      if (isDefinite(matrix)) {
        return Directed.exactly(Math.ceil(added * SPARE));
      }
    }
  }

  /** Tells whether every matrix within a few roundings of this one is positive definite. */
  static boolean isDefinite(double[][] matrix) {
    return factors(matrix, 1);
  }

  /**
   * Factors the matrix, scaled to a diagonal near 1 and then lowered by a multiple of the error.
   */
  private static boolean factors(double[][] matrix, int lowering) {
    int size = matrix.length;
    double[] scales = new double[size];
    double trace = 0;
    for (int i = 0; i < size; i++) {
      scales[i] = matrix[i][i] == 0 ? 1 : Math.scalb(1.0, -Math.getExponent(matrix[i][i]) / 2);
      trace += Math.abs(matrix[i][i]) * scales[i] * scales[i];
    }
    double shift = lowering * (size + 4) * ROUNDING * Math.max(1, trace);
    double[][] lower = new double[size][];
    for (int i = 0; i < size; i++) {
      lower[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        lower[i][j] = matrix[i][j] * scales[i] * scales[j] - (i == j ? shift : 0);
      }
      if (!Cholesky.finishRow(lower, i)) {
        return false;
      }
    }
    return true;
  }

  /** Bareiss's elimination on the diagonal, in which a zero pivot needs a row of zeros. */
  private static boolean eliminates(Quadratic function) {
    int size = function.variables().length;
    BigInteger[][] matrix = new BigInteger[size][size];
    for (int k = 0; k < size; k++) {
      Arrays.fill(matrix[k], BigInteger.ZERO);
      LinearForm row = function.rows()[k];
      for (int i = 0; i < row.size(); i++) {
        matrix[k][Arrays.binarySearch(function.variables(), row.variables()[i])] =
            row.coefficients()[i].numerator();
      }
    }
    BigInteger last = BigInteger.ONE;
    long work = 0;
    for (int k = 0; k < size; k++) {
      BigInteger pivot = matrix[k][k];
      if (Arrays.stream(matrix[k], k, size).allMatch(entry -> entry.signum() == 0)) {
        continue;
      }
      long words = 4L + pivot.bitLength() / Integer.SIZE;
      work += words * words * (size - k) * (size - k);
      if (pivot.signum() <= 0 || work > EXACT_WORK) {
        return false;
      }
      for (int i = k + 1; i < size; i++) {
        for (int j = i; j < size; j++) {
          matrix[i][j] =
              matrix[i][j]
                  .multiply(pivot)
                  .subtract(matrix[k][i].multiply(matrix[k][j]))
                  .divide(last);
        }
      }
      last = pivot;
    }
    return true;
  }
}
