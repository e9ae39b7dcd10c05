package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Columns;
import dev.modata.solver.internal.cuts.Relaxation;
import dev.modata.solver.internal.kernel.Views;
import java.util.Arrays;

/**
 * Reliability branching (Achterberg, Koch and Martin): picks the fractional variable whose two
 * branches have raised the LP most, and probes those of which too little is known.
 */
final class Pseudocosts {
  private static final int RELIABLE = 2; // Observations, after which a probe adds little.
  private static final int MOST_PROBES = 8; // The best branch is mostly among the first.
  private static final int PROBE_ITERATIONS = 25; // Enough to rank, if not to solve.
  private static final int LOOKAHEAD = 4; // Candidates in a row that are no better.
  private static final long FREE_PROBING = 300_000; // For the root, which matters most.

  /** The work that probing may do for each unit spent on solving nodes. */
  private static final double PROBING_SHARE = 0.5;

  private static final double LEAST_DISTANCE = 1e-3; // A shorter move would blow a rate up.
  private static final double LEAST_RISE = 1e-4; // Lets one side count when the other is 0.
  private static final int DEAD_END_SCORE = 100; // Puts a branch that fails first.
  private static final double MOST_ROOM = 1e6; // Before a solution the room is vast.
  private static final int DEAD_END_RISES = 4; // More would swamp the average.

  private final Relaxation relaxation;

  /** By view: the rises per unit that raising it has caused, added up, and their number. */
  private final double[] rises;

  private final int[] counts;
  private double totalRise;
  private long totalCount;
  private double probingCredit = FREE_PROBING;
  private final int[] candidates;
  private final long[] ranking;

  Pseudocosts(Relaxation relaxation, int variableCount) {
    this.relaxation = relaxation;
    rises = new double[2 * variableCount];
    counts = new int[2 * variableCount];
    candidates = new int[variableCount];
    ranking = new long[variableCount];
  }

  void nodeSolved(long work) {
    probingCredit += PROBING_SHARE * (double) work;
  }

  void record(int view, double distance, double rise) {
    double perUnit = Math.max(0, rise) / Math.max(distance, LEAST_DISTANCE);
    rises[view] += perUnit;
    counts[view]++;
    totalRise += perUnit;
    totalCount++;
  }

  private double average() {
    return totalRise > 0 ? totalRise / (double) totalCount : 1;
  }

  /** Returns the rise expected from moving a view up by a distance. */
  double estimate(int view, double distance) {
    return distance * (counts[view] == 0 ? average() : rises[view] / counts[view]);
  }

  /**
   * Returns a variable to branch on, or -1 if the LP's point is integral.
   *
   * @param room how far the objective may rise before the branch is cut off
   */
  int choose(double room, boolean mayProbe) {
    int count = relaxation.fractional(candidates);
    if (count <= 1) {
      return count == 0 ? -1 : candidates[0];
    }
    for (int i = 0; i < count; i++) {
      ranking[i] =
          (long) -Float.floatToRawIntBits((float) score(candidates[i])) << 32 | candidates[i];
    }
    Arrays.sort(ranking, 0, count);
    int best = (int) ranking[0];
    if (!mayProbe || probingCredit < 0) {
      return best;
    }
    Relaxation.Start basis = null;
    double bestScore = -1;
    long start = relaxation.work();
    for (int i = 0, idle = 0; i < Math.min(count, MOST_PROBES) && idle < LOOKAHEAD; i++) {
      int variable = (int) ranking[i];
      double score = score(variable);
      if (Math.min(counts[Views.plus(variable)], counts[Views.minus(variable)]) < RELIABLE) {
        basis = basis == null ? relaxation.start() : basis;
        score = probe(variable, room, basis);
      }
      idle = score > bestScore ? 0 : idle + 1;
      best = score > bestScore ? variable : best;
      bestScore = Math.max(score, bestScore);
    }
    probingCredit -= (double) (relaxation.work() - start);
    return best;
  }

  private double score(int variable) {
    Columns columns = relaxation.columns();
    double fraction = columns.above(Views.plus(variable), columns.floor(variable));
    return product(
        estimate(Views.minus(variable), fraction), estimate(Views.plus(variable), 1 - fraction));
  }

  private double product(double down, double up) {
    double least = LEAST_RISE * average();
    return (down + least) * (up + least);
  }

  private double probe(int variable, double room, Relaxation.Start basis) {
    long floor = relaxation.columns().floor(variable);
    return product(
        probe(Views.minus(variable), -floor, room, basis),
        probe(Views.plus(variable), floor + 1, room, basis));
  }

  private double probe(int view, long bound, double room, Relaxation.Start basis) {
    double rise = relaxation.probe(view, bound, PROBE_ITERATIONS, basis);
    double distance = -relaxation.columns().above(view, bound);
    if (rise == Double.POSITIVE_INFINITY) {
      recordDeadEnd(view, distance, room);
      return DEAD_END_SCORE * Math.max(average(), Math.min(room, MOST_ROOM * average()));
    }
    record(view, distance, rise);
    return rise;
  }

  /** A branch that fails counts as one that used up all its room, within reason. */
  void recordDeadEnd(int view, double distance, double room) {
    double usual = distance * average();
    double rise = Math.max(estimate(view, distance), Math.min(room, DEAD_END_RISES * usual));
    rises[view] += rise / Math.max(distance, LEAST_DISTANCE);
    counts[view]++;
  }
}
