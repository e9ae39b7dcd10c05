package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.objects.Object2IntLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * All the ways to fill one group, as the paths of a decision diagram, so that the cheapest under
 * any weights takes one pass. Each layer fixes a variable. Partial patterns share a node if they
 * leave the same room in every row, which for one capacity is the knapsack's dynamic programme.
 */
final class PatternDiagram {
  /** Building more, in arcs and in the cells of their states, takes longer than searching. */
  private static final int MOST_ARCS = 3_000_000;

  private static final long MOST_CELLS = 300_000_000;

  private static final int MOST_LISTED = 500_000; // Partial patterns; more would fill the heap.

  /** The excess of a row that holds whatever comes next. Its low bits spread the states' hashes. */
  private static final long SAFE = Long.MIN_VALUE + 0x9E3779B1L;

  /** A variable's part in a row, and the least and most that the later variables can add. */
  private record Entry(int row, long weight, long laterLow, long laterHigh, boolean isEquation) {}

  private final Model bounds;
  private final int[] order;

  /** Arcs are listed by layer, and nodes are numbered in that order too. The last is the end. */
  private final int[] layerEnds;

  private final IntArrayList tails = new IntArrayList();
  private final IntArrayList heads = new IntArrayList();
  private final LongArrayList values = new LongArrayList();
  private int nodes = 1;
  private boolean isEmpty;

  private PatternDiagram(GroupKind kind) {
    bounds = kind.bounds();
    order = order(kind);
    layerEnds = new int[order.length];
  }

  /** Returns null if it would be too large. Throws {@link ArithmeticException} on overflow. */
  static @Nullable PatternDiagram of(GroupKind kind) {
    if ((long) kind.size() * (kind.size() + kind.rows().size()) > MOST_ARCS) {
      return null;
    }
    PatternDiagram diagram = new PatternDiagram(kind);
    return diagram.build(kind.rows()) ? diagram : null;
  }

  /** Starts at the variable in most rows, and then takes whichever best closes the rows begun. */
  private static int[] order(GroupKind kind) {
    int[] order = new int[kind.size() - 1];
    boolean[] placed = new boolean[kind.size()];
    for (int next = 0; next < order.length; next++) {
      double[] scores = new double[kind.size()];
      for (PlainRow row : kind.rows()) {
        int[] variables = row.form().variables();
        long left = Arrays.stream(variables).filter(variable -> !placed[variable]).count();
        for (int variable : variables) {
          scores[variable] +=
              next == 0 ? 1 : left < variables.length && left > 0 ? 1.0 / (double) left : 0;
        }
      }
      int best = 0;
      for (int variable = 1; variable < scores.length; variable++) {
        best =
            !placed[variable] && (best == 0 || scores[variable] > scores[best]) ? variable : best;
      }
      placed[best] = true;
      order[next] = best;
    }
    return order;
  }

  private List<List<Entry>> entries(List<PlainRow> rows) {
    List<List<Entry>> byVariable = new ArrayList<>();
    int[] layerOf = new int[bounds.variableCount()];
    for (int variable = 0; variable < layerOf.length; variable++) {
      byVariable.add(new ArrayList<>());
      layerOf[variable == 0 ? 0 : order[variable - 1]] = variable;
    }
    for (int row = 0; row < rows.size(); row++) {
      LinearForm form = rows.get(row).form();
      long low = 0;
      long high = 0;
      for (int i :
          IntStream.range(0, form.size())
              .boxed()
              .sorted(Comparator.comparingInt(k -> -layerOf[form.variables()[k]]))
              .toList()) {
        int variable = form.variables()[i];
        long weight = form.coefficients()[i].longValueExact();
        byVariable.get(variable).add(new Entry(row, weight, low, high, rows.get(row).isEquation()));
        long first = Math.multiplyExact(weight, bounds.narrowLow(variable));
        long last = Math.multiplyExact(weight, bounds.narrowHigh(variable));
        low = Math.addExact(low, Math.min(first, last));
        high = Math.addExact(high, Math.max(first, last));
      }
    }
    return byVariable;
  }

  private boolean build(List<PlainRow> rows) {
    List<List<Entry>> entries = entries(rows);
    Object2IntLinkedOpenHashMap<LongArrayList> layer = new Object2IntLinkedOpenHashMap<>();
    layer.put(
        LongArrayList.wrap(
            rows.stream().mapToLong(row -> row.form().offset().longValueExact()).toArray()),
        0);
    long tried = 0;
    for (int depth = 0; depth < order.length; depth++) {
      long low = bounds.narrowLow(order[depth]);
      long high = bounds.narrowHigh(order[depth]);
      tried += Math.min(high - low + 1, MOST_ARCS + 1) * layer.size();
      if (tried > MOST_ARCS || tried * rows.size() > MOST_CELLS) {
        return false;
      }
      Object2IntLinkedOpenHashMap<LongArrayList> next = new Object2IntLinkedOpenHashMap<>();
      for (var node : layer.object2IntEntrySet()) {
        for (long value = low; value <= high; value++) {
          long[] state = node.getKey().toLongArray();
          if (advance(state, entries.get(order[depth]), value)) {
            tails.add(node.getIntValue());
            heads.add(next.computeIfAbsent(LongArrayList.wrap(state), unused -> nodes++));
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

  /** Adds a variable's value to each row's excess, and tells whether all can still hold. */
  private static boolean advance(long[] excesses, List<Entry> entries, long value) {
    for (Entry entry : entries) {
      if (excesses[entry.row] != SAFE) {
        long excess = Math.addExact(excesses[entry.row], entry.weight * value);
        long least = Math.addExact(excess, entry.laterLow);
        long most = Math.addExact(excess, entry.laterHigh);
        if (least > 0 || (entry.isEquation && most < 0)) {
          return false;
        }
        excesses[entry.row] = most <= 0 && (least == 0 || !entry.isEquation) ? SAFE : excess;
      }
    }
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
