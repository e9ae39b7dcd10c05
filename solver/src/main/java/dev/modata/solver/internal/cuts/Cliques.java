package dev.modata.solver.internal.cuts;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Merges pairs of literals that exclude each other into cliques, of which at most one literal
 * holds. In an LP one clique says far more than its pairs, which all halves satisfy.
 */
final class Cliques {
  private static final long WORK_PER_PAIR = 2000;
  private static final long MOST_WORK = 20_000_000;

  /** Each literal's neighbours, ascending, and whether some clique has that pair yet. */
  private final int[] starts;

  private final int[] neighbours;
  private final boolean[] covered;
  private long workLeft;

  private Cliques(IntArrayList pairs, int literalCount) {
    starts = new int[literalCount + 1];
    neighbours = new int[pairs.size()];
    covered = new boolean[pairs.size()];
    workLeft = Math.min(MOST_WORK, WORK_PER_PAIR * pairs.size());
    for (int i = 0; i < pairs.size(); i++) {
      starts[pairs.getInt(i)]++;
    }
    for (int literal = 0; literal < literalCount; literal++) {
      starts[literal + 1] += starts[literal];
    }
    for (int i = 0; i < pairs.size(); i++) {
      neighbours[--starts[pairs.getInt(i)]] = pairs.getInt(i ^ 1);
    }
    for (int literal = 0; literal < literalCount; literal++) {
      Arrays.sort(neighbours, starts[literal], starts[literal + 1]);
    }
  }

  /**
   * Returns cliques that hold every pair in the first {@code needed} entries; the later pairs only
   * help them grow. {@code pairs} lists distinct literals two by two.
   */
  static List<int[]> cover(IntArrayList pairs, int needed, int literalCount) {
    List<int[]> result = new ArrayList<>();
    Cliques graph = new Cliques(pairs, literalCount);
    for (int i = 0; i < needed; i += 2) {
      if (!graph.covered[graph.edge(pairs.getInt(i), pairs.getInt(i + 1))]) {
        result.add(graph.grow(pairs.getInt(i), pairs.getInt(i + 1)));
      }
    }
    return result;
  }

  /** Returns the place of a pair, or a negative number if the literals may hold together. */
  private int edge(int first, int second) {
    workLeft -= 4;
    int from = Math.min(first, second);
    return Arrays.binarySearch(neighbours, starts[from], starts[from + 1], Math.max(first, second));
  }

  private int degree(int literal) {
    return starts[literal + 1] - starts[literal];
  }

  private int[] grow(int first, int second) {
    IntArrayList clique = IntArrayList.of(first, second);
    covered[edge(first, second)] = true;
    int sparser = degree(first) <= degree(second) ? first : second;
    int degree = degree(sparser);
    // Starting after the other literal spreads the cliques over the neighbours.
    int offset =
        Arrays.binarySearch(
                neighbours, starts[sparser], starts[sparser + 1], first ^ second ^ sparser)
            - starts[sparser];
    for (int i = 1; i < degree && workLeft > 0; i++) {
      int candidate = neighbours[starts[sparser] + (offset + i) % degree];
      if (excludesAll(candidate, clique)) {
        for (int k = 0; k < clique.size(); k++) {
          covered[edge(candidate, clique.getInt(k))] = true;
        }
        clique.add(candidate);
      }
    }
    return clique.toIntArray();
  }

  private boolean excludesAll(int candidate, IntArrayList clique) {
    for (int k = 0; k < clique.size(); k++) {
      if (edge(candidate, clique.getInt(k)) < 0) {
        return false;
      }
    }
    return true;
  }
}
