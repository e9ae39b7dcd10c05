package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Side;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outer join of the tables that one key is looked up in. Its columns are the key; then for each
 * table a hit flag, unless a hit is required, and its values. If no hit is required at all, a last
 * column says that some table has the key, and a last row stands for the keys that none has.
 */
final class LookupTable {
  /** A table, the columns read from it, and whether it must have the key. */
  record Part(KeyedTable table, List<Narrow> columns, boolean required) {}

  private static final int MOST_RUNS_WRITTEN_OUT = 4; // More are cheaper as a box sum.

  private final long[][] keys;
  private final boolean mayMiss;
  private final Rows rows;
  private final ColumnSpan[] keySpans;
  private @Nullable Rows boxes;

  LookupTable(List<Part> parts) {
    mayMiss = parts.stream().noneMatch(Part::required);
    keys = mayMiss ? union(parts) : intersection(parts);
    int size = keys[0].length + (mayMiss ? 1 : 0);
    List<long[]> columns = new ArrayList<>();
    for (long[] key : keys) {
      long[] column = mayMiss ? Arrays.copyOf(key, size) : key;
      if (mayMiss) {
        column[size - 1] = ColumnSpan.of(key).low() - 1;
      }
      columns.add(column);
    }
    keySpans = columns.stream().map(ColumnSpan::of).toArray(ColumnSpan[]::new);
    for (Part part : parts) {
      addColumns(part, size, columns);
    }
    if (mayMiss) {
      long[] found = new long[size];
      Arrays.fill(found, 0, size - 1, 1);
      columns.add(found);
    }
    rows = new Rows(size, columns.toArray(new long[0][]));
  }

  private static long[][] union(List<Part> parts) {
    long[][] all = parts.get(0).table.keys;
    for (Part part : parts.subList(1, parts.size())) {
      long[][] more = part.table.keys;
      if (!Arrays.deepEquals(all, more)) {
        long[][] added = select(more, new Groups(all[0].length, all), false);
        all = all.clone();
        for (int j = 0; j < all.length; j++) {
          int size = all[j].length;
          all[j] = Arrays.copyOf(all[j], size + added[j].length);
          System.arraycopy(added[j], 0, all[j], size, added[j].length);
        }
      }
    }
    return all;
  }

  private static long[][] intersection(List<Part> parts) {
    List<Part> required = parts.stream().filter(Part::required).toList();
    long[][] common = required.get(0).table.keys;
    for (Part part : required.subList(1, required.size())) {
      common = select(common, part.table.groups, true);
    }
    return common;
  }

  /** Returns the keys that the groups have, or those that they lack. */
  private static long[][] select(long[][] keys, Groups groups, boolean present) {
    int[] chosen = new int[keys[0].length];
    int count = 0;
    for (int row = 0; row < chosen.length; row++) {
      if ((groups.find(keys, row) >= 0) == present) {
        chosen[count++] = row;
      }
    }
    if (count == chosen.length) {
      return keys;
    }
    int[] rows = Arrays.copyOf(chosen, count);
    return Arrays.stream(keys).map(key -> Frame.pick(key, rows)).toArray(long[][]::new);
  }

  private void addColumns(Part part, int size, List<long[]> columns) {
    if (part.required && Arrays.deepEquals(part.table.keys, keys)) {
      part.columns.forEach(column -> columns.add(column.values()));
      return;
    }
    int[] entries = new int[keys[0].length];
    long[] hits = new long[size];
    for (int row = 0; row < entries.length; row++) {
      entries[row] = part.table.groups.find(keys, row);
      hits[row] = entries[row] < 0 ? 0 : 1;
    }
    if (!part.required) {
      columns.add(hits);
    }
    for (Narrow column : part.columns) {
      long[] values = column.values();
      long[] aligned = new long[size];
      for (int row = 0; row < entries.length; row++) {
        aligned[row] = entries[row] < 0 ? 0 : values[entries[row]];
      }
      columns.add(aligned);
    }
  }

  boolean mayMiss() {
    return mayMiss;
  }

  Rows rows() {
    return rows;
  }

  ColumnSpan keySpan(int column) {
    return keySpans[column];
  }

  /** Adds that, where the guard holds, the key is none of this table's. */
  void exclude(Model model, int guard, List<LinearForm> key) {
    if (boxes == null) {
      boxes = keys.length == 1 ? runs(keys[0]) : new Rows(keys[0].length, keys);
    }
    if (keys.length == 1 && boxes.size() <= MOST_RUNS_WRITTEN_OUT) {
      for (int run = 0; run < boxes.size(); run++) {
        int below = model.addLiteral();
        int above = model.addLiteral();
        LinearForm fromFirst = key.get(0).plus(Rational.of(-boxes.column(0)[run]));
        LinearForm toLast = key.get(0).negate().plus(Rational.of(boxes.column(1)[run]));
        Linears.addAtMostZero(model, below, fromFirst, true);
        Linears.addAtMostZero(model, above, toLast, true);
        model.add(new Constraint.Clause(new int[] {Literals.not(guard), below, above}));
      }
      return;
    }
    Side[] sides = new Side[2 * keys.length];
    for (int j = 0; j < keys.length; j++) {
      int variable = DefinedNumbers.define(model, key.get(j), true);
      sides[2 * j] = new Side(j, true, variable, 0);
      sides[2 * j + 1] = new Side(keys.length == 1 ? 1 : j, false, variable, 0);
    }
    model.add(new Constraint.BoxSum(guard, boxes, sides, null, model.addInteger(0, 0)));
  }

  /** Returns the first and last value of each run of consecutive values. */
  private static Rows runs(long[] values) {
    long[] sorted = values.clone();
    Arrays.sort(sorted);
    LongArrayList firsts = new LongArrayList();
    LongArrayList lasts = new LongArrayList();
    for (int i = 0; i < sorted.length; i++) {
      if (i == 0 || sorted[i - 1] + 1 < sorted[i]) {
        firsts.add(sorted[i]);
      }
      if (i == sorted.length - 1 || sorted[i] + 1 < sorted[i + 1]) {
        lasts.add(sorted[i]);
      }
    }
    return new Rows(firsts.size(), firsts.toLongArray(), lasts.toLongArray());
  }
}
