package dev.modata.solver.internal.table;

import java.util.Arrays;

/** The distinct values of one column in ascending order: all the index that one column needs. */
public final class ValueSet {
  private final long[] values;

  /** Shares the array, which must not be written, if it already ascends. */
  public ValueSet(long[] cells) {
    values = ascends(cells) ? cells : sortedDistinct(cells);
  }

  private static boolean ascends(long[] cells) {
    for (int i = 1; i < cells.length; i++) {
      if (cells[i - 1] >= cells[i]) {
        return false;
      }
    }
    return true;
  }

  private static long[] sortedDistinct(long[] cells) {
    long[] sorted = cells.clone();
    Arrays.sort(sorted);
    int size = 0;
    for (long cell : sorted) {
      if (size == 0 || sorted[size - 1] != cell) {
        sorted[size++] = cell;
      }
    }
    return Arrays.copyOf(sorted, size);
  }

  /** Returns the set's own array, which must not be written. */
  public long[] values() {
    return values;
  }

  /** Returns the number of values below this one. */
  public int countBelow(long value) {
    int at = Arrays.binarySearch(values, value);
    return at < 0 ? -at - 1 : at;
  }
}
