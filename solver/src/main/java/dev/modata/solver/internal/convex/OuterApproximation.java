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
import dev.modata.solver.internal.model.Variables;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Solves any convex model through linear ones, in which each curve's variable is only above some
 * tangents (Duran and Grossmann). Each round's integers are kept, and the reals solved for exactly.
 * Tangents at that optimum keep the same integers from looking better again.
 */
final class OuterApproximation {
  /** A tangent is first tried at a point with this many bits, which keeps its row short. */
  private static final int SHORT_BITS = 16;

  /**
   * An integer square gets chords this far to each side, where the next rounds are likely to go.
   */
  private static final int NEIGHBOURS = 2;

  /** Integers that come back so often have an irrational optimum, which no tangent reaches. */
  private static final int MOST_VISITS = 25;

  /** While tangents are missing, a round is solved to this share of the gap that is left. */
  private static final double GAP_SHARE = 0.2;

  private final ConvexModel convex;
  private final LinearSolver linear;
  private final QuadraticSolver continuous;
  private final Run run;
  private final Bounds<Solution> found;
  private final Model master;
  private final int[] kept;
  private final Map<Integer, CurvedRow> rows = new HashMap<>();
  private final Map<List<Rational>, Integer> visits = new HashMap<>();
  private final Set<LinearForm> cuts = new HashSet<>();
  private String engine = Outcome.OWN_SEARCH;

  OuterApproximation(ConvexModel convex, LinearSolver linear, QuadraticSolver continuous, Run run) {
    this.convex = convex;
    this.linear = linear;
    this.continuous = continuous;
    this.run = run;
    found = new Bounds<>(true, run.observer());
    master = convex.model.copy();
    BitSet decided = (BitSet) convex.inTheories.clone();
    convex.used.stream().filter(master::isInteger).forEach(decided::set);
    kept = decided.stream().toArray();
  }

  Outcome solve() {
    ConvexModel.Slice relaxed = convex.within(convex.model.copyOfVariables());
    InteriorPoint.Estimate centre = InteriorPoint.estimate(relaxed.program(), 0, run.stop());
    if (centre.converged()) {
      Rational[] point = relaxed.restriction().lift(Approximations.exactly(centre.values()));
      convex.curves.forEach(curve -> add(tangents(curve, point, SHORT_BITS)));
    }
    boolean loose = true;
    while (!found.isSettled(run.gap()) && !run.shouldStop()) {
      double gap = loose ? Math.max(run.gap(), GAP_SHARE * Math.min(GAP_SHARE, gap())) : 0;
      Outcome outcome =
          linear.minimize(master, convex.linearCost, LinearSolver.quiet(run).withGap(gap));
      engine = outcome.engine();
      found.raise(outcome.bound());
      Solution candidate = outcome.solution();
      if (outcome.status() == Status.INFEASIBLE) {
        found.exhaustBelow(null);
      }
      int known = cuts.size();
      if (candidate == null || !visit(candidate)) {
        break;
      }
      if (outcome.status() == Status.UNBOUNDED && !stopRay(relaxed, candidate)) {
        break;
      }
      if (cuts.size() == known && !loose) {
        break;
      }
      loose = cuts.size() > known;
    }
    return Outcome.of(found, engine);
  }

  private double gap() {
    Rational cost = found.cost();
    Rational bound = found.bound();
    return cost == null || bound == null || cost.signum() == 0
        ? 1
        : cost.subtract(bound).divide(cost.abs()).doubleValue();
  }

  /** Solves for a candidate's integers and adds tangents. Tells whether to go on. */
  private boolean visit(Solution candidate) {
    Rational[] values = candidate.values();
    int count =
        visits.merge(Arrays.stream(kept).mapToObj(j -> values[j]).toList(), 1, Integer::sum);
    if (count <= 2) {
      Model box = convex.model.copyOfVariables();
      Variables.visit(
          kept, variable -> box.setBounds(variable, values[variable], values[variable]));
      ConvexModel.Slice leaf = convex.within(box);
      Outcome outcome = CurvedSolver.solve(continuous, leaf.program());
      if (outcome.solution() != null) {
        Rational[] best = leaf.restriction().lift(outcome.solution().values());
        found.offer(new Solution(best, candidate.picks()), convex.cost.valueAt(best));
        convex.curves.forEach(curve -> add(tangents(curve, best, count == 1 ? SHORT_BITS : 0)));
      }
      if (outcome.status() == Status.UNBOUNDED) {
        found.runAway();
      }
    }
    convex.curves.forEach(curve -> separate(curve, values));
    return count < MOST_VISITS && (count <= 2 || !found.isSettled(Approximations.CLOSE));
  }

  private void separate(Curve curve, Rational[] values) {
    for (int bits : new int[] {SHORT_BITS, 3 * SHORT_BITS, 0}) {
      List<LinearForm> tangents = tangents(curve, values, bits);
      if (tangents.stream().anyMatch(cut -> cut.valueAt(values).signum() > 0)) {
        add(tangents);
        return;
      }
    }
  }

  /** The tangents so far let the cost run away. Finds out whether the curves do, or bounds it. */
  private boolean stopRay(ConvexModel.Slice relaxed, Solution candidate) {
    Rational least = CurvedSolver.solve(continuous, relaxed.program()).bound();
    if (least != null) {
      add(List.of(convex.linearCost.negate().plus(least.floor())));
      return true;
    }
    Rational[] start = Objects.requireNonNullElse(found.best(), candidate).values();
    Model flat = master.copy();
    for (Curve curve : convex.curves) {
      row(curve).inner().freeze(flat, start);
      Linears.addAtMostZero(flat, Literals.TRUE, row(curve).ceilingAt(start), false);
    }
    Outcome along = linear.minimize(flat, convex.linearCost, LinearSolver.quiet(run));
    Solution from = along.solution();
    if (along.status() == Status.UNBOUNDED && from != null) {
      found.offer(from, convex.cost.valueAt(from.values()));
      found.runAway();
    }
    return false;
  }

  private CurvedRow row(Curve curve) {
    return rows.computeIfAbsent(
        curve.variable(),
        variable ->
            new CurvedRow(
                Literals.TRUE,
                Quadratic.of(curve.terms()),
                curve.root(),
                LinearForm.variable(variable).negate(),
                false));
  }

  /** Returns forms that are at most 0, taken at a point rounded to so many bits, or exact for 0. */
  private List<LinearForm> tangents(Curve curve, Rational[] point, int bits) {
    if (!curve.isSquare()) {
      CurvedRow row = row(curve);
      return List.of(
          row.tangentAt(
              bits == 0 ? point : Approximations.rounded(point, row.inner().variables(), bits)));
    }
    LinearForm side = curve.terms().get(0).left();
    Rational[] value = {side.valueAt(point)};
    if (!side.hasOnlyIntegers(master)) {
      Rational at = bits == 0 ? value[0] : Approximations.rounded(value, new int[] {0}, bits)[0];
      return List.of(chord(curve, at, at));
    }
    // No value lies between two neighbours, so the square is above the line through them.
    Rational step = side.scale().abs();
    Rational at =
        value[0].subtract(side.offset()).divide(step).floor().multiply(step).add(side.offset());
    return IntStream.rangeClosed(-NEIGHBOURS, NEIGHBOURS)
        .mapToObj(k -> at.add(step.multiply(Rational.of(k))))
        .map(from -> chord(curve, from, from.add(step)))
        .toList();
  }

  private static LinearForm chord(Curve square, Rational from, Rational to) {
    WeightedProduct term = square.terms().get(0);
    return term.left()
        .times(from.add(to))
        .plus(from.multiply(to).negate())
        .times(term.weight())
        .minus(LinearForm.variable(square.variable()));
  }

  private void add(List<LinearForm> tangents) {
    tangents.stream()
        .filter(cuts::add)
        .forEach(cut -> Linears.addAtMostZero(master, Literals.TRUE, cut, false));
  }
}
