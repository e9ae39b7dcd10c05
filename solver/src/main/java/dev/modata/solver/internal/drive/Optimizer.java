package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.Progress;
import dev.modata.solver.Status;
import dev.modata.solver.internal.convex.LinearSolver;
import dev.modata.solver.internal.convex.PairCosts;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.model.Refinement;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.nonlinear.NonlinearSolver;
import dev.modata.solver.internal.presolve.Presolver;
import dev.modata.solver.internal.sifting.Sifter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes a grounded problem's objectives in turn, each by rounds of solving and refining. */
final class Optimizer {
  private final NormalProblem problem;
  private final Grounding grounding;
  private final ModelSolver stages;
  private final Run run;

  /** Outlasts the run a little, so that the solution in hand at a limit is still checked. */
  private final Run checks;

  private final Consumer<Progress> listener;
  private final List<Rational> optima = new ArrayList<>();
  private final List<Rational> bounds = new ArrayList<>();

  /** Forms that must be at most zero while the present solution is sought. */
  private final List<LinearForm> limits = new ArrayList<>();

  /** The form that is at most zero where the first cost is no less than the last solution's. */
  private LinearForm floor = LinearForm.ZERO;

  /** For each root that is held at its rounded optimum, the exact optimum of its square. */
  private final Map<LinearForm, Rational> heldRoots = new HashMap<>();

  private @Nullable NonlinearSolver latest;
  private boolean paysForPairs;
  private @Nullable Sifter sifter;
  private boolean isFirst = true;
  private @Nullable Solution solution;
  private @Nullable Assignment best;
  private String engine;

  Optimizer(
      NormalProblem problem,
      Grounding grounding,
      ModelSolver stages,
      Run run,
      Run checks,
      Consumer<Progress> listener,
      String ownEngine) {
    this.engine = ownEngine;
    this.problem = problem;
    this.grounding = grounding;
    this.stages = stages;
    this.run = run;
    this.checks = checks;
    this.listener = listener;
  }

  Answer solve() {
    Status status =
        problem.objectives().isEmpty() ? keep(refined(null, null, run)).status() : optimize();
    Assignment assignment = status == Status.OPTIMAL || status == Status.FEASIBLE ? best : null;
    List<Rational> values = new ArrayList<>(assignment == null ? List.of() : optima);
    while (assignment != null && values.size() < problem.objectives().size()) {
      values.add(Grounding.evaluate(problem.objectives().get(values.size()).value(), assignment));
    }
    return new Answer(
        status,
        assignment,
        values,
        status == Status.UNBOUNDED ? List.of() : List.copyOf(bounds),
        run.nodes().sum(),
        engine);
  }

  /**
   * Rules out the solutions that meet a condition, before solving again. The grounding, the rows
   * that universals have brought in, and the proven bound all carry over.
   */
  void exclude(Expr condition) {
    grounding.require(Exprs.not(condition));
    isFirst = false;
    solution = null;
    best = null;
    optima.clear();
    bounds.clear();
    limits.clear();
    limits.add(floor);
  }

  private Outcome keep(Outcome outcome) {
    engine = outcome.engine().equals(Outcome.OWN_SEARCH) ? engine : outcome.engine();
    Solution found = outcome.solution();
    if (found != null && !found.equals(solution)) {
      solution = found;
      best = grounding.assignment(found);
    }
    return outcome;
  }

  private Status optimize() {
    for (int i = 0; i < problem.objectives().size(); i++) {
      LinearForm cost = grounding.costs().get(i);
      Rational sign = problem.objectives().get(i).maximize() ? Rational.MINUS_ONE : Rational.ONE;
      Rational unit = unit(cost);
      Reporter reporter =
          new Reporter(listener, unit.multiply(sign), run.nodes(), grounding::isRelaxed);
      Outcome outcome = keep(refined(cost, null, run.withObserver(reporter)));
      Rational bound = outcome.bound();
      if (bound != null) {
        bounds.add(bound.multiply(unit).multiply(sign));
      }
      if (outcome.status() != Status.OPTIMAL || bound == null) {
        return outcome.status();
      }
      Rational least = bound.multiply(unit);
      optima.add(least.multiply(sign));
      // Under a cost that is solved as a convex one, a floor would not be convex.
      if (i == 0 && isLinear() && !paysForPairs) {
        floor = cost.negate().plus(least);
      }
      Status beyond = isFirst ? beyondMachineRanges(cost, least) : Status.OPTIMAL;
      if (beyond != Status.OPTIMAL) {
        return beyond;
      }
      limits.add(cost.plus(least.negate()));
    }
    return Status.OPTIMAL;
  }

  /** Returns the positive number that the engines' objective is the cost divided by. */
  private static Rational unit(LinearForm cost) {
    return cost.isConstant() ? Rational.ONE : cost.scale().abs();
  }

  /** A search without the machine ranges, for a cost under the least that they allow. */
  private record Beyond(Rational least, boolean inSameBranches) {}

  /** An optimum stands unless only the ranges of machine types keep the cost from falling. */
  private Status beyondMachineRanges(LinearForm cost, Rational least) {
    if (!grounding.hasSoftRanges()
        || grounding.isBoundedBelow(cost)
        || (latest != null && latest.isBoundedBelow(cost))
        || cost.low(Presolver.bounds(grounding.model(false), grounding.hulls())) != null) {
      return Status.OPTIMAL;
    }
    // A nonlinear cost has no row to keep it under the optimum, but then any bound will do.
    Outcome outcome =
        refined(cost, new Beyond(least, true), run.withGap(isLinear() ? 0 : Double.MAX_VALUE));
    if (isLinear() && outcome.status() != Status.UNBOUNDED && outcome.solution() != null) {
      // The ranges do stop the cost, and past them a ray may go on in another branch.
      outcome = refined(cost, new Beyond(least, false), run.withGap(0));
    }
    boolean undecided =
        outcome.status() == Status.UNKNOWN
            || (outcome.status() == Status.FEASIBLE && outcome.bound() == null);
    return outcome.status() == Status.UNBOUNDED
        ? Status.UNBOUNDED
        : undecided ? Status.FEASIBLE : Status.OPTIMAL;
  }

  /** Solves until a solution breaks none of the conditions that are left out of the model. */
  private Outcome refined(@Nullable LinearForm cost, @Nullable Beyond beyond, Run within) {
    LinearForm whole = cost == null ? null : cost.times(Rational.ONE.divide(unit(cost)));
    Bounds<Solution> found = new Bounds<>(cost != null);
    if (solution != null && whole != null && beyond == null) {
      // The best solution under the earlier objectives stands until one beats it in this one.
      found.offer(solution, whole.valueAt(solution.values()));
    }
    Refinement refinement =
        new Refinement() {
          @Override
          public Model model() {
            Model model = grounding.model(beyond == null);
            limits.forEach(limit -> Linears.addAtMostZero(model, Literals.TRUE, limit, false));
            if (whole != null) {
              model.minimize(
                  new Objective(whole.variables(), whole.coefficients(), whole.offset()));
            }
            if (cost != null && beyond != null) {
              if (beyond.inSameBranches()) {
                keepStartInRange(model);
              }
              if (isLinear()) {
                Linears.addAtMostZero(
                    model, Literals.TRUE, cost.plus(beyond.least().negate()), true);
              }
            }
            return model;
          }

          @Override
          public boolean tighten(Solution candidate, boolean unbounded) {
            return grounding.refine(candidate, checks) || (unbounded && grounding.widen());
          }
        };
    FractionalRounds.cut(grounding, refinement::model, within);
    while (true) {
      try {
        return refinement.solve(this::solveModel, within, found);
      } catch (Written.Refusal refused) {
        // The bounds that a factor lacks may be among the conditions that are left out.
        if (!grounding.widen()) {
          throw refused;
        }
      }
    }
  }

  private boolean isLinear() {
    return grounding.nonlinearTerms().isEmpty();
  }

  private Outcome solveModel(Model model, Run within) {
    RealRows rows = grounding.realRows();
    if (rows != null) {
      if (sifter == null) {
        sifter =
            new Sifter(
                rows, (part, own) -> Presolver.solve(part, List.of(), stages, own), checks.stop());
      }
      return sifter.solve(model, within);
    }
    if (isLinear()) {
      Outcome paired =
          grounding.writesOut()
              ? null
              : PairCosts.solve(model, new LinearSolver(stages, grounding.hulls()), within);
      paysForPairs |= paired != null;
      return paired != null ? paired : Presolver.solve(model, grounding.hulls(), stages, within);
    }
    latest = nonlinear(grounding, stages, heldRoots, within);
    return latest.solve(model, grounding.costs(), within);
  }

  static NonlinearSolver nonlinear(
      Grounding grounding, ModelSolver stages, Map<LinearForm, Rational> heldRoots, Run run) {
    return new NonlinearSolver(
        grounding.model(false),
        grounding.nonlinearTerms(),
        grounding::familyOf,
        new LinearSolver(stages, grounding.hulls()),
        heldRoots,
        grounding.writesOut(),
        run);
  }

  /**
   * A ray starts at a solution within the machine ranges. So bounded variables keep the bounds that
   * the ranges imply, and a branch that lies wholly beyond them stays shut.
   */
  private void keepStartInRange(Model open) {
    Model inRange = Presolver.bounds(grounding.model(true), grounding.hulls());
    for (int variable = 0;
        variable < Math.min(open.variableCount(), inRange.variableCount());
        variable++) {
      if (open.low(variable) != null && open.high(variable) != null) {
        open.restrict(variable, inRange.low(variable), inRange.high(variable));
      }
    }
  }
}
