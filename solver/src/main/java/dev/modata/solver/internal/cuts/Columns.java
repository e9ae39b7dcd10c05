package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.util.Arrays;

/**
 * The variables that the LP has columns for, and its last point. A column measures its variable
 * from an origin, the value nearest zero, so that a narrow range far from zero keeps its precision.
 */
public final class Columns {
  private final Trail trail;
  private final int[] columns;
  private final long[] origins;
  private final double[] offsets;
  private int[] variables = new int[8];
  private long[] sentLows = new long[8];
  private long[] sentHighs = new long[8];
  private int count;

  Columns(Trail trail) {
    this.trail = trail;
    columns = new int[trail.variableCount()];
    origins = new long[columns.length];
    offsets = new double[columns.length];
    Arrays.fill(columns, -1);
  }

  /** At the root, gives each variable of the row a column if it has none. */
  void include(NarrowRow row, Simplex simplex) {
    for (int variable : row.variables()) {
      if (columns[variable] < 0) {
        if (count == variables.length) {
          variables = Arrays.copyOf(variables, 2 * count);
          sentLows = Arrays.copyOf(sentLows, 2 * count);
          sentHighs = Arrays.copyOf(sentHighs, 2 * count);
        }
        long low = trail.low(variable);
        long high = trail.high(variable);
        long origin = Math.max(low, Math.min(high, 0));
        origins[variable] = origin;
        columns[variable] = simplex.addColumn(0, (double) (low - origin), (double) (high - origin));
        sentLows[count] = low;
        sentHighs[count] = high;
        variables[count++] = variable;
      }
    }
  }

  public int count() {
    return count;
  }

  public int variable(int column) {
    return variables[column];
  }

  public boolean has(int variable) {
    return variable < columns.length && columns[variable] >= 0;
  }

  int column(int variable) {
    return columns[variable];
  }

  long origin(int variable) {
    return origins[variable];
  }

  double offset(int variable) {
    return offsets[variable];
  }

  /** Returns the integer nearest the variable's value in the LP. */
  public long rounded(int variable) {
    return origins[variable] + Math.round(offsets[variable]);
  }

  public long floor(int variable) {
    return origins[variable] + (long) Math.floor(offsets[variable]);
  }

  /** Returns how far the view's value in the LP is above a bound. */
  public double above(int view, long bound) {
    int variable = Views.variable(view);
    return view == Views.plus(variable)
        ? (double) (origins[variable] - bound) + offsets[variable]
        : (double) (-origins[variable] - bound) - offsets[variable];
  }

  /** Gives the simplex the bounds that have moved on the trail. */
  void sendBounds(Simplex simplex) {
    for (int column = 0; column < count; column++) {
      int variable = variables[column];
      if (trail.low(variable) != sentLows[column] || trail.high(variable) != sentHighs[column]) {
        send(simplex, variable, trail.low(variable), trail.high(variable));
      }
    }
  }

  void send(Simplex simplex, int variable, long low, long high) {
    int column = columns[variable];
    sentLows[column] = low;
    sentHighs[column] = high;
    long origin = origins[variable];
    simplex.setColumnBounds(column, (double) (low - origin), (double) (high - origin));
  }

  void readValues(Simplex simplex) {
    for (int column = 0; column < count; column++) {
      offsets[variables[column]] = simplex.value(column);
    }
  }
}
