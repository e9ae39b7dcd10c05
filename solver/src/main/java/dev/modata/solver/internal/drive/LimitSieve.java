package dev.modata.solver.internal.drive;

import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.ValueRanks;
import dev.modata.solver.internal.ground.PickedRows.MemberLimit;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells whether a changing set of members could meet each limit by itself, with a number of picks
 * that the limits on the count allow. That is needed for a solution, and takes a few steps in a
 * tree of partial sums for each limit.
 */
final class LimitSieve {
  /** Each further limit costs a pass and a tree, and seldom rules out much more. */
  private static final int MOST_TREES = 6;

  /** A Fenwick tree over the weights of one limit, lightest first. */
  private static final class WeightTree {
    final ValueRanks weights;
    final long most;
    final long[] copies;
    final long[] sums;
    long negativeCopies;

    WeightTree(MemberLimit limit) {
      weights = ValueRanks.of(limit.weights());
      most = limit.most();
      copies = new long[weights.values().length + 1];
      sums = new long[copies.length];
    }

    void add(int member, long times) {
      long weight = weights.values()[weights.ranks()[member]];
      negativeCopies += weight < 0 ? times : 0;
      for (int node = weights.ranks()[member] + 1; node < copies.length; node += node & -node) {
        copies[node] += times;
        sums[node] += times * weight;
      }
    }

    /** Returns the total of so many of the lightest copies, of which there must be enough. */
    long lightest(long count) {
      long total = 0;
      int node = 0;
      for (int step = Integer.highestOneBit(copies.length); step > 0; step >>= 1) {
        if (node + step < copies.length && copies[node + step] <= count) {
          node += step;
          count -= copies[node];
          total += sums[node];
        }
      }
      return count == 0 ? total : total + count * weights.values()[node];
    }
  }

  private final long[] caps;
  private final List<WeightTree> trees = new ArrayList<>();
  private long fewest;
  private long most = Long.MAX_VALUE;
  private long copies;

  /** Starts with no members. */
  LimitSieve(long[] caps, List<MemberLimit> limits) {
    this.caps = caps;
    for (MemberLimit limit : limits) {
      ColumnSpan span = ColumnSpan.of(limit.weights());
      if (span.low() == span.high() && span.low() > 0) {
        most = Math.min(most, Math.floorDiv(limit.most(), span.low()));
      } else if (span.low() == span.high() && span.low() < 0) {
        fewest = Math.max(fewest, -Math.floorDiv(limit.most(), -span.low()));
      } else if (trees.size() < MOST_TREES) {
        trees.add(new WeightTree(limit));
      }
    }
  }

  /** Adds a member, or with a sign of -1 removes it. */
  void change(int member, int sign) {
    copies += sign * caps[member];
    for (int i = 0; i < trees.size(); i++) {
      trees.get(i).add(member, sign * caps[member]);
    }
  }

  boolean passes() {
    boolean passes = fewest <= Math.min(most, copies);
    for (int i = 0; passes && i < trees.size(); i++) {
      WeightTree tree = trees.get(i);
      passes = tree.lightest(Math.max(fewest, Math.min(most, tree.negativeCopies))) <= tree.most;
    }
    return passes;
  }
}
