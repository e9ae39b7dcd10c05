package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.patterns.PartialPatterns.State;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.objects.Object2IntLinkedOpenHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * All the ways to fill one group, as the paths of a decision diagram, so that the cheapest under
 * any weights takes one pass. Each layer fixes a variable. Partial patterns share a node if they
 * leave the same choices open, which for one capacity is the knapsack's dynamic programme.
 */
final class PatternDiagram {
  /** Building more, in arcs and in the cells of their states, takes longer than searching. */
  private static final int MOST_ARCS = 1_500_000;

  private static final long MOST_CELLS = 40_000_000;
  private static final int MOST_WIDTH = 40_000; // A diagram this wide is seldom near its end.
  private static final int WORK_PER_ARC = 20; // Copying and hashing a state, in the search's steps.
  private static final int MOST_LISTED = 500_000; // Partial patterns; more would fill the heap.

  private final int[] order;

  /** Arcs are listed by layer, and nodes are numbered in that order too. The last is the end. */
  private final int[] layerEnds;

  private final IntArrayList tails = new IntArrayList();
  private final IntArrayList heads = new IntArrayList();
  private final LongArrayList values = new LongArrayList();
  private int nodes = 1;
  private boolean isEmpty;

  private PatternDiagram(GroupKind kind) {
    order = LayerOrder.of(kind);
    layerEnds = new int[order.length];
  }

  /** Returns null if it would be too large. Throws {@link ArithmeticException} on overflow. */
  static @Nullable PatternDiagram of(GroupKind kind, LongConsumer meter) {
    if ((long) kind.size() * kind.size() > MOST_CELLS) {
      return null;
    }
    PatternDiagram diagram = new PatternDiagram(kind);
    boolean built = diagram.build(new PartialPatterns(kind, diagram.order));
    meter.accept((long) WORK_PER_ARC * diagram.size());
    return built ? diagram : null;
  }

  private boolean build(PartialPatterns partial) {
    Object2IntLinkedOpenHashMap<State> layer = new Object2IntLinkedOpenHashMap<>();
    layer.put(partial.start(), 0);
    long tried = 0;
    for (int depth = 0; depth < order.length; depth++) {
      Object2IntLinkedOpenHashMap<State> next = new Object2IntLinkedOpenHashMap<>();
      for (var node : layer.object2IntEntrySet()) {
        long high = partial.high(node.getKey(), depth);
        for (long value = partial.low(node.getKey(), depth); value <= high; value++) {
          if (++tried > MOST_ARCS
              || tried * partial.width() > MOST_CELLS
              || next.size() > MOST_WIDTH) {
            return false;
          }
          State state = partial.after(node.getKey(), depth, value);
          if (state != null) {
            tails.add(node.getIntValue());
            heads.add(next.computeIfAbsent(state, unused -> nodes++));
            values.add(value);
          }
        }
      }
      layerEnds[depth] = tails.size();
      layer = next;
    }
    isEmpty = layer.isEmpty();
    return true;
  }

  /** The start of a pattern: a value for the variable of the last layer, and what came before. */
  private record Start(@Nullable Start before, long value, long weight) {}

  /**
   * Lists the patterns that weigh at most so much above the cheapest, or gives null if they are too
   * many. Of those that agree in the shared variables it lists only the lightest.
   */
  @Nullable List<long[]> near(long[] weights, long slack, BitSet shared) {
    long[] toEnd = new long[nodes];
    Arrays.fill(toEnd, 0, isEmpty ? nodes : nodes - 1, Long.MAX_VALUE);
    for (int depth = order.length - 1, arc = size() - 1; depth >= 0; depth--) {
      for (; arc >= (depth == 0 ? 0 : layerEnds[depth - 1]); arc--) {
        long after = toEnd[heads.getInt(arc)];
        if (after != Long.MAX_VALUE) {
          toEnd[tails.getInt(arc)] =
              Math.min(
                  toEnd[tails.getInt(arc)], after + weights[order[depth]] * values.getLong(arc));
        }
      }
    }
    // By node, the lightest start for each list of the shared variables that are not zero.
    Map<Integer, Map<LongArrayList, Start>> layer =
        Map.of(0, Map.of(new LongArrayList(), new Start(null, 0, 0)));
    int listed = 0;
    for (int depth = 0, arc = 0; depth < order.length; depth++) {
      Map<Integer, Map<LongArrayList, Start>> next = new HashMap<>();
      for (; arc < layerEnds[depth]; arc++) {
        long value = values.getLong(arc);
        long after = toEnd[heads.getInt(arc)];
        for (var start : layer.getOrDefault(tails.getInt(arc), Map.of()).entrySet()) {
          long weight = start.getValue().weight + weights[order[depth]] * value;
          if (after == Long.MAX_VALUE || weight + after - toEnd[0] > slack) {
            continue;
          }
          if (++listed > MOST_LISTED) {
            return null;
          }
          LongArrayList key = start.getKey();
          if (value != 0 && shared.get(order[depth])) {
            key = new LongArrayList(key);
            key.add(depth);
            key.add(value);
          }
          next.computeIfAbsent(heads.getInt(arc), unused -> new LinkedHashMap<>())
              .merge(
                  key,
                  new Start(start.getValue(), value, weight),
                  (a, b) -> b.weight < a.weight ? b : a);
        }
      }
      layer = next;
    }
    return layer.getOrDefault(nodes - 1, Map.of()).values().stream().map(this::values).toList();
  }

  private long[] values(Start end) {
    long[] pattern = new long[order.length + 1];
    int depth = order.length;
    for (Start step = end; step.before != null; step = step.before) {
      pattern[order[--depth]] = step.value;
    }
    return pattern;
  }

  int size() {
    return tails.size();
  }

  /** Returns the values of the cheapest pattern within the highs, or null if there is none. */
  long @Nullable [] cheapest(long[] weights, long[] highs) {
    long[] distances = new long[nodes];
    int[] lastArcs = new int[nodes];
    Arrays.fill(distances, 1, nodes, Long.MAX_VALUE);
    int[] from = tails.elements();
    int[] to = heads.elements();
    long[] taken = values.elements();
    for (int depth = 0, arc = 0; depth < order.length; depth++) {
      long weight = weights[order[depth]];
      long high = highs[order[depth]];
      for (; arc < layerEnds[depth]; arc++) {
        long before = distances[from[arc]];
        if (before != Long.MAX_VALUE
            && taken[arc] <= high
            && before + weight * taken[arc] < distances[to[arc]]) {
          distances[to[arc]] = before + weight * taken[arc];
          lastArcs[to[arc]] = arc;
        }
      }
    }
    if (isEmpty || distances[nodes - 1] == Long.MAX_VALUE) {
      return null;
    }
    long[] pattern = new long[order.length + 1];
    for (int depth = order.length - 1, node = nodes - 1; depth >= 0; depth--) {
      pattern[order[depth]] = taken[lastArcs[node]];
      node = from[lastArcs[node]];
    }
    return pattern;
  }
}
