package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.search.Subsearch;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The LP over how often each pattern is used, with patterns priced in.
 *
 * <p>Whatever the multipliers of the links, the cost plus the links' weighted excess is at most the
 * cost in every solution, and its least value is that of the cheapest pattern in each group. The
 * multipliers are rounded to integers and that value is exact, so the simplex only advises.
 *
 * <p>A link may be broken at a price, which keeps its multiplier in a box around the best so far
 * (Marsten, 1975). The box widens whenever it is all that holds the LP back.
 */
final class PatternLp {
  static final double TOLERANCE = 1e-6;

  /** Pricing nearer to the best multipliers so far damps their swings (Wentges, 1997). */
  private static final double SMOOTHING = 0.8;

  /** Every sum of weights stays below this, and the scale takes what room is left, up to 2^24. */
  private static final double MOST_MAGNITUDE = 0x1p56;

  private static final double LARGEST_SCALE = 0x1p24;
  private static final int BOX_GROWTH = 4; // Few widenings reach any likely multiplier.

  /** A box this many times the whole cost shows that the links cannot be met. */
  private static final double WIDEST_BOX = 1e4;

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
  private final Map<LongArrayList, Pattern> known = new HashMap<>();
  private final Map<Pattern, Long> floors = new LinkedHashMap<>();

  /** The first columns break a row at a penalty, so that the LP always has a solution. */
  private final int breaches;

  /** About the most that a solution can cost. */
  private double wholeCost = 1;

  private double box;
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
      wholeCost += kind.count() * magnitude(kind.cost(), kind);
    }
    box = firstBox();
    for (int row = 0; row < links + pricers.size(); row++) {
      boolean isLink = row < links;
      double side =
          isLink
              ? -groups.links().get(row).form().offset().doubleValue()
              : pricers.get(row - links).kind.count();
      boolean isEquation = !isLink || groups.links().get(row).isEquation();
      simplex.addRow(isEquation ? side : Double.NEGATIVE_INFINITY, side, new int[0], new double[0]);
      for (int sign = -1; isLink && sign <= 1; sign += 2) {
        simplex.addColumn(0, 0, reach(row), new int[] {row}, new double[] {sign});
      }
    }
    breaches = simplex.columnCount();
  }

  private double firstBox() {
    return wholeCost / links / BOX_GROWTH;
  }

  /** Returns more than any patterns can miss a link by. */
  private double reach(int link) {
    double reach = 1 + Math.abs(groups.links().get(link).form().offset().doubleValue());
    for (GroupKind kind : groups.kinds()) {
      reach += kind.count() * magnitude(kind.shares().get(link), kind);
    }
    return reach;
  }

  /** Gives each kind a first pattern, and tells whether each has one. */
  boolean start() {
    long[][] highs = new LinkRooms(groups).highs();
    for (int k = 0; k < pricers.size(); k++) {
      long[] values = pricers.get(k).cheapest(new long[highs[k].length], highs[k]).values();
      if (values == null) {
        return false;
      }
      add(k, values);
    }
    return true;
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
    floors.put(pattern, times);
    floors.remove(pattern, 0L);
    simplex.setColumnBounds(
        pattern.column, (double) times, pricers.get(pattern.kind).kind.count() + 1.0);
  }

  /** Returns the cost at the last point, with penalties but without its offset. */
  double cost() {
    return simplex.objective();
  }

  double value() {
    return cost() + groups.cost().offset().doubleValue();
  }

  boolean breaksARow() {
    return IntStream.range(0, breaches).anyMatch(column -> simplex.value(column) > TOLERANCE);
  }

  /** Forgets the best multipliers, as the patterns that may be priced are about to change. */
  void restart() {
    best = null;
    box = firstBox();
  }

  /**
   * Returns the best bound since the restart, on solutions whose patterns are within the highs or
   * used by force.
   */
  @Nullable Proof proof() {
    return best;
  }

  List<PatternPricer> pricers() {
    return pricers;
  }

  /** Solves over the patterns at hand, and tells whether it could. */
  boolean solve() {
    for (int link = 0; link < links; link++) {
      simplex.setCost(2 * link, box + centre[link]);
      simplex.setCost(2 * link + 1, box - centre[link]);
    }
    long before = simplex.work();
    Simplex.Result result;
    do {
      result = simplex.solve(ITERATIONS_PER_POLL);
    } while (result == Simplex.Result.UNFINISHED && !search.shouldStop());
    search.charge(simplex.work() - before);
    return result == Simplex.Result.OPTIMAL;
  }

  /**
   * After a solve, adds patterns within each kind's highs or widens the box; false if neither
   * helps.
   */
  boolean improve(long[][] highs) {
    double[] duals = new double[simplex.rowCount()];
    Arrays.setAll(duals, simplex::dual);
    boolean breaksARow = breaksARow();
    if ((best != null && price(duals, SMOOTHING, highs)) || price(duals, 0, highs)) {
      return true;
    }
    box *= breaksARow ? BOX_GROWTH : 1;
    return breaksARow && box <= WIDEST_BOX * wholeCost;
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
      total = total == null || least == null ? null : total.add(leastInAll(k, least, weights));
      long[] values = priced.values();
      if (values != null && reducedCost(k, values, duals) < -TOLERANCE) {
        int before = patterns.size();
        add(k, values);
        added |= patterns.size() > before;
      }
    }
    Rational bound = total == null ? null : total.divide(Rational.of(scale));
    if (bound != null && (best == null || bound.compareTo(best.bound) > 0)) {
      best = new Proof(bound, scale, allWeights);
      centre = point;
    }
    return added;
  }

  /**
   * Returns the least that all groups of a kind weigh, given the least for one that is not fixed.
   */
  private Rational leastInAll(int k, Rational least, long[] weights) {
    Rational sum = least.multiply(Rational.of(pricers.get(k).kind.count()));
    for (Map.Entry<Pattern, Long> floor : floors.entrySet()) {
      if (floor.getKey().kind == k) {
        Rational weight = Rational.of(PatternPricer.weigh(floor.getKey().values, weights));
        sum = sum.add(weight.subtract(least).multiply(Rational.of(floor.getValue())));
      }
    }
    return sum;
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

  private double reducedCost(int k, long[] values, double[] duals) {
    GroupKind kind = pricers.get(k).kind;
    double reduced = valueAt(kind.cost(), values) - duals[links + k];
    for (int link = 0; link < links; link++) {
      reduced -= duals[link] * valueAt(kind.shares().get(link), values);
    }
    return reduced;
  }

  /** Returns the pattern with these values, which is added unless it is there. */
  Pattern add(int k, long[] values) {
    LongArrayList key = new LongArrayList(values);
    key.set(0, k);
    return known.computeIfAbsent(key, unused -> addColumn(k, values));
  }

  private Pattern addColumn(int k, long[] values) {
    GroupKind kind = pricers.get(k).kind;
    IntArrayList rows = IntArrayList.of(links + k);
    DoubleArrayList entries = DoubleArrayList.of(1);
    for (int link = 0; link < links; link++) {
      double share = valueAt(kind.shares().get(link), values);
      if (share != 0) {
        rows.add(link);
        entries.add(share);
      }
    }
    int column =
        simplex.addColumn(
            valueAt(kind.cost(), values),
            0,
            kind.count() + 1.0,
            rows.toIntArray(),
            entries.toDoubleArray());
    Pattern pattern = new Pattern(k, values, column, rows.size() == 1);
    patterns.add(pattern);
    return pattern;
  }
}
