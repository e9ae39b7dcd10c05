package dev.modata.solver.internal.theory.linear;

import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.Arrays;

/**
 * The risen views whose two-term inequalities are still to be propagated. They come out in sweeps,
 * each in a topological order of "raises", so a chain settles in one sweep however it was listed,
 * and a graph with cycles in no more sweeps than Bellman-Ford needs.
 */
final class ViewQueue {
  private final LongHeapPriorityQueue heap = new LongHeapPriorityQueue();
  private boolean[] queued = new boolean[0];

  /** Views beyond the end of these have their own number as their rank. */
  private int[] ranks = new int[0];

  private int[] viewsByRank = new int[0];

  /** The sweep and the rank of the view taken last, or -1 between propagations. */
  private long position = -1;

  /** Ranks the views by reverse depth-first finishing time. The queue must be empty. */
  void rank(Inequalities rows, int[] firstPair, int[] next, int viewCount) {
    ranks = new int[viewCount];
    viewsByRank = new int[viewCount];
    int[] cursors = Arrays.copyOf(firstPair, viewCount);
    boolean[] seen = new boolean[viewCount];
    int[] stack = new int[viewCount];
    int unranked = viewCount;
    for (int root = 0; root < viewCount; root++) {
      int depth = 0;
      if (!seen[root]) {
        seen[root] = true;
        stack[depth++] = root;
      }
      while (depth > 0) {
        int view = stack[depth - 1];
        int term = cursors[view] - 1;
        if (term < 0) {
          depth--;
          ranks[view] = --unranked;
          viewsByRank[unranked] = view;
          continue;
        }
        cursors[view] = next[term];
        int row = rows.owners[term];
        int raised = rows.views[2 * rows.starts[row] + 1 - term] ^ 1;
        if (!seen[raised]) {
          seen[raised] = true;
          stack[depth++] = raised;
        }
      }
    }
  }

  boolean isEmpty() {
    return heap.isEmpty();
  }

  void add(int view) {
    if (view >= queued.length) {
      queued = Arrays.copyOf(queued, Math.max(ranks.length, 2 * view + 2));
    }
    if (!queued[view]) {
      queued[view] = true;
      long key = Math.max(0, position) >> 32 << 32 | (view < ranks.length ? ranks[view] : view);
      heap.enqueue(key > position ? key : key + (1L << 32));
    }
  }

  int take() {
    position = heap.dequeueLong();
    int rank = (int) position;
    int view = rank < ranks.length ? viewsByRank[rank] : rank;
    queued[view] = false;
    return view;
  }

  void clear() {
    while (!heap.isEmpty()) {
      take();
    }
    position = -1;
  }
}
