package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Finds the exact least point of a convex quadratic under linear rows. An interior point method
 * guesses which sides bind, and the optimality conditions under that guess are solved exactly. If
 * they have no solution, ever more of the least certain sides become case splits; with all of them
 * split, no guess is left.
 */
record QuadraticSolver(LinearSolver linear, Run run) {
  /** The number of case splits grows by this factor, so the last try costs most. */
  private static final int GROWTH = 4;

  /** A solution that only approaches the infimum goes this share of the way inside. */
  private static final Rational NEAR = Rational.of(1, 1000);

  Outcome minimize(Model model, Quadratic cost) {
    ContinuousProgram program = new ContinuousProgram(model, cost, List.of());
    if (program.isContradictory()) {
      return Outcome.infeasible();
    }
    Bounds<Solution> found = new Bounds<>(true);
    if (model.variableCount() == 1) {
      found.offer(new Solution(new Rational[] {Rational.ONE}), cost.linear().offset());
      found.exhaust();
    } else if (cost.isLinear()) {
      return linear.minimize(model, cost.linear(), run);
    } else {
      search(program, found);
    }
    return Outcome.of(found, Outcome.OWN_SEARCH);
  }

  private void search(ContinuousProgram program, Bounds<Solution> found) {
    OptimalityConditions conditions = new OptimalityConditions(program);
    int[] choices = conditions.choices();
    double[] trends =
        choices.length == 0
            ? new double[0]
            : InteriorPoint.estimate(program, 0, run.stop()).trends();
    BitSet binding = new BitSet();
    Variables.visit(
        choices, side -> binding.set(side, trends[side] > 0 && trends[side] > trends[side ^ 1]));
    Solution least =
        OptimalityConditions.solveDecided(conditions.model(binding, new BitSet()), run.stop());
    if (least == null && !mayHaveOptimum(program, found)) {
      return;
    }
    IntArrays.mergeSort(
        choices, (a, b) -> Double.compare(Math.abs(trends[a]), Math.abs(trends[b])));
    BitSet open = new BitSet();
    for (long count = GROWTH; least == null && !run.shouldStop(); count *= GROWTH) {
      Arrays.stream(choices).limit(count).forEach(open::set);
      least = linear.satisfy(conditions.model(binding, open), run).solution();
      if (count >= choices.length) {
        break;
      }
    }
    if (least != null) {
      conclude(program, Arrays.copyOf(least.values(), program.model().variableCount()), found);
    }
  }

  /** A convex quadratic has a least point unless it has no point, or falls along a flat ray. */
  private boolean mayHaveOptimum(ContinuousProgram program, Bounds<Solution> found) {
    Outcome any = linear.satisfy(program.model(), run);
    Solution start = any.solution();
    if (start == null) {
      any.addTo(found, null);
      return false;
    }
    found.offer(start, program.cost().valueAt(start.values()));
    if (fallsWithoutEnd(program, start)) {
      found.runAway();
    }
    return found.status() == Status.FEASIBLE;
  }

  /** Tells whether the cost falls along a ray from a solution, on which no quadratic part moves. */
  boolean fallsWithoutEnd(ContinuousProgram program, Solution start) {
    if (program.cost().linear().low(program.model()) != null) {
      return false;
    }
    Model flat = program.model().copy();
    program.cost().freeze(flat, start.values());
    for (CurvedRow row : program.curved()) {
      row.inner().freeze(flat, start.values());
      Linears.addAtMostZero(flat, Literals.TRUE, row.ceilingAt(start.values()), row.strict());
    }
    return linear.minimize(flat, program.cost().linear(), run).status() == Status.UNBOUNDED;
  }

  /** The conditions are those of the closure, so their point may touch a side that is excluded. */
  private void conclude(ContinuousProgram program, Rational[] least, Bounds<Solution> found) {
    Rational infimum = program.cost().valueAt(least);
    found.raise(infimum);
    if (program.rows().stream().noneMatch(row -> row.strict() && touches(row, least))) {
      found.offer(new Solution(least), infimum);
      return;
    }
    Model face = program.model().copy();
    program.cost().keepToLeast(face, least);
    Solution inside = linear.satisfy(face, run).solution();
    if (inside != null) {
      found.offer(inside, infimum);
      return;
    }
    Outcome any = linear.satisfy(program.model(), run);
    if (any.solution() == null) {
      any.addTo(found, null);
      return;
    }
    Rational[] values = any.solution().values().clone();
    Arrays.setAll(values, j -> least[j].add(values[j].subtract(least[j]).multiply(NEAR)));
    found.offer(new Solution(values), program.cost().valueAt(values));
  }

  private static boolean touches(Constraint.Linear row, Rational[] values) {
    Rational sum = row.form().valueAt(values);
    return sum.equals(row.low()) || sum.equals(row.high());
  }
}
