package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.convex.Approximations;
import dev.modata.solver.internal.convex.LinearSolver;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm.Kind;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Minimises a quotient by a series of linear costs (Dinkelbach). Where b is positive, a / b is
 * below r just where a - r b is below 0. So minimising that, at the best ratio so far, gives a
 * better one or proves that there is none. Each step is solved like any other cost, and so is
 * priced.
 */
final class BestRatio {
  /** The ratio converges faster than linearly, so more steps mean that no solution reaches it. */
  private static final int MOST_STEPS = 40;

  /**
   * A step need only gain a good part of what it could. The last one, which gains nothing, is
   * exact.
   */
  private static final double STEP_GAP = 0.25;

  /** Where a step's cost runs away, the divisor may grow by this factor. */
  private static final Rational GROWTH = Rational.of(1 << 10);

  /** Minimises a resolved cost, and gives a bound in its terms. */
  interface Step {
    Outcome minimize(Model model, LinearForm cost, Run run);
  }

  private final Operands operands;
  private final Operands.Ratio ratio;
  private final LinearForm cost;
  private final Step step;
  private final Run run;
  private final Bounds<Solution> found;
  private String engine = Outcome.OWN_SEARCH;

  BestRatio(Operands operands, LinearForm cost, Operands.Ratio ratio, Step step, Run run) {
    this.operands = operands;
    this.cost = cost;
    this.ratio = ratio;
    this.step = step;
    this.run = run;
    found = new Bounds<>(true, run.observer());
  }

  Outcome solve(Model model, Predicate<Model> isPlainlyInfeasible) {
    Interval range = operands.range(ratio.divisor());
    List<Bounds<Solution>> cases = new ArrayList<>();
    for (int sign : new int[] {1, -1, 0}) {
      Model part = model.copy();
      LinearForm divisor = ratio.divisor().times(Rational.of(sign));
      if (sign == 0) {
        Linears.addZero(part, Literals.TRUE, ratio.divisor());
      } else if (range.allows(0) || range.allows(-sign)) {
        Linears.addAtMostZero(part, Literals.TRUE, divisor.negate(), true);
      }
      if (found.status() != Status.UNBOUNDED
          && range.allows(sign)
          && (sign > 0 || !isPlainlyInfeasible.test(part))) {
        Bounds<Solution> proven = new Bounds<>(true);
        cases.add(proven);
        if (sign == 0) {
          take(step.minimize(part, LinearForm.ZERO, LinearSolver.quiet(run)), proven);
          proven.raise(ratio.offset());
        } else {
          new Case(
                  part,
                  ratio.dividend().times(Rational.of(sign)).plus(divisor.times(ratio.offset())),
                  divisor,
                  proven)
              .solve();
        }
      }
    }
    cases.removeIf(each -> each.status() == Status.INFEASIBLE);
    if (cases.isEmpty()) {
      found.exhaust();
    } else if (cases.stream().allMatch(each -> each.bound() != null)) {
      found.raise(
          Collections.min(
              cases.stream().map(each -> Objects.requireNonNull(each.bound())).toList()));
    }
    return Outcome.of(found, engine);
  }

  private void take(Outcome outcome, Bounds<Solution> proven) {
    engine = outcome.engine();
    Solution solution = outcome.solution();
    if (solution != null) {
      found.offer(solution, operands.terms.valueOf(cost, solution.values()));
    } else if (outcome.status() == Status.INFEASIBLE) {
      proven.exhaustBelow(null);
    }
  }

  /** The solutions in which the divisor has one sign, which is turned to be positive. */
  private final class Case {
    private final Model model;
    private final LinearForm dividend;
    private final LinearForm divisor;
    private final Bounds<Solution> proven;
    private Rational cap = Rational.ONE;

    /** Whether the last step showed a ratio that is neared along a ray. */
    private boolean nears;

    Case(Model model, LinearForm dividend, LinearForm divisor, Bounds<Solution> proven) {
      this.model = model;
      this.dividend = dividend;
      this.divisor = divisor;
      this.proven = proven;
    }

    void solve() {
      // Among reals that bend, each step doubles the digits of a ratio that may well be irrational.
      boolean bends =
          operands.terms.reads(
              cost,
              term ->
                  term.kind() == Kind.ROOT
                      || (term.kind() == Kind.PRODUCT
                          && !operands.isDiscrete(term.left())
                          && !operands.isDiscrete(term.right())));
      Rational last = null;
      for (int count = 0; count < MOST_STEPS && !isOver(); count++) {
        Rational best = found.cost();
        if (last != null
            && best != null
            && last.subtract(best)
                    .compareTo(bends || nears ? Approximations.tolerance(best) : Rational.ZERO)
                <= 0) {
          break;
        }
        last = best;
        tryBelow(
            best == null
                ? ratio.offset()
                : bends
                    ? Approximations.simplest(best, best.add(Approximations.tolerance(best)))
                    : best);
        if (found.best() == null) {
          return;
        }
      }
      for (Rational times : List.of(Rational.ONE, GROWTH)) {
        Rational best = found.cost();
        Rational bound = proven.bound();
        if (best != null
            && !isOver()
            && (bound == null
                || best.subtract(bound).compareTo(Approximations.tolerance(best).multiply(times))
                    > 0
                || times.equals(Rational.ONE))) {
          Rational room = Approximations.tolerance(best).multiply(times);
          tryBelow(
              Approximations.simplest(
                  best.subtract(room),
                  best.subtract(
                      room.multiply(
                          times.equals(Rational.ONE) ? Rational.ZERO : Rational.of(1, 2)))));
        }
      }
    }

    private boolean isOver() {
      Rational best = found.cost();
      Rational bound = proven.bound();
      return run.shouldStop()
          || found.status() == Status.UNBOUNDED
          || proven.status() == Status.INFEASIBLE
          || (best != null
              && bound != null
              && (bound.compareTo(best) >= 0 || run.withinGap(best, bound)));
    }

    /** Looks for a ratio below a target, and bounds the ratio by what it finds. */
    private void tryBelow(Rational target) {
      LinearForm excess = dividend.minus(divisor.times(target));
      Outcome outcome = step.minimize(model, excess, LinearSolver.quiet(run).withGap(STEP_GAP));
      take(outcome, proven);
      Rational least = outcome.bound();
      Rational smallest = operands.range(divisor).low();
      if (operands.isDiscrete(divisor)) {
        smallest = smallest == null ? Operands.step(divisor) : smallest.max(Operands.step(divisor));
      }
      if (least != null && least.signum() >= 0) {
        proven.raise(target);
      } else if (least != null && smallest != null && smallest.signum() > 0) {
        proven.raise(target.add(least.divide(smallest)));
      }
      Solution start = outcome.solution();
      nears = outcome.status() == Status.UNBOUNDED;
      if (nears && start != null) {
        followRay(excess, operands.terms.valueOf(divisor, start.values()));
      }
    }

    /**
     * The ratio itself runs away only if the divisor stays put; else it nears a limit on the ray.
     */
    private void followRay(LinearForm excess, Rational reached) {
      cap = cap.max(reached).multiply(GROWTH);
      Model capped = model.copy();
      Linears.addAtMostZero(capped, Literals.TRUE, divisor.plus(cap.negate()), false);
      Outcome outcome = step.minimize(capped, excess, LinearSolver.quiet(run));
      take(outcome, new Bounds<>(true));
      if (outcome.status() == Status.UNBOUNDED) {
        found.runAway();
      }
    }
  }
}
