package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.ScoreError;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Unguarded linear rows that every solution satisfies: the model's linears and clauses, guarded
 * linears through a big-M, and the bounds on the pools' totals. Other constraints are left out.
 */
final class LinearRelaxation {
  /** To the LP, a bound of this size is as good as none. */
  private static final double HUGE = 1e18;

  /** A guard that needs a larger coefficient tells the LP nothing, and blurs the rest. */
  private static final Rational GREATEST_BIG_M = Rational.of(1_000_000_000);

  /** With this many units of room in every row, any rows of the tables will do. */
  static final double MOST_ROOM = 1;

  final List<Linear> rows = new ArrayList<>();

  /** By variable: its cost, the rows that it is in, and its coefficients there. */
  final double[] costs;

  final int[][] rowsOf;
  final double[][] coefficientsOf;

  /**
   * By row: with no objective, the LP seeks room to spare in the rows, in these units. Its duals
   * then tell which table rows would use up more room than there is. Positive for a low side.
   */
  final double[] roomUnits;

  private final Model model;

  LinearRelaxation(BlockModel whole) {
    model = whole.rest;
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Linear linear) {
        add(linear);
      } else if (constraint instanceof Constraint.Clause clause) {
        add(clause);
      }
    }
    for (Block block : whole.blocks) {
      for (int term = 0; block.isPool() && term < block.variables().length; term++) {
        addBounds(block, term);
      }
    }

    roomUnits = model.objective() == null ? seekRoom(whole) : new double[0];

    costs = new double[model.variableCount()];
    Objective objective = model.objective();
    for (int i = 0; objective != null && i < objective.variables().length; i++) {
      costs[objective.variables()[i]] += objective.coefficients()[i].doubleValue();
    }
    rowsOf = new int[costs.length][];
    coefficientsOf = new double[costs.length][];
    transpose();
  }

  static double low(@Nullable Rational bound) {
    return bound == null || bound.doubleValue() < -HUGE
        ? Double.NEGATIVE_INFINITY
        : bound.doubleValue();
  }

  static double high(@Nullable Rational bound) {
    return bound == null || bound.doubleValue() > HUGE
        ? Double.POSITIVE_INFINITY
        : bound.doubleValue();
  }

  /** Returns each variable's cost, or zero, less its coefficients times the rows' duals. */
  double[] reducedCosts(DualPrices prices) {
    double[] reduced = prices.isRay() ? new double[costs.length] : costs.clone();
    for (int variable = 0; variable < reduced.length; variable++) {
      for (int i = 0; i < rowsOf[variable].length; i++) {
        reduced[variable] -= prices.duals()[rowsOf[variable][i]] * coefficientsOf[variable][i];
      }
    }
    return reduced;
  }

  /** Tells whether the numbers are so far from overflow that prices can be trusted to be finite. */
  boolean suitsFloatingPoint() {
    double size = 0;
    for (int variable = 0; variable < costs.length; variable++) {
      size += Math.abs(costs[variable]);
      for (double coefficient : coefficientsOf[variable]) {
        size += Math.abs(coefficient);
      }
    }
    return size < ScoreError.HUGE;
  }

  private void add(Linear linear) {
    if (BlockModel.isCertain(model, linear.guard())) {
      rows.add(linear);
    } else if (!BlockModel.isCertain(model, Literals.not(linear.guard()))) {
      addGuarded(linear, linear.low(), false);
      addGuarded(linear, linear.high(), true);
    }
  }

  /** Where the guard is false, the side gives way as far as the variables' bounds reach. */
  private void addGuarded(Linear linear, @Nullable Rational side, boolean isHigh) {
    if (side == null) {
      return;
    }
    LinearSum sum = new LinearSum();
    Rational give = side;
    for (int i = 0; i < linear.variables().length; i++) {
      int variable = linear.variables()[i];
      Rational coefficient = linear.coefficients()[i];
      Rational far =
          (coefficient.signum() > 0) == isHigh ? model.high(variable) : model.low(variable);
      if (far == null || variable == Literals.variable(linear.guard())) {
        return;
      }
      give = give.subtract(coefficient.multiply(far));
      sum.add(variable, coefficient);
    }
    give = isHigh ? give.floor() : give.ceiling();
    if (give.signum() == (isHigh ? -1 : 1) && give.abs().compareTo(GREATEST_BIG_M) <= 0) {
      sum.addLiteral(Literals.not(linear.guard()), give);
      rows.add(sum.within(Literals.TRUE, isHigh ? null : side, isHigh ? side : null, false));
    }
  }

  private void add(Constraint.Clause clause) {
    int[] literals = clause.literals().clone();
    Arrays.sort(literals);
    LinearSum sum = new LinearSum();
    for (int i = 0; i < literals.length; i++) {
      if (i > 0 && literals[i] == Literals.not(literals[i - 1])) {
        return;
      }
      if (i == 0 || literals[i] != literals[i - 1]) {
        sum.addLiteral(literals[i], Rational.ONE);
      }
    }
    rows.add(sum.within(Literals.TRUE, Rational.ONE, null, false));
  }

  private void addBounds(Block pool, int term) {
    int variable = pool.variables()[term];
    Rational low = model.low(variable);
    Rational high = model.high(variable);

    // A bound that the rows cannot break would only make the LP larger.
    double most = (double) pool.size() * (double) ((Pool) pool.source()).cap();
    double least = pool.isCount(term) ? 0 : most * (double) Math.min(0, pool.hull().low(term));
    most *= pool.isCount(term) ? 1 : (double) Math.max(0, pool.hull().high(term));
    low = low(low) <= least ? null : low;
    high = high(high) >= most ? null : high;
    if (low != null || high != null) {
      rows.add(new LinearSum().add(variable, Rational.ONE).within(Literals.TRUE, low, high, false));
    }
  }

  /** Narrow ranges and counts have no room to give; a wide range becomes two rows. */
  private double[] seekRoom(BlockModel whole) {
    double[] units = new double[2 * rows.size()];
    for (int index = 0, count = rows.size(); index < count; index++) {
      Linear row = rows.get(index);
      double unit = greatestCell(whole, row);
      if (unit > 1 && high(row.high()) - low(row.low()) > 2 * MOST_ROOM * unit) {
        units[index] = row.low() == null ? -unit : unit;
        if (row.low() != null && row.high() != null) {
          units[rows.size()] = -unit;
          rows.set(index, withSides(row, row.low(), null));
          rows.add(withSides(row, null, row.high()));
        }
      }
    }
    return Arrays.copyOf(units, rows.size());
  }

  private static double greatestCell(BlockModel whole, Linear row) {
    double greatest = 0;
    for (int i = 0; i < row.variables().length; i++) {
      int variable = row.variables()[i];
      if (whole.blockOf(variable) != BlockModel.NO_BLOCK) {
        long cell = whole.blocks.get(whole.blockOf(variable)).greatestCell(whole.termOf(variable));
        greatest =
            Math.max(greatest, Math.abs(row.coefficients()[i].doubleValue() * (double) cell));
      }
    }
    return greatest;
  }

  private static Linear withSides(Linear row, @Nullable Rational low, @Nullable Rational high) {
    return new Linear(row.guard(), row.variables(), row.coefficients(), low, high, row.strict());
  }

  private void transpose() {
    int[] counts = new int[costs.length];
    for (Linear row : rows) {
      for (int variable : row.variables()) {
        counts[variable]++;
      }
    }
    for (int variable = 0; variable < counts.length; variable++) {
      rowsOf[variable] = new int[counts[variable]];
      coefficientsOf[variable] = new double[counts[variable]];
    }
    for (int row = rows.size() - 1; row >= 0; row--) {
      Linear linear = rows.get(row);
      for (int i = 0; i < linear.variables().length; i++) {
        int variable = linear.variables()[i];
        rowsOf[variable][--counts[variable]] = row;
        coefficientsOf[variable][counts[variable]] = linear.coefficients()[i].doubleValue();
      }
    }
  }
}
