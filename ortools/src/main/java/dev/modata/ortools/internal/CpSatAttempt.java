package dev.modata.ortools.internal;

import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverResponse;
import com.google.ortools.sat.CpSolverSolutionCallback;
import com.google.ortools.sat.CpSolverStatus;
import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Machines;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.search.Scheduler;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One call to CP-SAT. It looks only for solutions that beat the best one known at its start, so
 * what it proves holds for the whole model once capped at that solution's value.
 */
final class CpSatAttempt {
  private static final String ENGINE = "cp-sat";

  private final Model model;
  private final Scheduler scheduler;
  private final Rational offset;
  private final List<Map<Machines.Task, Long>> machines;
  private final @Nullable Rational toBeat;
  private final CpSolver solver = new CpSolver();
  private volatile boolean wrong;

  /** The effort is in CP-SAT's deterministic units, each of about a second. */
  CpSatAttempt(Scheduler scheduler, int workers, double effort) {
    this.scheduler = scheduler;
    model = scheduler.model();
    Run run = scheduler.run();
    Objective objective = model.objective();
    offset = objective == null ? Rational.ZERO : objective.offset();
    toBeat = scheduler.found().cost();
    solver
        .getParameters()
        .setNumWorkers(workers)
        .setRandomSeed(Long.hashCode(run.seed()) & Integer.MAX_VALUE)
        .setMaxDeterministicTime(effort)
        .setCatchSigintSignal(false)
        .setAbsoluteGapLimit(0)
        .setRelativeGapLimit(run.gap());
    machines = Machines.of(model);
    if (objective != null && machines.isEmpty()) {
      // With few workers, none would otherwise build the full relaxation. A schedule's says little.

      solver.getParameters().setLinearizationLevel(2).addExtraSubsolvers("max_lp");
    }
  }

  /** Solves, and tells whether CP-SAT could take the model. */
  boolean solve() {
    Rational ceiling =
        toBeat == null ? null : toBeat.subtract(offset).ceiling().subtract(Rational.ONE);
    CpModel encoded = Encoding.of(model, machines, ceiling);
    CpSolverSolutionCallback listener = new Listener();
    CpSolverStatus status = solver.solve(encoded, listener);
    listener.delete();
    CpSolverResponse response = solver.response();
    scheduler.run().nodes().add(response.getNumBranches());
    boolean solved = status == CpSolverStatus.OPTIMAL || status == CpSolverStatus.FEASIBLE;
    if (solved) {
      accept(response::getSolution);
    }
    if (wrong) {
      throw new IllegalStateException("its solution breaks a constraint");
    }
    if (solved) {
      // The status is also "optimal" at the gap. Only this integer is a proof.
      Rational bound = capped(response.getInnerObjectiveLowerBound());
      scheduler.report(ENGINE, found -> found.exhaustBelow(bound));
    } else if (status == CpSolverStatus.INFEASIBLE) {
      scheduler.report(ENGINE, found -> found.exhaustBelow(toBeat));
    }
    return status != CpSolverStatus.MODEL_INVALID;
  }

  /** Bounds come only with solutions: the bound callback of OR-Tools 9.15 crashes the JVM. */
  private final class Listener extends CpSolverSolutionCallback {
    @Override
    public void onSolutionCallback() {
      accept(this::solutionIntegerValue);
      double bound = bestObjectiveBound() - offset.doubleValue();
      if (model.objective() != null
          && !wrong
          && Math.abs(bound) + Math.abs(offset.doubleValue()) <= Suitability.RANGE) {
        // At this size the double is off by less than one, so rounding down is safe.
        scheduler.report(ENGINE, found -> found.raise(capped((long) Math.floor(bound))));
      }
    }
  }

  private Rational capped(long boundOnSum) {
    Rational bound = Rational.of(boundOnSum).add(offset);
    return toBeat == null ? bound : bound.min(toBeat);
  }

  private void accept(IntToLongFunction valueOf) {
    Rational[] values = new Rational[model.variableCount()];
    Arrays.setAll(values, v -> Rational.of(valueOf.applyAsLong(v)));
    Solution solution = new Solution(values);
    Objective objective = model.objective();
    if (SolutionCheck.holds(model, solution)) {
      Rational cost = objective == null ? Rational.ZERO : objective.valueAt(values);
      scheduler.report(ENGINE, found -> found.offer(solution, cost));
    } else {
      wrong = true;
      stop();
    }
  }

  /** Asks it to stop. This does nothing before the search has begun, so call it until it ends. */
  void stop() {
    solver.stopSearch();
  }
}
