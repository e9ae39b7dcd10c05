package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Minimises a linear cost under one dense convex row, such as the most gain at a limited risk, by
 * turning it round: is the least risk, among the solutions that cost less than a target, within the
 * limit? A solution that says yes is then made the best for its integers.
 */
final class RiskLimit {
  /** Targets halve the gap until so many have failed. Each failure is a whole search. */
  private static final int MOST_FAILURES = 3;

  private final ConvexModel convex;
  private final CurvedRow limit;
  private final QuadraticSolver continuous;
  private final Run run;
  private final Bounds<Solution> found;

  /** Whether the best solution is proven best for its integers. */
  private boolean exact = true;

  RiskLimit(ConvexModel convex, QuadraticSolver continuous, Run run) {
    this.convex = convex;
    this.limit = convex.curved.get(0);
    this.continuous = continuous;
    this.run = run;
    found = new Bounds<>(true, run.observer());
  }

  /** Returns null if another method must do. */
  @Nullable Outcome solve() {
    Outcome relaxed =
        CurvedSolver.solve(continuous, convex.within(convex.model.copyOfVariables()).program());
    if (relaxed.bound() == null) {
      return relaxed.status() == Status.INFEASIBLE ? relaxed : null;
    }
    found.raise(relaxed.bound());
    int failures = 0;
    while (!found.isSettled(run.gap()) && !run.shouldStop()) {
      Rational best = found.cost();
      Rational bound = Objects.requireNonNull(found.bound());
      boolean last =
          best == null
              || failures >= MOST_FAILURES
              || found.isSettled(Math.sqrt(Approximations.CLOSE));
      Rational target =
          best == null
              ? null
              : last
                  ? justBelow(best)
                  : Approximations.simplest(share(bound, best, 4), share(bound, best, 6));
      Outcome outcome = cheaperThan(target);
      Solution solution = outcome == null ? null : outcome.solution();
      if (solution != null) {
        improve(solution);
      } else if (outcome == null || outcome.status() != Status.INFEASIBLE) {
        return run.shouldStop() || best != null ? Outcome.of(found, Outcome.OWN_SEARCH) : null;
      } else {
        found.exhaustBelow(target);
        failures++;
        if (last) {
          break;
        }
      }
    }
    return Outcome.of(found, Outcome.OWN_SEARCH);
  }

  private static Rational share(Rational from, Rational to, int tenths) {
    return from.add(to.subtract(from).multiply(Rational.of(tenths, 10)));
  }

  private Rational justBelow(Rational best) {
    Rational room = Approximations.tolerance(best);
    return exact
        ? best
        : Approximations.simplest(best.subtract(room).subtract(room), best.subtract(room));
  }

  private @Nullable Outcome cheaperThan(@Nullable Rational target) {
    Model model = convex.model.copyOfVariables();
    convex.rows.forEach(model::add);
    if (target != null) {
      Linears.addAtMostZero(
          model,
          Literals.TRUE,
          convex.cost.linear().plus(target.negate()),
          target.equals(found.cost()));
    }
    Quadratic excess = Objects.requireNonNull(limit.excess());
    Rational most = excess.linear().offset().negate();
    ConvexModel turned = new ConvexModel(model, excess.plus(LinearForm.constant(most)));
    // What the cost reads must keep a value even where the target's row does not bind.
    turned.used.or(convex.used);
    Switches switches = new Switches(turned);
    return DenseSearch.suits(turned, switches)
        ? new DenseSearch(turned, switches, continuous, LinearSolver.quiet(run))
            .findAtMost(most, limit.strict())
        : null;
  }

  private void improve(Solution solution) {
    Rational[] values = solution.values();
    found.offer(solution, convex.cost.valueAt(values));
    Model box = convex.model.copyOfVariables();
    convex.used.stream()
        .filter(box::isInteger)
        .forEach(variable -> box.setBounds(variable, values[variable], values[variable]));
    ConvexModel.Slice leaf = convex.within(box);
    Outcome outcome = CurvedSolver.solve(continuous, leaf.program());
    exact = outcome.status() == Status.OPTIMAL;
    if (outcome.solution() != null) {
      Rational[] best = leaf.restriction().lift(outcome.solution().values());
      found.offer(new Solution(best), convex.cost.valueAt(best));
    }
  }
}
