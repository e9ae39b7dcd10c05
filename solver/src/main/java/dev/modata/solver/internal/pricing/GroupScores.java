package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.ScoreError;
import dev.modata.solver.internal.table.BestRows;
import dev.modata.solver.internal.table.Score;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A pool with gates under some prices. A group is either left alone, at no cost, or used: then it
 * pays its gate's score and takes its negative rows, or its best row if it has none. That is the
 * least that a group can add to the priced objective, and as strong as a row {@code x <= gate} for
 * each member. Every score is taken to be as wrong as {@link Score#error} allows.
 */
final class GroupScores {
  /** A group's rows enter the LP this many at a time, since most groups that look good are not. */
  private static final int ROWS_PER_GROUP = 24;

  /** A round brings in one group, with its best rows, for so many single rows. */
  private static final int ROWS_FOR_A_GROUP = 8;

  private final int[] gates;
  private final double error;

  /** By row; infinite for one that cannot be taken. */
  private final double[] scores;

  /** By group: its least score, and at most what using it adds. */
  private final double[] least;

  private final double[] values;

  GroupScores(Block block, Score score) {

    gates = Objects.requireNonNull(((Pool) block.source()).gates());
    error = score.error(block.hull());
    scores = new double[block.rows().size()];
    boolean allFit = block.box().contains(block.hull());
    for (int row = 0; row < scores.length; row++) {
      scores[row] =
          allFit || block.box().contains(block.rows(), row)
              ? score.of(block.rows(), row)
              : Double.POSITIVE_INFINITY;
    }
    least = new double[scores.length - gates.length];
    values = new double[least.length];
    int[] terms = new int[least.length];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (int row = 0; row < gates.length; row++) {
      int group = groupOf(row);
      least[group] = Math.min(least[group], scores[row]);
      if (scores[row] < error) {
        values[group] += (scores[row] - error) * (double) block.cap(row);
        terms[group]++;
      }
    }
    for (int group = 0; group < values.length; group++) {
      double rows = terms[group] > 0 ? values[group] : least[group] - error;
      double gate = scores[gates.length + group] - error;
      double size = Math.abs(rows) + Math.abs(gate);
      values[group] =
          Double.isFinite(size) ? rows + gate - ScoreError.ofSum(size, terms[group] + 2) : size;
    }
  }

  private int groupOf(int row) {
    return gates[row] - gates.length;
  }

  /** Returns at most what all the groups together add. */
  double share() {
    double share = 0;
    for (double value : values) {
      share += Math.min(0, value);
    }
    return share - ScoreError.ofSum(-share, values.length);
  }

  /** Returns at most what taking a member adds on top of the share. */
  private double cost(int row) {
    int group = groupOf(row);
    double beyondBest = scores[row] - Math.max(0, least[group]) - 2 * error;
    double cost = Math.max(0, values[group]) + Math.max(0, beyondBest);
    return Math.max(0, cost - ScoreError.ofSum(cost + Math.abs(scores[row]), 2));
  }

  /** Returns the members that cost least. Gates come with their members, and cost nothing more. */
  DualBound.CheapestRows cheapest(int limit) {
    BestRows best = new BestRows(Math.min(limit, gates.length));
    for (int row = 0; row < gates.length; row++) {
      if (Double.isFinite(scores[row]) && Double.isFinite(values[groupOf(row)])) {
        best.offer(row, cost(row));
      }
    }
    int[] rows = best.drain();
    return new DualBound.CheapestRows(rows, Arrays.stream(rows).mapToDouble(this::cost).toArray());
  }

  /**
   * Returns members that would improve an LP which lacks them: about so many of the best, and the
   * best of each of the best groups.
   */
  int[] wanted(WorkingSet set, int batch, double noise) {
    IntArrayList lacking = new IntArrayList();
    BitSet seen = new BitSet();
    BestRows bestRows = new BestRows(batch);
    BestRows bestGroups = new BestRows(batch / ROWS_FOR_A_GROUP + 1);
    for (int row = 0; row < gates.length; row++) {
      int group = groupOf(row);
      if (values[group] < -noise
          && (scores[row] < -noise || scores[row] == least[group])
          && !set.contains(row)) {
        lacking.add(row);
        bestRows.offer(row, scores[row]);
        if (!seen.get(group)) {
          seen.set(group);
          bestGroups.offer(group, values[group]);
        }
      }
    }
    @Nullable BestRows[] byGroup = new BestRows[values.length];
    int[] groups = bestGroups.drain();
    for (int group : groups) {
      byGroup[group] = new BestRows(ROWS_PER_GROUP);
    }
    for (int i = 0; i < lacking.size(); i++) {
      BestRows own = byGroup[groupOf(lacking.getInt(i))];
      if (own != null) {
        own.offer(lacking.getInt(i), scores[lacking.getInt(i)]);
      }
    }
    IntArrayList wanted = new IntArrayList(bestRows.drain());
    for (int group : groups) {
      wanted.addElements(wanted.size(), Objects.requireNonNull(byGroup[group]).drain());
    }
    return wanted.toIntArray();
  }
}
