package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Grows the cores of tables by pricing, one scan of each table a round, and bounds the
 * <em>outside</em>: the solutions that pick some row that is not in a core.
 *
 * <p>After a scan no row outside scores below a known floor. If no floor is negative, a solution
 * outside costs at least the least value over the cores plus the lowest floor. A negative floor is
 * instead charged for every row that its table may have. Cores only grow, so the outside only
 * shrinks, and a bound on it holds for good.
 */
public final class SourcePricing {

  /** For so many rounds, a core that cannot meet the limits is still priced with the cost. */
  private static final int HOPEFUL_ROUNDS = 2;

  /** The scans ask for more rows after every so many rounds. */
  private static final int PATIENCE = 6;

  /** A change in the priced value below this share of it is taken for rounding. */
  private static final double NOISE = 1e-9;

  private final SumProgram program;
  private final long mostRows;
  private long limit;
  private int rounds;
  private @Nullable PricedCost nextPrices;
  private @Nullable Rational outside;
  private @Nullable List<String> refutation;

  /**
   * Starts from the cores as they are.
   *
   * @param firstLimit how many rows the first scans ask for
   * @param mostRows the most rows that a scan may ask for
   */
  public SourcePricing(SumProgram program, int firstLimit, long mostRows) {
    this.program = program;
    this.limit = firstLimit;
    this.mostRows = Math.min(mostRows, Integer.MAX_VALUE / 2);
  }

  private boolean isClosed() {
    return refutation != null || program.tables().stream().allMatch(Candidates::isComplete);
  }

  /** Returns assertions that together allow no solution outside, once that is proven. */
  public List<String> refutation() {
    return refutation == null ? List.of() : refutation;
  }

  /** Returns what is proven of the outside. */
  public CostFloor outside() {
    return isClosed() ? CostFloor.EMPTY : CostFloor.at(outside);
  }

  /** Scans once, and tells whether the LP over the cores is still far from that over the tables. */
  public boolean round() {
    PricedCost prices = nextPrices == null ? new ElasticLp(program).solve(true) : nextPrices;
    Rational before = prices.leastInCores();
    if (isClosed() || limit > mostRows || (prices.isRay() && before.signum() <= 0)) {
      return false;
    }
    double floor = scan(prices, Double.POSITIVE_INFINITY);
    if (isClosed()) {
      return false;
    }
    Rational after = prices.leastInCores();
    double noise = NOISE * (1 + Math.abs(before.doubleValue()));
    ElasticLp lp = new ElasticLp(program);
    PricedCost next = lp.solve(++rounds < HOPEFUL_ROUNDS);
    double toGain = next.leastInCores().subtract(after).doubleValue();
    if (lp.meetsLimits() && !prices.isRay() && toGain <= floor + noise) {
      return false;
    }
    boolean improved = before.subtract(after).doubleValue() > noise;
    if ((!improved && next.isRay() == prices.isRay()) || rounds % PATIENCE == 0) {
      limit *= PricingLoop.GROWTH;
    }
    nextPrices = next;
    return true;
  }

  /**
   * Fetches more rows, of those that a solution may pick if it costs at most the target.
   *
   * @return false if that would be more rows than a scan may ask for; then none are fetched
   */
  public boolean widen(@Nullable Rational target) {
    limit *= PricingLoop.GROWTH;
    if (limit > mostRows) {
      return false;
    }
    PricedCost prices = new ElasticLp(program).solve(false);
    double gap =
        target == null || prices.isRay()
            ? Double.POSITIVE_INFINITY
            : Math.max(0, target.subtract(prices.leastInCores()).doubleValue());
    scan(prices, Math.nextUp(gap * (1 + NOISE)));
    return true;
  }

  /** Fetches the best rows, notes what that proves of the outside, and returns the lowest floor. */
  private double scan(PricedCost prices, double ceiling) {
    double lowest = Double.POSITIVE_INFINITY;
    Rational charge = Rational.ZERO;
    for (int index = 0; index < program.tables().size(); index++) {
      Candidates table = program.tables().get(index);
      if (!table.isComplete()
          && limit * PricingLoop.GROWTH >= table.count()
          && table.count() <= mostRows) {
        table.fetchAll();
      }
      if (!table.isComplete()) {
        double floor = table.fetchBest(prices.weights(index), (int) limit, ceiling);
        lowest = Math.min(lowest, floor);
        if (floor < 0) {
          Rational picks = ExactDuals.exactly(table.count()).multiply(Rational.of(table.most()));
          charge = charge.add(ExactDuals.exactly(floor).multiply(picks));
        }
      }
    }
    if (lowest == Double.POSITIVE_INFINITY) {
      return lowest;
    }
    Rational bound = prices.leastInCores().add(lowest < 0 ? charge : ExactDuals.exactly(lowest));
    if (!prices.isRay()) {
      Rational rounded = Objects.requireNonNull(program.cost()).roundUp(bound);
      outside = outside == null ? rounded : outside.max(rounded);
    } else if (bound.signum() > 0) {
      refutation = prices.names();
    }
    return lowest;
  }
}
