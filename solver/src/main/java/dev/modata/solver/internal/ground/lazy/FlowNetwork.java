package dev.modata.solver.internal.ground.lazy;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Arcs with capacities, and their narrow cuts, by shortest augmenting paths. Arc {@code a ^ 1} is
 * the reverse of arc {@code a}.
 */
final class FlowNetwork {
  /** Less than this is the rounding error of a linear program. */
  private static final double NOTHING = 1e-6;

  private final IntArrayList[] entering;
  private final IntArrayList tails = new IntArrayList();
  private final DoubleArrayList capacities = new DoubleArrayList();

  FlowNetwork(int nodes) {
    entering = new IntArrayList[nodes];
    Arrays.setAll(entering, node -> new IntArrayList());
  }

  void add(int tail, int head, double capacity) {
    if (capacity > NOTHING) {
      entering[head].add(tails.size());
      tails.add(tail);
      capacities.add(capacity);
      entering[tail].add(tails.size());
      tails.add(head);
      capacities.add(0);
    }
  }

  /** Returns the sink's side of a least cut, or null if so much can flow to the sink. */
  @Nullable BitSet cutOff(int source, int sink, double wanted) {
    double[] left = capacities.toDoubleArray();
    int[] onward = new int[entering.length];
    for (double flow = 0; flow < wanted; ) {
      BitSet side = feeders(source, sink, left, onward);
      if (!side.get(source)) {
        return side;
      }
      double most = Double.POSITIVE_INFINITY;
      for (int node = source; node != sink; node = tails.getInt(onward[node] ^ 1)) {
        most = Math.min(most, left[onward[node]]);
      }
      for (int node = source; node != sink; node = tails.getInt(onward[node] ^ 1)) {
        left[onward[node]] -= most;
        left[onward[node] ^ 1] += most;
      }
      flow += most;
    }
    return null;
  }

  /**
   * Returns the nodes that can send more to the sink, as far as the source, and notes by which arc.
   */
  private BitSet feeders(int source, int sink, double[] left, int[] onward) {
    BitSet seen = new BitSet();
    seen.set(sink);
    IntArrayList queue = IntArrayList.of(sink);
    for (int at = 0; at < queue.size() && !seen.get(source); at++) {
      IntArrayList arcs = entering[queue.getInt(at)];
      for (int i = 0; i < arcs.size(); i++) {
        int arc = arcs.getInt(i);
        int tail = tails.getInt(arc);
        if (left[arc] > NOTHING && !seen.get(tail)) {
          seen.set(tail);
          onward[tail] = arc;
          queue.add(tail);
        }
      }
    }
    return seen;
  }
}
