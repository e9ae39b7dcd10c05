package dev.modata.solver.internal.lp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The scaled problem and its current basic solution.
 *
 * <p>Columns are boxed, so every basis is dual feasible once each nonbasic variable sits at the
 * bound that its reduced cost asks for. A slack with no bound on that side sits beyond anything its
 * row can reach, and so leaves again before the optimum.
 */
final class Tableau {
  static final double PRIMAL_TOLERANCE = 1e-8;
  static final double DUAL_TOLERANCE = 1e-9;

  /** Adding and removing a value above this spoils running sums. */
  private static final double LARGE = 1e5;

  LpVariable[] columns = new LpVariable[8];
  int columnCount;
  MatrixRow[] rows = new MatrixRow[4];
  int rowCount;
  LpVariable[] basis = new LpVariable[4];
  double[] basicValues = new double[4];

  /** The columns that are not fixed, and how many entries they have. */
  LpVariable[] open = new LpVariable[8];

  int openCount;
  long openEntries;

  final BasisFactor factor = new BasisFactor();
  boolean needsFactor = true;
  boolean needsDuals = true;
  boolean needsSums = true;
  long work;

  /** Minus the nonbasic variables' part of each row, and their part of the objective. */
  private double[] rightSide = new double[4];

  private double nonbasicCost;
  private double[] duals = new double[4];
  private final List<LpVariable> changed = new ArrayList<>();

  void addColumn(LpVariable column) {
    if (columnCount == columns.length) {
      columns = Arrays.copyOf(columns, 2 * columnCount);
      open = Arrays.copyOf(open, 2 * columnCount);
    }
    columns[columnCount++] = column;
    needsDuals = true;
    needsSums = true;
  }

  void addRow(MatrixRow row) {
    if (rowCount == rows.length) {
      rows = Arrays.copyOf(rows, 2 * rowCount);
      basis = Arrays.copyOf(basis, 2 * rowCount);
      basicValues = Arrays.copyOf(basicValues, 2 * rowCount);
      rightSide = new double[2 * rowCount];
      duals = new double[2 * rowCount];
    }
    row.slack.position = rowCount;
    basis[rowCount] = row.slack;
    rows[rowCount++] = row;
    needsFactor = true;
    needsSums = true;
  }

  /** Removes rows whose slacks are basic; the others keep their order. */
  void removeRows(boolean[] removed) {
    int kept = 0;
    for (int position = 0; position < rowCount; position++) {
      LpVariable variable = basis[position];
      if (!variable.isSlack() || !removed[~variable.index]) {
        basicValues[kept] = basicValues[position];
        variable.position = kept;
        basis[kept++] = variable;
      }
    }
    for (int j = 0; j < columnCount; j++) {
      columns[j].size = 0;
    }
    kept = 0;
    for (int i = 0; i < rowCount; i++) {
      MatrixRow row = rows[i];
      row.slack.removed = removed[i];
      if (!removed[i]) {
        row.slack.index = ~kept;
        row.slack.rows[0] = kept;
        for (int k = 0; k < row.size; k++) {
          row.columns[k].append(kept, row.entries[k]);
        }
        rows[kept++] = row;
      }
    }
    rowCount = kept;
    needsFactor = true;
    needsSums = true;
  }

  void setBounds(LpVariable variable, double low, double high) {
    variable.low = low;
    variable.high = high;
    if (!variable.changed) {
      variable.changed = true;
      changed.add(variable);
    }
  }

  double valueOf(LpVariable variable) {
    return variable.isBasic() ? basicValues[variable.position] : variable.value;
  }

  double objective() {
    double sum = nonbasicCost;
    for (int position = 0; position < rowCount; position++) {
      sum += basis[position].cost * basicValues[position];
    }
    return sum;
  }

  /** Brings the factors, the duals and the values up to date with all that has changed. */
  void refresh() {
    refactorIfNeeded();
    if (needsDuals) {
      computeDuals();
    } else {
      for (int i = 0; i < rowCount; i++) {
        LpVariable slack = rows[i].slack;
        duals[i] = -slack.reducedCost;
        place(slack);
      }
    }
    for (int i = 0; i < changed.size(); i++) {
      LpVariable variable = changed.get(i);
      variable.changed = false;
      if (!variable.isSlack()) {
        reopen(variable);
      }
    }
    work += 4L * changed.size() + factor.entries();
    changed.clear();
    if (needsSums) {
      computeSums();
    }
    System.arraycopy(rightSide, 0, basicValues, 0, rowCount);
    factor.solve(basicValues);
  }

  void refactorIfNeeded() {
    if (needsFactor) {
      needsFactor = false;
      if (!factor.factor(basis, rows, rowCount)) {
        needsDuals = true;
        needsSums = true;
      }
      work += 6L * factor.entries();
    }
  }

  private void reopen(LpVariable column) {
    if (column.low < column.high && column.openAt < 0) {
      column.openAt = openCount;
      open[openCount++] = column;
      openEntries += column.size;
      column.reducedCost = column.isBasic() ? 0 : column.cost - column.dot(duals);
    } else if (column.low >= column.high && column.openAt >= 0) {
      open[column.openAt] = open[--openCount];
      open[column.openAt].openAt = column.openAt;
      column.openAt = -1;
      openEntries -= column.size;
    }
    place(column);
  }

  private void computeDuals() {
    needsDuals = false;
    for (int position = 0; position < rowCount; position++) {
      duals[position] = basis[position].cost;
    }
    factor.solveTransposed(duals);
    for (int i = 0; i < rowCount; i++) {
      LpVariable slack = rows[i].slack;
      slack.reducedCost = slack.isBasic() ? 0 : -duals[i];
      place(slack);
    }
    for (int j = 0; j < openCount; j++) {
      LpVariable column = open[j];
      column.reducedCost = column.isBasic() ? 0 : column.cost - column.dot(duals);
      place(column);
    }
    work += openEntries + openCount + factor.entries();
  }

  private void computeSums() {
    Arrays.fill(rightSide, 0, rowCount, 0);
    nonbasicCost = 0;
    openEntries = 0;
    for (int j = 0; j < columnCount; j++) {
      LpVariable column = columns[j];
      openEntries += column.openAt < 0 ? 0 : column.size;
      column.value = column.openAt < 0 ? column.low : column.value;
      if (!column.isBasic()) {
        include(column, column.value);
      }
    }
    for (int i = 0; i < rowCount; i++) {
      if (!rows[i].slack.isBasic()) {
        include(rows[i].slack, rows[i].slack.value);
      }
    }
    needsSums = false;
    work += columnCount + rowCount;
  }

  private void include(LpVariable variable, double amount) {
    if (amount != 0) {
      variable.addTo(rightSide, -amount);
      nonbasicCost += variable.cost * amount;
      needsSums |= Math.abs(amount) > LARGE;
      work += variable.size;
    }
  }

  /** Moves a nonbasic variable to where its reduced cost wants it. */
  private void place(LpVariable variable) {
    if (variable.isBasic()) {
      return;
    }
    double target;
    if (variable.reducedCost > 4 * DUAL_TOLERANCE) {
      target = variable.low;
    } else if (variable.reducedCost < -4 * DUAL_TOLERANCE) {
      target = variable.high;
    } else {
      target = restingPlace(variable);
    }
    if (Double.isInfinite(target)) {
      target = Math.copySign(rows[~variable.index].reach(), target);
    }
    move(variable, target);
  }

  /** Returns where a variable that costs nothing goes: the nearer bound, unless that is far out. */
  private static double restingPlace(LpVariable variable) {
    boolean nearLow = variable.value - variable.low <= variable.high - variable.value;
    double nearer = nearLow ? variable.low : variable.high;
    if (Math.abs(nearer) <= LARGE) {
      return nearer;
    }
    double other = nearLow ? variable.high : variable.low;
    return Math.abs(other) <= LARGE ? other : Math.max(variable.low, Math.min(variable.high, 0));
  }

  void move(LpVariable variable, double value) {
    include(variable, value - variable.value);
    variable.value = value;
  }

  /** Puts one variable in the basis, and leaves the one it replaces at the given value. */
  void exchange(LpVariable entering, LpVariable leaving, double value) {
    move(entering, 0);
    entering.position = leaving.position;
    basis[entering.position] = entering;
    leaving.position = LpVariable.NONBASIC;
    leaving.value = 0;
    move(leaving, value);
  }

  /**
   * Returns to an earlier basis. Rows from {@code firstNew} on bring their slacks. If rows that
   * were tight have gone there are too many variables, and the last are left out.
   */
  void restore(LpVariable[] earlier, double[] weights, long firstNew) {
    for (int position = 0; position < rowCount; position++) {
      LpVariable variable = basis[position];
      variable.position = LpVariable.NONBASIC;
      variable.value = 0;
      move(variable, Math.max(variable.low, Math.min(variable.high, basicValues[position])));
    }
    int size = 0;
    for (int i = rowCount - 1; i >= 0 && rows[i].serial >= firstNew; i--) {
      makeBasic(rows[i].slack, size++, 1);
    }
    for (int i = 0; size < rowCount; i++) {
      if (!earlier[i].removed) {
        makeBasic(earlier[i], size++, weights[i]);
      }
    }
    needsFactor = true;
    needsDuals = true;
  }

  private void makeBasic(LpVariable variable, int position, double weight) {
    move(variable, 0);
    variable.position = position;
    variable.weight = weight;
    basis[position] = variable;
  }
}
