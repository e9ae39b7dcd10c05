package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.ScoreError;
import dev.modata.solver.internal.table.Score;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The Lagrangian bound over all rows of all tables, and what each row would cost on top of it.
 *
 * <p>Take from the objective any multiples of the relaxation's rows. What is left is a sum of
 * reduced costs times variables, and for a block's variables that is a score for each row taken. So
 * no solution beats the value at which each variable sits at its better bound, each membership
 * takes its best row, and each pool takes its rows of negative score. A solution that departs from
 * this in one row is worse by that row's <em>cost</em>. With a ray for prices the objective is
 * zero, and a positive bound proves that there is no solution.
 *
 * <p>Tables score in floating point, and every score is taken to be as wrong as {@link Score#error}
 * allows. All else is exact.
 */
final class DualBound {
  /**
   * The cheapest rows of a block, in order. No other row costs less than the last.
   *
   * @param costs at most the true costs
   */
  record CheapestRows(int[] rows, double[] costs) {}

  /** Adding a penalty to a score rounds once. This allows for thousands of times as much. */
  private static final int MOST_PENALTY_TERMS = 4_096;

  private final BlockModel whole;
  private final DualPrices prices;
  private final ExactDuals duals;
  private final Score[] scores;
  private final double[] errors;
  private final int[][] negativeRows;
  private final @Nullable GroupScores[] groups;
  private final @Nullable Rational value;

  DualBound(BlockModel whole, LinearRelaxation relaxation, DualPrices prices) {
    this.whole = whole;
    this.prices = prices;
    duals = new ExactDuals(whole, relaxation, prices);
    int count = whole.blocks.size();
    scores = new Score[count];
    errors = new double[count];
    negativeRows = new int[count][0];
    groups = new GroupScores[count];

    double[] weights = new double[whole.rest.variableCount()];
    Objective objective = whole.rest.objective();
    Rational total = objective == null || prices.isRay() ? Rational.ZERO : objective.offset();
    for (int index = 0; index < count; index++) {
      Block block = whole.blocks.get(index);
      for (int variable : block.variables()) {
        weights[variable] = duals.weight(variable);
      }
      scores[index] = block.score(weights);
      errors[index] = scores[index].error(block.hull());
      total = total.add(block.isPool() ? poolShare(index) : membershipShare(index));
    }
    for (double price : prices.keyPrices()) {
      total = total.subtract(ExactDuals.exactly(price));
    }
    Rational outside = duals.boundOutsideBlocks();
    value = outside == null ? null : total.add(duals.unscale(outside));
  }

  /** Returns the bound, or null if these prices give none. */
  @Nullable Rational value() {
    return value;
  }

  /** Returns the rows of a pool whose score is surely negative, in ascending order. */
  int[] negativeRows(int block) {
    return negativeRows[block];
  }

  /** Returns those of a sample of the block's rows that cost about this much or less. */
  int[] affordableSample(int index, int size, double limit, int cheapestRow) {
    Block block = whole.blocks.get(index);
    double least = block.isPool() ? 0 : penalizedScore(index, cheapestRow);
    int[] rows = block.sample(block.hasGates() ? 0 : size);
    int kept = 0;
    for (int row : rows) {
      if (Math.abs(penalizedScore(index, row) - least) <= limit) {
        rows[kept++] = row;
      }
    }
    return Arrays.copyOf(rows, kept);
  }

  /** Tells whether a pool's row may cost nothing, whether it is taken or not. */
  boolean isTie(int block, int row) {
    return magnitude(block, row) <= errors[block];
  }

  /** Returns about what it costs to take a pool's row against its score. */
  double magnitude(int block, int row) {
    return Math.abs(scores[block].of(whole.blocks.get(block).rows(), row));
  }

  private Rational poolShare(int index) {
    Block block = whole.blocks.get(index);
    if (block.hasGates()) {
      GroupScores scored =
          new GroupScores(
              block, whole.rest, scores[index], duals::weight, prices.ofGates(index, block));
      groups[index] = scored;
      return ExactDuals.exactly(scored.solveAll());
    }
    double error = errors[index];
    if (error == 0) {
      return Rational.ZERO;
    }
    IntArrayList negative = new IntArrayList();
    long tiedCaps = 0;
    for (int row : block.queries().passing(block.box(), scores[index], error)) {
      if (isTie(index, row)) {
        tiedCaps += block.cap(row);
      } else {
        negative.add(row);
      }
    }
    negativeRows[index] = negative.toIntArray();
    long[] totals = block.totalsAtCap(negativeRows[index]);
    Rational scaled = Rational.ZERO;
    for (int term = 0; term < totals.length; term++) {
      Rational reducedCost = duals.reducedCost(block.variables()[term]);
      scaled = scaled.add(reducedCost.multiply(Rational.of(totals[term])));
    }
    return duals.unscale(scaled).subtract(roundedUp(2 * error * (double) tiedCaps));
  }

  /** Returns a number of few digits that is at least this one, which has been rounded twice. */
  private static Rational roundedUp(double amount) {
    return ExactDuals.exactly(amount == 0 ? 0 : Math.scalb(4.0, Math.getExponent(amount)));
  }

  private Rational membershipShare(int index) {
    int[] best = bestRows(index, 1);
    if (best.length == 0) {
      return Rational.ZERO;
    }
    for (double penalty : prices.penalties().get(index).values()) {
      errors[index] = Math.max(errors[index], ScoreError.ofSum(penalty, MOST_PENALTY_TERMS));
    }
    return ExactDuals.exactly(penalizedScore(index, best[0]))
        .subtract(roundedUp(2 * errors[index]));
  }

  private double penalizedScore(int index, int row) {
    double score = scores[index].of(whole.blocks.get(index).rows(), row);
    return score + prices.penalty(index, row);
  }

  /** Penalties only raise scores, so as many more rows as have one are enough to look at. */
  private int[] bestRows(int index, int limit) {
    Block block = whole.blocks.get(index);
    Map<Integer, Double> penalties = prices.penalties().get(index);
    int[] best = block.queries().best(block.box(), scores[index], limit + penalties.size());
    if (!penalties.isEmpty()) {
      Integer[] sorted = new Integer[best.length];
      Arrays.setAll(sorted, i -> best[i]);
      Arrays.sort(sorted, Comparator.comparingDouble(row -> penalizedScore(index, row)));
      Arrays.setAll(best, i -> sorted[i]);
    }
    return Arrays.copyOf(best, Math.min(limit, best.length));
  }

  CheapestRows window(int index, int limit) {
    Block block = whole.blocks.get(index);
    GroupScores scored = groups[index];
    if (scored != null) {
      return scored.cheapest(limit);
    }
    Score magnitude = scores[index].toMagnitude();
    int[] rows =
        block.isPool()
            ? block.queries().best(block.box(), magnitude, limit)
            : bestRows(index, limit);
    double[] costs = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      double cost =
          block.isPool()
              ? magnitude.of(block.rows(), rows[i]) - errors[index]
              : penalizedScore(index, rows[i]) - penalizedScore(index, rows[0]);
      costs[i] = Math.max(0, Math.nextDown(cost));
    }
    return new CheapestRows(rows, costs);
  }
}
