package dev.modata.solver.internal.lp;

import java.util.Arrays;

/** Rows or columns in linked lists by their number of entries. */
final class CountBuckets {
  int[] first = new int[0];
  int[] next = new int[0];

  /** The item before, or the complement of the count for the first of a list. */
  private int[] previous = new int[0];

  void reset(int items, int greatestCount) {
    if (first.length <= items) {
      first = new int[2 * items + 2];
      next = new int[first.length];
      previous = new int[first.length];
    }
    Arrays.fill(first, 0, greatestCount + 1, -1);
  }

  void add(int item, int count) {
    int head = first[count];
    next[item] = head;
    previous[item] = ~count;
    first[count] = item;
    if (head >= 0) {
      previous[head] = item;
    }
  }

  void remove(int item) {
    int before = previous[item];
    if (before < 0) {
      first[~before] = next[item];
    } else {
      next[before] = next[item];
    }
    if (next[item] >= 0) {
      previous[next[item]] = before;
    }
  }
}
