package dev.modata.solver.internal.lp;

import java.util.Arrays;

/**
 * Minimises {@code cost * x} over columns with finite bounds, subject to rows {@code low <= a * x
 * <= high} whose sides may be infinite. Anything may change between solves, and each solve starts
 * from the last basis. Values and duals describe the last solve until the next change.
 *
 * <p>Signs: the reduced cost of a column is its cost less the sum of {@code dual(row) * entry}. A
 * positive dual or ray entry leans on a row's low side, and a negative one on its high side; noise
 * may lean on an infinite side, and should be read as zero.
 */
public final class Simplex {
  /** How a solve ended. */
  public enum Result {
    OPTIMAL,
    /** See {@link #ray}. */
    INFEASIBLE,
    /** The duals show that the optimum, if there is one, is above the cutoff. */
    CUT_OFF,
    /** The iterations ran out. The duals still give a bound, and another solve goes on. */
    UNFINISHED
  }

  /** A basis to come back to. */
  public static final class Basis {
    private final LpVariable[] variables;
    private final double[] weights;
    private final long rowsEver;

    private Basis(LpVariable[] variables, double[] weights, long rowsEver) {
      this.variables = variables;
      this.weights = weights;
      this.rowsEver = rowsEver;
    }
  }

  private final Tableau tableau = new Tableau();
  private final DualSimplex method = new DualSimplex(tableau);
  private int scaledColumns;
  private int scaledRows;
  private boolean costsChanged;
  private long rowsEver;

  public int columnCount() {
    return tableau.columnCount;
  }

  public int rowCount() {
    return tableau.rowCount;
  }

  /** Adds a column with no entries, and returns its number. */
  public int addColumn(double cost, double low, double high) {
    LpVariable column = new LpVariable(tableau.columnCount, low, high, 0);
    column.givenCost = cost;
    tableau.addColumn(column);
    tableau.setBounds(column, low, high);
    costsChanged = true;
    return column.index;
  }

  /** Adds a column with entries in distinct rows, and returns its number. */
  public int addColumn(double cost, double low, double high, int[] rows, double[] entries) {
    int index = addColumn(cost, low, high);
    for (int i = 0; i < rows.length; i++) {
      addEntry(rows[i], index, entries[i]);
    }
    return index;
  }

  /** Adds a row with entries in distinct columns, and returns its number. */
  public int addRow(double low, double high, int[] columns, double[] entries) {
    int index = tableau.rowCount;
    LpVariable slack = new LpVariable(~index, -high, -low, 1);
    slack.append(index, 1);
    tableau.addRow(new MatrixRow(slack, columns.length, rowsEver++));
    for (int i = 0; i < columns.length; i++) {
      addEntry(index, columns[i], entries[i]);
    }
    return index;
  }

  private void addEntry(int row, int column, double entry) {
    if (entry != 0) {
      LpVariable variable = tableau.columns[column];
      double scaled = entry * variable.scale / tableau.rows[row].slack.scale;
      variable.append(row, scaled);
      tableau.rows[row].append(variable, scaled);
    }
  }

  /** Removes the marked rows, each of which {@link #isSlack}. The rest close up in order. */
  public void removeRows(boolean[] removed) {
    scale();
    tableau.removeRows(removed);
    scaledRows = tableau.rowCount;
  }

  public void setColumnBounds(int column, double low, double high) {
    LpVariable variable = tableau.columns[column];
    tableau.setBounds(variable, low / variable.scale, high / variable.scale);
  }

  public void setRowBounds(int row, double low, double high) {
    LpVariable slack = tableau.rows[row].slack;
    tableau.setBounds(slack, -high / slack.scale, -low / slack.scale);
  }

  public void setCost(int column, double cost) {
    tableau.columns[column].givenCost = cost;
    costsChanged = true;
  }

  public Result solve(long iterationLimit) {
    return solve(iterationLimit, Double.POSITIVE_INFINITY);
  }

  /** Solves, but stops as soon as the objective is known to be above the cutoff. */
  public Result solve(long iterationLimit, double cutoff) {
    scale();
    if (costsChanged) {
      costsChanged = false;
      method.setCosts(typicalCostInverse());
    }
    return method.solve(iterationLimit, cutoff * method.costScale());
  }

  /** Scales new rows, and then new columns, to a largest entry near 1, by powers of two. */
  private void scale() {
    if (scaledRows == tableau.rowCount && scaledColumns == tableau.columnCount) {
      return;
    }
    for (int i = scaledRows; i < tableau.rowCount; i++) {
      MatrixRow row = tableau.rows[i];
      rescale(row.slack, powerOfTwo(largest(row.entries, row.size)));
      for (int k = 0; k < row.size; k++) {
        row.entries[k] /= row.slack.scale;
      }
    }
    for (int j = 0; j < tableau.columnCount; j++) {
      LpVariable column = tableau.columns[j];
      for (int k = 0; k < column.size; k++) {
        column.entries[k] /=
            column.rows[k] >= scaledRows ? tableau.rows[column.rows[k]].slack.scale : 1;
      }
    }
    scaledRows = tableau.rowCount;
    if (scaledColumns < tableau.columnCount) {
      scaleNewColumns();
    }
  }

  /** No column is scaled by more than its range, so 0/1 columns stay as they are. */
  private void scaleNewColumns() {
    for (int j = scaledColumns; j < tableau.columnCount; j++) {
      LpVariable column = tableau.columns[j];
      double wanted = Math.min(1 / largest(column.entries, column.size), column.high - column.low);
      rescale(column, powerOfTwo(Math.max(1, wanted)));
      for (int k = 0; k < column.size; k++) {
        column.entries[k] *= column.scale;
      }
    }
    for (int i = 0; i < tableau.rowCount; i++) {
      MatrixRow row = tableau.rows[i];
      for (int k = 0; k < row.size; k++) {
        row.entries[k] *= row.columns[k].index >= scaledColumns ? row.columns[k].scale : 1;
      }
    }
    scaledColumns = tableau.columnCount;
  }

  private static void rescale(LpVariable variable, double scale) {
    variable.scale = scale;
    variable.low /= scale;
    variable.high /= scale;
  }

  private static double largest(double[] entries, int size) {
    double largest = 0;
    for (int k = 0; k < size; k++) {
      largest = Math.max(largest, Math.abs(entries[k]));
    }
    return largest == 0 ? 1 : largest;
  }

  private static double powerOfTwo(double value) {
    return Math.scalb(1.0, Math.getExponent(value));
  }

  /** Goes by the geometric mean, so that a few huge penalties do not drown the other costs. */
  private double typicalCostInverse() {
    long exponents = 0;
    int count = 0;
    for (int j = 0; j < tableau.columnCount; j++) {
      LpVariable column = tableau.columns[j];
      if (column.givenCost != 0) {
        exponents += Math.getExponent(column.givenCost * column.scale);
        count++;
      }
    }
    return Math.scalb(1.0, (int) (-exponents / Math.max(1, count)));
  }

  public double objective() {
    return tableau.objective() / method.costScale();
  }

  public double value(int column) {
    return tableau.valueOf(tableau.columns[column]) * tableau.columns[column].scale;
  }

  public double dual(int row) {
    LpVariable slack = tableau.rows[row].slack;
    return -slack.reducedCost / (slack.scale * method.costScale());
  }

  /**
   * After {@link Result#INFEASIBLE}, returns a row's multiplier in a proof: no x within the column
   * bounds has {@code sum of ray * (a * x) >= sum of ray * side}.
   */
  public double ray(int row) {
    return method.ray(row) / tableau.rows[row].slack.scale;
  }

  /** Tells whether the row's slack is basic, so that the row plays no part in the optimum. */
  public boolean isSlack(int row) {
    return tableau.rows[row].slack.isBasic();
  }

  /**
   * Returns the column at one of the {@link #rowCount} places of the basis; negative for a slack.
   */
  public int basicColumn(int position) {
    return tableau.basis[position].index;
  }

  /** Writes the multipliers that add the rows up to the tableau row of a basic column. */
  public void tableauMultipliers(int column, double[] byRow) {
    LpVariable variable = tableau.columns[column];
    Arrays.fill(byRow, 0, tableau.rowCount, 0);
    byRow[variable.position] = variable.scale;
    tableau.factor.solveTransposed(byRow);
    for (int i = 0; i < tableau.rowCount; i++) {
      byRow[i] /= tableau.rows[i].slack.scale;
    }
    tableau.work += tableau.factor.entries();
  }

  public Basis basis() {
    double[] weights = new double[tableau.rowCount];
    for (int position = 0; position < weights.length; position++) {
      weights[position] = tableau.basis[position].weight;
    }
    return new Basis(Arrays.copyOf(tableau.basis, weights.length), weights, rowsEver);
  }

  /** Starts the next solve from this basis, or as near it as the rows now allow. */
  public void restore(Basis basis) {
    scale();
    tableau.restore(basis.variables, basis.weights, basis.rowsEver);
  }

  public long iterations() {
    return method.iterations();
  }

  /** Returns a count of the entries touched so far, as a measure of time that repeats exactly. */
  public long work() {
    return tableau.work;
  }
}
