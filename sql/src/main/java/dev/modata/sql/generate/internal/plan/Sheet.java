package dev.modata.sql.generate.internal.plan;

import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgTable;
import dev.modata.sql.generate.internal.values.NumberLine;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A table with its demands and its rows: first those that the schema's file gives, then the new.
 */
public final class Sheet {
  private final PgTable table;
  private final int given;
  private int wanted;
  private boolean failed;
  private final BitSet doubtful;
  private final List<@Nullable String[]> rows = new ArrayList<>();
  private final List<Demand> demands = new ArrayList<>();
  private final BitSet referenced = new BitSet();
  private final BitSet handedOn = new BitSet();

  Sheet(PgTable table, int wanted) {
    this.table = table;
    this.wanted = wanted;
    doubtful = (BitSet) table.doubtfulRows().clone();
    for (Map<PgColumn, String> row : table.givenRows()) {
      @Nullable String[] cells = new String[table.columns().size()];
      for (int c = 0; c < cells.length; c++) {
        String cell = row.get(column(c));
        cells[c] = cell == null ? null : NumberLine.canonical(column(c).type(), cell);
      }
      rows.add(cells);
    }
    given = rows.size();
  }

  public static BitSet bits(int... indexes) {
    BitSet bits = new BitSet();
    Arrays.stream(indexes).forEach(bits::set);
    return bits;
  }

  /** Returns text that is equal for rows whose cells are equal in the given columns. */
  public static String tuple(@Nullable String[] cells, int[] columns) {
    StringBuilder tuple = new StringBuilder();
    for (int column : columns) {
      tuple.append(cells[column] == null ? "\0" : "=" + cells[column]).append('\0');
    }
    return tuple.toString();
  }

  public static boolean hasNull(@Nullable String[] cells, int[] columns) {
    for (int column : columns) {
      if (cells[column] == null) {
        return true;
      }
    }
    return false;
  }

  /** Makes room for the new rows, in place of any that were drawn before. */
  public void blank() {
    rows.subList(given, rows.size()).clear();
    for (int row = 0; row < wanted; row++) {
      rows.add(new String[table.columns().size()]);
    }
  }

  public PgTable table() {
    return table;
  }

  public PgColumn column(int index) {
    return table.columns().get(index);
  }

  /** Returns the columns that an INSERT gives values to. */
  public BitSet stored() {
    BitSet stored = new BitSet();
    for (int c = 0; c < table.columns().size(); c++) {
      stored.set(c, column(c).generated() == null);
    }
    return stored;
  }

  /** Returns the number of rows that the schema's file gives. */
  public int given() {
    return given;
  }

  /** Returns the number of new rows. */
  public int wanted() {
    return wanted;
  }

  /** Lowers the number of new rows, and drops any that were drawn. */
  public void settleFor(int count) {
    wanted = count;
    blank();
  }

  /** Gives up on the table, whose problem has been noted. */
  public void fail() {
    failed = true;
    settleFor(0);
  }

  public boolean hasFailed() {
    return failed;
  }

  /** Returns the given rows that may not be there, so that no new row may refer to them. */
  public BitSet doubtful() {
    return doubtful;
  }

  public List<@Nullable String[]> rows() {
    return rows;
  }

  public List<Demand> demands() {
    return demands;
  }

  public <T extends Demand> List<T> demands(Class<T> sort) {
    return demands.stream().filter(sort::isInstance).map(sort::cast).toList();
  }

  /** Returns the columns that foreign keys refer to. */
  public BitSet referenced() {
    return referenced;
  }

  /** Returns the columns that foreign keys of several columns refer to. */
  public BitSet handedOn() {
    return handedOn;
  }

  @Override
  public String toString() {
    return table.toString();
  }
}
