package dev.modata.solver.internal.data;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rows of some columns, grouped by equal values and found by them. Groups are numbered in the
 * order of their first rows. An ascending key needs no table, and a dense one no hashing.
 */
public final class Groups {
  private static final int[] NONE = {};
  private static final int HEAD_ROWS = 1 << 14; // Most repeats show this early.

  private final long[][] columns;
  private final int size;
  private final boolean ascending;
  private boolean dense;
  private long least;
  private int count;

  /**
   * Where the last search of an ascending key ended. It is only a hint, so threads may share it.
   */
  private int recent;

  /** Each slot holds a group's number plus one, or 0. */
  private int[] slots = NONE;

  private int[] groupOf = NONE;
  private int[] firsts = NONE;
  private int @Nullable [] starts;
  private int[] members = NONE;

  public Groups(int size, long[]... columns) {
    this.columns = columns;
    this.size = size;
    this.ascending = columns.length == 1 && isAscending(columns[0]);
    if (ascending) {
      count = size;
    } else {
      fill();
    }
  }

  /** Tells whether no two rows are equal. Columns that are no key mostly repeat early. */
  public static boolean areDistinct(int size, long[]... columns) {
    if (size > 2 * HEAD_ROWS && !ofHead(HEAD_ROWS, columns).isUnique()) {
      return false;
    }
    return new Groups(size, columns).isUnique();
  }

  /** Groups only the first rows of some columns. */
  public static Groups ofHead(int size, long[]... columns) {
    long[][] head = new long[columns.length][];
    Arrays.setAll(head, j -> Arrays.copyOf(columns[j], size));
    return new Groups(size, head);
  }

  private static boolean isAscending(long[] column) {
    for (int row = 1; row < column.length; row++) {
      if (column[row - 1] >= column[row]) {
        return false;
      }
    }
    return true;
  }

  private void fill() {
    int capacity = HashCommon.arraySize(size + 1, 0.6f);
    if (columns.length == 1) {
      ColumnSpan span = ColumnSpan.of(columns[0]);
      long width = span.high() - span.low();
      if (width >= 0 && width < capacity) {
        dense = true;
        least = span.low();
        capacity = (int) width + 1;
      }
    }
    slots = new int[capacity];
    groupOf = new int[size];
    firsts = new int[Math.min(size, capacity)];
    for (int row = 0; row < size; row++) {
      int slot = slot(columns, row);
      if (slots[slot] == 0) {
        firsts[count] = row;
        slots[slot] = ++count;
      }
      groupOf[row] = slots[slot] - 1;
    }
  }

  /** Returns where the key is or would go, or -1 if a dense table has no place for it. */
  private int slot(long[][] keys, int row) {
    if (dense) {
      long offset = keys[0][row] - least;
      return keys[0][row] >= least && offset >= 0 && offset < slots.length ? (int) offset : -1;
    }
    long hash = 0;
    for (long[] key : keys) {
      hash = HashCommon.mix(hash + key[row]);
    }
    int mask = slots.length - 1;
    int slot = (int) hash & mask;
    while (slots[slot] != 0 && !matches(firsts[slots[slot] - 1], keys, row)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private boolean matches(int own, long[][] keys, int row) {
    for (int j = 0; j < keys.length; j++) {
      if (columns[j][own] != keys[j][row]) {
        return false;
      }
    }
    return true;
  }

  public int count() {
    return count;
  }

  public boolean isUnique() {
    return count == size;
  }

  public int groupOf(int row) {
    return ascending ? row : groupOf[row];
  }

  public int firstRow(int group) {
    return ascending ? group : firsts[group];
  }

  /** Returns the first row of each group. */
  public int[] firstRows() {
    int[] rows = new int[count];
    for (int group = 0; group < count; group++) {
      rows[group] = firstRow(group);
    }
    return rows;
  }

  /** Returns the group whose key is the given row of other columns, or -1. */
  public int find(long[][] keys, int row) {
    if (!ascending) {
      int slot = slot(keys, row);
      return slot < 0 ? -1 : slots[slot] - 1;
    }
    long key = keys[0][row];
    long[] own = columns[0];
    long guess = size == 0 ? -1 : key - own[0];
    if (guess >= 0 && guess < size && own[(int) guess] == key) {
      return (int) guess;
    }
    int near = recent;
    if (near + 1 < size && own[near] < key && key <= own[near + 1]) {
      if (key < own[near + 1]) {
        return -1;
      }
      recent = near + 1;
      return near + 1;
    }
    int found = Arrays.binarySearch(own, key);
    recent = found >= 0 ? found : Math.max(0, -found - 2);
    return Math.max(-1, found);
  }

  public int sizeOf(int group) {
    if (isUnique()) {
      return 1;
    }
    int[] from = starts();
    return from[group + 1] - from[group];
  }

  /** Returns one of the group's rows, which are in ascending order. */
  public int member(int group, int index) {
    if (isUnique()) {
      return group;
    }
    int start = starts()[group];
    return members[start + index];
  }

  private int[] starts() {
    if (starts == null) {
      int[] from = new int[count + 2];
      for (int row = 0; row < size; row++) {
        from[groupOf[row] + 2]++;
      }
      for (int group = 2; group < from.length; group++) {
        from[group] += from[group - 1];
      }
      members = new int[size];
      for (int row = 0; row < size; row++) {
        members[from[groupOf[row] + 1]++] = row;
      }
      starts = from;
    }
    return starts;
  }
}
