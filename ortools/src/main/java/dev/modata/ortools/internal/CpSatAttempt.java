package dev.modata.ortools.internal;

import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverResponse;
import com.google.ortools.sat.CpSolverSolutionCallback;
import com.google.ortools.sat.CpSolverStatus;
import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One call to CP-SAT. It looks only for solutions that beat the best one known at its start, so
 * what it proves holds for the whole model once capped at that solution's value.
 */
final class CpSatAttempt {
  private final Model model;
  private final Findings findings;
  private final Rational offset;
  private final @Nullable Rational toBeat;
  private final CpSolver solver = new CpSolver();
  private volatile boolean wrong;

  /** The effort is in CP-SAT's deterministic units, each of about a second. */
  CpSatAttempt(Model model, Run run, int workers, double effort, Findings findings) {
    this.model = model;
    this.findings = findings;
    Objective objective = model.objective();
    offset = objective == null ? Rational.ZERO : objective.offset();
    toBeat = objective == null ? null : findings.bestValue();
    solver
        .getParameters()
        .setNumWorkers(workers)
        .setRandomSeed(Long.hashCode(run.seed()) & Integer.MAX_VALUE)
        .setMaxDeterministicTime(effort)
        .setCatchSigintSignal(false)
        .setAbsoluteGapLimit(0)
        .setRelativeGapLimit(run.gap());
    if (objective != null) {
      // With few workers, none would otherwise build the full relaxation.
      solver.getParameters().setLinearizationLevel(2).addExtraSubsolvers("max_lp");
    }
  }

  /** Solves, and returns the number of branches taken. */
  long solve() {
    Rational ceiling =
        toBeat == null ? null : toBeat.subtract(offset).ceiling().subtract(Rational.ONE);
    CpModel encoded = Encoding.of(model, ceiling);
    CpSolverSolutionCallback listener = new Listener();
    CpSolverStatus status = solver.solve(encoded, listener);
    listener.delete();
    CpSolverResponse response = solver.response();
    switch (status) {
      case OPTIMAL, FEASIBLE -> {
        accept(response::getSolution);
        // The status is also "optimal" at the gap. Only this integer is a proof.
        proved(response.getInnerObjectiveLowerBound());
      }
      case INFEASIBLE -> findings.exhausted(toBeat);
      case UNKNOWN -> {}
      default -> findings.declined();
    }
    if (wrong) {
      throw new IllegalStateException("its solution breaks a constraint");
    }
    return response.getNumBranches();
  }

  /** Bounds come only with solutions: the bound callback of OR-Tools 9.15 crashes the JVM. */
  private final class Listener extends CpSolverSolutionCallback {
    @Override
    public void onSolutionCallback() {
      accept(this::solutionIntegerValue);
      double bound = bestObjectiveBound() - offset.doubleValue();
      if (Math.abs(bound) + Math.abs(offset.doubleValue()) <= Suitability.RANGE) {
        // At this size the double is off by less than one, so rounding down is safe.
        proved((long) Math.floor(bound));
      }
    }
  }

  private void proved(long boundOnSum) {
    Rational bound = Rational.of(boundOnSum).add(offset);
    if (model.objective() != null && !wrong) {
      findings.proved(toBeat == null ? bound : bound.min(toBeat));
    }
  }

  private void accept(IntToLongFunction valueOf) {
    Rational[] values = new Rational[model.variableCount()];
    Arrays.setAll(values, v -> Rational.of(valueOf.applyAsLong(v)));
    Solution solution = new Solution(values);
    Objective objective = model.objective();
    if (SolutionCheck.holds(model, solution)) {
      findings.found(solution, objective == null ? Rational.ZERO : objective.valueAt(values));
    } else {
      wrong = true;
      findings.declined();
    }
  }

  /** Asks it to stop. This does nothing before the search has begun, so call it until it ends. */
  void stop() {
    solver.stopSearch();
  }
}
