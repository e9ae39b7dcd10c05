package dev.modata.solver.internal.data;

import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Row;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A list of bindings of some rows: part of one table, or of a join. Compared by identity. */
public final class Frame {
  private final List<Row> rows;

  /** For each row its position in each binding, or null if this is all of one table, in order. */
  private final int @Nullable [][] positions;

  private final int size;

  private Frame(List<Row> rows, int @Nullable [][] positions, int size) {
    this.rows = rows;
    this.positions = positions;
    this.size = size;
  }

  public static Frame all(Row row) {
    return new Frame(List.of(row), null, row.size());
  }

  /** Returns the bindings from one index up to, but without, another. */
  public Frame slice(int from, int to) {
    if (to - from == size) {
      return this;
    }
    int[] indexes = new int[to - from];
    for (int i = 0; i < indexes.length; i++) {
      indexes[i] = from + i;
    }
    return take(indexes);
  }

  public List<Row> rows() {
    return rows;
  }

  public int size() {
    return size;
  }

  /** Tells whether this is all of one table, in order. */
  public boolean isWholeTable() {
    return positions == null;
  }

  public int position(int row, int binding) {
    return positions == null ? binding : positions[row][binding];
  }

  public void bind(Bindings bindings, int binding) {
    for (int row = 0; row < rows.size(); row++) {
      bindings.bind(rows.get(row), position(row, binding));
    }
  }

  /** Returns a column of the row's table, at each binding. It may be the given array. */
  long[] gather(Row row, long[] column) {
    return positions == null ? column : pick(column, positions[rows.indexOf(row)]);
  }

  /** Returns the given elements of an array. */
  public static long[] pick(long[] values, int[] indexes) {
    long[] picked = new long[indexes.length];
    for (int i = 0; i < picked.length; i++) {
      picked[i] = values[indexes[i]];
    }
    return picked;
  }

  /** Returns the given bindings, in the given order. */
  public Frame take(int[] bindings) {
    if (positions == null) {
      return new Frame(rows, new int[][] {bindings}, bindings.length);
    }
    int[][] taken = new int[rows.size()][bindings.length];
    for (int row = 0; row < taken.length; row++) {
      for (int i = 0; i < bindings.length; i++) {
        taken[row][i] = positions[row][bindings[i]];
      }
    }
    return new Frame(rows, taken, bindings.length);
  }

  /** Returns the bindings whose flag is not 0. */
  public Frame where(long[] flags) {
    int count = 0;
    for (long flag : flags) {
      count += flag != 0 ? 1 : 0;
    }
    if (count == size) {
      return this;
    }
    int[] kept = new int[count];
    for (int i = 0, next = 0; next < count; i++) {
      kept[next] = i;
      next += flags[i] != 0 ? 1 : 0;
    }
    return take(kept);
  }

  /** Returns the pairs of bindings whose keys are equal, or null if there are too many. */
  public @Nullable Frame join(long[][] keys, Frame other, long[][] otherKeys, long most) {
    Groups index = new Groups(other.size, otherKeys);
    int[] partners = new int[size];
    long count = 0;
    for (int i = 0; i < size; i++) {
      partners[i] = index.find(keys, i);
      count += partners[i] < 0 ? 0 : index.sizeOf(partners[i]);
    }
    if (count > most) {
      return null;
    }
    int[] own = new int[(int) count];
    int[] others = new int[own.length];
    for (int i = 0, next = 0; i < size; i++) {
      int matches = partners[i] < 0 ? 0 : index.sizeOf(partners[i]);
      for (int k = 0; k < matches; k++, next++) {
        own[next] = i;
        others[next] = index.member(partners[i], k);
      }
    }
    List<Row> both = new ArrayList<>(rows);
    both.addAll(other.rows);
    int[][] joined = new int[both.size()][own.length];
    for (int row = 0; row < joined.length; row++) {
      for (int i = 0; i < own.length; i++) {
        joined[row][i] =
            row < rows.size()
                ? position(row, own[i])
                : other.position(row - rows.size(), others[i]);
      }
    }
    return new Frame(both, joined, own.length);
  }
}
