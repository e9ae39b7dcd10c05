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
  private static final int RELIABLE = 2;
  private static final int MOST_PROBES = 8;
  private static final int PROBE_ITERATIONS = 25;
  private static final int LOOKAHEAD = 4;
  private static final long FREE_PROBING = 300_000;

  /** The work that probing may do for each unit spent on solving nodes. */
  private static final double PROBING_SHARE = 0.5;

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
    double perUnit = Math.max(0, rise) / Math.max(distance, 1e-3);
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
    double least = 1e-4 * average();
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
      return 100 * Math.max(average(), Math.min(room, 1e6 * average()));
    }
    record(view, distance, rise);
    return rise;
  }

  /** A branch that fails counts as one that used up all its room, within reason. */
  void recordDeadEnd(int view, double distance, double room) {
    double usual = distance * average();
    double rise = Math.max(estimate(view, distance), Math.min(room, 4 * usual));
    rises[view] += rise / Math.max(distance, 1e-3);
    counts[view]++;
  }
}
