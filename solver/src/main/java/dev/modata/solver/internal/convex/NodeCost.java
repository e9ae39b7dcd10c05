package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.mixed.relaxation.Cutoff;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Variables;
import java.util.Arrays;
import java.util.List;

/**
 * The cost over a search's core, in doubles, and bounds on it that allow for every rounding.
 *
 * <p>It is split as {@code x'Px + sum of d x^2 + linear}, with P still convex. For a bit, d x^2 is
 * d x, which between 0 and 1 is more. And where at most k of some variables are not 0, their d x^2
 * add up to at least {@code sum of 2 a u} less the k greatest a^2, for u = sqrt(d) x and any
 * numbers a. At best that is the perspective bound, which spreading thinly over many variables
 * cannot evade.
 */
final class NodeCost {
  /** This share of the diagonal stays in P, whose tangent then bounds it with some curvature. */
  private static final double KEPT = 0x1p-7;

  private static final double ROUNDING = 0x1p-51;

  final int[] core;
  final int size;
  final double[][] matrix;
  final double[] slopes;

  /** By core variable, its d unless it is a bit, and a little under its root. */
  final double[] diagonal;

  final double[] roots;

  /** By row, its entries' places in the core. */
  final int[][] places;

  final List<MixedRow> rows;

  /** By core variable, whether it is among those that share the slots that are left. */
  final boolean[] pooled;

  int slots;

  private final MixedBox box;
  private final Switches.Limit limit;
  private final double offset;
  private final double[] margins;

  /** The roots of the whole diagonal, whose products bound the entries, and the slopes' sizes. */
  private final double[] lengths;

  private final double[] slopeSizes;

  /** By core variable, the literal that must hold for it to be positive, or true. */
  private final int[] gates;

  private final double[] reduced;
  private final double[] errors;
  private final double[] gains;
  private final double[] sorted;
  private double level;
  private int unpooled;
  private double estimate;
  private double bound;

  NodeCost(Quadratic cost, Switches switches, Switches.Limit limit, MixedBox box) {
    this.box = box;
    this.limit = limit;
    core = switches.core;
    size = core.length;
    rows = switches.coreRows;
    places =
        rows.stream().map(row -> Variables.rename(row.columns, this::place)).toArray(int[][]::new);
    matrix = new double[size][size];
    slopes = new double[size];
    diagonal = new double[size];
    roots = new double[size];
    margins = new double[size];
    lengths = new double[size];
    slopeSizes = new double[size];
    gates = new int[size];
    pooled = new boolean[size];
    reduced = new double[size];
    errors = new double[size];
    gains = new double[size];
    sorted = new double[size];
    offset = cost.linear().offset().doubleValue();
    for (int k = 0; k < cost.linear().size(); k++) {
      int j = place(cost.linear().variables()[k]);
      slopes[j] = cost.linear().coefficients()[k].doubleValue();
      slopeSizes[j] = Math.abs(slopes[j]);
    }
    for (int k = 0; k < limit.literals().length; k++) {
      if (limit.variables()[k] > 0) {
        gates[place(limit.variables()[k])] = limit.literals()[k];
      }
    }
    split(cost.toDoubles(), Variables.rename(cost.variables(), this::place));
  }

  private int place(int variable) {
    return Arrays.binarySearch(core, variable);
  }

  private void split(double[][] whole, int[] at) {
    double[] spare =
        DiagonalShare.of(
            whole, k -> box.isOpenBinary(core[at[k]]) || gates[at[k]] != Literals.TRUE);
    for (int k = 0; k < at.length; k++) {
      int j = at[k];
      for (int other = 0; other < at.length; other++) {
        matrix[j][at[other]] = whole[k][other];
      }
      double taken = spare[k] * (1 - 2 * KEPT);
      lengths[j] = Math.sqrt(whole[k][k]);
      margins[j] = spare[k] * KEPT;
      matrix[j][j] -= taken;
      if (box.isOpenBinary(core[j])) {
        slopes[j] += taken;
        slopeSizes[j] += taken;
      } else {
        diagonal[j] = taken;
        roots[j] = Math.sqrt(taken) * (1 - ROUNDING);
      }
    }
  }

  /** Returns about how much a variable's square costs. */
  double weight(int j) {
    return lengths[j] * lengths[j];
  }

  private boolean competes(int j) {
    return roots[j] > 0 && !box.isFixed(Literals.variable(gates[j]));
  }

  private int room() {
    int room = limit.most();
    for (int literal : limit.literals()) {
      room -= box.holds(literal) ? 1 : 0;
    }
    return Math.max(1, room);
  }

  /**
   * Gives each of the greatest competing variables a slot of its own, and pools the rest, as the
   * best numbers a for a point do. Tells whether that changed anything.
   */
  boolean pool(double[] point) {
    int count = 0;
    double rest = 0;
    for (int j = 0; j < size; j++) {
      if (competes(j) && point[j] > 0) {
        sorted[count++] = roots[j] * point[j];
        rest += roots[j] * point[j];
      }
    }
    Arrays.sort(sorted, 0, count);
    int before = slots;
    slots = room();
    double cut = Double.POSITIVE_INFINITY;
    while (count > 0 && slots > 1 && sorted[count - 1] * slots > rest) {
      cut = sorted[--count];
      rest -= cut;
      slots--;
    }
    level = Math.max(0, rest / slots);
    boolean changed = slots != before;
    for (int j = 0; j < size; j++) {
      boolean shares = competes(j) && roots[j] * point[j] < cut;
      changed |= shares != pooled[j];
      pooled[j] = shares;
    }
    return changed;
  }

  /** Returns the cost of the last bound's point with the rows' prices, as if it were the best. */
  double estimate() {
    return estimate;
  }

  /**
   * Returns a number that no cost within the box is below, from any point in it and any prices.
   *
   * @param withCost false to take the cost as 0, so that a positive bound shows that the box is
   *     empty
   */
  double bound(double[] point, double[] prices, boolean withCost) {
    Arrays.fill(reduced, 0);
    Arrays.fill(errors, 0);
    estimate = 0;
    double magnitude = withCost ? addTangent(point) : 0;
    for (int i = 0; i < places.length; i++) {
      MixedRow row = rows.get(i);
      double side = prices[i] > 0 ? row.low : row.high;
      if (prices[i] != 0 && Double.isFinite(side) && box.holds(row.guard)) {
        estimate += prices[i] * side;
        magnitude += Math.abs(prices[i] * side);
        for (int k = 0; k < places[i].length; k++) {
          reduced[places[i][k]] -= prices[i] * row.entries[k];
          errors[places[i][k]] += Math.abs(prices[i] * row.entries[k]);
        }
      }
    }
    double share = (size + places.length + Byte.SIZE) * ROUNDING;
    double gained = 0;
    for (int j = 0; j < size; j++) {
      estimate += reduced[j] * point[j];
      magnitude += 2 * errors[j] * Math.abs(point[j]);
      errors[j] *= share;
      double curvature = !withCost ? 0 : competes(j) ? margins[j] : margins[j] + diagonal[j];
      gains[j] =
          Math.max(
              gain(reduced[j] - errors[j], box.highs[core[j]] - point[j], curvature),
              gain(-reduced[j] - errors[j], point[j] - box.lows[core[j]], curvature));
      gained += gains[j];
    }
    bound = estimate - gained - share * (magnitude + 2 * gained);
    return Double.isNaN(bound) ? Double.NEGATIVE_INFINITY : bound;
  }

  /** Returns how far {@code slope * t + curvature * t^2} falls for t from 0 to a reach. */
  private static double gain(double slope, double reach, double curvature) {
    if (slope >= 0) {
      return 0;
    }
    double step = Math.min(reach, -slope / (2 * curvature));
    return curvature == 0 ? -slope * reach : -(slope + curvature * step) * step;
  }

  /**
   * Adds the cost's tangent to the slopes and the estimate, and returns the size of its constant.
   */
  private double addTangent(double[] point) {
    double length = 0;
    for (int k = 0; k < size; k++) {
      double twice = 2 * point[k];
      double[] row = matrix[k];
      for (int j = 0; j < size && twice != 0; j++) {
        reduced[j] += twice * row[j];
      }
      length += lengths[k] * Math.abs(point[k]);
    }
    int room = room();
    unpooled = 0;
    for (int j = 0; j < size; j++) {
      estimate -= reduced[j] * point[j] / 2;
      double own = 2 * diagonal[j] * point[j];
      if (competes(j)) {
        double a = Math.max(level, roots[j] * point[j]);
        own = 2 * a * roots[j];
        estimate -= a > level ? a * a : 0;
        unpooled += a > level ? 1 : 0;
      } else {
        estimate -= own * point[j] / 2;
      }
      reduced[j] += own + slopes[j];
      errors[j] = 4 * lengths[j] * length + Math.abs(own) + slopeSizes[j];
    }
    estimate += offset - Math.max(0, room - unpooled) * level * level;
    return Math.abs(offset) + 2 * length * length + room * level * level;
  }

  /** After a bound with the cost, fixes the bits and gates that could only change at a loss. */
  void fixDear(double[] point, Cutoff cutoff) {
    boolean hasSlot = unpooled < room();
    for (int j = 0; j < size; j++) {
      double rise = 0;
      int literal = Literals.TRUE;
      if (box.isOpenBinary(core[j]) && (point[j] == 0 || point[j] == 1)) {
        rise = (point[j] == 0 ? reduced[j] : -reduced[j]) - errors[j];
        literal =
            point[j] == 1 ? Literals.positive(core[j]) : Literals.not(Literals.positive(core[j]));
      } else if (hasSlot && point[j] == 0 && competes(j)) {
        // With its gate open it takes a slot from the others, and pays for its own square.
        rise =
            level * level
                - gain(
                        reduced[j] - 2 * errors[j] - 2 * level * roots[j],
                        box.highs[core[j]],
                        diagonal[j])
                    * (1 + KEPT);
        literal = Literals.not(gates[j]);
      }
      if (rise > 0 && cutoff.excludes(Directed.addDown(bound, rise * (1 - KEPT)))) {
        box.require(literal);
      }
    }
  }
}
