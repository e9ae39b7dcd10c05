package dev.modata.solver.internal.lp;

import java.util.Arrays;

/** The rows or the columns of a sparse matrix, in one pool. A line that outgrows its room moves. */
final class SparseLines {
  int[] starts = new int[0];
  int[] ends = new int[0];
  int[] indices = new int[16];
  double[] entries = new double[16];
  private int[] limits = new int[0];
  private int used;

  /** Makes so many empty lines, with no room. */
  void reset(int lines) {
    reserve(lines);
    Arrays.fill(starts, 0, lines, 0);
    Arrays.fill(ends, 0, lines, 0);
    Arrays.fill(limits, 0, lines, 0);
    used = 0;
  }

  private void reserve(int lines) {
    if (starts.length < lines) {
      starts = Arrays.copyOf(starts, lines + lines / 2);
      ends = Arrays.copyOf(ends, starts.length);
      limits = Arrays.copyOf(limits, starts.length);
    }
  }

  /** Starts a line afresh, with room for so many entries. */
  void open(int line, int room) {
    reserve(line + 1);
    if (used + room > indices.length) {
      indices = Arrays.copyOf(indices, 2 * (used + room));
      entries = Arrays.copyOf(entries, indices.length);
    }
    starts[line] = used;
    ends[line] = used;
    used += room;
    limits[line] = used;
  }

  int size(int line) {
    return ends[line] - starts[line];
  }

  /** Returns the room that the lines take, which bounds their entries. */
  int footprint() {
    return used;
  }

  void append(int line, int index, double entry) {
    if (ends[line] == limits[line]) {
      move(line);
    }
    int at = ends[line]++;
    indices[at] = index;
    entries[at] = entry;
  }

  private void move(int line) {
    int from = starts[line];
    int size = size(line);
    open(line, 2 * size + 2);
    System.arraycopy(indices, from, indices, starts[line], size);
    System.arraycopy(entries, from, entries, starts[line], size);
    ends[line] += size;
  }

  /** Returns where in the pool a line has an index that it is known to have. */
  int find(int line, int index) {
    int at = starts[line];
    while (indices[at] != index) {
      at++;
    }
    return at;
  }

  /** Removes an entry that the line has, and returns it. The last entry takes its place. */
  double remove(int line, int index) {
    int at = find(line, index);
    double entry = entries[at];
    int last = --ends[line];
    indices[at] = indices[last];
    entries[at] = entries[last];
    return entry;
  }

  double dot(int line, double[] dense) {
    double sum = 0;
    for (int k = starts[line], end = ends[line]; k < end; k++) {
      sum += entries[k] * dense[indices[k]];
    }
    return sum;
  }

  /** Becomes the transpose of the first lines of another, with spare room in each line. */
  void transpose(SparseLines other, int otherLines, int lines, int spare) {
    reset(lines);
    for (int line = 0; line < otherLines; line++) {
      for (int k = other.starts[line], end = other.ends[line]; k < end; k++) {
        ends[other.indices[k]]++;
      }
    }
    for (int line = 0; line < lines; line++) {
      open(line, ends[line] + spare);
    }
    for (int line = 0; line < otherLines; line++) {
      for (int k = other.starts[line], end = other.ends[line]; k < end; k++) {
        int at = ends[other.indices[k]]++;
        indices[at] = line;
        entries[at] = other.entries[k];
      }
    }
  }

  void copyFrom(SparseLines other, int lines) {
    used = 0;
    reserve(lines);
    if (indices.length < other.used) {
      indices = new int[other.indices.length];
      entries = new double[indices.length];
    }
    used = other.used;
    System.arraycopy(other.starts, 0, starts, 0, lines);
    System.arraycopy(other.ends, 0, ends, 0, lines);
    System.arraycopy(other.limits, 0, limits, 0, lines);
    System.arraycopy(other.indices, 0, indices, 0, used);
    System.arraycopy(other.entries, 0, entries, 0, used);
  }
}
