package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.RowIndex;
import dev.modata.solver.internal.table.ValueSet;
import java.util.Arrays;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** What all of one search's constraints on a table share, each part made on first use. */
final class SharedTable {
  private static final int SAMPLE = 64; // Enough to tell a key from a category.

  final Rows rows;

  /** Scratch space, valid within one call of a theory. */
  final Box box;

  final int[] few = new int[16];

  private final @Nullable ValueSet[] valueSets;
  private final IdentityHashMap<long[], RowIndex> weightedIndexes = new IdentityHashMap<>(1);
  private @Nullable RowIndex index;
  private final int[] one = new int[1];
  private int keyColumn = -1;

  SharedTable(Rows rows) {
    this.rows = rows;
    box = new Box(rows.width());
    valueSets = new ValueSet[rows.width()];
  }

  RowIndex index() {
    if (index == null) {
      index = new RowIndex(rows);
    }
    return index;
  }

  RowIndex index(long @Nullable [] weights) {
    return weights == null
        ? index()
        : weightedIndexes.computeIfAbsent(weights, unused -> new RowIndex(rows, weights));
  }

  /** Returns a row of the box, or {@link RowIndex#NO_ROW}. */
  int anyRowIn(Box box) {
    return index().collect(box, one) == 0 ? RowIndex.NO_ROW : one[0];
  }

  ValueSet values(int column) {
    ValueSet values = valueSets[column];
    if (values == null) {
      values = new ValueSet(rows.column(column));
      valueSets[column] = values;
    }
    return values;
  }

  /** Returns the column that looks most like a key: it has the most values in a sample. */
  int keyColumn() {
    if (keyColumn < 0) {
      int most = -1;
      long[] sample = new long[Math.min(SAMPLE, rows.size())];
      for (int column = 0; column < rows.width(); column++) {
        for (int i = 0; i < sample.length; i++) {
          sample[i] = rows.column(column)[(int) ((long) i * rows.size() / sample.length)];
        }
        Arrays.sort(sample);
        int distinct = new ValueSet(sample).values().length;
        if (distinct > most) {
          most = distinct;
          keyColumn = column;
        }
      }
    }
    return keyColumn;
  }
}
