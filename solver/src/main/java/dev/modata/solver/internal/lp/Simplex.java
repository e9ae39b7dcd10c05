package dev.modata.solver.internal.lp;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Minimises {@code cost * x} within bounds, subject to rows {@code low <= a * x <= high}. Any bound
 * or side may be infinite. Anything may change between solves, and each solve starts from the last
 * basis. Values and duals describe the last solve until the next change.
 *
 * <p>Signs: the reduced cost of a column is its cost less the sum of {@code dual(row) * entry}. A
 * positive dual or ray entry leans on a row's low side, and a negative one on its high side; noise
 * may lean on an infinite side, and should be read as zero.
 *
 * <p>A <em>member</em> is a column's number or the complement of a row's.
 */
public final class Simplex {
  /** How a solve ended. */
  public enum Result {
    OPTIMAL,
    /** See {@link #ray}. */
    INFEASIBLE,
    UNBOUNDED,
    /** The duals show that the optimum, if there is one, is above the cutoff. */
    CUT_OFF,
    /** The iterations ran out. Another solve goes on. */
    UNFINISHED
  }

  /** Where a column's value, or a row's sum, is in a basis. */
  public enum Standing {
    BASIC,
    LOW,
    HIGH,
    ZERO
  }

  /** A basis to come back to. */
  public static final class Basis {
    private final int[] variables;
    private final float[] weights;
    private final long variablesEver;

    private Basis(int[] variables, float[] weights, long variablesEver) {
      this.variables = variables;
      this.weights = weights;
      this.variablesEver = variablesEver;
    }
  }

  /** Each trial from a checkpoint pays for all its updates again. */
  private static final int MOST_UPDATES_IN_A_CHECKPOINT = 20;

  private final ScaledProgram program = new ScaledProgram();
  private final BasicSolution state = new BasicSolution(program);
  private final SimplexPhases phases = new SimplexPhases(state);
  private final SparseVector scratch = new SparseVector();
  private @Nullable BasicSolution checkpoint;
  private boolean costsChanged;
  private boolean scalesCosts = true;

  public int columnCount() {
    return program.columnCount;
  }

  public int rowCount() {
    return program.rowCount;
  }

  private int variable(int member) {
    return member >= 0 ? program.variableOfColumn[member] : program.slacks[~member];
  }

  /** Adds a column with no entries, and returns its number. */
  public int addColumn(double cost, double low, double high) {
    return addColumn(cost, low, high, new int[0], new double[0]);
  }

  /** Adds a column with entries in distinct rows, and returns its number. */
  public int addColumn(double cost, double low, double high, int[] rows, double[] entries) {
    leavePrimal();
    int variable = program.addColumn(low, high, rows.length);
    state.admit(variable, false);
    for (int i = 0; i < rows.length; i++) {
      program.addEntry(rows[i], variable, entries[i]);
    }
    setCost(program.columnCount - 1, cost);
    return program.columnCount - 1;
  }

  /** Adds a row with entries in distinct columns, and returns its number. */
  public int addRow(double low, double high, int[] columns, double[] entries) {
    leavePrimal();
    state.admit(program.addRow(low, high, columns.length), true);
    for (int i = 0; i < columns.length; i++) {
      program.addEntry(program.rowCount - 1, program.variableOfColumn[columns[i]], entries[i]);
    }
    return program.rowCount - 1;
  }

  /** Removes the marked rows, each of which {@link #isSlack}. The rest close up in order. */
  public void removeRows(boolean[] removed) {
    leavePrimal();
    scale();
    int kept = 0;
    for (int position = 0; position < program.rowCount; position++) {
      int variable = state.basis[position];
      if (program.origins[variable] >= 0 || !removed[~program.origins[variable]]) {
        state.basicValues[kept] = state.basicValues[position];
        state.positions[variable] = kept;
        state.basis[kept++] = variable;
      } else {
        state.positions[variable] = BasicSolution.NONBASIC;
        state.values[variable] = 0;
        state.lows[variable] = 0;
        state.highs[variable] = 0;
      }
    }
    program.removeRows(removed);
    state.forgetOpenColumns();
    state.needsFactors = true;
    state.needsValues = true;
    state.work += 3 * program.entryCount;
  }

  public void setColumnBounds(int column, double low, double high) {
    setBounds(program.variableOfColumn[column], low, high);
  }

  public void setRowBounds(int row, double low, double high) {
    setBounds(program.slacks[row], -high, -low);
  }

  private void setBounds(int variable, double low, double high) {
    leavePrimal();
    program.lows[variable] = low / program.scales[variable];
    program.highs[variable] = high / program.scales[variable];
    if (program.isScaled()) {
      state.setBounds(variable, program.lows[variable], program.highs[variable]);
      phases.changed.add(variable);
    }
  }

  private void leavePrimal() {
    if (phases.inPrimal) {
      phases.inPrimal = false;
      state.restoreBounds();
      state.needsDuals = true;
    }
  }

  /** Sets the cost of a column, or of each unit of a row's sum. */
  public void setCost(int member, double cost) {
    leavePrimal();
    program.costs[variable(member)] = member >= 0 ? cost : -cost;
    costsChanged = true;
  }

  /** Applies the dual tolerance to the costs as they are given, however far apart they are. */
  public void keepCostsUnscaled() {
    scalesCosts = false;
  }

  public Result solve(long iterationLimit) {
    return solve(iterationLimit, Double.POSITIVE_INFINITY);
  }

  /** Solves, but stops as soon as the objective is known to be above the cutoff. */
  public Result solve(long iterationLimit, double cutoff) {
    scale();
    if (costsChanged) {
      costsChanged = false;
      state.costScale = scalesCosts ? program.costScale() : 1;
      state.restoreCosts();
    }
    long last = state.iterations + Math.min(iterationLimit, Long.MAX_VALUE - state.iterations);
    return phases.solve(last, cutoff * state.costScale);
  }

  private void scale() {
    if (!program.isScaled()) {
      program.scale();
      state.forgetOpenColumns();
      state.needsDuals = true;
      state.restoreBounds();
      state.work += 4L * program.variableCount;
    }
  }

  public double objective() {
    return state.objective / state.costScale;
  }

  public double value(int column) {
    int variable = program.variableOfColumn[column];
    return state.value(variable) * program.scales[variable];
  }

  /** Returns a row's sum. */
  public double activity(int row) {
    int slack = program.slacks[row];
    return -state.value(slack) * program.scales[slack];
  }

  public double dual(int row) {
    return state.dual(row) / (program.scales[program.slacks[row]] * state.costScale);
  }

  /** Returns the size of a member's unit in the scaled program, where tolerances apply. */
  public double unit(int member) {
    scale();
    return program.scales[variable(member)];
  }

  /**
   * After {@link Result#INFEASIBLE}, returns a row's multiplier in a proof: no x within the column
   * bounds has {@code sum of ray * (a * x) >= sum of ray * side}.
   */
  public double ray(int row) {
    return phases.dual.ray(row) / program.scales[program.slacks[row]];
  }

  /** After {@link Result#INFEASIBLE}, returns the basic member whose tableau row is the proof. */
  public int infeasibleMember() {
    return program.origins[phases.dual.infeasibleVariable()];
  }

  /** Tells whether the row's slack is basic, so that the row plays no part in the optimum. */
  public boolean isSlack(int row) {
    return state.positions[program.slacks[row]] != BasicSolution.NONBASIC;
  }

  /** Returns the member at one of the {@link #rowCount} places of the basis. */
  public int basicColumn(int position) {
    return program.origins[state.basis[position]];
  }

  public Standing standing(int member) {
    int variable = variable(member);
    if (state.positions[variable] != BasicSolution.NONBASIC) {
      return Standing.BASIC;
    }
    boolean low = state.values[variable] == state.lows[variable];
    if (!low && state.values[variable] != state.highs[variable]) {
      return Standing.ZERO;
    }
    return low == (member >= 0) ? Standing.LOW : Standing.HIGH;
  }

  /** Writes the multipliers that add the rows up to the tableau row of a basic column. */
  public void tableauMultipliers(int column, double[] byRow) {
    int variable = program.variableOfColumn[column];
    scratch.clear(program.rowCount);
    scratch.add(state.positions[variable], program.scales[variable]);
    state.factors.solveTransposed(scratch, false);
    Arrays.fill(byRow, 0, program.rowCount, 0);
    for (int k = 0; k < scratch.count; k++) {
      int row = scratch.places[k];
      byRow[row] = scratch.values[row] / program.scales[program.slacks[row]];
    }
  }

  /**
   * Factors the basis afresh, and returns the rows in an order of elimination with little fill, in
   * which each row's pivot is in the {@link #basicColumn} at that row's position.
   */
  public int[] pivotOrder() {
    scale();
    state.needsFactors |= state.factors.updates() > 0;
    if (state.refreshDuals()) {
      state.applyMoves();
      state.needsDuals = true;
    }
    return state.factors.pivotOrder();
  }

  public Basis basis() {
    float[] weights = new float[program.rowCount];
    for (int position = 0; position < weights.length; position++) {
      weights[position] = (float) state.weights[state.basis[position]];
    }
    return new Basis(Arrays.copyOf(state.basis, weights.length), weights, program.variablesEver);
  }

  /**
   * Starts the next solve from this basis. Rows that are newer bring their slacks. If rows that
   * were tight have gone there are too many variables, and the last are left out.
   */
  public void restore(Basis basis) {
    clearBasis();
    int size = 0;
    for (int row = program.rowCount - 1;
        row >= 0 && program.serials[program.slacks[row]] >= basis.variablesEver;
        row--) {
      makeBasic(program.slacks[row], size++, 1);
    }
    for (int i = 0; size < program.rowCount; i++) {
      long serial = program.serials[basis.variables[i]];
      if (serial >= 0 && serial < basis.variablesEver) {
        makeBasic(basis.variables[i], size++, basis.weights[i]);
      }
    }
  }

  /** Starts the next solve from these standings; slacks make up for too few basic members. */
  public void restore(Standing[] columns, Standing[] rows) {
    clearBasis();
    int size = 0;
    for (int member = -rows.length; member < columns.length; member++) {
      Standing standing = member >= 0 ? columns[member] : rows[~member];
      int variable = variable(member);
      boolean low = (standing == Standing.LOW) == (member >= 0);
      double bound = low ? state.lows[variable] : state.highs[variable];
      boolean atBound = standing == Standing.LOW || standing == Standing.HIGH;
      state.values[variable] = atBound && Double.isFinite(bound) ? bound : state.rest(variable);
      if (standing == Standing.BASIC && size < program.rowCount) {
        makeBasic(variable, size++, 1);
      }
    }
    for (int row = program.rowCount - 1; size < program.rowCount; row--) {
      if (!isSlack(row)) {
        makeBasic(program.slacks[row], size++, 1);
      }
    }
    // A given basis is no cold start, so its costs are not perturbed.
    state.iterations++;
  }

  private void clearBasis() {
    leavePrimal();
    scale();
    state.needsFactors = true;
    state.needsDuals = true;
    state.needsValues = true;
    for (int position = 0; position < program.rowCount; position++) {
      int variable = state.basis[position];
      state.positions[variable] = BasicSolution.NONBASIC;
      state.values[variable] = state.basicValues[position];
      state.setBounds(variable, state.lows[variable], state.highs[variable]);
    }
  }

  private void makeBasic(int variable, int position, double weight) {
    state.positions[variable] = position;
    state.weights[variable] = weight;
    state.basis[position] = variable;
    state.basicValues[position] = state.values[variable];
  }

  /**
   * Remembers the last solve's whole state, to which {@link #rollBack} returns with no factoring.
   */
  public void checkpoint() {
    if (checkpoint == null) {
      checkpoint = new BasicSolution(program);
    }
    state.needsFactors |= state.factors.updates() > MOST_UPDATES_IN_A_CHECKPOINT;
    if (state.refreshDuals()) {
      phases.dual.makeDualFeasible();
      state.applyMoves();
    }
    state.factors.keepForAWhile();
    checkpoint.copyFrom(state);
    checkpoint.factorings = state.factorings;
  }

  /** Returns to the checkpoint. Only bounds may have changed since, and they must be back. */
  public void rollBack() {
    BasicSolution saved = Objects.requireNonNull(checkpoint);
    phases.inPrimal = false;
    phases.changed.clear();
    state.copyFrom(saved);
    if (state.factorings != saved.factorings) {
      state.needsFactors = true;
      checkpoint();
    }
  }

  public long iterations() {
    return state.iterations;
  }

  /** Returns a count of the entries touched so far, as a measure of time that repeats exactly. */
  public long work() {
    return state.work + state.factors.work();
  }
}
