package dev.modata.solver.internal.model;

import java.util.stream.IntStream;

/** Variables that have been joined, each set known by its least member. */
public final class Components {
  private final int[] parents;

  public Components(int variables) {
    parents = IntStream.range(0, variables).toArray();
  }

  public int find(int variable) {
    while (parents[variable] != variable) {
      parents[variable] = parents[parents[variable]];
      variable = parents[variable];
    }
    return variable;
  }

  public void join(int first, int second) {
    int one = find(first);
    int other = find(second);
    parents[Math.max(one, other)] = Math.min(one, other);
  }
}
