package dev.modata.solver.internal.lp;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The iterations: dual steepest edge picks the row to leave (Forrest and Goldfarb), and a
 * bound-flipping ratio test the variable to enter. A stall perturbs the costs until the solve ends.
 */
final class DualSimplex {
  private static final int RECOMPUTE_EVERY = 200;
  private static final int STALL = 40;
  private static final int MOST_PERTURBATIONS = 3;
  private static final double PERTURBATION = 1e-6;
  private static final double DISAGREEMENT = 1e-7;

  private final Tableau tableau;
  private final RatioTest ratioTest = new RatioTest();
  private final SplittableRandom random = new SplittableRandom(1);

  /** The leaving row of the basis inverse, and vectors solved alongside it. */
  private double[] rho = new double[0];

  private double[] tau = new double[0];
  private double[] column = new double[0];

  /** The nonbasic variables with an entry in the pivot row. */
  private LpVariable[] pivotRow = new LpVariable[0];

  private int pivotRowSize;
  private double direction;
  private long iterations;
  private int stalled;
  private double costScale = 1;

  DualSimplex(Tableau tableau) {
    this.tableau = tableau;
  }

  long iterations() {
    return iterations;
  }

  double costScale() {
    return costScale;
  }

  /** Sets the scaled costs from the given ones. */
  void setCosts(double scale) {
    costScale = scale;
    for (int j = 0; j < tableau.columnCount; j++) {
      LpVariable variable = tableau.columns[j];
      variable.cost = variable.givenCost * variable.scale * scale;
    }
    tableau.needsDuals = true;
    tableau.needsSums = true;
  }

  /** Returns a row's part in the last proof of infeasibility. */
  double ray(int row) {
    return direction * rho[row];
  }

  Simplex.Result solve(long iterationLimit, double cutoff) {
    reserve();
    long last = iterations + Math.min(iterationLimit, Long.MAX_VALUE - iterations);
    tableau.refresh();
    Simplex.Result result = iterate(last, cutoff, true);
    for (int round = 1; result == null; round++) {
      perturb();
      result = iterate(last, Double.POSITIVE_INFINITY, false);
      setCosts(costScale);
      if (result == Simplex.Result.OPTIMAL) {
        tableau.refresh();
        result = iterate(last, cutoff, round < MOST_PERTURBATIONS);
      }
    }
    return result;
  }

  private void reserve() {
    if (rho.length < tableau.rowCount) {
      rho = new double[2 * tableau.rowCount];
      tau = new double[rho.length];
      column = new double[rho.length];
    }
    if (pivotRow.length < tableau.rowCount + tableau.columnCount) {
      pivotRow = new LpVariable[2 * (tableau.rowCount + tableau.columnCount)];
    }
  }

  /** Returns null on a stall, if that may end it. */
  private Simplex.@Nullable Result iterate(long last, double cutoff, boolean mayStall) {
    stalled = 0;
    while (true) {
      int position = chooseLeaving();
      if (position < 0 && tableau.needsSums) {
        tableau.refresh();
        position = chooseLeaving();
      }
      if (cutoff != Double.POSITIVE_INFINITY && tableau.objective() > cutoff) {
        return Simplex.Result.CUT_OFF;
      }
      if (position < 0) {
        return Simplex.Result.OPTIMAL;
      }
      if (iterations >= last) {
        return Simplex.Result.UNFINISHED;
      }
      if (mayStall && stalled > STALL) {
        return null;
      }
      iterations++;
      if (!pivot(position)) {
        return Simplex.Result.INFEASIBLE;
      }
      if (iterations % RECOMPUTE_EVERY == 0) {
        tableau.needsDuals = true;
        tableau.needsSums = true;
        tableau.needsFactor = true;
      }
      if (tableau.needsFactor || tableau.factor.isStale()) {
        tableau.needsFactor = true;
        tableau.refresh();
      }
    }
  }

  private void perturb() {
    for (int j = 0; j < tableau.openCount; j++) {
      LpVariable variable = tableau.open[j];
      double size = PERTURBATION * (1 + Math.abs(variable.cost)) * (1 + random.nextDouble());
      double value = tableau.valueOf(variable);
      if (variable.high - variable.low < 1 / PERTURBATION) {
        variable.cost += value - variable.low <= variable.high - value ? size : -size;
      }
    }
    tableau.needsDuals = true;
    tableau.needsSums = true;
    tableau.refresh();
  }

  private int chooseLeaving() {
    int best = -1;
    double bestScore = 0;
    for (int position = 0; position < tableau.rowCount; position++) {
      LpVariable variable = tableau.basis[position];
      double value = tableau.basicValues[position];
      double excess = value < variable.low ? variable.low - value : value - variable.high;
      if (excess > Tableau.PRIMAL_TOLERANCE
          && excess > 1e-13 * Math.abs(value)
          && excess * excess > bestScore * variable.weight) {
        best = position;
        bestScore = excess * excess / variable.weight;
      }
    }
    return best;
  }

  /** Returns false if the row at this position proves the problem infeasible. */
  private boolean pivot(int position) {
    int size = tableau.rowCount;
    LpVariable leaving = tableau.basis[position];
    direction = tableau.basicValues[position] > leaving.high ? 1 : -1;
    double bound = direction > 0 ? leaving.high : leaving.low;
    Arrays.fill(rho, 0, size, 0);
    rho[position] = 1;
    tableau.factor.solveTransposed(rho);
    computePivotRow();
    LpVariable entering = ratioTest.choose(Math.abs(tableau.basicValues[position] - bound));
    tableau.work += 3L * tableau.factor.entries() + 4L * pivotRowSize + 20;
    if (entering == null) {
      updateDuals(0);
      return false;
    }
    Arrays.fill(column, 0, size, 0);
    entering.addTo(column, 1);
    tableau.factor.solve(column);
    double pivot = column[position];
    if (!(Math.abs(pivot - entering.alpha) <= DISAGREEMENT * Math.abs(pivot))) {
      tableau.needsFactor = true;
      tableau.needsDuals = true;
      if (tableau.factor.pivots() > 0 || pivot == 0) {
        updateDuals(0);
        return true;
      }
    }
    double dualStep = entering.reducedCost / entering.alpha;
    dualStep = dualStep * direction > 0 ? dualStep : 0;
    stalled = Math.abs(dualStep) > Tableau.DUAL_TOLERANCE ? 0 : stalled + 1;
    flipBounds();
    updateDuals(dualStep);
    entering.reducedCost = 0;
    leaving.reducedCost = -dualStep;
    double step = (tableau.basicValues[position] - bound) / pivot;
    updateValuesAndWeights(position, step, entering);
    tableau.exchange(entering, leaving, bound);
    tableau.factor.update(position, column);
    return true;
  }

  /** Goes by rows or by columns, whichever touches fewer entries. */
  private void computePivotRow() {
    pivotRowSize = 0;
    long rowEntries = 0;
    for (int i = 0; i < tableau.rowCount; i++) {
      if (Math.abs(rho[i]) > EtaFile.ZERO) {
        rowEntries += tableau.rows[i].size;
        if (!tableau.rows[i].slack.isBasic()) {
          enter(tableau.rows[i].slack, rho[i]);
        }
      }
    }
    if (2 * rowEntries < tableau.openEntries + tableau.openCount) {
      addRows();
      tableau.work += 2 * rowEntries;
    } else {
      for (int j = 0; j < tableau.openCount; j++) {
        LpVariable variable = tableau.open[j];
        double alpha = variable.isBasic() ? 0 : variable.dot(rho);
        if (alpha != 0) {
          enter(variable, alpha);
        }
      }
      tableau.work += tableau.openEntries + tableau.openCount;
    }
    ratioTest.start(pivotRowSize);
    for (int k = 0; k < pivotRowSize; k++) {
      ratioTest.offer(pivotRow[k], direction * pivotRow[k].alpha);
    }
  }

  private void enter(LpVariable variable, double alpha) {
    variable.alpha = alpha;
    pivotRow[pivotRowSize++] = variable;
  }

  private void addRows() {
    for (int i = 0; i < tableau.rowCount; i++) {
      double times = rho[i];
      MatrixRow row = tableau.rows[i];
      for (int k = Math.abs(times) > EtaFile.ZERO ? row.size - 1 : -1; k >= 0; k--) {
        LpVariable variable = row.columns[k];
        if (variable.openAt >= 0 && !variable.isBasic()) {
          if (variable.alpha == 0) {
            pivotRow[pivotRowSize++] = variable;
          }
          // Zero marks a variable that is not yet listed.
          double alpha = variable.alpha + times * row.entries[k];
          variable.alpha = alpha == 0 ? Double.MIN_NORMAL : alpha;
        }
      }
    }
  }

  /** Takes the dual step and clears the pivot row. */
  private void updateDuals(double step) {
    for (int k = 0; k < pivotRowSize; k++) {
      pivotRow[k].reducedCost -= step * pivotRow[k].alpha;
      pivotRow[k].alpha = 0;
    }
  }

  private void flipBounds() {
    if (ratioTest.flips() == 0) {
      return;
    }
    Arrays.fill(tau, 0, tableau.rowCount, 0);
    for (int k = 0; k < ratioTest.flips(); k++) {
      LpVariable variable = ratioTest.flipped(k);
      double target = direction * variable.alpha > 0 ? variable.high : variable.low;
      variable.addTo(tau, target - variable.value);
      tableau.move(variable, target);
    }
    tableau.factor.solve(tau);
    for (int i = 0; i < tableau.rowCount; i++) {
      tableau.basicValues[i] -= tau[i];
    }
  }

  private void updateValuesAndWeights(int position, double step, LpVariable entering) {
    double weight = 0;
    for (int i = 0; i < tableau.rowCount; i++) {
      weight += rho[i] * rho[i];
      tau[i] = rho[i];
    }
    tableau.factor.solve(tau);
    double inverse = 1 / column[position];
    for (int i = 0; i < tableau.rowCount; i++) {
      if (column[i] != 0) {
        tableau.basicValues[i] -= step * column[i];
        double ratio = column[i] * inverse;
        LpVariable basic = tableau.basis[i];
        double updated = basic.weight + ratio * (ratio * weight - 2 * tau[i]);
        basic.weight = updated > 1e-4 ? updated : 1e-4;
      }
    }
    tableau.basicValues[position] = entering.value + step;
    entering.weight = Math.max(1e-4, weight * inverse * inverse);
  }
}
