package dev.modata.solver.internal.search;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.model.Constraint;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A walk from vertex to vertex of the amounts' polytope, in a dense floating tableau. Charges make
 * the cost concave, so some vertex is best, though no LP points to it.
 *
 * <p>The members are the variables and then the rows' sums.
 */
final class VertexWalk {
  private static final double NOISE = 1e-7;
  private static final int MOST_ITERATIONS = 20_000; // For the first vertex of a small LP.

  private final FixedCharges model;
  private final int columns;
  private final double[] lows;
  private final double[] highs;
  private final double[] values;

  /** How each basic member moves with each member outside the basis. */
  private final double[][] tableau;

  private final int[] basic;
  private final int[] outside;
  private double cost;
  private long work;

  private VertexWalk(FixedCharges model) {
    this.model = model;
    columns = model.lows.length;
    int rows = model.rows.size();
    lows = Arrays.copyOf(model.lows, columns + rows);
    highs = Arrays.copyOf(model.highs, columns + rows);
    values = new double[columns + rows];
    tableau = new double[rows][columns];
    basic = new int[rows];
    outside = new int[columns];
    Arrays.setAll(basic, row -> columns + row);
    Arrays.setAll(outside, column -> column);
  }

  /**
   * Starts at the best vertex under costs that spread each charge at random; null if there is none.
   */
  static @Nullable VertexWalk start(FixedCharges model, SplittableRandom random) {
    VertexWalk walk = new VertexWalk(model);
    Simplex simplex = walk.program(random);
    if (simplex.solve(MOST_ITERATIONS) != Simplex.Result.OPTIMAL) {
      return null;
    }
    walk.work = simplex.work();
    Arrays.setAll(
        walk.values, j -> j < walk.columns ? simplex.value(j) : simplex.activity(j - walk.columns));
    for (int column = 0; column < walk.columns; column++) {
      walk.cost += walk.costAt(column, walk.values[column]);
      if (simplex.standing(column) == Simplex.Standing.BASIC && !walk.bringIn(column, simplex)) {
        return null;
      }
    }
    return walk;
  }

  private Simplex program(SplittableRandom random) {
    Simplex simplex = new Simplex();
    for (int j = 0; j < columns; j++) {
      double spread = model.charges[j] / Math.max(1, highs[j] - lows[j]);
      simplex.addColumn(model.costs[j] + 2 * random.nextDouble() * spread, lows[j], highs[j]);
    }
    for (int i = 0; i < basic.length; i++) {
      Constraint.Linear row = model.rows.get(i);
      double[] entries = new double[row.variables().length];
      for (int k = 0; k < entries.length; k++) {
        entries[k] = row.coefficients()[k].doubleValue();
        tableau[i][row.variables()[k]] = entries[k];
      }
      lows[columns + i] = FixedCharges.orElse(row.low(), Double.NEGATIVE_INFINITY);
      highs[columns + i] = FixedCharges.orElse(row.high(), Double.POSITIVE_INFINITY);
      simplex.addRow(lows[columns + i], highs[columns + i], row.variables(), entries);
    }
    return simplex;
  }

  private boolean bringIn(int column, Simplex simplex) {
    int best = -1;
    double largest = NOISE;
    for (int row = 0; row < basic.length; row++) {
      if (basic[row] >= columns
          && simplex.standing(~row) != Simplex.Standing.BASIC
          && Math.abs(tableau[row][column]) > largest) {
        best = row;
        largest = Math.abs(tableau[row][column]);
      }
    }
    if (best >= 0) {
      pivot(best, column);
    }
    return best >= 0;
  }

  double cost() {
    return cost;
  }

  long work() {
    return work;
  }

  boolean uses(int variable) {
    return isAboveLow(variable, values[variable]);
  }

  private boolean isAboveLow(int member, double value) {
    return value > lows[member] + NOISE * (1 + Math.abs(value));
  }

  private double costAt(int member, double value) {
    return member >= columns
        ? 0
        : model.costs[member] * value + (isAboveLow(member, value) ? model.charges[member] : 0);
  }

  private double rise(int member, double change) {
    return costAt(member, values[member] + change) - costAt(member, values[member]);
  }

  /** Goes along a random edge, unless that raises the cost by more than is allowed. */
  void step(double allowed, SplittableRandom random) {
    int column = random.nextInt(columns);
    int entering = outside[column];
    double length = highs[entering] - lows[entering];
    work++;
    if (length == 0) {
      return;
    }
    double sign = values[entering] - lows[entering] <= highs[entering] - values[entering] ? 1 : -1;
    int leaving = -1;
    for (int k = 0, row = random.nextInt(basic.length); k < basic.length; k++) {
      row = row + 1 == basic.length ? 0 : row + 1;
      double rate = sign * tableau[row][column];
      if (Math.abs(rate) > NOISE) {
        int member = basic[row];
        double room =
            Math.max(0, ((rate > 0 ? highs[member] : lows[member]) - values[member]) / rate);
        leaving = room < length ? row : leaving;
        length = Math.min(length, room);
      }
    }
    double change = sign * length;
    double rise = rise(entering, change);
    for (int row = 0; row < basic.length; row++) {
      rise += tableau[row][column] == 0 ? 0 : rise(basic[row], change * tableau[row][column]);
    }
    work += basic.length;
    if (Double.isFinite(length) && rise <= allowed) {
      cost += rise;
      values[entering] += change;
      for (int row = 0; row < basic.length; row++) {
        values[basic[row]] += change * tableau[row][column];
      }
      if (leaving >= 0) {
        pivot(leaving, column);
      }
    }
  }

  private void pivot(int row, int column) {
    double[] own = tableau[row];
    double pivot = own[column];
    own[column] = -1;
    for (int j = 0; j < columns; j++) {
      own[j] /= -pivot;
    }
    for (int i = 0; i < basic.length; i++) {
      double[] other = tableau[i];
      double factor = other[column];
      if (i != row && factor != 0) {
        other[column] = 0;
        for (int j = 0; j < columns; j++) {
          other[j] += factor * own[j];
        }
        work += columns / Double.BYTES; // The loop runs on whole vectors.
      }
    }
    work += columns;
    int entering = outside[column];
    outside[column] = basic[row];
    basic[row] = entering;
  }
}
