package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.SquareRoots;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.Status;
import dev.modata.solver.internal.convex.Approximations;
import dev.modata.solver.internal.convex.ConvexSolver;
import dev.modata.solver.internal.convex.LinearSolver;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Solves the models of one grounding that has nonlinear terms. Where one cannot be solved exactly,
 * it throws {@link Written.Refusal}.
 */
public final class NonlinearSolver {
  /** A linear model, and costs that are least where the given ones are, and there equal them. */
  public record Linearized(Model model, List<LinearForm> costs) {}

  private final TermTable terms;
  private final Operands operands;
  private final LinearSolver linear;
  private final Map<LinearForm, Rational> heldRoots;
  private final boolean prefersLinear;

  /** Forms that are 0 in every solution, as no single row shows. */
  private final List<LinearForm> implied;

  /**
   * Prepares for models that have at least the constraints of one.
   *
   * @param base has no ranges of machine types, as those are no bounds for a factor
   * @param families gives the family that a variable is a member of, for errors
   * @param heldRoots carries the optima of roots from one objective to the next
   * @param prefersLinear whether to use curves only where nothing else will do
   */
  public NonlinearSolver(
      Model base,
      List<NonlinearTerm> all,
      IntFunction<@Nullable Unknowns> families,
      LinearSolver linear,
      Map<LinearForm, Rational> heldRoots,
      boolean prefersLinear,
      Run run) {
    this.terms = new TermTable(all);
    Operands plain = new Operands(base, linear.hulls(), terms, families, run.stop());
    implied = prefersLinear ? List.of() : FixedDivisors.find(base, all, plain, linear, run);
    this.operands =
        implied.isEmpty()
            ? plain
            : new Operands(withImplied(base), linear.hulls(), terms, families, run.stop());
    this.linear = linear;
    this.heldRoots = heldRoots;
    this.prefersLinear = prefersLinear;
  }

  private Model withImplied(Model model) {
    Model more = model.copy();
    implied.forEach(zero -> Linears.addZero(more, Literals.TRUE, zero));
    return more;
  }

  /** Tells whether the ranges of a cost's terms bound it below. */
  public boolean isBoundedBelow(LinearForm cost) {
    return operands.range(operands.resolve(cost)).low() != null;
  }

  /** Returns the model in linear arithmetic. */
  public Linearized linearize(Model model, List<LinearForm> costs) {
    Restatement restated = new Restatement(model, operands, heldRoots, true);
    List<LinearForm> forms = new ArrayList<>();
    for (LinearForm given : costs) {
      LinearForm cost = operands.resolve(given);
      Operands.Ratio ratio = operands.ratio(cost);
      Operands.ScaledRoot root = operands.root(cost);
      Written curved =
          root != null
              ? root.term().written()
              : ratio != null && !operands.bound(ratio.divisor()) ? ratio.written() : null;
      if (curved != null) {
        throw new Written.Refusal(curved.error(Written.Obstacle.CURVED, null));
      }
      forms.add(restated.above(cost, false));
    }
    restated.refuseCurves();
    return new Linearized(restated.model, forms);
  }

  /** Solves a model. In the solution, the variables of the given costs have their true values. */
  public Outcome solve(Model model, List<LinearForm> costs, Run run) {
    Objective objective = model.objective();
    LinearForm cost =
        objective == null
            ? null
            : operands.resolve(
                LinearForm.of(objective.variables(), objective.coefficients())
                    .plus(objective.offset()));
    Outcome outcome;
    try {
      outcome =
          minimize(
              withImplied(model),
              cost == null ? LinearForm.ZERO : cost,
              cost == null ? LinearSolver.quiet(run) : run);
    } catch (Written.Refusal refused) {
      // A contradiction ends the propagation of bounds early.
      if (linear.isPlainlyInfeasible(model, run)) {
        return Outcome.infeasible();
      }
      throw refused;
    }
    Solution solution = outcome.solution();
    if (solution == null) {
      return outcome;
    }
    Rational[] values = Arrays.copyOf(solution.values(), model.variableCount());
    for (LinearForm each : costs) {
      if (!terms.isLinear(each.variables())) {
        values[each.variables()[0]] =
            terms.valueOf(operands.resolve(LinearForm.variable(each.variables()[0])), values);
      }
    }
    Bounds<Solution> found = new Bounds<>(objective != null);
    found.offer(
        new Solution(values, solution.picks()),
        objective == null ? Rational.ZERO : objective.valueAt(values));
    found.raise(outcome.bound());
    if (outcome.status() == Status.UNBOUNDED) {
      found.runAway();
    }
    return Outcome.of(found, outcome.engine());
  }

  private Outcome minimize(Model model, LinearForm cost, Run run) {
    Operands.Ratio ratio = operands.ratio(cost);
    if (ratio != null) {
      return new BestRatio(operands, cost, ratio, this::minimize, run)
          .solve(model, part -> linear.isPlainlyInfeasible(part, run));
    }
    Operands.ScaledRoot root = operands.root(cost);
    if (root != null) {
      return minimizeRoot(model, root, run);
    }
    ConcaveSquare concave = prefersLinear ? null : ConcaveSquare.of(cost, operands);
    if (concave != null) {
      return concave.solve(model, this::minimize, run);
    }
    Restatement restated = new Restatement(model, operands, heldRoots, prefersLinear);
    LinearForm linearCost = restated.above(cost, true);
    // A solution of a relaxation may be no solution at all.
    Run rounds = restated.isRelaxed() ? run.withObserver(Run.Observer.NONE) : run;
    Outcome outcome = Outcome.unknown();
    Solution solution;
    do {
      Outcome earlier = outcome;
      outcome =
          restated.curves.isEmpty()
              ? linear.minimize(restated.model, linearCost, rounds)
              : ConvexSolver.minimize(restated.model, linearCost, restated.curves, linear, rounds);
      solution = outcome.solution();
      if (solution == null && earlier.solution() != null && !restated.hasRelaxedRows) {
        return earlier;
      }
    } while (solution != null && restated.tighten(solution));
    // An optimum that rests on a rounded root is not the true one, which is only sure to be close.
    return solution != null
            && restated.roundsRoot(solution)
            && terms.reads(cost, term -> term.kind() == NonlinearTerm.Kind.ROOT)
        ? outcome.withBound(bound -> bound.subtract(Approximations.tolerance(bound)))
        : outcome;
  }

  /** A root is least or greatest where its square is. */
  private Outcome minimizeRoot(Model model, Operands.ScaledRoot root, Run run) {
    Rational sign = Rational.of(root.factor().signum());
    Function<UnaryOperator<Rational>, UnaryOperator<Rational>> through =
        rooted ->
            square ->
                rooted.apply(square.multiply(sign)).multiply(root.factor()).add(root.offset());
    Outcome outcome =
        minimize(
            model,
            root.square().times(sign),
            run.withObserver(run.observer().mapped(through.apply(SquareRoots::nearest))));
    Solution solution = outcome.solution();
    Rational square = solution == null ? null : terms.valueOf(root.square(), solution.values());
    if (square == null || !square.multiply(sign).equals(outcome.bound())) {
      return outcome.withBound(
          through.apply(sign.signum() > 0 ? SquareRoots::below : SquareRoots::above));
    }
    heldRoots.put(
        LinearForm.variable(root.term().variable()).plus(SquareRoots.nearest(square).negate()),
        square);
    return outcome.withBound(through.apply(SquareRoots::nearest));
  }
}
