package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.table.Score;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Solves the LP over all rows by column generation: solve it over a few, ask each table for the
 * rows that score best under its duals (or under its ray, while it is infeasible), and repeat. This
 * only advises: {@link DualBound} decides what the prices prove.
 *
 * <p>An LP that takes a large share of a pool would need all those rows as columns. There a sample
 * estimates the duals, rows that score far from zero are settled by their sign, and only a band
 * around zero enters the LP (Portnoy and Koenker, 1997).
 */
final class ColumnGeneration {
  /** A round costs a scan, and a column little, so the pools together bring in this many rows. */
  private static final int POOL_BATCH = 64;

  private static final int LEAST_POOL_BATCH = 8;

  /** A membership takes one row, so it needs fewer; very many of them share a budget. */
  private static final int MEMBERSHIP_BATCH = 24;

  private static final int LEAST_MEMBERSHIP_BATCH = 4;
  private static final int ALL_MEMBERSHIPS_BATCH = 1_000;

  /** Prices that still move after so many rounds are used as they are, since any give a bound. */
  private static final int MOST_ROUNDS = 300;

  /** A pool of which the LP takes this many rows, and wants more, is solved by a band. */
  private static final int TAKEN_FOR_BAND = 500;

  /**
   * So is one that has brought in this many, if it is large enough for a band to leave most out.
   */
  private static final int COLUMNS_FOR_BAND = 8 * TAKEN_FOR_BAND;

  private static final int LEAST_ROWS_FOR_BAND = 20 * TAKEN_FOR_BAND;

  /** Each column under a gate is a row of the LP too, so past this many cores do better. */
  private static final int MOST_LINKS = 12_000;

  /** With this power of the rows as the sample, its LP and the band's are of one size. */
  private static final double SAMPLE_POWER = 2.0 / 3;

  /** Scores are trusted to about this multiple of their rounding error, as duals are inexact. */
  private static final double NOISE = 0x1p20;

  private final LinearRelaxation relaxation;
  private final BlockModel whole;
  private final Run run;
  private final List<WorkingSet> sets = new ArrayList<>();

  /** For each pool with a band, the score whose magnitude orders its rows. */
  private final @Nullable Score[] bandScores;

  private @Nullable RestrictedLp lp;
  private DualPrices last;
  private int rounds;
  private boolean triedBands;

  ColumnGeneration(BlockModel whole, LinearRelaxation relaxation, Run run) {
    this.relaxation = relaxation;
    this.run = run;
    this.whole = whole;
    for (Block block : whole.blocks) {
      sets.add(new WorkingSet(block, 1));
    }
    bandScores = new Score[sets.size()];
    last = DualPrices.none(relaxation.rows.size(), sets.size());
  }

  List<WorkingSet> sets() {
    return sets;
  }

  /** Returns the last prices, which are all zero if the LP never gave any. */
  DualPrices prices() {
    return last;
  }

  /** Gives the LP its first rows: the cheapest, and a sample. */
  void start() {
    for (WorkingSet set : sets) {
      Block block = set.block;
      set.addAll(block.queries().best(block.box(), block.score(relaxation.costs), batch(set)));
      set.addAll(block.sample(batch(set)));
    }
  }

  /** Solves the LP, and tells whether it has new rows to be solved with again. */
  boolean round() {
    lp = lp == null ? new RestrictedLp(whole, relaxation, sets, run) : lp;
    DualPrices prices = lp.solve();

    if (prices == null) {
      return false;
    }
    last = prices;
    if (!bringInRows(prices)) {
      return false;
    }
    if (!triedBands && needsBands()) {
      triedBands = true;
      startBands();
    }
    return ++rounds < MOST_ROUNDS;
  }

  private int batch(WorkingSet set) {
    return set.block.isPool()
        ? Math.max(Math.max(LEAST_POOL_BATCH, POOL_BATCH / sets.size()), set.countTaken())
        : Math.max(
            LEAST_MEMBERSHIP_BATCH,
            Math.min(MEMBERSHIP_BATCH, ALL_MEMBERSHIPS_BATCH / sets.size()));
  }

  private boolean bringInRows(DualPrices prices) {
    double[] weights = relaxation.reducedCosts(prices);
    boolean grew = false;
    for (int index = 0; index < sets.size() && !run.shouldStop(); index++) {
      WorkingSet set = sets.get(index);
      Score score = set.block.score(weights);
      double noise = NOISE * score.error(set.block.hull());
      Score bandScore = bandScores[index];
      if (set.block.hasGates()) {
        grew |=
            Objects.requireNonNull(lp).linkCount() < MOST_LINKS
                && set.addAll(
                    new GroupScores(
                            set.block,
                            whole.rest,
                            score,
                            gate -> weights[gate],
                            prices.ofGates(index, set.block))
                        .wanted(set, Math.max(batch(set), set.rows.size() / 2), NOISE));
      } else if (bandScore != null) {
        grew |= mendBand(set, score, noise, bandScore);
      } else if (set.rows.size() < set.block.size()) {
        grew |= addBest(set, score, entryPrice(index, score, prices) - noise, prices.isRay());
      }
    }
    return grew;
  }

  /** Returns the score that a new row must beat: zero in a pool, or a membership's best so far. */
  private double entryPrice(int index, Score score, DualPrices prices) {
    WorkingSet set = sets.get(index);
    if (set.block.isPool()) {
      return 0;
    }
    double least = Double.POSITIVE_INFINITY;
    for (int position = 0; position < set.rows.size(); position++) {
      int row = set.rows.getInt(position);
      least = Math.min(least, score.of(set.block.rows(), row) + prices.penalty(index, row));
    }
    return least;
  }

  /** If the best new row would help, those next to it come too, as they may help next time. */
  private boolean addBest(WorkingSet set, Score score, double entryPrice, boolean infeasible) {
    Block block = set.block;
    int before = set.rows.size();
    int batch = Math.max(batch(set), infeasible && block.isPool() ? before / 2 : 0);
    for (int row : block.queries().best(block.box(), score, before + batch)) {
      if (!set.contains(row) && set.rows.size() < before + batch) {
        if (set.rows.size() == before && score.of(block.rows(), row) >= entryPrice) {
          return false;
        }
        set.add(row);
      }
    }
    return set.rows.size() > before;
  }

  private static int sampleSize(Block block) {
    return (int) Math.pow(block.size(), SAMPLE_POWER);
  }

  private static boolean suitsBand(Block block) {
    return block.isPool() && !block.hasGates() && block.size() > LEAST_ROWS_FOR_BAND;
  }

  private boolean needsBands() {
    for (WorkingSet set : sets) {
      if (suitsBand(set.block)
          && (set.countTaken() > TAKEN_FOR_BAND || set.rows.size() > COLUMNS_FOR_BAND)) {
        return true;
      }
    }
    return false;
  }

  private void startBands() {
    List<WorkingSet> samples = new ArrayList<>(sets);
    for (int index = 0; index < sets.size(); index++) {
      Block block = sets.get(index).block;
      if (suitsBand(block)) {
        int size = sampleSize(block);
        samples.set(index, new WorkingSet(block, (double) block.size() / size));
        samples.get(index).addAll(block.sample(size));
      }
    }
    DualPrices prices = new RestrictedLp(whole, relaxation, samples, run).solve();
    if (prices == null || prices.isRay()) {
      return;
    }
    double[] weights = relaxation.reducedCosts(prices);
    for (int index = 0; index < sets.size(); index++) {
      Block block = sets.get(index).block;
      if (suitsBand(block)) {
        Score score = block.score(weights);
        WorkingSet set = new WorkingSet(block, 1);
        set.setBase(baseRows(samples.get(index), score));
        set.addAll(block.queries().best(block.box(), score.toMagnitude(), sampleSize(block)));
        sets.set(index, set);
        bandScores[index] = score.toMagnitude();
      }
    }
    lp = null;
  }

  /** Returns the rows of negative score, and as large a share of the ties as the sample took. */
  private static int[] baseRows(WorkingSet sample, Score score) {
    Block block = sample.block;
    double noise = NOISE * score.error(block.hull());
    double taken = 0;
    double offered = 0;
    for (int position = 0; position < sample.values.length; position++) {
      int row = sample.rows.getInt(position);
      if (Math.abs(score.of(block.rows(), row)) <= noise) {
        taken += sample.values[position];
        offered += sample.weight * (double) block.cap(row);
      }
    }
    int[] rows = block.queries().passing(block.box(), score, noise);
    int kept = 0;
    double owed = 0;
    for (int row : rows) {
      if (score.of(block.rows(), row) >= -noise) {
        owed += offered == 0 ? 0 : taken / offered;
        if (owed < 1) {
          continue;
        }
        owed--;
      }
      rows[kept++] = row;
    }
    return Arrays.copyOf(rows, kept);
  }

  /** Brings in the rows that were settled the wrong way if they are few, or else a wider band. */
  private static boolean mendBand(WorkingSet set, Score score, double noise, Score bandScore) {
    Block block = set.block;
    IntArrayList wrong = new IntArrayList();
    for (int row : block.queries().passing(block.box(), score, Math.nextDown(-noise))) {
      if (!set.isInBase(row) && !set.contains(row)) {
        wrong.add(row);
      }
    }
    for (int row = set.nextInBase(0); row >= 0; row = set.nextInBase(row + 1)) {
      if (score.of(block.rows(), row) > noise) {
        wrong.add(row);
      }
    }
    return set.addAll(
        wrong.size() <= set.rows.size()
            ? wrong.toIntArray()
            : block.queries().best(block.box(), bandScore, 2 * set.rows.size() + 1));
  }
}
