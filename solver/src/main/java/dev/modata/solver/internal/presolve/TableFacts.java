package dev.modata.solver.internal.presolve;

import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** What presolve knows of one table, worked out once for all the constraints that share it. */
final class TableFacts {
  private static final int SAMPLE_ROWS = 1 << 14; // Enough to show frequent repeats.
  private static final int MOST_SCANS = 16; // An index costs about so many scans.

  final Rows rows;
  private final ColumnSpan[] spans;
  private final Map<IntArrayList, Groups> groups = new HashMap<>();
  private final Map<IntArrayList, Rows> projections = new HashMap<>();
  private final Map<IntArrayList, Rows> distinctProjections = new HashMap<>();
  private int[] firstEqualColumns = {};
  private long[] sorted = {};
  private int searches;

  TableFacts(Rows rows) {
    this.rows = rows;
    spans = new ColumnSpan[rows.width()];
    for (int j = 0; j < spans.length; j++) {
      spans[j] = ColumnSpan.of(rows.column(j));
    }
  }

  ColumnSpan span(int column) {
    return spans[column];
  }

  /** Returns the first column that has the same values as this one, which may be itself. */
  int firstEqualColumn(int column) {
    if (firstEqualColumns.length == 0) {
      firstEqualColumns = new int[spans.length];
      for (int j = 0; j < spans.length; j++) {
        int first = 0;
        while (!spans[first].equals(spans[j])
            || !Arrays.equals(rows.column(first), rows.column(j))) {
          first++;
        }
        firstEqualColumns[j] = first;
      }
    }
    return firstEqualColumns[column];
  }

  /** Returns the different values of the first column, ascending. */
  long[] sorted() {
    if (sorted.length == 0) {
      sorted = Frame.pick(rows.column(0), groups(IntArrayList.of(0)).firstRows());
      Arrays.sort(sorted);
    }
    return sorted;
  }

  private long[][] columns(IntArrayList columns) {
    long[][] chosen = new long[columns.size()][];
    for (int j = 0; j < chosen.length; j++) {
      chosen[j] = rows.column(columns.getInt(j));
    }
    return chosen;
  }

  Groups groups(IntArrayList columns) {
    return groups.computeIfAbsent(columns, key -> new Groups(rows.size(), columns(key)));
  }

  /** Returns the first row with a key that the table has. A few scans cost less than an index. */
  int rowWith(IntArrayList columns, long[][] key) {
    if (columns.isEmpty()) {
      return 0;
    }
    if (++searches > MOST_SCANS) {
      return groups(columns).firstRow(groups(columns).find(key, 0));
    }
    long[][] own = columns(columns);
    int row = 0;
    for (int j = 0; j < own.length; ) {
      if (own[j][row] == key[j][0]) {
        j++;
      } else {
        row++;
        j = 0;
      }
    }
    return row;
  }

  /** Returns some of the columns. */
  Rows project(IntArrayList columns) {
    return columns.size() == rows.width()
        ? rows
        : projections.computeIfAbsent(columns, key -> new Rows(rows.size(), columns(key)));
  }

  /** Returns some of the columns, without duplicate rows unless those are rare. */
  Rows distinct(IntArrayList columns) {
    return distinctProjections.computeIfAbsent(
        columns, key -> hasDuplicates(key) ? take(project(key), firstRows(key)) : project(key));
  }

  /** Columns that fit one long together are hashed as one, with a fraction of the cache misses. */
  private int[] firstRows(IntArrayList columns) {
    double combinations = 1;
    for (int j = 0; j < columns.size(); j++) {
      combinations *=
          (double) (spans[columns.getInt(j)].high() - spans[columns.getInt(j)].low() + 1);
    }
    if (columns.size() < 2 || combinations > (double) Model.NARROW || groups.containsKey(columns)) {
      return groups(columns).firstRows();
    }
    long[] packed = new long[rows.size()];
    for (int j = 0; j < columns.size(); j++) {
      long[] cells = rows.column(columns.getInt(j));
      long low = spans[columns.getInt(j)].low();
      long radix = spans[columns.getInt(j)].high() - low + 1;
      for (int row = 0; row < packed.length; row++) {
        packed[row] = packed[row] * radix + (cells[row] - low);
      }
    }
    return new Groups(packed.length, packed).firstRows();
  }

  private boolean hasDuplicates(IntArrayList columns) {
    int sample = Math.min(rows.size(), SAMPLE_ROWS);
    int repeats = sample - Groups.ofHead(sample, columns(columns)).count();
    return repeats > (sample < rows.size() ? sample / 16 : 0);
  }

  /** Returns some of a table's rows, in ascending order. */
  static Rows take(Rows rows, int[] kept) {
    if (kept.length == rows.size()) {
      return rows;
    }
    long[][] columns = new long[rows.width()][];
    for (int j = 0; j < columns.length; j++) {
      columns[j] = Frame.pick(rows.column(j), kept);
    }
    return new Rows(kept.length, columns);
  }
}
