package dev.modata.solver.internal.lp;

import dev.modata.solver.internal.lp.Simplex.Result;
import java.util.SplittableRandom;

/**
 * The dual simplex method, with steepest edge (Forrest and Goldfarb) and bound flipping. It keeps
 * the basis dual feasible for the working costs, which it shifts where it must and perturbs when it
 * stalls. The stall count lasts from call to call, since callers solve a few iterations at a time.
 */
final class DualMethod {
  /** So many steps of length zero in a row are a stall. */
  private static final int STALL = 30;

  /** Well above the dual tolerance, and small enough that few iterations undo it. */
  private static final double PERTURBATION = 5e-7;

  private static final double LEAST_WEIGHT = 1e-4;

  /** A smaller infeasibility may be drift, and counts only from fresh factors. */
  private static final double DOUBTFUL = 1e-4;

  private final BasicSolution state;
  private final LeavingRows leavingRows;
  private final LongStepRatioTest ratioTest = new LongStepRatioTest();
  private final SparseVector weightChanges = new SparseVector();
  private final SplittableRandom random = new SplittableRandom(1);
  private int stalled;
  private double direction;
  private int leavingPosition;

  DualMethod(BasicSolution state) {
    this.state = state;
    leavingRows = new LeavingRows(state);
  }

  /** Returns a row's part in the last proof of infeasibility. */
  double ray(int row) {
    return direction * state.inverseRow.values[row];
  }

  /** Returns the variable that the last proof of infeasibility could not bring within bounds. */
  int infeasibleVariable() {
    return state.basis[leavingPosition];
  }

  /** Moves every nonbasic variable to its best bound, or else shifts its cost. */
  void makeDualFeasible() {
    for (int variable = 0; variable < state.program.variableCount; variable++) {
      if (!state.place(variable)) {
        boolean between =
            state.values[variable] > state.lows[variable]
                && state.values[variable] < state.highs[variable];
        double margin = between ? 0 : (1 + random.nextDouble()) * BasicSolution.DUAL_TOLERANCE;
        state.shiftCost(variable, Math.copySign(margin, -state.reducedCosts[variable]));
      }
    }
    state.work += state.program.variableCount;
  }

  /** Makes each nonbasic variable a little dearer to move, which keeps the duals as they are. */
  void perturb() {
    for (int variable = 0; variable < state.program.variableCount; variable++) {
      boolean atLow = state.values[variable] == state.lows[variable];
      if (state.positions[variable] == BasicSolution.NONBASIC
          && atLow != (state.values[variable] == state.highs[variable])) {
        double size =
            PERTURBATION * (1 + Math.abs(state.costs[variable])) * (1 + random.nextDouble());
        state.shiftCost(variable, state.reducedCosts[variable] + (atLow ? size : -size));
      }
    }
    state.work += 4L * state.program.variableCount;
    stalled = 0;
  }

  /** Iterates from a dual feasible basis, up to a total of iterations. */
  Result run(long lastIteration, double cutoff) {
    state.applyMoves();
    leavingRows.rebuild();
    while (true) {
      if (state.isStale()) {
        state.needsFactors = true;
        state.refreshDuals();
        makeDualFeasible();
        state.applyMoves();
        leavingRows.rebuild();
      }
      if (state.objective > cutoff) {
        return Result.CUT_OFF;
      }
      leavingPosition = leavingRows.choose();
      if (leavingPosition < 0) {
        return Result.OPTIMAL;
      }
      if (state.iterations >= lastIteration) {
        return Result.UNFINISHED;
      }
      if (stalled > STALL) {
        perturb();
      }
      state.iterations++;
      if (!pivot(leavingPosition)) {
        return Result.INFEASIBLE;
      }
    }
  }

  /** Returns false if the row at this position shows the program infeasible. */
  private boolean pivot(int position) {
    int leaving = state.basis[position];
    direction = state.basicValues[position] > state.highs[leaving] ? 1 : -1;
    double bound = direction > 0 ? state.highs[leaving] : state.lows[leaving];
    double infeasibility = Math.abs(state.basicValues[position] - bound);
    state.computePivotRow(position);
    int entering = ratioTest.choose(state, direction, infeasibility);
    if (entering < 0) {
      state.needsFactors = infeasibility < DOUBTFUL && state.factors.updates() > 0;
      return state.needsFactors;
    }
    state.computePivotColumn(entering);
    if (!state.isTrusted(position, entering)) {
      if (state.factors.updates() == 0) {
        // The same pivot would come up again, unless its row or its column is put off.
        state.weights[leaving] *= 1e6;
        stalled = STALL + 1;
      }
      return true;
    }
    double dualStep = state.reducedCosts[entering] / state.pivotRow.values[entering];
    if (dualStep * direction < 0) {
      state.shiftCost(entering, 0);
    }
    stalled = dualStep * direction > BasicSolution.DUAL_TOLERANCE / 100 ? 0 : stalled + 1;
    flipBounds();
    updateWeights(position, entering);
    state.step(
        entering, (state.basicValues[position] - bound) / state.pivotColumn.values[position]);
    state.exchange(position, entering, bound);
    leavingRows.update(state.pivotColumn);
    return true;
  }

  private void flipBounds() {
    for (int k = 0; k < ratioTest.flips(); k++) {
      int variable = ratioTest.flipped(k);
      boolean up = direction * state.pivotRow.values[variable] > 0;
      state.move(variable, up ? state.highs[variable] : state.lows[variable]);
    }
    if (ratioTest.flips() > 0) {
      leavingRows.update(state.applyMoves());
    }
  }

  private void updateWeights(int position, int entering) {
    SparseVector column = state.pivotColumn;
    double weight = state.inverseRow.squaredNorm();
    weightChanges.copyFrom(state.inverseRow, state.program.rowCount);
    state.factors.solve(weightChanges, false);
    double inverse = 1 / column.values[position];
    for (int k = 0; k < column.count; k++) {
      int other = column.places[k];
      int variable = state.basis[other];
      double ratio = column.values[other] * inverse;
      double updated =
          state.weights[variable] + ratio * (ratio * weight - 2 * weightChanges.values[other]);
      state.weights[variable] = updated > LEAST_WEIGHT ? updated : LEAST_WEIGHT;
    }
    state.weights[entering] = Math.max(LEAST_WEIGHT, weight * inverse * inverse);
  }
}
