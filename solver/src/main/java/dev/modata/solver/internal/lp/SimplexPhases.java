package dev.modata.solver.internal.lp;

import dev.modata.solver.internal.lp.Simplex.Result;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Takes a basis to an optimum: first to dual feasibility, then by the dual method to primal
 * feasibility, and by the primal method past whatever the dual one did to the costs.
 */
final class SimplexPhases {
  /** The methods may hand a residue back and forth; after so many turns it is only noise. */
  private static final int MOST_TURNS = 8;

  /** With fewer variables on a wrong side, shifting their costs is quicker than a first phase. */
  private static final int WORTH_A_FIRST_PHASE = 10;

  /** A free variable's range in the first phase, which is wide so that it enters early. */
  private static final double FREE_RANGE = 1000;

  private final BasicSolution state;
  private final ScaledProgram program;
  private final PrimalMethod primal;
  final DualMethod dual;

  /** The variables whose bounds have changed since the last solve. */
  final IntArrayList changed = new IntArrayList();

  /** Whether the primal method was interrupted, and should go on unless something has changed. */
  boolean inPrimal;

  private boolean inFirstPhase;

  SimplexPhases(BasicSolution state) {
    this.state = state;
    program = state.program;
    primal = new PrimalMethod(state);
    dual = new DualMethod(state);
  }

  Result solve(long lastIteration, double cutoff) {
    Result result = inPrimal ? Result.OPTIMAL : start(lastIteration);
    for (int turn = 0; result == Result.OPTIMAL && turn < MOST_TURNS; turn++) {
      if (!inPrimal) {
        result = runDual(lastIteration, cutoff);
        if (result != Result.OPTIMAL || !state.costsAltered) {
          break;
        }
        state.restoreCosts();
      }
      long before = state.iterations;
      result = primal.run(lastIteration);
      boolean moved = inPrimal || state.iterations > before;
      inPrimal = result == Result.UNFINISHED;
      if (!moved || inPrimal) {
        break;
      }
      state.restoreBounds();
      state.applyMoves();
      state.needsDuals |= result == Result.UNBOUNDED;
      if (result == Result.OPTIMAL) {
        dual.makeDualFeasible();
      }
    }
    return result;
  }

  /** A cutoff counts only if it holds for the true costs too. */
  private Result runDual(long lastIteration, double cutoff) {
    Result result = dual.run(lastIteration, cutoff);
    if (result == Result.CUT_OFF && state.costsAltered) {
      state.restoreCosts();
      state.refreshDuals();
      dual.makeDualFeasible();
      state.applyMoves();
      if (state.costsAltered || state.objective <= cutoff) {
        return dual.run(lastIteration, Double.POSITIVE_INFINITY);
      }
    }
    return result;
  }

  /** Takes in what has changed, and makes the basis dual feasible or fit for the primal method. */
  private Result start(long lastIteration) {
    boolean cold = state.iterations == 0;
    int misplaced = 0;
    if (state.refreshDuals()) {
      for (int variable = 0; variable < program.variableCount; variable++) {
        misplaced += state.place(variable) ? 0 : 1;
      }
    } else {
      for (int k = 0; k < changed.size(); k++) {
        misplaced += state.place(changed.getInt(k)) ? 0 : 1;
      }
    }
    changed.clear();
    if (misplaced >= WORTH_A_FIRST_PHASE || inFirstPhase) {
      state.applyMoves();
      inPrimal = !cold && !inFirstPhase && state.isPrimalFeasible();
      if (inPrimal) {
        return Result.OPTIMAL;
      }
      inFirstPhase = runFirstPhase(lastIteration, cold) == Result.UNFINISHED;
      if (inFirstPhase) {
        return Result.UNFINISHED;
      }
      cold = true;
    }
    if (misplaced > 0 || cold) {
      dual.makeDualFeasible();
    }
    if (cold && program.rowCount >= WORTH_A_FIRST_PHASE) {
      dual.perturb();
    }
    return Result.OPTIMAL;
  }

  /** Minimises the dual infeasibility: it is the optimum with each open end at distance 1. */
  private Result runFirstPhase(long lastIteration, boolean cold) {
    state.needsValues = true;
    for (int variable = 0; variable < program.variableCount; variable++) {
      boolean hasLow = state.isNear(variable, state.lows[variable]);
      boolean hasHigh = state.isNear(variable, state.highs[variable]);
      double range = hasLow || hasHigh ? 1 : FREE_RANGE;
      state.setBounds(variable, hasLow ? 0 : -range, hasHigh ? 0 : range);
    }
    dual.makeDualFeasible();
    if (cold) {
      dual.perturb();
    }
    Result result = dual.run(lastIteration, Double.POSITIVE_INFINITY);
    state.needsValues = true;
    state.restoreBounds();
    state.needsDuals = true;
    state.refreshDuals();
    return result;
  }
}
