package dev.modata.solver.internal.table;

import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.ScoreError;
import java.util.Arrays;

/**
 * An offset plus a weighted sum of a row's cells, in floating point, or that sum's magnitude.
 * Whoever draws a conclusion from a score must allow for {@link #error}.
 */
public record Score(double offset, double[] weights, boolean magnitude) {
  public Score(double offset, double[] weights) {
    this(offset, weights, false);
  }

  public Score toMagnitude() {
    return new Score(offset, weights, true);
  }

  public double of(Rows rows, int row) {
    double sum = offset;
    for (int column = 0; column < weights.length; column++) {
      sum += weights[column] * (double) rows.column(column)[row];
    }
    return magnitude ? Math.abs(sum) : sum;
  }

  /** Returns every row's score, worked out a column at a time. */
  public double[] ofAll(Rows rows) {
    double[] sums = new double[rows.size()];
    Arrays.fill(sums, offset);
    for (int column = 0; column < weights.length; column++) {
      long[] cells = rows.column(column);
      double weight = weights[column];
      for (int row = 0; weight != 0 && row < sums.length; row++) {
        sums[row] += weight * (double) cells[row];
      }
    }
    for (int row = 0; magnitude && row < sums.length; row++) {
      sums[row] = Math.abs(sums[row]);
    }
    return sums;
  }

  /** Returns the {@link ScoreError} of any row in the box. */
  public double error(Box hull) {
    double size = Math.abs(offset);
    for (int column = 0; column < weights.length; column++) {
      long largest = Math.max(Math.abs(hull.low(column)), Math.abs(hull.high(column)));
      size += Math.abs(weights[column]) * (double) largest;
    }
    return ScoreError.ofSum(size, weights.length);
  }
}
