package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/**
 * Decides all-different: a fixed variable owns its value, and every other's bounds step over owned
 * values. An owner is checked before use, so the map of owners is not undone on backtracking.
 *
 * <p>Moving all bounds off each new value is quadratic. So among many variables one is moved only
 * when its own bounds change, which being fixed does, and branching steers it to a free value.
 */
final class DistinctValuesTheory implements Theory {
  /** Up to this many variables, every change is propagated in full. */
  static final int FEW = 100;

  private static final int NOBODY = -1;

  /** Above the ranks that memberships give. */
  private static final int BRANCH_RANK = 1 << 20;

  private final Kernel kernel;
  private final Trail trail;
  private final int id;
  private final int[] variables;
  private final Ranks ranks;
  private final Long2IntOpenHashMap owners = new Long2IntOpenHashMap();
  private final long[] lastOwned;
  private final IntArrayList queue = new IntArrayList();
  private final boolean[] queued;

  /** Every rank from the start up to, but without, the end is owned. */
  private long runStart;

  private long runEnd;
  private long lastValue;
  private boolean refused;

  DistinctValuesTheory(Kernel kernel, int[] variables, Ranks ranks) {
    this.kernel = kernel;
    this.variables = variables;
    this.ranks = ranks;
    trail = kernel.trail();
    owners.defaultReturnValue(NOBODY);
    lastOwned = new long[variables.length];
    queued = new boolean[variables.length];
    id = kernel.register(this, Kernel.Cost.CHEAP);
    for (int i = 0; i < variables.length; i++) {
      kernel.watchBoth(id, variables[i], i);
      wake(i);
      if (variables.length > FEW) {
        kernel.guide(id, variables[i]);
        kernel.rank(variables[i], BRANCH_RANK);
      }
    }
  }

  @Override
  public void wake(int index) {
    if (!queued[index]) {
      queued[index] = true;
      queue.add(index);
    }
  }

  @Override
  public void backtrack(int level) {
    runEnd = runStart;
    refused = true;
  }

  @Override
  public boolean propagate() {
    while (!queue.isEmpty()) {
      int index = queue.popInt();
      queued[index] = false;
      int view = Views.plus(variables[index]);
      if (!moveToFreeValue(index, view) || !moveToFreeValue(index, view ^ 1)) {
        return false;
      }
      if (trail.isFixed(variables[index])) {
        own(index);
      }
    }
    return true;
  }

  private boolean moveToFreeValue(int index, int view) {
    // A push may snap further, to a value set of the variable's own.
    long bound;
    do {
      bound = trail.bound(view);
      long rank = ranks.rank(view, bound);
      long last = -ranks.rank(view ^ 1, trail.bound(view ^ 1));
      for (; rank <= last; rank++) {
        int owner = owner(view, rank);
        if (owner == NOBODY || owner == index) {
          break;
        }
      }
      if (!trail.push(view, ranks.value(view, rank), id, 0)) {
        return false;
      }
    } while (bound != trail.bound(view));
    return true;
  }

  private int owner(int view, long rank) {
    long key = (view & 1) == 0 ? rank : -rank;
    int owner = owners.get(key);
    if (owner == NOBODY || !trail.isFixed(variables[owner])) {
      return NOBODY;
    }
    return trail.low(variables[owner]) == ranks.value(0, key) ? owner : NOBODY;
  }

  private void own(int index) {
    long value = trail.low(variables[index]);
    long rank = ranks.rank(0, value);
    owners.remove(lastOwned[index], index);
    owners.put(rank, index);
    lastOwned[index] = rank;
    lastValue = value;
    for (int other = 0; variables.length <= FEW && other < variables.length; other++) {
      int variable = variables[other];
      if (other != index && (trail.low(variable) == value || trail.high(variable) == value)) {
        wake(other);
      }
    }
  }

  @Override
  public void explain(int tag, int view, long bound, int position, Reason into) {
    long first = ranks.rank(view, trail.boundBefore(view, position));
    ranks.addAtLeast(view, first, into);
    for (long rank = first, end = ranks.rank(view, bound); rank < end; rank++) {
      int ownerView = Views.plus(variables[owner(view, rank)]) + (view & 1);
      ranks.addAtLeast(ownerView, rank, into);
      ranks.addAtLeast(ownerView ^ 1, -rank, into);
    }
  }

  /**
   * Heads for the first free value from zero up, or else from the variable's least. A table or
   * another constraint may refuse the values that earlier variables passed over, so with a table,
   * or after a conflict, each goes on from the last.
   */
  @Override
  public boolean branch(int variable) {
    long low = trail.low(variable);
    long value = firstFreeValue(Math.max(low, refused || ranks.isOfTable() ? lastValue : 0));
    if (value > trail.high(variable)) {
      value = firstFreeValue(low);
    }
    if (value == low || value > trail.high(variable)) {
      kernel.decide(Views.minus(variable), -low);
    } else {
      kernel.decide(Views.plus(variable), value);
    }
    return true;
  }

  private long firstFreeValue(long from) {
    long start = ranks.rank(0, from);
    long rank = start;
    while (owner(0, rank) != NOBODY) {
      if (rank >= runStart && rank < runEnd) {
        start = Math.min(start, runStart);
        rank = runEnd;
      } else {
        rank++;
      }
    }
    if (rank - start > runEnd - runStart) {
      runStart = start;
      runEnd = rank;
    }
    return ranks.value(0, rank);
  }
}
