package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.Cutoff;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.model.Variables;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Branch-and-bound, depth first, for a convex cost that ties all its variables together under few
 * rows, as a portfolio's does. Tangents approach such a cost slowly, so each node solves a
 * quadratic program. A node ends only by propagation, by {@link NodeCost}'s bound or by an exact
 * solve.
 */
final class DenseSearch {
  /** Several matrices of this order are held dense. */
  private static final int MOST_MEMBERS = 2000;

  /** A wider integer that the cost does not steer could be split one value at a time for ever. */
  private static final int WIDEST_UNSTEERED = 1000;

  private static final int MOST_ROUNDS = 10;
  private static final double WHOLE = 1e-6;

  /** A bound within this share of the best cost may well equal it, which only exact sums show. */
  private static final double TIE = 1e-8;

  /** A node that waits: its parent's trail and bound, and the bound that it adds. */
  private record Branch(int mark, int view, double value, double bound) {}

  private final ConvexModel convex;
  private final Switches switches;
  private final QuadraticSolver continuous;
  private final Run run;
  private final Bounds<Solution> found;
  private final Cutoff cutoff = new Cutoff();
  private final MixedBox box;
  private final BoxPropagator propagator;
  private final int[] integers;
  private final double[] values;
  private final ArrayDeque<Branch> waiting = new ArrayDeque<>();

  /** What all costs differ by multiples of, or 0. */
  private final Rational step;

  /** The least cost in the leaves whose infimum no solution reaches. */
  private @Nullable Rational leastUnreached;

  private boolean anyWillDo;

  DenseSearch(ConvexModel convex, Switches switches, QuadraticSolver continuous, Run run) {
    this.convex = convex;
    this.switches = switches;
    this.continuous = continuous;
    this.run = run;
    found = new Bounds<>(true, run.observer());
    box = new MixedBox(convex.model);
    MixedRow noCost = new MixedRow(new int[0], new double[0], 0);
    propagator = new BoxPropagator(box, switches.rows, noCost, new Cutoff());
    integers = convex.used.stream().filter(convex.model::isInteger).toArray();
    values = new double[convex.model.variableCount()];
    Quadratic cost = convex.cost;
    boolean whole =
        cost.linear().hasOnlyIntegers(convex.model)
            && Arrays.stream(cost.variables()).allMatch(convex.model::isInteger);
    step =
        whole
            ? Arrays.stream(cost.rows())
                .map(row -> row.scale().multiply(cost.scale()))
                .reduce(cost.linear().scale(), Rational::gcd)
            : Rational.ZERO;
  }

  static boolean suits(ConvexModel convex, Switches switches) {
    Model model = convex.model;
    IntPredicate isSteered =
        j ->
            !model.isInteger(j)
                || !convex.cost.row(j).isConstant()
                || (model.isNarrow(j)
                    && model.narrowHigh(j) - model.narrowLow(j) <= WIDEST_UNSTEERED);
    return switches.core.length + switches.coreRows.size() <= MOST_MEMBERS
        && Arrays.stream(switches.core).allMatch(isSteered);
  }

  /**
   * Looks for any solution that costs no more than a limit, and says infeasible if there is none.
   */
  @Nullable Outcome findAtMost(Rational limit, boolean strict) {
    cutoff.lower(limit, !strict);
    anyWillDo = true;
    return solve();
  }

  /** Returns null if the numbers are beyond doubles, so that another method must do. */
  @Nullable Outcome solve() {
    if (!propagator.propagate()) {
      return Outcome.infeasible();
    }
    NodeCost cost = new NodeCost(convex.cost, switches, switches.limit(box, propagator), box);
    NodeProgram program = new NodeProgram(cost, box);
    waiting.push(new Branch(box.mark(), MixedBox.view(0, true), 1, Double.NEGATIVE_INFINITY));
    while (!waiting.isEmpty()
        && !run.shouldStop()
        && !found.isSettled(run.gap())
        && !(anyWillDo && found.best() != null)) {
      Branch branch = waiting.pop();
      propagator.undo(branch.mark);
      if (!cutoff.excludes(branch.bound)
          && box.tighten(branch.view, branch.value)
          && propagator.propagate()) {
        run.nodes().increment();
        if (!visit(cost, program, branch.bound)) {
          return run.shouldStop() ? Outcome.of(found, Outcome.OWN_SEARCH) : null;
        }
      }
      // Bounds only rise down the tree, so the oldest node that waits has the least.
      if (!waiting.isEmpty() && waiting.size() <= 2) {
        raise(Directed.orOpen(waiting.getLast().bound));
      }
    }
    if (waiting.isEmpty() && found.status() != Status.UNBOUNDED) {
      raise(leastUnreached);
      if (leastUnreached == null) {
        found.exhaust();
      }
    }
    return Outcome.of(found, Outcome.OWN_SEARCH);
  }

  private void raise(@Nullable Rational least) {
    found.raise(least == null || leastUnreached == null ? least : least.min(leastUnreached));
  }

  /** Ends or splits the node in the box, and tells whether it could. */
  private boolean visit(NodeCost cost, NodeProgram program, double inherited) {
    program.enter();
    double bound = inherited;
    boolean moving = true;
    for (int round = 0; moving && round < MOST_ROUNDS; round++) {
      moving = program.round() || round == 0;
      boolean empty = moving && round > 1 && cost.bound(program.point, program.drift, false) > 0;
      bound = Math.max(bound, cost.bound(program.point, program.prices, true));
      if (empty || cutoff.excludes(bound)) {
        if (round > 0 && moving) {
          program.resetPrices();
        }
        return true;
      }
    }
    for (int j = 0; j < cost.size; j++) {
      values[cost.core[j]] = program.point[j];
    }
    switches.weigh(values);
    int split = fractional(cost);
    if (split < 0 && !ties(cost.estimate())) {
      tryLeaf();
    }
    boolean isLeaf = Arrays.stream(integers).allMatch(box::isFixed);
    if (cutoff.excludes(bound) || found.status() == Status.UNBOUNDED) {
      return true;
    }
    if (isLeaf || ties(cost.estimate())) {
      Outcome exact = solveExactly(isLeaf);
      if (exact.status() == Status.INFEASIBLE
          || cutoff.excludes(exact.bound())
          || found.status() == Status.UNBOUNDED) {
        return true;
      }
      if (isLeaf) {
        Rational least = exact.bound();
        leastUnreached =
            least == null || leastUnreached == null ? least : least.min(leastUnreached);
        return least != null;
      }
    }
    cost.fixDear(program.point, cutoff);
    return branch(split >= 0 ? split : mostUrgent(), bound);
  }

  private boolean ties(double estimate) {
    return cutoff.exists()
        && estimate >= cutoff.above() - TIE * Math.abs(cutoff.above()) - TIE * TIE;
  }

  /**
   * A bit that is nearly on is tried first, which finds good picks soon; else the dearest error.
   */
  private int fractional(NodeCost cost) {
    int best = -1;
    double most = 0;
    for (int j = 0; j < cost.size; j++) {
      int variable = cost.core[j];
      double error = Math.abs(values[variable] - Math.rint(values[variable]));
      double score =
          box.isOpenBinary(variable) ? values[variable] * values[variable] : error * error;
      score = score * cost.weight(j) + Double.MIN_NORMAL;
      if (box.isInteger[variable] && error > WHOLE && score > most) {
        most = score;
        best = variable;
      }
    }
    return best;
  }

  private int mostUrgent() {
    int best = -1;
    for (int variable : switches.variables) {
      best =
          !box.isFixed(variable)
                  && (best < 0 || switches.urgency(variable) > switches.urgency(best))
              ? variable
              : best;
    }
    for (int k = 0; k < integers.length && best < 0; k++) {
      best = box.isFixed(integers[k]) ? -1 : integers[k];
    }
    return best;
  }

  private boolean branch(int variable, double bound) {
    if (variable < 0) {
      waiting.push(new Branch(box.mark(), MixedBox.view(0, true), 1, bound));
      return true;
    }
    boolean isSwitch = Arrays.binarySearch(switches.variables, variable) >= 0;
    double below =
        isSwitch ? 0 : Math.min(Math.floor(values[variable] + WHOLE), box.highs[variable] - 1);
    boolean upFirst =
        isSwitch
            ? Literals.isPositive(switches.preferred(variable))
            : values[variable] - below > (box.isOpenBinary(variable) ? WHOLE : 0.5);
    Branch down = new Branch(box.mark(), MixedBox.view(variable, true), below, bound);
    Branch up = new Branch(box.mark(), MixedBox.view(variable, false), below + 1, bound);
    waiting.push(upFirst ? down : up);
    waiting.push(upFirst ? up : down);
    return Math.abs(below) < MixedBox.WIDEST;
  }

  /** Keeps the point's whole values, and solves for the reals if the switches can suit them. */
  private void tryLeaf() {
    int mark = box.mark();
    if (Arrays.stream(switches.core)
            .filter(j -> box.isInteger[j])
            .allMatch(j -> box.fix(j, Math.rint(values[j]) + 0.0))
        && switches.complete(box, propagator)) {
      solveExactly(true);
    }
    propagator.undo(mark);
  }

  /** Solves the box with its integers relaxed, which for a leaf gives a solution. */
  private Outcome solveExactly(boolean isLeaf) {
    Model bounds = convex.model.copyOfVariables();
    Variables.visit(integers, j -> bounds.setBounds(j, box.exactLow(j), box.exactHigh(j)));
    ConvexModel.Slice slice = convex.within(bounds);
    Outcome outcome = CurvedSolver.solve(continuous, slice.program());
    Solution solution = outcome.solution();
    if (isLeaf && solution != null) {
      Rational cost = slice.program().cost().valueAt(solution.values());
      if (anyWillDo && cutoff.excludes(cost)) {
        return outcome;
      }
      found.offer(new Solution(slice.restriction().lift(solution.values())), cost);
      cutoff.lower(cost.subtract(step), step.signum() > 0);
      if (outcome.status() == Status.UNBOUNDED) {
        found.runAway();
      }
    }
    return outcome;
  }
}
