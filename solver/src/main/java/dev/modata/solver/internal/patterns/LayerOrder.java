package dev.modata.solver.internal.patterns;

import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * An order of a group's variables that keeps its diagram narrow. A layer must remember something
 * for each later variable that shares a short row with an earlier one, so each step takes the
 * variable that adds fewest of those. Long rows are open throughout in any order.
 */
final class LayerOrder {
  private static final int LONGEST_SHORT_ROW = 5;

  /** A variable that is a neighbour of one in so many goes first, and counts as none. */
  private static final int HUB_SHARE = 3;

  private static final int LEAST_HUB = 8; // In a small group, every variable would be one.

  /** A variable with more values is likely a total, which the others leave few values for. */
  private static final int WIDE_RANGE = 32;

  private LayerOrder() {}

  static int[] of(GroupKind kind) {
    IntSet[] neighbours = neighbours(kind);
    double[] bulks = kind.bulks();
    int hub = Math.max(LEAST_HUB, kind.size() / HUB_SHARE);
    int[] ranks = new int[kind.size()];
    Arrays.setAll(
        ranks,
        v ->
            kind.bounds().narrowHigh(v) - kind.bounds().narrowLow(v) > WIDE_RANGE
                ? 2
                : neighbours[v].size() > hub ? 0 : 1);
    int[] order =
        IntStream.range(1, kind.size())
            .boxed()
            .sorted(
                Comparator.<Integer>comparingInt(v -> ranks[v]).thenComparingDouble(v -> -bulks[v]))
            .mapToInt(Integer::intValue)
            .toArray();
    int[] unmet = new int[kind.size()];
    Arrays.setAll(unmet, v -> (int) neighbours[v].intStream().filter(w -> ranks[w] == 1).count());
    // When each variable was first placed or was a neighbour of one that is.
    int[] metAt = new int[kind.size()];
    Arrays.fill(metAt, Integer.MAX_VALUE);
    for (int depth = 0; depth < order.length; depth++) {
      if (ranks[order[depth]] != 1) {
        continue;
      }
      int best = depth;
      for (int i = depth + 1; i < order.length && ranks[order[i]] == 1; i++) {
        int change = growth(order[i], unmet, metAt) - growth(order[best], unmet, metAt);
        best = change < 0 || (change == 0 && metAt[order[i]] < metAt[order[best]]) ? i : best;
      }
      int chosen = order[best];
      System.arraycopy(order, depth, order, depth + 1, best - depth);
      order[depth] = chosen;
      for (int met :
          IntStream.concat(IntStream.of(chosen), neighbours[chosen].intStream()).toArray()) {
        if (ranks[met] == 1 && metAt[met] == Integer.MAX_VALUE) {
          metAt[met] = depth;
          neighbours[met].forEach(other -> unmet[other]--);
        }
      }
    }
    return order;
  }

  private static int growth(int variable, int[] unmet, int[] metAt) {
    return unmet[variable] - (metAt[variable] == Integer.MAX_VALUE ? 0 : 1);
  }

  private static IntSet[] neighbours(GroupKind kind) {
    IntSet[] neighbours = new IntSet[kind.size()];
    Arrays.setAll(neighbours, unused -> new IntOpenHashSet());
    for (PlainRow row : kind.rows()) {
      int[] variables = row.form().variables();
      for (int i = 0; variables.length <= LONGEST_SHORT_ROW && i < variables.length; i++) {
        for (int j = 0; j < i; j++) {
          neighbours[variables[i]].add(variables[j]);
          neighbours[variables[j]].add(variables[i]);
        }
      }
    }
    return neighbours;
  }
}
