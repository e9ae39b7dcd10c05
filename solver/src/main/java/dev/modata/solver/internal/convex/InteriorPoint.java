package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Mehrotra's primal-dual method on a continuous program. It only advises. Side {@code 2m} is member
 * m's lower bound and {@code 2m + 1} its upper one; each that exists has a slack and a price, which
 * stay positive while their products are driven to 0.
 */
final class InteriorPoint {
  /** Linear rows take some 20 iterations; roots converge more slowly. */
  private static final int MOST_ITERATIONS = 200;

  /** So many iterations with no gain mean that rounding has taken over, or there is no optimum. */
  private static final int MOST_IDLE = 12;

  private static final double PRECISE = 1e-14;
  private static final double USABLE = 1e-6;
  private static final double STEP_SHARE = 0.99;

  /** Trends are taken from an iterate whose products were this many times greater. */
  private static final double TREND_SPAN = 1e3;

  /**
   * Where the optimum seems to be.
   *
   * @param prices by member, how much its upper bound holds the cost up
   * @param trends by side, how its price has grown against its slack: positive if it binds, and the
   *     further from 0 the surer. Unlike their sizes, this does not depend on units (Tapia)
   */
  record Estimate(boolean converged, double[] values, double[] prices, double[] trends) {}

  private record Iterate(double meanProduct, double[] point, double[] slacks, double[] prices) {}

  private record Step(double[] point, double[] duals, double[] slacks, double[] prices) {}

  private final FloatingProgram program;
  private final int variables;
  private final int members;
  private final int[] sides;
  private final SparseLdl system;
  private final double[] entries;

  /** By member: its value, its row's dual, its stiffness, and what its two equations miss. */
  private final double[] point;

  private final double[] duals;
  private final double[] stiffness;
  private final double[] dualErrors;
  private final double[] rowErrors;

  /** In the order of the sides that exist. */
  private final double[] slacks;

  private final double[] prices;
  private final double[] sideErrors;

  private InteriorPoint(FloatingProgram program) {
    this.program = program;
    variables = program.variableCount;
    members = program.lows.length;
    sides =
        IntStream.range(0, 2 * members)
            .filter(side -> Double.isFinite(bound(side)) && !isEquation(side >> 1))
            .toArray();
    point = new double[members];
    duals = new double[members];
    stiffness = new double[members];
    dualErrors = new double[members];
    rowErrors = new double[members];
    slacks = new double[sides.length];
    prices = new double[sides.length];
    sideErrors = new double[sides.length];
    IntArrayList firsts = new IntArrayList(IntStream.range(0, members).toArray());
    IntArrayList seconds = new IntArrayList(firsts);
    for (int member = variables - 1; member < members; member++) {
      SmoothFunction function = function(member);
      Variables.visit(function.firsts, place -> firsts.add(function.variables[place]));
      Variables.visit(function.seconds, place -> seconds.add(function.variables[place]));
      for (int k = 0; k < function.variables.length && member >= variables; k++) {
        firsts.add(member);
        seconds.add(function.variables[k]);
      }
    }
    system = new SparseLdl(members, variables, firsts.toIntArray(), seconds.toIntArray());
    entries = new double[firsts.size()];
  }

  /** Takes the share of its size by which each curved row is to hold with room to spare. */
  static Estimate estimate(ContinuousProgram program, double margin, BooleanSupplier stop) {
    return new InteriorPoint(new FloatingProgram(program, margin)).run(stop);
  }

  /** Returns a row's function, or the cost for the member before the first row. */
  private SmoothFunction function(int member) {
    return member < variables ? program.cost : program.rows[member - variables];
  }

  private boolean isEquation(int member) {
    return member >= variables && program.lows[member] == program.highs[member];
  }

  private double bound(int side) {
    return side % 2 == 0 ? program.lows[side >> 1] : program.highs[side >> 1];
  }

  private static int sign(int side) {
    return side % 2 == 0 ? 1 : -1;
  }

  private Estimate run(BooleanSupplier stop) {
    start();
    List<Iterate> history = new ArrayList<>();
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    while (true) {
      double error = measure();
      double mean = Cholesky.dot(slacks, prices, sides.length) / Math.max(1, sides.length);
      if (error < least) {
        least = error;
        best = history.size();
      }
      history.add(new Iterate(mean, point.clone(), slacks.clone(), prices.clone()));
      int idle = history.size() - best;
      if (!(error > PRECISE)
          || history.size() > MOST_ITERATIONS
          || idle > (least < USABLE ? MOST_IDLE : 4 * MOST_IDLE)
          || stop.getAsBoolean()
          || !factor(stop)) {
        return estimate(history.subList(0, best + 1), least < USABLE);
      }
      advance(mean);
    }
  }

  /** Starts near 0, with slacks as large as the distances that the point may have to go. */
  private void start() {
    double reach = 1;
    for (int member = 0; member < members; member++) {
      point[member] = Math.max(program.lows[member], Math.min(program.highs[member], 0));
      reach = Math.max(reach, Math.abs(point[member]));
    }
    program.cost.evaluate(point);
    double slope = Arrays.stream(program.cost.gradient).map(Math::abs).reduce(reach, Math::max);
    for (int k = 0; k < sides.length; k++) {
      double distance = Math.abs(point[sides[k] >> 1] - bound(sides[k]));
      slacks[k] = Math.max(distance, Math.sqrt(reach * slope));
      prices[k] = reach * slope / slacks[k];
    }
  }

  /** Works out what each equation misses, and returns the worst share of its terms. */
  private double measure() {
    Arrays.fill(dualErrors, 0);
    double dualSize = Double.MIN_NORMAL;
    double worst = 0;
    for (int member = variables - 1; member < members; member++) {
      SmoothFunction function = function(member);
      function.evaluate(point);
      double factor = member < variables ? 1 : -duals[member];
      for (int k = 0; k < function.variables.length; k++) {
        dualErrors[function.variables[k]] += factor * function.gradient[k];
        dualSize = Math.max(dualSize, Math.abs(factor * function.gradient[k]));
      }
      if (member >= variables) {
        dualErrors[member] = duals[member];
        rowErrors[member] = function.value - point[member];
        worst =
            Math.max(
                worst, Math.abs(rowErrors[member]) / (1 + function.magnitude + function.offset()));
      }
    }
    for (int k = 0; k < sides.length; k++) {
      int member = sides[k] >> 1;
      dualErrors[member] -= sign(sides[k]) * prices[k];
      sideErrors[k] = sign(sides[k]) * (point[member] - bound(sides[k])) - slacks[k];
      worst = Math.max(worst, Math.abs(sideErrors[k]) / (1 + Math.abs(point[member]) + slacks[k]));
    }
    double costSize = program.cost.magnitude + (program.cost.variables.length == 0 ? 1 : USABLE);
    dualSize = Math.max(dualSize, Math.min(costSize, Math.sqrt(costSize)));
    for (int member = 0; member < members; member++) {
      worst = isEquation(member) ? worst : Math.max(worst, Math.abs(dualErrors[member]) / dualSize);
    }
    return Math.max(worst, Cholesky.dot(slacks, prices, sides.length) / costSize);
  }

  private boolean factor(BooleanSupplier stop) {
    Arrays.fill(stiffness, 0);
    for (int k = 0; k < sides.length; k++) {
      stiffness[sides[k] >> 1] += prices[k] / slacks[k];
    }
    for (int member = 0; member < members; member++) {
      entries[member] =
          member < variables ? stiffness[member] : isEquation(member) ? 0 : -1 / stiffness[member];
    }
    int next = members;
    for (int member = variables - 1; member < members; member++) {
      SmoothFunction function = function(member);
      // A curved row has just the one side, whose price is sure to be positive.
      double weight =
          member < variables || function.curvatures.length == 0
              ? 1
              : prices[Arrays.binarySearch(sides, 2 * member + 1)];
      for (double curvature : function.curvatures) {
        entries[next++] = weight * function.bend * curvature;
      }
      for (int k = 0; k < function.variables.length && member >= variables; k++) {
        entries[next++] = function.gradient[k];
      }
    }
    return system.factor(entries, stop);
  }

  private void advance(double mean) {
    double[] wanted = new double[sides.length];
    Arrays.setAll(wanted, k -> -slacks[k] * prices[k]);
    Step bold = step(wanted);
    double length = Math.min(1, longest(bold));
    double reached = 0;
    for (int k = 0; k < sides.length; k++) {
      reached +=
          (slacks[k] + length * bold.slacks[k])
              * (prices[k] + length * bold.prices[k])
              / sides.length;
    }
    double target = mean * Math.pow(reached / mean, 3);
    for (int k = 0; k < sides.length; k++) {
      wanted[k] += target - length * bold.slacks[k] * bold.prices[k];
    }
    Step step = step(wanted);
    length = Math.min(1, STEP_SHARE * longest(step));
    move(point, step.point, length);
    move(duals, step.duals, length);
    move(slacks, step.slacks, length);
    move(prices, step.prices, length);
  }

  private static void move(double[] values, double[] direction, double length) {
    for (int k = 0; k < values.length; k++) {
      values[k] += length * direction[k];
    }
  }

  private double longest(Step step) {
    double fastest = 0;
    for (int k = 0; k < sides.length; k++) {
      fastest =
          Math.max(fastest, Math.max(-step.slacks[k] / slacks[k], -step.prices[k] / prices[k]));
    }
    return fastest > 0 ? 1 / fastest : Double.POSITIVE_INFINITY;
  }

  /** Returns Newton's step that changes each side's product by the given amount. */
  private Step step(double[] wanted) {
    double[] pulls = new double[members];
    Arrays.setAll(pulls, member -> -dualErrors[member]);
    for (int k = 0; k < sides.length; k++) {
      pulls[sides[k] >> 1] += sign(sides[k]) * (wanted[k] - prices[k] * sideErrors[k]) / slacks[k];
    }
    double[] rightSide = pulls.clone();
    for (int member = variables; member < members; member++) {
      rightSide[member] =
          (isEquation(member) ? 0 : pulls[member] / stiffness[member]) - rowErrors[member];
    }
    Step step =
        new Step(
            system.solve(rightSide),
            new double[members],
            new double[sides.length],
            new double[sides.length]);
    for (int member = variables; member < members; member++) {
      step.duals[member] = -step.point[member];
      step.point[member] =
          isEquation(member) ? 0 : (pulls[member] - step.duals[member]) / stiffness[member];
    }
    for (int k = 0; k < sides.length; k++) {
      step.slacks[k] = sign(sides[k]) * step.point[sides[k] >> 1] + sideErrors[k];
      step.prices[k] = (wanted[k] - prices[k] * step.slacks[k]) / slacks[k];
    }
    return step;
  }

  private Estimate estimate(List<Iterate> history, boolean converged) {
    Iterate last = history.get(history.size() - 1);
    Iterate earlier = history.get(0);
    for (Iterate each : history) {
      earlier = each.meanProduct >= TREND_SPAN * last.meanProduct ? each : earlier;
    }
    Estimate estimate =
        new Estimate(
            converged, new double[variables], new double[members], new double[2 * members]);
    Arrays.setAll(estimate.values, j -> j == 0 ? 1 : last.point[j] * program.units[j]);
    for (int k = 0; k < sides.length; k++) {
      estimate.trends[sides[k]] =
          Math.log(last.prices[k] / last.slacks[k] * earlier.slacks[k] / earlier.prices[k]);
      if (sign(sides[k]) < 0) {
        estimate.prices[sides[k] >> 1] = program.unscaledPrice(sides[k] >> 1, last.prices[k]);
      }
    }
    return estimate;
  }
}
