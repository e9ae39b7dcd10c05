package dev.modata.solver.internal.pricing;

import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Multipliers that an LP advises. Any finite values give a valid {@link DualBound}.
 *
 * @param isRay whether they argue that there is no solution, and so ignore the objective
 * @param duals for each row of the relaxation: positive on its low side, negative on its high
 * @param keyPrices the price of each value that only one membership may take
 * @param penalties for each block, the sum of key prices that some of its rows pay. A row that is
 *     not listed pays none, which only weakens the bound.
 */
record DualPrices(
    boolean isRay, double[] duals, double[] keyPrices, List<Map<Integer, Double>> penalties) {

  double penalty(int block, int row) {
    return penalties.get(block).getOrDefault(row, 0.0);
  }

  static DualPrices none(int rows, int blocks) {
    return new DualPrices(
        false, new double[rows], new double[0], Collections.nCopies(blocks, Map.of()));
  }
}
