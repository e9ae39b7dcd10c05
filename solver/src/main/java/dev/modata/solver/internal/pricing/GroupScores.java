package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.RowGroups.GroupLimit;
import dev.modata.solver.internal.model.ScoreError;
import dev.modata.solver.internal.pricing.GateRows.GatePrices;
import dev.modata.solver.internal.table.BestRows;
import dev.modata.solver.internal.table.Score;
import it.unimi.dsi.fastutil.doubles.DoubleSemiIndirectHeaps;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;

/**
 * A pool with gates under some prices. A group of the finest grouping is either shut, at no cost,
 * or used: then it pays for its gate and takes its negative rows, or its best row if it must have
 * one. Its limits are charged to its rows and its gate, at multipliers that are raised for each
 * group alone. The other groupings are charged at the LP's multipliers.
 *
 * <p>Any multipliers give a true bound, as rows and gates are never negative and every score, cost
 * and sum here is rounded down by all the error that it may have.
 */
final class GroupScores {
  /** A group's rows enter the LP this many at a time, since most groups that look good are not. */
  private static final int ROWS_PER_GROUP = 24;

  /** A round brings in one group, with its best rows, for so many single rows. */
  private static final int ROWS_FOR_A_GROUP = 6;

  /** Several limits are raised in turn, so many times; later turns gain little. */
  private static final int SWEEPS = 3;

  /** A limit that a group cannot meet costs this many times more than any of its rows is worth. */
  private static final double PROHIBITIVE = 1e4;

  private final Block block;
  private final Model rest;
  private final GroupedRows grouped;
  private final RowGroups finest;
  private final IntToDoubleFunction gateCosts;
  private final GatePrices advised;
  private final double error;

  /** By row: its score under the other groupings. */
  private final double[] scores;

  /** By place among the grouped rows: that with its own group's limits too. */
  private final double[] charged;

  /** By group: what using it adds, and what of that pays for a row that it must have. */
  private final double[] values;

  private final double[] paidForBest;
  private final double[] multipliers;
  private double share;

  /** The rows of one group that turn at some multiplier, as a heap of places in these arrays. */
  private double[] turns = {};

  private double[] drops = {};
  private int[] heap = {};

  /** Takes each gate's reduced cost, to within the error of a weight. */
  GroupScores(
      Block block,
      Model rest,
      Score score,
      IntToDoubleFunction gateCosts,
      List<GatePrices> prices) {
    this.block = block;
    this.rest = rest;
    this.gateCosts = gateCosts;
    grouped = Objects.requireNonNull(block.grouped());
    finest = grouped.finest();
    advised = prices.get(0);
    error = score.error(block.hull());
    scores = score.ofAll(block.rows());
    for (int row = 0; row < scores.length; row++) {
      scores[row] = plus(scores[row], -error);
    }
    for (int k = 1; k < prices.size(); k++) {
      charge(grouped.groupings.get(k), prices.get(k));
    }
    charged = new double[scores.length];
    values = new double[finest.gates().length + 1];
    paidForBest = new double[values.length];
    multipliers = new double[finest.limits().size()];
  }

  /** Returns at most the sum, even if the second term is a rounded product. */
  private static double plus(double sum, double term) {
    return term == 0 ? sum : sum + term - ScoreError.ofSum(Math.abs(sum) + Math.abs(term), 2);
  }

  private void charge(RowGroups groups, GatePrices prices) {
    double[] costs = new double[groups.gates().length];
    Arrays.setAll(
        costs,
        group ->
            plus(plus(0, gateCosts.applyAsDouble(groups.gates()[group])), prices.covers()[group]));
    for (int i = 0; i < prices.linked().length; i++) {
      int row = prices.linked()[i];
      scores[row] = plus(scores[row], prices.links()[i]);
      costs[groups.groupOf()[row]] =
          plus(costs[groups.groupOf()[row]], -prices.links()[i] * (double) block.cap(row));
    }
    for (int row = 0; groups.covering() && row < scores.length; row++) {
      int group = groups.groupOf()[row];
      scores[row] = group < 0 ? scores[row] : plus(scores[row], -prices.covers()[group]);
    }
    for (int j = 0; j < groups.limits().size(); j++) {
      GroupLimit limit = groups.limits().get(j);
      double[] byGroup = prices.limits()[j];
      for (int row = 0; row < scores.length; row++) {
        int group = groups.groupOf()[row];
        scores[row] =
            group < 0
                ? scores[row]
                : plus(scores[row], byGroup[group] * (double) limit.weight(row));
      }
      Arrays.setAll(
          costs, group -> plus(costs[group], -byGroup[group] * (double) limit.most()[group]));
    }
    for (int group = 0; group < costs.length; group++) {
      int gate = groups.gates()[group];
      share =
          plus(
              share,
              costs[group]
                  * (double) (costs[group] < 0 ? rest.narrowHigh(gate) : rest.narrowLow(gate)));
    }
  }

  private boolean hasGate(int group) {
    return group < finest.gates().length;
  }

  private boolean isForced(int group) {
    return !hasGate(group) || rest.narrowLow(finest.gates()[group]) > 0;
  }

  private boolean isUsable(int group) {
    return grouped.starts[group] < grouped.starts[group + 1]
        && (!hasGate(group) || rest.narrowHigh(finest.gates()[group]) > 0);
  }

  private void takeAdvice(int group) {
    for (int j = 0; j < multipliers.length; j++) {
      multipliers[j] = hasGate(group) ? advised.limits()[j][group] : 0;
    }
    evaluate(group);
  }

  private void evaluate(int group) {
    int from = grouped.starts[group];
    int to = grouped.starts[group + 1];
    double value = hasGate(group) ? plus(0, gateCosts.applyAsDouble(finest.gates()[group])) : 0;
    for (int at = from; at < to; at++) {
      charged[at] = scores[grouped.members[at]];
    }
    for (int j = 0; j < multipliers.length; j++) {
      if (multipliers[j] > 0) {
        GroupLimit limit = finest.limits().get(j);
        value = plus(value, -multipliers[j] * (double) limit.most()[group]);
        for (int at = from; at < to; at++) {
          charged[at] =
              plus(charged[at], multipliers[j] * (double) limit.weight(grouped.members[at]));
        }
      }
    }
    double least = Double.POSITIVE_INFINITY;
    for (int at = from; at < to; at++) {
      if (charged[at] < 0) {
        value = plus(value, charged[at] * (double) block.cap(grouped.members[at]));
      }
      least = charged[at] < least ? charged[at] : least;
    }
    paidForBest[group] = hasGate(group) && finest.covering() && from < to ? Math.max(0, least) : 0;
    values[group] = plus(value, paidForBest[group]);
  }

  /** Moves each multiplier in turn to where the group's value is greatest. */
  private void raise(int group) {
    boolean moved = hasGate(group);
    for (int sweep = 0; moved && sweep < (multipliers.length > 1 ? SWEEPS : 1); sweep++) {
      moved = false;
      for (int j = 0; j < multipliers.length; j++) {
        double best =
            finest.limits().get(j).most()[group] == GroupLimit.NONE ? 0 : bestMultiplier(group, j);
        if (best != multipliers[j] && best < ScoreError.HUGE) {
          multipliers[j] = best;
          moved = true;
          evaluate(group);
        }
      }
    }
  }

  /** The value is concave in a multiplier. Its slope drops wherever a row's score changes sign. */
  private double bestMultiplier(int group, int j) {
    GroupLimit limit = finest.limits().get(j);
    int size = grouped.starts[group + 1] - grouped.starts[group];
    if (heap.length < size) {
      heap = new int[size];
      turns = new double[size];
      drops = new double[size];
    }
    double slope = -(double) limit.most()[group];
    int count = 0;
    for (int at = grouped.starts[group]; at < grouped.starts[group + 1]; at++) {
      int row = grouped.members[at];
      double weight = (double) limit.weight(row);
      double score = charged[at] - multipliers[j] * weight;
      if (score < 0 || weight < 0) {
        double taken = weight * (double) block.cap(row);
        slope += score < 0 ? taken : 0;
        if (weight != 0 && (score < 0) == (weight > 0)) {
          turns[count] = -score / weight;
          drops[count] = Math.abs(taken);
          heap[count] = count;
          count++;
        }
      }
    }
    double multiplier = 0;
    if (slope > 0) {
      DoubleSemiIndirectHeaps.makeHeap(turns, heap, count, null);
    }
    while (slope > 0 && count > 0) {
      multiplier = turns[heap[0]];
      slope -= drops[heap[0]];
      heap[0] = heap[--count];
      if (count > 0) {
        DoubleSemiIndirectHeaps.downHeap(turns, heap, count, 0, null);
      }
    }
    return slope > 0
        ? Math.max(multipliers[j], PROHIBITIVE * (1 + multiplier + Math.abs(values[group]) / slope))
        : multiplier;
  }

  /** Solves every group, and returns at most what the pool and all its gates add together. */
  double solveAll() {
    for (int group = 0; group < values.length; group++) {
      takeAdvice(group);
      raise(group);
      boolean mayOpen = !hasGate(group) || rest.narrowHigh(finest.gates()[group]) > 0;
      if (isForced(group)
          || (values[group] < 0 && mayOpen && (isUsable(group) || !finest.covering()))) {
        share = plus(share, values[group]);
      }
    }
    return share;
  }

  /** Returns the rows that add least to what {@link #solveAll} gave, with at most what they add. */
  DualBound.CheapestRows cheapest(int limit) {
    BestRows best = new BestRows(Math.min(limit, scores.length));
    double[] costs = new double[scores.length];
    for (int group = 0; group < values.length; group++) {
      double opening = isForced(group) ? 0 : Math.max(0, values[group]);
      for (int at = grouped.starts[group];
          at < grouped.starts[group + 1] && isUsable(group);
          at++) {
        int row = grouped.members[at];
        costs[row] =
            Math.max(0, plus(opening, Math.max(0, plus(charged[at], -paidForBest[group]))));
        best.offer(row, costs[row]);
      }
    }
    int[] rows = best.drain();
    return new DualBound.CheapestRows(
        rows, Arrays.stream(rows).mapToDouble(row -> costs[row]).toArray());
  }

  /**
   * Returns rows that would improve an LP which lacks them: about so many for the groups that it
   * has, and the best of each other group that must be used, or looks best.
   *
   * @param distrust by how many times its rounding error a score must be negative
   */
  int[] wanted(WorkingSet set, int batch, double distrust) {
    BitSet inLp = new BitSet();
    set.rows.forEach((int row) -> inLp.set(grouped.groupOf(row)));
    double dearest =
        Arrays.stream(finest.gates()).mapToDouble(gateCosts).map(Math::abs).max().orElse(0);
    double noise = distrust * (error + ScoreError.ofSum(dearest, 1));
    IntArrayList entering = new IntArrayList();
    BestRows bestRows = new BestRows(batch);
    BestRows bestGroups = new BestRows(batch / ROWS_FOR_A_GROUP + 1);
    for (int group = 0; group < values.length; group++) {
      if (!isUsable(group) || !mayPay(group, noise)) {
        continue;
      }
      if (!inLp.get(group) && hasGate(group)) {
        if (isForced(group)) {
          entering.add(group);
        } else {
          bestGroups.offer(group, values[group]);
        }
        continue;
      }
      takeAdvice(group);
      for (int at = grouped.starts[group]; at < grouped.starts[group + 1]; at++) {
        if ((charged[at] < -noise || (paidForBest[group] > 0 && charged[at] == paidForBest[group]))
            && !set.contains(grouped.members[at])) {
          bestRows.offer(grouped.members[at], charged[at]);
        }
      }
    }
    IntArrayList wanted = new IntArrayList(bestRows.drain());
    entering.addElements(0, bestGroups.drain());
    for (int group : entering.toIntArray()) {
      BestRows own = new BestRows(ROWS_PER_GROUP);
      for (int at = grouped.starts[group]; at < grouped.starts[group + 1]; at++) {
        own.offer(at, charged[at]);
      }
      int[] places = own.drain();
      for (int i = 0; i < places.length && (i == 0 || charged[places[i]] <= noise); i++) {
        wanted.add(grouped.members[places[i]]);
      }
    }
    return wanted.toIntArray();
  }

  private boolean mayPay(int group, double noise) {
    takeAdvice(group);
    if (isForced(group) || values[group] < -noise) {
      raise(group);
    }
    return isForced(group) || values[group] < -noise;
  }
}
