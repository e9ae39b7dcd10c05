package dev.modata.solver.internal.lp;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * A basis with its values and reduced costs, under working bounds and costs that the iterations may
 * alter for a while. A nonbasic variable sits at a bound, or at zero between its bounds.
 */
final class BasicSolution {
  static final double PRIMAL_TOLERANCE = 1e-8;
  static final double DUAL_TOLERANCE = 1e-8;
  static final int NONBASIC = -1;

  /** A value is only good to about this share of its size. */
  private static final double PRECISION = 1e-13;

  /** A move of this length spoils the other values, so only the primal method makes it. */
  private static final double FAR = 1e9;

  /** After a move of this length, values are worked out afresh and not updated. */
  private static final double LARGE = 1e5;

  final ScaledProgram program;
  final LuFactors factors = new LuFactors();

  // By variable. A fixed column's reduced cost is not kept up to date.
  double[] lows = new double[0];
  double[] highs = new double[0];
  double[] costs = new double[0];
  double[] values = new double[0];
  double[] reducedCosts = new double[0];
  int[] positions = new int[0];

  /** While basic, the squared norm of the variable's row of the basis inverse. */
  double[] weights = new double[0];

  // By position.
  int[] basis = new int[0];
  double[] basicValues = new double[0];

  /** A row of the basis inverse, its products with the movable variables, and a solved column. */
  final SparseVector inverseRow = new SparseVector();

  final SparseVector pivotRow = new SparseVector();
  final SparseVector pivotColumn = new SparseVector();

  double objective;
  double costScale = 1;
  boolean costsAltered;
  boolean needsFactors = true;
  boolean needsDuals = true;
  boolean needsValues = true;
  long iterations;
  long factorings;
  long work;

  /** The columns that were not fixed when last listed, and about how many entries they have. */
  private final IntArrayList open = new IntArrayList();

  private long openEntries;
  private boolean needsListing = true;
  private double[] duals = new double[0];
  private final SparseVector scratch = new SparseVector();

  /** What the moves of nonbasic variables since the last {@link #applyMoves} add to each row. */
  private final SparseVector moves = new SparseVector();

  BasicSolution(ScaledProgram program) {
    this.program = program;
  }

  /** Takes in a new variable; a slack joins the basis. */
  void admit(int variable, boolean basic) {
    if (variable >= lows.length) {
      int size = 2 * variable + 8;
      lows = Arrays.copyOf(lows, size);
      highs = Arrays.copyOf(highs, size);
      costs = Arrays.copyOf(costs, size);
      values = Arrays.copyOf(values, size);
      reducedCosts = Arrays.copyOf(reducedCosts, size);
      positions = Arrays.copyOf(positions, size);
      weights = Arrays.copyOf(weights, size);
      basis = Arrays.copyOf(basis, size);
      basicValues = Arrays.copyOf(basicValues, size);
      duals = new double[size];
    }
    costs[variable] = 0;
    values[variable] = 0;
    reducedCosts[variable] = 0;
    weights[variable] = 1;
    positions[variable] = basic ? program.rowCount - 1 : NONBASIC;
    if (basic) {
      basis[program.rowCount - 1] = variable;
    }
    needsFactors |= basic;
    needsDuals |= !basic;
    needsValues = true;
  }

  double value(int variable) {
    return positions[variable] == NONBASIC ? values[variable] : basicValues[positions[variable]];
  }

  /** Returns how far the basic variable at a position is outside its bounds, if that matters. */
  double excess(int position) {
    int variable = basis[position];
    double value = basicValues[position];
    double excess = value < lows[variable] ? lows[variable] - value : value - highs[variable];
    return excess > PRIMAL_TOLERANCE && excess > PRECISION * Math.abs(value) ? excess : 0;
  }

  boolean isPrimalFeasible() {
    for (int position = 0; position < program.rowCount; position++) {
      if (excess(position) > 0) {
        return false;
      }
    }
    return true;
  }

  void restoreCosts() {
    for (int variable = 0; variable < program.variableCount; variable++) {
      costs[variable] = program.costs[variable] * program.scales[variable] * costScale;
    }
    costsAltered = false;
    needsDuals = true;
  }

  /** Takes all bounds from the program. Nonbasic variables keep their sides. */
  void restoreBounds() {
    for (int variable = 0; variable < program.variableCount; variable++) {
      setBounds(variable, program.lows[variable], program.highs[variable]);
    }
  }

  /** Sets working bounds, and moves a nonbasic variable to the nearest place that they allow. */
  void setBounds(int variable, double low, double high) {
    boolean wasFixed = lows[variable] == highs[variable];
    lows[variable] = low;
    highs[variable] = high;
    needsListing |= wasFixed != (low == high);
    if (positions[variable] != NONBASIC) {
      return;
    }
    if (wasFixed && low < high && !needsDuals && program.origins[variable] >= 0) {
      reducedCosts[variable] = reducedCostFromSlacks(variable);
    }
    double value = values[variable];
    if (value != low && value != high) {
      double nearer = value - low <= high - value ? low : high;
      move(variable, value == 0 || !isNear(variable, nearer) ? rest(variable) : nearer);
    }
  }

  private double reducedCostFromSlacks(int variable) {
    SparseLines columns = program.columns;
    double reduced = costs[variable];
    for (int k = columns.starts[variable]; k < columns.ends[variable]; k++) {
      reduced -= columns.entries[k] * dual(columns.indices[k]);
    }
    work += 2L * columns.size(variable);
    return reduced;
  }

  double dual(int row) {
    int slack = program.slacks[row];
    return costs[slack] - reducedCosts[slack];
  }

  /** Returns the value nearest zero within the bounds. */
  double rest(int variable) {
    return lows[variable] > 0 ? lows[variable] : Math.min(highs[variable], 0);
  }

  boolean isNear(int variable, double bound) {
    return Math.abs(bound - rest(variable)) < FAR;
  }

  /** Tells whether moving a variable that is not basic would lower the objective. */
  boolean isAttractive(int variable) {
    double reduced = reducedCosts[variable];
    return reduced > DUAL_TOLERANCE
        ? values[variable] > lows[variable]
        : reduced < -DUAL_TOLERANCE && values[variable] < highs[variable];
  }

  /** Moves a variable to where its reduced cost wants it; false if that is too far. */
  boolean place(int variable) {
    if (!isAttractive(variable)) {
      return true;
    }
    double target = reducedCosts[variable] > 0 ? lows[variable] : highs[variable];
    if (isNear(variable, target)) {
      move(variable, target);
    }
    return values[variable] == target;
  }

  /** Changes the working cost of a nonbasic variable so that it has this reduced cost. */
  void shiftCost(int variable, double reduced) {
    double change = reduced - reducedCosts[variable];
    costs[variable] += change;
    objective += change * values[variable];
    reducedCosts[variable] = reduced;
    costsAltered = true;
  }

  /** Moves a nonbasic variable. The basic ones follow at {@link #applyMoves}. */
  void move(int variable, double value) {
    double step = value - values[variable];
    values[variable] = value;
    needsValues |= !(Math.abs(step) < LARGE);
    if (!needsValues && step != 0) {
      moves.addLine(program.columns, variable, step);
      objective += costs[variable] * step;
      work += 2L * program.columns.size(variable);
    }
  }

  /** Brings the basic values up to date, and returns a vector that lists those that changed. */
  SparseVector applyMoves() {
    int size = program.rowCount;
    if (needsValues) {
      computeValues();
      return scratch;
    }
    if (moves.count > 0) {
      factors.solve(moves, false);
    }
    for (int k = 0; k < moves.count; k++) {
      int position = moves.places[k];
      basicValues[position] -= moves.values[position];
      objective -= costs[basis[position]] * moves.values[position];
    }
    scratch.copyFrom(moves, size);
    moves.clear(size);
    return scratch;
  }

  private void computeValues() {
    int size = program.rowCount;
    needsValues = false;
    moves.clear(size);
    scratch.clear(size);
    objective = 0;
    for (int variable = 0; variable < program.variableCount; variable++) {
      if (values[variable] != 0 && positions[variable] == NONBASIC) {
        scratch.addLine(program.columns, variable, -values[variable]);
        objective += costs[variable] * values[variable];
        work += 2L * program.columns.size(variable);
      }
    }
    factors.solve(scratch, false);
    for (int position = 0; position < size; position++) {
      basicValues[position] = scratch.values[position];
      objective += costs[basis[position]] * basicValues[position];
      scratch.places[position] = position;
    }
    scratch.count = size;
    work += program.variableCount + 2L * size;
  }

  /** Makes the factors and the reduced costs current, and tells whether the latter are new. */
  boolean refreshDuals() {
    if (needsFactors) {
      factor();
    }
    if (!needsDuals) {
      return false;
    }
    needsDuals = false;
    needsValues = true;
    int size = program.rowCount;
    scratch.clear(size);
    for (int position = 0; position < size; position++) {
      if (costs[basis[position]] != 0) {
        scratch.add(position, costs[basis[position]]);
      }
    }
    factors.solveTransposed(scratch, false);
    System.arraycopy(scratch.values, 0, duals, 0, size);
    for (int variable = 0; variable < program.variableCount; variable++) {
      boolean kept = lows[variable] < highs[variable] || program.origins[variable] < 0;
      reducedCosts[variable] =
          kept && positions[variable] == NONBASIC
              ? costs[variable] - program.columns.dot(variable, duals)
              : 0;
    }
    work += 2L * program.variableCount + openEntries;
    return true;
  }

  private void factor() {
    int size = program.rowCount;
    needsFactors = false;
    needsDuals = true;
    factorings++;
    for (int position = 0; position < size; position++) {
      positions[basis[position]] = NONBASIC;
      values[basis[position]] = rest(basis[position]);
    }
    if (!factors.factor(program.columns, basis, program.slacks, size)) {
      Arrays.fill(weights, 1);
    }
    for (int position = 0; position < size; position++) {
      positions[basis[position]] = position;
    }
  }

  /** Tells whether new factors, with the values and duals that come with them, would pay. */
  boolean isStale() {
    return needsFactors || factors.isStale(openEntries + 3L * program.variableCount);
  }

  /** Works out {@link #inverseRow} and {@link #pivotRow} for the variable at a position. */
  void computePivotRow(int position) {
    inverseRow.clear(program.rowCount);
    inverseRow.add(position, 1);
    factors.solveTransposed(inverseRow, true);
    listOpenColumns();
    pivotRow.clear(program.variableCount);
    long byRows = 0;
    for (int k = 0; k < inverseRow.count; k++) {
      byRows += program.rows.size(inverseRow.places[k]);
    }
    // Scattering an entry takes about twice as long as gathering one.
    if (2 * byRows < openEntries + 4L * open.size()) {
      for (int k = 0; k < inverseRow.count; k++) {
        int row = inverseRow.places[k];
        pivotRow.addLine(program.rows, row, inverseRow.values[row]);
      }
      dropUnmovable();
      work += 2 * byRows;
    } else {
      gatherPivotRow();
    }
  }

  private void dropUnmovable() {
    int kept = 0;
    for (int k = 0; k < pivotRow.count; k++) {
      int variable = pivotRow.places[k];
      if (positions[variable] == NONBASIC
          && Math.abs(pivotRow.values[variable]) > SparseVector.NOISE
          && (lows[variable] < highs[variable] || program.origins[variable] < 0)) {
        pivotRow.places[kept++] = variable;
      } else {
        pivotRow.values[variable] = 0;
      }
    }
    work += 2L * pivotRow.count;
    pivotRow.count = kept;
  }

  private void gatherPivotRow() {
    int[] variables = open.elements();
    for (int k = 0, end = open.size(); k < end; k++) {
      int variable = variables[k];
      if (positions[variable] == NONBASIC) {
        double entry = program.columns.dot(variable, inverseRow.values);
        if (Math.abs(entry) > SparseVector.NOISE) {
          pivotRow.values[variable] = entry;
          pivotRow.places[pivotRow.count++] = variable;
        }
      }
    }
    for (int k = 0; k < inverseRow.count; k++) {
      int row = inverseRow.places[k];
      if (positions[program.slacks[row]] == NONBASIC) {
        pivotRow.add(program.slacks[row], inverseRow.values[row]);
      }
    }
    work += openEntries + 2L * open.size();
  }

  private void listOpenColumns() {
    if (needsListing) {
      needsListing = false;
      open.clear();
      openEntries = 0;
      for (int column = 0; column < program.columnCount; column++) {
        int variable = program.variableOfColumn[column];
        if (lows[variable] < highs[variable]) {
          open.add(variable);
          openEntries += program.columns.size(variable);
        }
      }
      work += program.columnCount;
    }
  }

  /** Notes that the matrix or the bounds have changed other than through {@link #setBounds}. */
  void forgetOpenColumns() {
    needsListing = true;
  }

  void computePivotColumn(int variable) {
    pivotColumn.clear(program.rowCount);
    pivotColumn.addLine(program.columns, variable, 1);
    factors.solve(pivotColumn, true);
  }

  /**
   * Tells whether the pivot is the same from its row and its column. If not, new factors are due;
   * and fresh ones are believed, since nothing better is to be had.
   */
  boolean isTrusted(int position, int entering) {
    double pivot = pivotColumn.values[position];
    if (Math.abs(pivot - pivotRow.values[entering]) <= 1e-7 * Math.abs(pivot) && pivot != 0) {
      return true;
    }
    needsFactors = true;
    return factors.updates() == 0 && pivot * pivotRow.values[entering] > 0;
  }

  /** Moves a nonbasic variable, whose column is solved, and the basic ones with it. */
  void step(int entering, double step) {
    for (int k = 0; k < pivotColumn.count; k++) {
      int position = pivotColumn.places[k];
      basicValues[position] -= step * pivotColumn.values[position];
    }
    values[entering] += step;
    objective += reducedCosts[entering] * step;
  }

  /**
   * Swaps a variable that has made its {@link #step} into the basis; the other rests at a bound.
   */
  void exchange(int position, int entering, double bound) {
    int leaving = basis[position];
    double dualStep = reducedCosts[entering] / pivotRow.values[entering];
    for (int k = 0; k < pivotRow.count && dualStep != 0; k++) {
      int variable = pivotRow.places[k];
      reducedCosts[variable] -= dualStep * pivotRow.values[variable];
    }
    reducedCosts[entering] = 0;
    reducedCosts[leaving] = -dualStep;
    basicValues[position] = values[entering];
    values[leaving] = bound;
    positions[leaving] = NONBASIC;
    positions[entering] = position;
    basis[position] = entering;
    factors.update(position, pivotColumn.values[position]);
    work += 2L * pivotRow.count + 4L * pivotColumn.count + 100;
  }

  /** Copies all that iterations change, between solves that share their first factors. */
  void copyFrom(BasicSolution other) {
    int count = program.variableCount;
    if (lows.length < count) {
      admit(count, false);
    }
    System.arraycopy(other.lows, 0, lows, 0, count);
    System.arraycopy(other.highs, 0, highs, 0, count);
    System.arraycopy(other.costs, 0, costs, 0, count);
    System.arraycopy(other.values, 0, values, 0, count);
    System.arraycopy(other.reducedCosts, 0, reducedCosts, 0, count);
    System.arraycopy(other.positions, 0, positions, 0, count);
    System.arraycopy(other.weights, 0, weights, 0, count);
    System.arraycopy(other.basis, 0, basis, 0, program.rowCount);
    System.arraycopy(other.basicValues, 0, basicValues, 0, program.rowCount);
    factors.copyUpdatesFrom(other.factors);
    moves.clear(program.rowCount);
    objective = other.objective;
    costsAltered = other.costsAltered;
    needsFactors = other.needsFactors;
    needsDuals = other.needsDuals;
    needsValues = other.needsValues;
    needsListing = true;
    work += count;
  }
}
