package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The LP over a search's rows and clauses, within the bounds on its trail.
 *
 * <p>The simplex's duals are scaled and rounded to integers, and the rows are added up with them,
 * each on the side that its multiplier's sign calls for. That sum holds for every solution whatever
 * the multipliers are, so an error in floating point costs strength and never soundness.
 */
public final class Relaxation {
  /** What a solve came to. */
  public enum State {
    /** A conflict is on the trail. */
    REFUTED,
    /** {@link #columns} hold an optimal point. Bounds may have been pushed. */
    SOLVED,
    /** The work ran out, or the run should stop. */
    UNFINISHED,
    /** The simplex claimed what exact arithmetic could not confirm. */
    UNCONFIRMED
  }

  /** A value this near an integer is not worth branching on. */
  public static final double INTEGRAL = 1e-6;

  private static final int FEW_ROWS = 60;
  private static final int ITERATIONS_PER_POLL = 40;
  private static final int SOLVES_PER_LOOK = 16;
  private static final int PATIENCE = 8;

  private final Kernel kernel;
  private final Trail trail;
  private final List<NarrowRow> rows;
  private final List<int[]> clauses;
  private final @Nullable NarrowRow objective;
  private final int costVariable;
  private final Implications implications;
  private final RowSum sum;
  private final Deductions deductions;

  private Simplex simplex;
  private Columns columns;
  private RowPool pool;
  private int build;
  private @Nullable Start rootStart;
  private boolean atRoot;

  /** The objective's open terms; what the fixed ones add; and its value at the origins. */
  private NarrowRow cost;

  private long costConstant;
  private long costAtOrigin;
  private double costMagnitude;

  private double[] multipliers = new double[0];
  private double value;
  private long solves;
  private long work;
  private int checkedEntries;
  private long solvedAfterJumps = -1;

  /**
   * Builds the relaxation at the root.
   *
   * @param costVariable a variable that is at least the objective, or -1 if there is none
   */
  public Relaxation(
      Kernel kernel,
      List<NarrowRow> rows,
      List<int[]> clauses,
      @Nullable NarrowRow objective,
      int costVariable) {
    this.kernel = kernel;
    this.trail = kernel.trail();
    this.rows = rows;
    this.clauses = clauses;
    this.objective = objective;
    this.costVariable = costVariable;
    implications = new Implications(trail);
    sum = new RowSum(trail.variableCount());
    deductions = new Deductions(kernel);
    build(List.of());
  }

  private void build(List<NarrowRow> cuts) {
    build++;
    simplex = new Simplex();
    columns = new Columns(trail);
    pool = new RowPool(simplex, columns);
    solvedAfterJumps = -1;
    cost = openCost();
    loadCost();
    List<NarrowRow> linear = Linearization.of(trail, implications, sum, rows, clauses);
    for (NarrowRow row : linear) {
      columns.include(row, simplex);
      PoolRow pooled = new PoolRow(row, false, trail, columns);
      work += 20L * row.size();
      if (linear.size() <= FEW_ROWS || row.low() == row.high()) {
        pool.activate(pooled);
      } else {
        pool.waiting().add(pooled);
      }
    }
    for (NarrowRow cut : Linearization.of(trail, implications, sum, cuts, List.of())) {
      columns.include(cut, simplex);
      pool.activate(new PoolRow(cut, true, trail, columns));
    }
  }

  private NarrowRow openCost() {
    sum.clear();
    if (objective != null) {
      implications.addTerms(objective, sum);
    }
    costConstant = -sum.limit;
    for (int i = 0; i < sum.size(); i++) {
      if (trail.isFixed(sum.variable(i))) {
        costConstant += sum.coefficient(i) * trail.low(sum.variable(i));
        sum.add(sum.variable(i), -sum.coefficient(i));
      }
    }
    return sum.toRow();
  }

  private void loadCost() {
    columns.include(cost, simplex);
    costAtOrigin = costConstant;
    for (int i = 0; i < cost.size(); i++) {
      int variable = cost.variables()[i];
      simplex.setCost(columns.column(variable), (double) cost.coefficients()[i]);
      costAtOrigin += cost.coefficients()[i] * columns.origin(variable);
    }
    costMagnitude = cost.magnitude(trail) + Math.abs((double) costConstant);
    if (costVariable >= 0) {
      trail.setHigh(costVariable, costConstant + cost.greatest(trail), trail.reason());
      costMagnitude += (double) Math.max(-trail.low(costVariable), trail.high(costVariable));
    }
  }

  /** At the root, builds the LP again without what has been fixed there since. */
  public void rebuild(boolean keepCuts) {
    List<NarrowRow> cuts = new ArrayList<>();
    for (PoolRow pooled : pool.active()) {
      if (keepCuts && pooled.isCut) {
        cuts.add(pooled.row);
      }
    }
    work += simplex.work() + pool.work();
    build(cuts);
  }

  /** At the root, returns the share of the columns that are still open. */
  public double openShare() {
    int open = 0;
    for (int column = 0; column < columns.count(); column++) {
      open += trail.isFixed(columns.variable(column)) ? 0 : 1;
    }
    return columns.count() == 0 ? 1 : (double) open / columns.count();
  }

  /** Says whether conflicts will be analysed. It may change only at the root. */
  public void setLearning(boolean learning) {
    deductions.setLearning(learning);
  }

  /** Returns where to note implications; equal literals take effect at the next rebuild. */
  public Implications implications() {
    return implications;
  }

  public Columns columns() {
    return columns;
  }

  public boolean hasCost(int variable) {
    return columns.column(variable) < cost.size();
  }

  private int rowCount() {
    return pool.active().size() + pool.waiting().size();
  }

  /** Returns the objective at the last optimal point. */
  public double value() {
    return value;
  }

  public long work() {
    return work + simplex.work() + pool.work();
  }

  /** Tells whether the last optimal point still lies within the bounds, and none was loosened. */
  public boolean isCurrent() {
    if (solvedAfterJumps != trail.jumps()) {
      return false;
    }
    for (; checkedEntries < trail.size(); checkedEntries++) {
      int view = trail.viewAt(checkedEntries);
      boolean outside =
          columns.has(Views.variable(view))
              ? columns.above(view, trail.bound(view)) < -INTEGRAL
              : view == Views.minus(costVariable);
      if (outside) {
        return false;
      }
    }
    return true;
  }

  /**
   * Solves within the trail's bounds until {@link #work} passes a limit, and deduces what it can.
   */
  public State solve(long workLimit) {
    if (++solves % SOLVES_PER_LOOK == 0 && rowCount() > FEW_ROWS / 4) {
      pool.age(PATIENCE);
    }
    if (trail.level() == 0 && !atRoot && rootStart != null) {
      startFrom(rootStart);
    }
    atRoot = trail.level() == 0;
    solvedAfterJumps = -1;
    columns.sendBounds(simplex);
    work += 2L * columns.count() + 50;
    double cutoff = cutoff();
    while (true) {
      Simplex.Result result = simplex.solve(ITERATIONS_PER_POLL, cutoff);
      if (result == Simplex.Result.INFEASIBLE) {
        return refute() ? State.UNCONFIRMED : State.REFUTED;
      } else if (result == Simplex.Result.CUT_OFF) {
        if (!bound()) {
          return State.REFUTED;
        }
        cutoff = Double.POSITIVE_INFINITY;
        continue;
      } else if (result == Simplex.Result.OPTIMAL) {
        columns.readValues(simplex);
        if (!pool.activateViolated()) {
          return finish();
        }
      }
      if (work() > workLimit || kernel.run().shouldStop()) {
        return State.UNFINISHED;
      }
    }
  }

  private double cutoff() {
    if (costVariable < 0) {
      return Double.POSITIVE_INFINITY;
    }
    double highest = (double) (trail.high(costVariable) - costAtOrigin);
    return highest + 1e-4 + 1e-10 * Math.abs(highest);
  }

  private State finish() {
    rootStart = atRoot ? start() : rootStart;
    value = simplex.objective() + (double) costAtOrigin;
    if (costVariable >= 0 && !bound()) {
      return State.REFUTED;
    }
    solvedAfterJumps = trail.jumps();
    checkedEntries = trail.size();
    return State.SOLVED;
  }

  /** Reads the multipliers, drops those that lean on no side, and returns the sum's magnitude. */
  private double readMultipliers(boolean ray) {
    List<PoolRow> active = pool.active();
    if (multipliers.length < active.size()) {
      multipliers = new double[2 * active.size()];
    }
    double magnitude = 0;
    for (int i = 0; i < active.size(); i++) {
      double times = ray ? -simplex.ray(i) : -simplex.dual(i);
      multipliers[i] = active.get(i).hasSideFor(times) ? times : 0;
      magnitude += Math.abs(multipliers[i]) * active.get(i).magnitude;
    }
    return magnitude;
  }

  private void addRows(long scale) {
    List<PoolRow> active = pool.active();
    for (int i = 0; i < active.size(); i++) {
      long times = Math.round(multipliers[i] * (double) scale);
      if (times != 0) {
        PoolRow pooled = active.get(i);
        sum.add(pooled.row, pooled.sideFor((double) times), times);
        work += pooled.row.size();
      }
    }
    work += 3L * sum.size();
  }

  /** Returns false if the simplex's ray does contradict the bounds. */
  private boolean refute() {
    readMultipliers(true);
    double largest = 0;
    for (int i = 0; i < pool.active().size(); i++) {
      largest = Math.max(largest, Math.abs(multipliers[i]));
    }
    double magnitude = 0;
    for (int i = 0; i < pool.active().size() && largest > 0; i++) {
      multipliers[i] /= largest;
      magnitude += Math.abs(multipliers[i]) * pool.active().get(i).magnitude;
    }
    long scale = RowSum.scaleFor(magnitude);
    sum.clear();
    if (scale > 0) {
      addRows(scale);
    }
    return deductions.propagate(sum, costVariable) && wideSum().refute(trail);
  }

  /** Bounds the cost and fixes by reduced costs; returns false on a conflict. */
  private boolean bound() {
    long scale = RowSum.scaleFor(readMultipliers(false) + costMagnitude);
    double loss = Double.POSITIVE_INFINITY;
    if (scale > 0) {
      sum.clear();
      sum.add(cost, -costConstant, scale);
      sum.add(costVariable, -scale);
      addRows(scale);
      if (!deductions.propagate(sum, costVariable)) {
        return false;
      }
      double proven =
          (double) trail.high(costVariable) - (double) deductions.slack() / (double) scale;
      loss = simplex.objective() + (double) costAtOrigin - proven;
    }
    double gap = (double) (trail.high(costVariable) - costAtOrigin) - simplex.objective();
    boolean coarse = loss > 0.1 + 0.01 * gap || costMagnitude > 0x1p50;
    return !coarse || wideSum().bound(trail, cost, costConstant, costVariable);
  }

  private WideSum wideSum() {
    work += 50L * (columns.count() + pool.active().size());
    return new WideSum(pool.active(), multipliers);
  }

  /** Writes the variables that have fractional values at the point, and returns how many. */
  public int fractional(int[] into) {
    int count = 0;
    for (int position = 0; position < simplex.rowCount(); position++) {
      int column = simplex.basicColumn(position);
      if (column >= 0) {
        int variable = columns.variable(column);
        long floor = columns.floor(variable);
        double fraction = columns.above(Views.plus(variable), floor);
        if (fraction > INTEGRAL
            && fraction < 1 - INTEGRAL
            && floor >= trail.low(variable)
            && floor < trail.high(variable)) {
          into[count++] = variable;
        }
      }
    }
    return count;
  }

  /** A basis of the simplex as it was built then. */
  public static final class Start {
    private final int build;
    private final Simplex.Basis basis;

    private Start(int build, Simplex.Basis basis) {
      this.build = build;
      this.basis = basis;
    }
  }

  public Start start() {
    work += simplex.rowCount();
    return new Start(build, simplex.basis());
  }

  /** Has the next solve begin from an earlier basis, unless the LP was rebuilt since. */
  public void startFrom(Start start) {
    if (start.build == build) {
      simplex.restore(start.basis);
      solvedAfterJumps = -1;
    }
  }

  public int activeRowCount() {
    return simplex.rowCount();
  }

  /**
   * Estimates how much the objective would rise with one more bound, by a few iterations from the
   * optimal basis. Infinity suggests a dead end. Nothing is deduced, and the point is kept.
   */
  public double probe(int view, long bound, int iterations, Start optimal) {
    int variable = Views.variable(view);
    boolean up = view == Views.plus(variable);
    long low = trail.low(variable);
    long high = trail.high(variable);
    columns.send(simplex, variable, up ? bound : low, up ? high : -bound);
    Simplex.Result result = simplex.solve(iterations, cutoff());
    double rise = simplex.objective() + (double) costAtOrigin - value;
    columns.send(simplex, variable, low, high);
    startFrom(optimal);
    return result == Simplex.Result.OPTIMAL || result == Simplex.Result.UNFINISHED
        ? Math.max(0, rise)
        : Double.POSITIVE_INFINITY;
  }

  /** At the root, after a solve, adds a round of cuts and tells whether it found any. */
  public boolean addCuts() {
    Separator separator = new Separator(trail, simplex, columns, pool, sum);
    List<PoolRow> cuts = separator.separate(implications.cuts(columns, sum));
    work += separator.work();
    pool.age(1);
    for (PoolRow cut : cuts) {
      pool.activate(cut);
    }
    solvedAfterJumps = -1;
    return !cuts.isEmpty();
  }

  /** Returns how many entries the rows in the simplex have. */
  public long entries() {
    long entries = columns.count();
    for (PoolRow pooled : pool.active()) {
      entries += pooled.row.size();
    }
    return entries;
  }

  /** At the root, after a solve, sends the rows that are slack out of the simplex. */
  public void dropSlackRows() {
    pool.age(0);
    solvedAfterJumps = -1;
  }
}
