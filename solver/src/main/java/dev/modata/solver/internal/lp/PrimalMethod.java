package dev.modata.solver.internal.lp;

import dev.modata.solver.internal.lp.Simplex.Result;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The primal simplex method, with Devex pricing and Harris's ratio test. It finishes what the dual
 * method leaves once the true costs are back. It widens the working bounds where a value has passed
 * one, and at a stall; the caller restores them.
 */
final class PrimalMethod {
  private static final double SMALLEST_PIVOT = 1e-9;
  private static final int STALL = 50;
  private static final double PERTURBATION = 1e-6;

  /** Devex weights only grow, and say little once they are this large. */
  private static final double STALE_WEIGHT = 1e6;

  private final BasicSolution state;
  private final SplittableRandom random = new SplittableRandom(2);
  private double[] weights = new double[0];
  private int stalled;

  PrimalMethod(BasicSolution state) {
    this.state = state;
  }

  /** Iterates from a basis that is about primal feasible, up to a total of iterations. */
  Result run(long lastIteration) {
    if (weights.length < state.program.variableCount) {
      weights = new double[state.lows.length];
      Arrays.fill(weights, 1);
    }
    while (true) {
      state.needsFactors = state.isStale();
      state.refreshDuals();
      state.applyMoves();
      int entering = chooseEntering();
      if (entering < 0) {
        return Result.OPTIMAL;
      }
      if (state.iterations >= lastIteration) {
        return Result.UNFINISHED;
      }
      if (stalled > STALL) {
        perturb();
      }
      state.iterations++;
      if (!advance(entering)) {
        if (state.factors.updates() == 0) {
          return Result.UNBOUNDED;
        }
        state.needsFactors = true;
      }
    }
  }

  private int chooseEntering() {
    int best = -1;
    double bestMerit = 0;
    double[] reduced = state.reducedCosts;
    for (int variable = 0, end = state.program.variableCount; variable < end; variable++) {
      double square = reduced[variable] * reduced[variable];
      if (square > bestMerit * weights[variable] && state.isAttractive(variable)) {
        best = variable;
        bestMerit = square / weights[variable];
      }
    }
    state.work += state.program.variableCount;
    return best;
  }

  private void perturb() {
    stalled = 0;
    for (int position = 0; position < state.program.rowCount; position++) {
      int variable = state.basis[position];
      double size = PERTURBATION * (1 + random.nextDouble());
      if (state.lows[variable] < state.highs[variable]) {
        state.lows[variable] -= size;
        state.highs[variable] += size;
      }
    }
  }

  /** Returns how far the basic variable at a position may go at this rate of change. */
  private double room(int position, double rate) {
    int variable = state.basis[position];
    double value = state.basicValues[position];
    return Math.max(0, rate > 0 ? state.highs[variable] - value : value - state.lows[variable]);
  }

  /** Moves the entering variable until something stops it; false if nothing does. */
  private boolean advance(int entering) {
    double direction = state.reducedCosts[entering] < 0 ? 1 : -1;
    double target = direction > 0 ? state.highs[entering] : state.lows[entering];
    state.computePivotColumn(entering);
    int position = chooseLeaving(direction, Math.abs(target - state.values[entering]));
    if (position < 0) {
      if (Double.isFinite(target)) {
        state.move(entering, target);
      }
      return Double.isFinite(target);
    }
    state.computePivotRow(position);
    if (!state.isTrusted(position, entering)) {
      if (state.factors.updates() == 0) {
        weights[entering] *= STALE_WEIGHT;
      }
      return true;
    }
    int leaving = state.basis[position];
    double rate = -direction * state.pivotColumn.values[position];
    double length = room(position, rate) / Math.abs(rate);
    double[] side = rate > 0 ? state.highs : state.lows;
    if (length == 0 && side[leaving] != state.basicValues[position]) {
      side[leaving] = state.basicValues[position];
      state.forgetOpenColumns();
    }
    stalled = length > BasicSolution.PRIMAL_TOLERANCE ? 0 : stalled + 1;
    updateWeights(entering, leaving);
    state.step(entering, direction * length);
    state.exchange(position, entering, side[leaving]);
    state.weights[entering] = 1;
    return true;
  }

  /** Returns the position of the best pivot that stops a move shorter than the limit, or -1. */
  private int chooseLeaving(double direction, double ownLimit) {
    SparseVector column = state.pivotColumn;
    double limit = Double.POSITIVE_INFINITY;
    for (int k = 0; k < column.count; k++) {
      double rate = -direction * column.values[column.places[k]];
      if (Math.abs(rate) > SMALLEST_PIVOT) {
        double room = room(column.places[k], rate) + BasicSolution.PRIMAL_TOLERANCE / 2;
        limit = Math.min(limit, room / Math.abs(rate));
      }
    }
    int best = -1;
    double largest = SMALLEST_PIVOT;
    for (int k = 0; k < column.count && limit < ownLimit; k++) {
      double rate = -direction * column.values[column.places[k]];
      if (Math.abs(rate) > largest && room(column.places[k], rate) <= limit * Math.abs(rate)) {
        best = column.places[k];
        largest = Math.abs(rate);
      }
    }
    state.work += 8L * column.count;
    return best;
  }

  private void updateWeights(int entering, int leaving) {
    if (weights[entering] > STALE_WEIGHT) {
      Arrays.fill(weights, 1);
    }
    SparseVector row = state.pivotRow;
    double scaled = weights[entering] / (row.values[entering] * row.values[entering]);
    for (int k = 0; k < row.count; k++) {
      int variable = row.places[k];
      double weight = scaled * row.values[variable] * row.values[variable];
      weights[variable] = weight > weights[variable] ? weight : weights[variable];
    }
    weights[leaving] = Math.max(1, scaled);
  }
}
