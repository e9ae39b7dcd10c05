package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.model.LinearForm;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The LP over how often each pattern is used, with patterns priced in.
 *
 * <p>Whatever the multipliers of the links, the cost plus the links' weighted excess is at most the
 * cost in every solution, and its least value is that of the cheapest pattern in each group. The
 * multipliers are rounded to integers and that value is exact, so the simplex only advises.
 */
final class PatternLp {
  static final double TOLERANCE = 1e-6;

  /** Pricing nearer to the best multipliers so far damps their swings (Wentges, 1997). */
  private static final double SMOOTHING = 0.8;

  /** Every sum of weights stays below this, and the scale takes what room is left, up to 2^24. */
  private static final double MOST_MAGNITUDE = 0x1p56;

  private static final double LARGEST_SCALE = 0x1p24;
  private static final int PENALTY_GROWTH = 100;
  private static final int ITERATIONS_PER_POLL = 200;

  /** One way to fill a group of a kind, and its column. An idle one adds to no link. */
  record Pattern(int kind, long[] values, int column, boolean isIdle) {}

  /**
   * A bound, and why it holds: a solution costs at least the bound, plus what each group's pattern
   * weighs above the cheapest of its kind, over the scale.
   */
  record Proof(Rational bound, long scale, List<long[]> weights) {}

  private final AlikeGroups groups;
  private final List<PatternPricer> pricers;
  private final Subsearch search;
  private final Simplex simplex = new Simplex();
  private final int links;
  private final List<Pattern> patterns = new ArrayList<>();
  private final Set<LongArrayList> known = new HashSet<>();

  /** The first columns break a row at a penalty, so that the LP always has a solution. */
  private final int breaches;

  private double penalty = 1;
  private double[] centre;
  private @Nullable Proof best;

  PatternLp(AlikeGroups groups, Subsearch search, boolean byDiagram) {
    this.groups = groups;
    this.search = search;
    pricers =
        groups.kinds().stream().map(kind -> new PatternPricer(kind, search, byDiagram)).toList();
    links = groups.links().size();
    centre = new double[links];
    for (GroupKind kind : groups.kinds()) {
      penalty += magnitude(kind.cost(), kind);
    }
    for (int row = 0; row < links + pricers.size(); row++) {
      boolean isLink = row < links;
      double side =
          isLink
              ? -groups.links().get(row).form().offset().doubleValue()
              : pricers.get(row - links).kind.count();
      boolean isEquation = !isLink || groups.links().get(row).isEquation();
      simplex.addRow(isEquation ? side : Double.NEGATIVE_INFINITY, side, new int[0], new double[0]);
      for (int sign = -1; sign <= (isEquation ? 1 : -1); sign += 2) {
        simplex.addColumn(penalty, 0, 2 * Math.abs(side) + 1, new int[] {row}, new double[] {sign});
      }
    }
    breaches = simplex.columnCount();
  }

  private static double magnitude(LinearForm form, GroupKind kind) {
    double sum = 0;
    for (int i = 0; i < form.size(); i++) {
      int variable = form.variables()[i];
      long reach =
          Math.max(
              1, Math.max(-kind.bounds().narrowLow(variable), kind.bounds().narrowHigh(variable)));
      sum += Math.abs(form.coefficients()[i].doubleValue()) * (double) reach;
    }
    return sum;
  }

  List<Pattern> patterns() {
    return patterns;
  }

  double uses(Pattern pattern) {
    return simplex.value(pattern.column);
  }

  void useAtLeast(Pattern pattern, long times) {
    simplex.setColumnBounds(
        pattern.column, (double) times, pricers.get(pattern.kind).kind.count() + 1.0);
  }

  /** Returns the cost at the last point, penalties included. */
  double value() {
    return simplex.objective() + groups.cost().offset().doubleValue();
  }

  boolean breaksARow() {
    return IntStream.range(0, breaches).anyMatch(column -> simplex.value(column) > TOLERANCE);
  }

  void raisePenalty() {
    penalty *= PENALTY_GROWTH;
    IntStream.range(0, breaches).forEach(column -> simplex.setCost(column, penalty));
  }

  /** Forgets the best multipliers, as the patterns that may be priced are about to change. */
  void restart() {
    best = null;
  }

  /** Returns the best bound since the restart, on solutions whose patterns are within the highs. */
  @Nullable Proof proof() {
    return best;
  }

  List<PatternPricer> pricers() {
    return pricers;
  }

  /** Solves over the patterns at hand, and tells whether it could. */
  boolean solve() {
    long before = simplex.work();
    Simplex.Result result;
    do {
      result = simplex.solve(ITERATIONS_PER_POLL);
    } while (result == Simplex.Result.UNFINISHED && !search.shouldStop());
    search.charge(simplex.work() - before);
    return result == Simplex.Result.OPTIMAL;
  }

  /**
   * After a solve, adds patterns within each kind's highs that improve it; tells if there are any.
   */
  boolean price(long[][] highs) {
    double[] duals = new double[simplex.rowCount()];
    Arrays.setAll(duals, simplex::dual);
    return (best != null && price(duals, SMOOTHING, highs)) || price(duals, 0, highs);
  }

  private boolean price(double[] duals, double smoothing, long[][] highs) {
    double[] point = new double[links];
    for (int link = 0; link < links; link++) {
      double wanted = smoothing * centre[link] - (1 - smoothing) * duals[link];
      point[link] = groups.links().get(link).isEquation() ? wanted : Math.max(0, wanted);
    }
    long scale = scale(point);
    long[] multipliers =
        Arrays.stream(point).mapToLong(each -> Math.round(each * (double) scale)).toArray();
    Rational total = groups.cost().offset().multiply(Rational.of(scale));
    for (int link = 0; link < links; link++) {
      total =
          total.add(
              groups.links().get(link).form().offset().multiply(Rational.of(multipliers[link])));
    }
    boolean added = false;
    List<long[]> allWeights = new ArrayList<>();
    for (int k = 0; k < pricers.size(); k++) {
      GroupKind kind = pricers.get(k).kind;
      long[] weights = new long[kind.size()];
      allWeights.add(weights);
      addTimes(kind.cost(), scale, weights);
      for (int link = 0; link < links; link++) {
        addTimes(kind.shares().get(link), multipliers[link], weights);
      }
      PatternPricer.Priced priced = pricers.get(k).cheapest(weights, highs[k]);
      Rational least = priced.least();
      total =
          total == null || least == null
              ? null
              : total.add(least.multiply(Rational.of(kind.count())));
      added |= priced.values() != null && add(k, priced.values(), duals);
    }
    Rational bound = total == null ? null : total.divide(Rational.of(scale));
    if (bound != null && (best == null || bound.compareTo(best.bound) > 0)) {
      best = new Proof(bound, scale, allWeights);
      centre = point;
    }
    return added;
  }

  private long scale(double[] point) {
    double largest = 1;
    for (GroupKind kind : groups.kinds()) {
      double sum = magnitude(kind.cost(), kind);
      for (int link = 0; link < links; link++) {
        sum += (Math.abs(point[link]) + 1) * magnitude(kind.shares().get(link), kind);
      }
      largest = Math.max(largest, sum);
    }
    if (!(largest <= MOST_MAGNITUDE)) {
      throw new ArithmeticException("the weights of a pattern could overflow");
    }
    return (long) Math.min(LARGEST_SCALE, MOST_MAGNITUDE / largest);
  }

  private static void addTimes(LinearForm form, long times, long[] weights) {
    for (int i = 0; i < form.size(); i++) {
      weights[form.variables()[i]] += times * form.coefficients()[i].longValueExact();
    }
  }

  static double valueAt(LinearForm form, long[] values) {
    double sum = 0;
    for (int i = 0; i < form.size(); i++) {
      sum += form.coefficients()[i].doubleValue() * (double) values[form.variables()[i]];
    }
    return sum;
  }

  private boolean add(int k, long[] values, double[] duals) {
    GroupKind kind = pricers.get(k).kind;
    IntArrayList rows = IntArrayList.of(links + k);
    DoubleArrayList entries = DoubleArrayList.of(1);
    double cost = valueAt(kind.cost(), values);
    double reduced = cost - duals[links + k];
    for (int link = 0; link < links; link++) {
      double share = valueAt(kind.shares().get(link), values);
      if (share != 0) {
        rows.add(link);
        entries.add(share);
        reduced -= duals[link] * share;
      }
    }
    LongArrayList key = new LongArrayList(values);
    key.set(0, k);
    if (reduced > -TOLERANCE || !known.add(key)) {
      return false;
    }
    int column =
        simplex.addColumn(cost, 0, kind.count() + 1.0, rows.toIntArray(), entries.toDoubleArray());
    return patterns.add(new Pattern(k, values, column, rows.size() == 1));
  }
}
