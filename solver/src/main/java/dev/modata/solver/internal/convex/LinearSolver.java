package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.presolve.Presolver;
import java.util.List;

/** Presolves and solves linear models, under costs that may have any fractions in them. */
public record LinearSolver(ModelSolver stages, List<Hull> hulls) {
  /** Returns the solver for a model of other variables. */
  LinearSolver withoutHulls() {
    return new LinearSolver(stages, List.of());
  }

  /** Returns a run for a step of a greater search: it goes to its end, and reports nothing. */
  public static Run quiet(Run run) {
    return run.withGap(0).withObserver(Run.Observer.NONE);
  }

  /** Looks for any solution. */
  public Outcome satisfy(Model model, Run run) {
    Model copy = model.copy();
    copy.minimize(null);
    return Presolver.solve(copy, hulls, stages, quiet(run));
  }

  /** Tells whether presolve alone shows that there is no solution. */
  public boolean isPlainlyInfeasible(Model model, Run run) {
    return new LinearSolver((rest, unused) -> Outcome.unknown(), hulls).satisfy(model, run).status()
        == Status.INFEASIBLE;
  }

  /** The outcome's bound, and what the run's observer hears, are in the cost's terms. */
  public Outcome minimize(Model model, LinearForm cost, Run run) {
    Rational unit = cost.isConstant() ? Rational.ONE : cost.scale().abs();
    LinearForm whole = cost.times(Rational.ONE.divide(unit));
    Model copy = model.copy();
    copy.minimize(new Objective(whole.variables(), whole.coefficients(), whole.offset()));
    return Presolver.solve(
            copy, hulls, stages, run.withObserver(run.observer().mapped(unit::multiply)))
        .withBound(unit::multiply);
  }
}
