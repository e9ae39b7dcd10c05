package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;

/**
 * Strengthens all-different: k variables confined to k consecutive values use them all, so the
 * others' bounds skip that Hall interval (after López-Ortiz, Quimper, Tromp and van Beek, 2003).
 *
 * <p>Variables are seated in order of their greatest value, each on the first free value from its
 * least. If a run of seats then ends at the current greatest value, all who sit in it are confined
 * to it. The same pass over the negated views gives the upper bounds. {@link DistinctValuesTheory}
 * decides the constraint, so passes may be skipped, and among many variables most are.
 */
final class HallIntervalsTheory implements Theory {
  /** Among many variables, about this many passes are made while all of them are fixed. */
  private static final int PASSES_PER_DIVE = 8;

  private final Trail trail;
  private final int id;
  private final int[] variables;
  private final Ranks ranks;
  private int callsToSkip;

  private final long[] lows;
  private final long[] highs;
  private final int[] byHigh;

  // Seats lie in buckets, each from one variable's least value to the next's. A full bucket is
  // joined to the one after it, and `runStarts` has the first seat of the run that leads into one.
  private final long[] bucketStarts;
  private final long[] nextSeats;
  private final long[] runStarts;
  private final int[] joinedTo;

  /** The Hall intervals of this pass, disjoint and ascending. */
  private final long[] hallStarts;

  private final long[] hallEnds;

  // For each push that may still be on the trail: its position, and its interval's two ends.
  private final IntArrayList pushPositions = new IntArrayList();
  private final LongArrayList pushIntervals = new LongArrayList();

  HallIntervalsTheory(Kernel kernel, int[] variables, Ranks ranks) {
    this.variables = variables;
    this.ranks = ranks;
    trail = kernel.trail();
    int count = variables.length;
    lows = new long[count];
    highs = new long[count];
    byHigh = new int[count];
    bucketStarts = new long[count];
    nextSeats = new long[count];
    runStarts = new long[count];
    joinedTo = new int[count];
    hallStarts = new long[count];
    hallEnds = new long[count];
    id = kernel.register(this, Kernel.Cost.MODERATE);
    for (int i = 0; i < count; i++) {
      byHigh[i] = i;
      kernel.watchBoth(id, variables[i], 0);
    }
  }

  @Override
  public boolean propagate() {
    if (callsToSkip-- > 0) {
      return true;
    }
    boolean many = variables.length > DistinctValuesTheory.FEW;
    callsToSkip = many ? 2 * variables.length / PASSES_PER_DIVE : 0;
    if (pass(0) && pass(1)) {
      return true;
    }
    callsToSkip = 0;
    return false;
  }

  private boolean pass(int sign) {
    for (int i = 0; i < variables.length; i++) {
      int view = Views.plus(variables[i]) + sign;
      lows[i] = ranks.rank(view, trail.bound(view));
      highs[i] = -ranks.rank(view ^ 1, trail.bound(view ^ 1));
      if (lows[i] > highs[i]) {
        return true; // A variable with no value at all is the other theory's conflict.
      }
    }
    LongArrays.quickSortIndirect(byHigh, highs);
    int buckets = makeBuckets();
    int halls = 0;
    for (int i : byHigh) {
      int hall = Arrays.binarySearch(hallEnds, 0, halls, lows[i]);
      hall = hall < 0 ? -hall - 1 : hall;
      if (hall < halls && hallStarts[hall] <= lows[i] && !pushPast(hall, i, sign)) {
        return false;
      }
      int bucket = openBucket(Arrays.binarySearch(bucketStarts, 0, buckets, lows[i]));
      if (++nextSeats[bucket]
          == (bucket + 1 < buckets ? bucketStarts[bucket + 1] : Long.MAX_VALUE)) {
        joinedTo[bucket] = bucket + 1;
        long start = runStarts[bucket];
        bucket = openBucket(bucket);
        runStarts[bucket] = start;
      }
      if (nextSeats[bucket] == highs[i] + 1) {
        while (halls > 0 && hallStarts[halls - 1] >= runStarts[bucket]) {
          halls--;
        }
        hallStarts[halls] = runStarts[bucket];
        hallEnds[halls++] = highs[i];
      }
    }
    return true;
  }

  private int makeBuckets() {
    System.arraycopy(lows, 0, bucketStarts, 0, lows.length);
    Arrays.sort(bucketStarts);
    int buckets = 0;
    for (int i = 0; i < lows.length; i++) {
      long start = bucketStarts[i];
      if (buckets == 0 || bucketStarts[buckets - 1] != start) {
        bucketStarts[buckets] = start;
        nextSeats[buckets] = start;
        runStarts[buckets] = start;
        joinedTo[buckets] = buckets;
        buckets++;
      }
    }
    return buckets;
  }

  private int openBucket(int from) {
    int bucket = from;
    while (joinedTo[bucket] != bucket) {
      joinedTo[bucket] = joinedTo[joinedTo[bucket]];
      bucket = joinedTo[bucket];
    }
    return bucket;
  }

  private boolean pushPast(int hall, int index, int sign) {
    int live = pushPositions.size();
    while (live > 0 && pushPositions.getInt(live - 1) >= trail.size()) {
      live--;
    }
    pushPositions.size(live);
    pushIntervals.size(2 * live);
    pushPositions.add(trail.size());
    pushIntervals.add(hallStarts[hall]);
    pushIntervals.add(hallEnds[hall]);
    int view = Views.plus(variables[index]) + sign;
    return trail.push(view, ranks.value(view, hallEnds[hall] + 1), id, live);
  }

  @Override
  public void explain(int tag, int view, long bound, int position, Reason into) {
    long start = pushIntervals.getLong(2 * tag);
    long end = pushIntervals.getLong(2 * tag + 1);
    ranks.addAtLeast(view, start, into);
    long missing = end - start + 1;
    for (int i = 0; missing > 0; i++) {
      int other = Views.plus(variables[i]) + (view & 1);
      if (other != view
          && ranks.rank(other, trail.boundBefore(other, position)) >= start
          && ranks.rank(other ^ 1, trail.boundBefore(other ^ 1, position)) >= -end) {
        ranks.addAtLeast(other, start, into);
        ranks.addAtLeast(other ^ 1, -end, into);
        missing--;
      }
    }
  }
}
