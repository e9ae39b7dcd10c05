package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Standing;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.model.Model;

/**
 * The basis of the vertex that a model's hints give. What is at a bound stays there, and the rest
 * is basic, as are the rows that the vertex breaks. So the dual simplex goes on where it ended.
 */
final class HintedBasis {
  /** A sum is at a side if they differ by this share of its terms. */
  private static final double NEAR = 1e-11;

  private HintedBasis() {}

  static void restore(MixedModel mixed, Simplex simplex) {
    Model model = mixed.model();
    double[] point = new double[mixed.columnCount()];
    Standing[] columns = new Standing[point.length];
    for (int j = 0; j < point.length; j++) {
      point[j] = model.hint(j);
      columns[j] =
          Double.isNaN(point[j])
              ? Standing.LOW
              : standing(
                  point[j],
                  ExactProgram.floatLow(model.low(j)),
                  ExactProgram.floatHigh(model.high(j)),
                  Math.abs(point[j]));
    }
    Standing[] rows = new Standing[mixed.rows().size()];
    for (int i = 0; i < rows.length; i++) {
      MixedRow row = mixed.rows().get(i);
      double size = 0;
      for (int k = 0; k < row.columns.length; k++) {
        size += Math.abs(row.entries[k] * point[row.columns[k]]);
      }
      rows[i] = standing(row.sumAt(point), row.low, row.high, size);
    }
    simplex.restore(columns, rows);
  }

  private static Standing standing(double value, double low, double high, double size) {
    if (Math.abs(value - low) <= NEAR * size) {
      return Standing.LOW;
    }
    return Math.abs(value - high) <= NEAR * size ? Standing.HIGH : Standing.BASIC;
  }
}
