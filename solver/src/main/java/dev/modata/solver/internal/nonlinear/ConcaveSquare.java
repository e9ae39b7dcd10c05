package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.convex.LinearSolver;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises {@code rest - w S^2}, which the variance of picked rows is, by a series of linear
 * costs. It is the least over t of {@code rest - 2wtS + wt^2}. Without the last term, the optimum
 * at t is concave in t and so above its chords, which bounds the cost between two values that were
 * tried. Each solution is a line in t, and the next value is where the two ends' lines cross.
 */
final class ConcaveSquare {
  /** A narrower sum is quicker to fold into one model. */
  private static final int FEWEST_DIGITS = 13;

  /** The best solution at a value of t: its sum, its rest, and what is proven of its cost there. */
  private record Probe(Rational at, Rational sum, Rational rest, Rational least) {}

  private record Span(Probe from, Probe to, Rational bound) {}

  private final Operands operands;
  private final LinearForm rest;
  private final LinearForm sum;
  private final Rational weight;
  private String engine = Outcome.OWN_SEARCH;

  private ConcaveSquare(Operands operands, LinearForm rest, LinearForm sum, Rational weight) {
    this.operands = operands;
    this.rest = rest;
    this.sum = sum;
    this.weight = weight;
  }

  /** Returns null unless a resolved cost has this form, with a wide and bounded discrete sum. */
  static @Nullable ConcaveSquare of(LinearForm cost, Operands operands) {
    int[] places =
        IntStream.range(0, cost.size())
            .filter(k -> operands.terms.get(cost.variables()[k]) != null)
            .toArray();
    NonlinearTerm term =
        places.length == 1 ? operands.terms.get(cost.variables()[places[0]]) : null;
    if (term == null
        || term.kind() != NonlinearTerm.Kind.PRODUCT
        || !term.left().equals(term.right())) {
      return null;
    }
    Rational weight = cost.coefficients()[places[0]].negate();
    BigInteger width = operands.width(operands.left(term));
    return weight.signum() < 0 || width == null || width.bitLength() < FEWEST_DIGITS
        ? null
        : new ConcaveSquare(
            operands,
            cost.plus(LinearForm.variable(term.variable()).times(weight)),
            operands.left(term),
            weight);
  }

  Outcome solve(Model model, BestRatio.Step step, Run run) {
    Bounds<Solution> found = new Bounds<>(true, run.observer());
    Function<Rational, @Nullable Probe> probe =
        at ->
            probe(
                at,
                step.minimize(model, rest.minus(sum.times(slope(at))), LinearSolver.quiet(run)),
                found);
    PriorityQueue<Span> open = new PriorityQueue<>(Comparator.comparing(Span::bound));
    Probe first = probe.apply(operands.range(sum).least());
    Probe last = first == null ? null : probe.apply(operands.range(sum).most());
    if (first == null || last == null) {
      return Outcome.of(found, engine);
    }
    open.add(span(first, last));
    // The least bound of the spans that no solution can split further.
    Rational closed = Objects.requireNonNull(found.cost());
    while (!open.isEmpty()) {
      Span span = open.remove();
      found.raise(span.bound.min(closed));
      if (found.isSettled(run.gap()) || run.shouldStop()) {
        return Outcome.of(found, engine);
      }
      Rational at = crossing(span.from, span.to);
      Probe middle = at == null ? null : probe.apply(at);
      if (at == null) {
        closed = closed.min(span.bound);
      } else if (middle == null) {
        return Outcome.of(found, engine);
      } else {
        open.add(span(span.from, middle));
        open.add(span(middle, span.to));
      }
    }
    found.raise(closed);
    return Outcome.of(found, engine);
  }

  private Rational slope(Rational at) {
    return weight.multiply(at.add(at));
  }

  private @Nullable Probe probe(Rational at, Outcome outcome, Bounds<Solution> found) {
    engine = outcome.engine();
    Solution solution = outcome.solution();
    if (solution == null) {
      if (outcome.status() == Status.INFEASIBLE) {
        found.exhaustBelow(null);
      }
      return null;
    }
    Rational total = operands.terms.valueOf(sum, solution.values());
    Rational other = rest.valueAt(solution.values());
    found.offer(solution, other.subtract(weight.multiply(total).multiply(total)));
    if (outcome.status() == Status.UNBOUNDED) {
      found.runAway();
    }
    return outcome.bound() == null ? null : new Probe(at, total, other, outcome.bound());
  }

  /** Returns where two solutions cost the same, if that is strictly between their values of t. */
  private @Nullable Rational crossing(Probe from, Probe to) {
    if (from.sum.equals(to.sum)) {
      return null;
    }
    Rational at = to.rest.subtract(from.rest).divide(slope(to.sum.subtract(from.sum)));
    if (at.compareTo(from.at) <= 0 || at.compareTo(to.at) >= 0) {
      return null;
    }
    // Only near the end does the exact crossing matter, and a whole one keeps the costs short.
    return Stream.of(at.floor(), at.ceiling())
        .filter(whole -> whole.compareTo(from.at) > 0 && whole.compareTo(to.at) < 0)
        .findFirst()
        .orElse(at);
  }

  private Span span(Probe from, Probe to) {
    Rational width = to.at.subtract(from.at);
    Rational rise = width.signum() == 0 ? width : to.least.subtract(from.least).divide(width);
    Rational at = rise.negate().divide(weight.add(weight)).max(from.at).min(to.at);
    return new Span(
        from,
        to,
        from.least.add(rise.multiply(at.subtract(from.at))).add(weight.multiply(at).multiply(at)));
  }
}
