package dev.modata.solver.internal.convex;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Solves symmetric systems whose first pivots are positive and whose last are negative. With a
 * little added to the diagonal such a matrix has factors LDL' in any order (Vanderbei), so the
 * order is chosen once, for little fill, and refinement takes the addition out again.
 */
final class SparseLdl {
  private static final double REGULARIZER = 1e-11;

  /** Stands in for a pivot that rounding has cancelled. */
  private static final double LOST_PIVOT = 1e-7;

  private static final int REFINEMENTS = 3;

  private final int size;
  private final int positives;
  private final int[] firsts;
  private final int[] seconds;

  /** The index that is eliminated at each step, and the reverse. */
  private final int[] order;

  private final int[] steps;

  /** By step, the entries whose later index it eliminates. */
  private final IntArrayList[] entries;

  private final int[] parents;
  private final int[][] places;
  private final double[][] columns;
  private final double[] pivots;
  private double[] values = {};

  /** Takes the places of one triangle's entries, which may repeat. */
  SparseLdl(int size, int positives, int[] firsts, int[] seconds) {
    this.size = size;
    this.positives = positives;
    this.firsts = firsts;
    this.seconds = seconds;
    order = leastDegreeFirst();
    steps = new int[size];
    entries = new IntArrayList[size];
    for (int step = 0; step < size; step++) {
      steps[order[step]] = step;
      entries[step] = new IntArrayList(2);
    }
    for (int entry = 0; entry < firsts.length; entry++) {
      entries[Math.max(steps[firsts[entry]], steps[seconds[entry]])].add(entry);
    }
    parents = new int[size];
    places = new int[size][];
    columns = new double[size][];
    pivots = new double[size];
    allocate();
  }

  private int[] leastDegreeFirst() {
    IntOpenHashSet[] neighbours = new IntOpenHashSet[size];
    Arrays.setAll(neighbours, unused -> new IntOpenHashSet(2));
    for (int entry = 0; entry < firsts.length; entry++) {
      if (firsts[entry] != seconds[entry]) {
        neighbours[firsts[entry]].add(seconds[entry]);
        neighbours[seconds[entry]].add(firsts[entry]);
      }
    }
    LongHeapPriorityQueue queue = new LongHeapPriorityQueue();
    for (int index = 0; index < size; index++) {
      queue.enqueue((long) neighbours[index].size() << Integer.SIZE | index);
    }
    IntArrayList chosen = new IntArrayList();
    BitSet done = new BitSet();
    // Once each index meets a third of the rest, they all soon meet, and order makes no difference.
    while (!queue.isEmpty() && 3 * (queue.firstLong() >> Integer.SIZE) < size - chosen.size()) {
      long next = queue.dequeueLong();
      int index = (int) next;
      if (!done.get(index) && neighbours[index].size() == next >> Integer.SIZE) {
        done.set(index);
        chosen.add(index);
        int[] around = neighbours[index].toIntArray();
        for (int other : around) {
          Variables.visit(around, neighbours[other]::add);
          neighbours[other].remove(other);
          neighbours[other].remove(index);
          queue.enqueue((long) neighbours[other].size() << Integer.SIZE | other);
        }
      }
    }
    IntStream.range(0, size).filter(index -> !done.get(index)).forEach(chosen::add);
    return chosen.toIntArray();
  }

  private int earlierStep(int entry) {
    return Math.min(steps[firsts[entry]], steps[seconds[entry]]);
  }

  /** A row of L has the paths in the elimination tree from its entries up to itself. */
  private void allocate() {
    int[] counts = new int[size];
    int[] reached = new int[size];
    for (int step = 0; step < size; step++) {
      parents[step] = -1;
      reached[step] = step;
      for (int k = 0; k < entries[step].size(); k++) {
        for (int at = earlierStep(entries[step].getInt(k)); reached[at] != step; at = parents[at]) {
          parents[at] = parents[at] < 0 ? step : parents[at];
          reached[at] = step;
          counts[at]++;
        }
      }
    }
    LimitExceededException.checkExpansion(Arrays.stream(counts).asLongStream().sum() / Long.SIZE);
    Arrays.setAll(places, step -> new int[counts[step]]);
    Arrays.setAll(columns, step -> new double[counts[step]]);
  }

  /** Takes a value for each entry. Returns false if told to stop. */
  boolean factor(double[] given, BooleanSupplier stop) {
    values = given;
    double[] row = new double[size];
    int[] counts = new int[size];
    int[] reached = new int[size];
    int[] pattern = new int[size];
    for (int step = 0; step < size; step++) {
      int top = size;
      reached[step] = step;
      for (int k = 0; k < entries[step].size(); k++) {
        int entry = entries[step].getInt(k);
        row[earlierStep(entry)] += given[entry];
        int length = 0;
        for (int at = earlierStep(entry); reached[at] != step; at = parents[at]) {
          reached[at] = step;
          pattern[length++] = at;
        }
        top -= length;
        System.arraycopy(pattern, 0, pattern, top, length);
      }
      int sign = order[step] < positives ? 1 : -1;
      double pivot = row[step] + sign * REGULARIZER;
      row[step] = 0;
      for (int k = top; k < size; k++) {
        int at = pattern[k];
        double value = row[at];
        row[at] = 0;
        subtract(at, counts[at], value, row);
        places[at][counts[at]] = step;
        columns[at][counts[at]++] = value / pivots[at];
        pivot -= value * value / pivots[at];
      }
      pivots[step] = sign * pivot > REGULARIZER / 2 ? pivot : sign * LOST_PIVOT;
      if (size - top > Long.SIZE && stop.getAsBoolean()) {
        return false;
      }
    }
    return true;
  }

  private void subtract(int step, int count, double factor, double[] vector) {
    int[] rows = places[step];
    double[] column = columns[step];
    for (int k = 0; k < count; k++) {
      vector[rows[k]] -= column[k] * factor;
    }
  }

  double[] solve(double[] rightSide) {
    double[] solution = new double[size];
    double[] rest = new double[size];
    for (int round = 0; round < REFINEMENTS; round++) {
      Arrays.setAll(rest, step -> rightSide[order[step]]);
      for (int entry = 0; entry < firsts.length && round > 0; entry++) {
        rest[steps[firsts[entry]]] -= values[entry] * solution[seconds[entry]];
        rest[steps[seconds[entry]]] -=
            firsts[entry] == seconds[entry] ? 0 : values[entry] * solution[firsts[entry]];
      }
      for (int step = 0; step < size; step++) {
        subtract(step, places[step].length, rest[step], rest);
      }
      for (int step = size - 1; step >= 0; step--) {
        double value = rest[step] / pivots[step];
        for (int k = 0; k < places[step].length; k++) {
          value -= columns[step][k] * rest[places[step][k]];
        }
        rest[step] = value;
        solution[order[step]] += value;
      }
    }
    return solution;
  }
}
