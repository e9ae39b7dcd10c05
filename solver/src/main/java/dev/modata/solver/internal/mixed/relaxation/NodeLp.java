package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.certify.LpVerdict;
import dev.modata.solver.internal.certify.LpVerdict.Optimum;
import dev.modata.solver.internal.certify.LpVerdict.Pointless;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Result;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * The LP of a node. The simplex has the root's bounds on reals and the box's on integers, and a row
 * that keeps its guard has sides only while that holds.
 *
 * <p>Any multipliers of the rows prove a bound, once the errors in the reduced costs are charged to
 * the box (Neumaier and Shcherbina). Where that falls short of closing a node that the simplex
 * would close, whole multipliers are tried, and then the exact ones.
 */
public final class NodeLp {
  /** What a solve came to. */
  public enum State {
    /** Proven: no sought solution is in the box. */
    CLOSED,
    /** {@link #point} is about optimal. */
    SOLVED,
    /** The work ran out, or the run should stop. */
    UNFINISHED,
    /** The simplex found no point, or a ray, and nothing is proven. */
    DOUBTFUL
  }

  /** A value this near an integer is not worth branching on. */
  public static final double INTEGRAL = 1e-6;

  private static final int ITERATIONS_PER_POLL = 100;

  /** Exact bounds that miss may waste the simplex's work again; over cuts, one part in so many. */
  private static final int EXACT_SHARE_ON_CUTS = 16;

  public final MixedBox box;
  public final double[] point;
  private final MixedModel model;
  private final Cutoff cutoff;
  private final BooleanSupplier stop;
  private final Simplex simplex = new Simplex();
  private final List<MixedRow> rows = new ArrayList<>();
  private final IntArrayList guarded = new IntArrayList();
  private final BitSet weakened = new BitSet();
  private final BitSet switchedOn = new BitSet();
  private final int[] integers;
  private final double[] sentLows;
  private final double[] sentHighs;
  private final SafeInequality proof;
  private final Certifier certifier;
  private double[] multipliers = new double[0];
  private double value;
  private double bound = Double.NEGATIVE_INFINITY;

  /** What {@link #proof} shows of the cost, when that is what it holds. */
  private double provenByDuals = Double.NEGATIVE_INFINITY;

  private boolean usesWeakened = true;
  private boolean proves = true;
  private long wastedExactWork;
  private long work;

  public NodeLp(
      MixedModel model, List<MixedRow> given, MixedBox box, Cutoff cutoff, BooleanSupplier stop) {
    this.model = model;
    this.box = box;
    this.cutoff = cutoff;
    this.stop = stop;
    point = new double[box.columnCount()];
    integers = box.openIntegers();
    sentLows = box.lows.clone();
    sentHighs = box.highs.clone();
    proof = new SafeInequality(box);
    certifier = new Certifier(stop);
    for (int j = 0; j < point.length; j++) {
      simplex.addColumn(0, box.lows[j], box.highs[j]);
    }
    for (int k = 0; k < model.cost().columns.length; k++) {
      simplex.setCost(model.cost().columns[k], model.cost().entries[k]);
    }
    given.forEach(this::add);
  }

  public Simplex simplex() {
    return simplex;
  }

  public List<MixedRow> rows() {
    return rows;
  }

  /** Returns the integer columns that were open when the LP was built. */
  public int[] integers() {
    return integers;
  }

  public void add(MixedRow row) {
    if (row.guard == Literals.TRUE) {
      simplex.addRow(row.low, row.high, row.columns, row.entries);
    } else {
      guarded.add(rows.size());
      simplex.addRow(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, row.columns, row.entries);
    }
    weakened.set(rows.size(), row.isWeakened());
    rows.add(row);
    work += 20L * row.columns.length;
  }

  /** After a solve, takes out the cuts that play no part in the optimum, and returns them. */
  public List<MixedRow> removeSlackCuts() {
    List<MixedRow> all = List.copyOf(rows);
    List<MixedRow> slack = new ArrayList<>();
    boolean[] removed = new boolean[all.size()];
    rows.clear();
    for (int i = 0; i < removed.length; i++) {
      // Guarded rows come before all cuts, so their numbers stay.
      removed[i] = all.get(i).isCut && simplex.isSlack(i);
      weakened.set(rows.size(), weakened.get(i));
      (removed[i] ? slack : rows).add(all.get(i));
    }
    weakened.clear(rows.size(), all.size());
    if (!slack.isEmpty()) {
      simplex.removeRows(removed);
    }
    return slack;
  }

  /** Returns the simplex's objective after the last solve. */
  public double value() {
    return value;
  }

  /** Returns a cost that no sought solution in the last solve's box is below. */
  public double bound() {
    return bound;
  }

  public long work() {
    return work + simplex.work() + proof.work() + certifier.work();
  }

  /** Gives the simplex the bounds of the integers, and the sides of the rows that are in force. */
  public void send() {
    for (int j : integers) {
      send(j);
    }
    for (int k = 0; k < guarded.size(); k++) {
      int i = guarded.getInt(k);
      boolean on = box.holds(rows.get(i).guard);
      if (on != switchedOn.get(i)) {
        switchedOn.set(i, on);
        simplex.setRowBounds(i, low(i), high(i));
      }
    }
    work += integers.length + 4L * guarded.size();
  }

  private void send(int column) {
    if (box.lows[column] != sentLows[column] || box.highs[column] != sentHighs[column]) {
      sentLows[column] = box.lows[column];
      sentHighs[column] = box.highs[column];
      simplex.setColumnBounds(column, box.lows[column], box.highs[column]);
    }
  }

  private boolean isInForce(int row) {
    return weakened.get(row)
        ? usesWeakened
        : rows.get(row).guard == Literals.TRUE || switchedOn.get(row);
  }

  /**
   * After a solve that ties with the cutoff, tells whether the node closes without its weakened
   * cuts. If not, it lists the integers that were undecided without them; the basis is put back,
   * and the LP must be solved again.
   */
  public boolean closesWithoutWeakenedCuts(long workLimit, IntArrayList undecided) {
    Simplex.Basis basis = simplex.basis();
    useWeakened(false);
    State state = solve(workLimit);
    undecided.clear();
    if (state == State.SOLVED) {
      findUndecided(undecided);
    }
    useWeakened(true);
    simplex.restore(basis);
    return state == State.CLOSED;
  }

  private void useWeakened(boolean wanted) {
    usesWeakened = wanted;
    weakened.stream().forEach(i -> simplex.setRowBounds(i, low(i), high(i)));
  }

  /** After a solve, tells whether the optimum rests on a weakened cut. */
  public boolean leansOnWeakenedCuts() {
    return usesWeakened && weakened.stream().anyMatch(i -> !simplex.isSlack(i));
  }

  /** From now on believes the simplex, for a search that only looks for solutions. */
  public void waiveProofs() {
    proves = false;
  }

  public double low(int row) {
    return isInForce(row) ? rows.get(row).low : Double.NEGATIVE_INFINITY;
  }

  public double high(int row) {
    return isInForce(row) ? rows.get(row).high : Double.POSITIVE_INFINITY;
  }

  /** Solves within the box until {@link #work} passes a limit. */
  public State solve(long workLimit) {
    send();
    bound = Double.NEGATIVE_INFINITY;
    provenByDuals = Double.NEGATIVE_INFINITY;
    double enough = cutoff.above() + 100 * cutoff.tie();
    while (true) {
      Result result = simplex.solve(ITERATIONS_PER_POLL, enough);
      value = simplex.objective();
      if (result == Result.UNFINISHED) {
        if (work() > workLimit || stop.getAsBoolean()) {
          proveBound();
          return State.UNFINISHED;
        }
      } else if (result == Result.CUT_OFF) {
        if (isCutOff()) {
          return State.CLOSED;
        }
        enough = Double.POSITIVE_INFINITY;
      } else if (result == Result.OPTIMAL) {
        readPoint();
        work += 3L * point.length;
        return isCutOff() ? State.CLOSED : State.SOLVED;
      } else {
        return result == Result.INFEASIBLE && isInfeasible(true) ? State.CLOSED : State.DOUBTFUL;
      }
    }
  }

  /** The simplex may pass a bound by its tolerance, which no caller should have to allow for. */
  private void readPoint() {
    for (int j = 0; j < point.length; j++) {
      double found = simplex.value(j);
      point[j] = found < sentLows[j] ? sentLows[j] : found > sentHighs[j] ? sentHighs[j] : found;
    }
  }

  /**
   * Returns about what the objective comes to in a few iterations within the box, or infinity if it
   * is proven to hold no sought solution. The point is kept, and the basis is not.
   */
  public double probe(int iterations) {
    send();
    Result result = simplex.solve(iterations, cutoff.above() + 100 * cutoff.tie());
    double reached = result == Result.INFEASIBLE ? Double.MAX_VALUE : simplex.objective();
    boolean closed =
        result == Result.INFEASIBLE
            ? isInfeasible(false)
            : reached >= cutoff.above() && cutoff.excludes(combine(readDuals(), 1));
    provenByDuals = Double.NEGATIVE_INFINITY;
    return closed ? Double.POSITIVE_INFINITY : reached;
  }

  /** Tells whether the simplex sees nothing better than the cutoff, proven or not. */
  public boolean seemsCutOff() {
    return cutoff.seemsReachedBy(value);
  }

  private void proveBound() {
    provenByDuals = combine(readDuals(), 1);
    bound = provenByDuals > bound ? provenByDuals : bound;
  }

  /** Tells whether the last solve's duals close the node, under the cutoff as it is now. */
  public boolean isCutOff() {
    proveBound();
    if (cutoff.excludes(bound) || !seemsCutOff() || !proves) {
      return cutoff.excludes(bound) || seemsCutOff();
    }
    provenByDuals = Double.NEGATIVE_INFINITY;
    double scale = WholeMultiples.scale(multipliers, rows.size());
    double scaled = combine(multipliers, scale);
    if (Double.isFinite(scaled)
        && cutoff.excludes(Directed.exactly(scaled).divide(Directed.exactly(scale)))) {
      return true;
    }
    boolean onCuts = leansOnWeakenedCuts();
    if (wastedExactWork > simplex.work() / (onCuts ? EXACT_SHARE_ON_CUTS : 1)) {
      return false;
    }
    long before = work();
    ExactProgram program = exactProgram();
    boolean closed = cutoff.excludes(certifier.bound(program, simplex));
    if (!closed && !onCuts) {
      LpVerdict verdict = certifier.certify(program, simplex, Result.OPTIMAL);
      closed =
          verdict == Pointless.INFEASIBLE
              || (verdict instanceof Optimum optimum && cutoff.excludes(optimum.value()));
    }
    wastedExactWork += closed ? 0 : work() - before;
    return closed;
  }

  /** After a solve, makes {@link #bound} finite if exact duals can, where the box is open. */
  public void ensureBound() {
    if (bound == Double.NEGATIVE_INFINITY) {
      bound = Directed.below(certifier.bound(exactProgram(), simplex));
    }
  }

  private boolean isInfeasible(boolean alsoExactly) {
    if (!proves) {
      return true;
    }
    reserve();
    for (int i = 0; i < rows.size(); i++) {
      multipliers[i] = simplex.ray(i);
    }
    if (combine(multipliers, 0) > 0) {
      return true;
    }
    WholeMultiples.scale(multipliers, rows.size());
    return combine(multipliers, 0) > 0
        || (alsoExactly && certifier.isInfeasible(exactProgram(), simplex));
  }

  private void reserve() {
    if (multipliers.length < rows.size()) {
      multipliers = new double[2 * rows.size()];
    }
    work += 4L * rows.size();
  }

  private double[] readDuals() {
    reserve();
    for (int i = 0; i < rows.size(); i++) {
      multipliers[i] = simplex.isSlack(i) ? 0 : simplex.dual(i);
    }
    return multipliers;
  }

  /** Returns a number that this multiple of the cost is not below, by these multiples of rows. */
  private double combine(double[] times, double ofCost) {
    proof.clear();
    if (ofCost != 0) {
      proof.addTerms(model.cost(), ofCost);
    }
    for (int i = 0; i < rows.size(); i++) {
      double side = times[i] == 0 ? 0 : times[i] > 0 ? low(i) : high(i);
      if (times[i] != 0 && Double.isFinite(side)) {
        proof.addTerms(rows.get(i), -times[i]);
        proof.addToLimit(-times[i], side);
      }
    }
    double least = proof.leastExcess();
    return Double.isFinite(least) ? least : Double.NEGATIVE_INFINITY;
  }

  /** After a solve, keeps each integer as near its cheap end as the cutoff demands. */
  public void fixByReducedCosts() {
    double room = Directed.addUp(cutoff.above(), -provenByDuals);
    for (int k = 0; k < integers.length && room < Double.POSITIVE_INFINITY; k++) {
      int j = integers[k];
      if (Math.abs(proof.estimate(j)) * (box.highs[j] - box.lows[j]) > room) {
        boolean upper = proof.estimate(j) > 0;
        double rate = upper ? proof.lowCoefficient(j) : -proof.highCoefficient(j);
        double steps = Math.floor(Directed.divideUp(Math.max(0, room), rate));
        double start = upper ? box.lows[j] : box.highs[j];
        if (rate > 0 && steps + Math.abs(start) < MixedBox.WIDEST) {
          box.tighten(MixedBox.view(j, upper), upper ? start + steps : start - steps);
        }
      }
    }
    provenByDuals = Double.NEGATIVE_INFINITY;
    work += 2L * integers.length;
  }

  private ExactProgram exactProgram() {
    Rational[] lows = new Rational[point.length];
    Rational[] highs = new Rational[point.length];
    Arrays.setAll(lows, box::exactLow);
    Arrays.setAll(highs, box::exactHigh);
    List<Range> ranges = new ArrayList<>(rows.size());
    for (int i = 0; i < rows.size(); i++) {
      Range range = rows.get(i).exact();
      ranges.add(isInForce(i) ? range : range.between(null, null));
    }
    work += 60L * point.length;
    return new ExactProgram(model.costs(), lows, highs, ranges);
  }

  public static boolean isFractional(double value) {
    return Math.abs(value - Math.rint(value)) > INTEGRAL;
  }

  /**
   * Lists the integers that keep the point from being a solution: those between two values, and the
   * open guards of rows that it breaks. Such a guard's value is set half-way.
   */
  public void findUndecided(IntArrayList into) {
    into.clear();
    for (int k = 0; k < guarded.size(); k++) {
      MixedRow row = rows.get(guarded.getInt(k));
      int column = Literals.variable(row.guard);
      boolean on = (point[column] > 0.5) == Literals.isPositive(row.guard);
      if (on && !box.isFixed(column) && !isFractional(point[column])) {
        double sum = row.sumAt(point);
        double excess = Math.max(row.low - sum, sum - row.high);
        point[column] = excess > INTEGRAL * simplex.unit(~guarded.getInt(k)) ? 0.5 : point[column];
      }
    }
    for (int j : integers) {
      if (isFractional(point[j]) && point[j] > box.lows[j] && point[j] < box.highs[j]) {
        into.add(j);
      }
    }
    work += 2L * integers.length;
  }

  /** Tells whether the point is still within the bounds of the integers. */
  public boolean isPointInBox() {
    for (int j : integers) {
      if (point[j] < box.lows[j] - INTEGRAL || point[j] > box.highs[j] + INTEGRAL) {
        return false;
      }
    }
    for (int k = 0; k < guarded.size(); k++) {
      if (box.holds(rows.get(guarded.getInt(k)).guard) != switchedOn.get(guarded.getInt(k))) {
        return false;
      }
    }
    return true;
  }

  public int guardedRowCount() {
    return guarded.size();
  }
}
