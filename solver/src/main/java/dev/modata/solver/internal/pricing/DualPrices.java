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
 * @param gates by block and grouping; or empty, if all are zero
 */
record DualPrices(
    boolean isRay,
    double[] duals,
    double[] keyPrices,
    List<Map<Integer, Double>> penalties,
    List<List<GateRows.GatePrices>> gates) {
  DualPrices withGates(List<List<GateRows.GatePrices>> prices) {
    return new DualPrices(isRay, duals, keyPrices, penalties, prices);
  }

  List<GateRows.GatePrices> ofGates(int index, Block block) {
    return gates.isEmpty()
        ? block.groupings().stream().map(GateRows.GatePrices::none).toList()
        : gates.get(index);
  }

  double penalty(int block, int row) {
    return penalties.get(block).getOrDefault(row, 0.0);
  }

  static DualPrices none(int rows, int blocks) {
    return new DualPrices(
        false, new double[rows], new double[0], Collections.nCopies(blocks, Map.of()), List.of());
  }
}
