package dev.modata.sql.generate.internal.solve;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Sheet;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * Cells of a table that become unknown.
 *
 * @param demands what they must meet; the solver is told of those that it takes
 * @param words the only texts that a cell may change to, or none for any
 * @param nearby how many new rows of a parent, from its row first on, a foreign key may move to; 0
 *     for any row
 * @param modest whether numbers keep their sign, and times stay within living memory
 */
record Opening(
    Sheet sheet,
    List<Integer> rows,
    BitSet columns,
    List<Demand> demands,
    List<String> words,
    int first,
    int nearby,
    boolean modest) {

  /** Returns the numbers of some new rows of a sheet, going round at its end. */
  static List<Integer> window(Sheet sheet, int first, int count) {
    return IntStream.range(0, Math.min(count, sheet.wanted()))
        .mapToObj(i -> sheet.given() + (first + i) % sheet.wanted())
        .toList();
  }

  /** Tells whether a column's type is one of an unknown's. */
  static boolean canOpen(Sheet sheet, int column) {
    return switch (sheet.column(column).type().family()) {
      case BOOLEAN, INTEGER, DECIMAL, FLOAT, DATE, TIMESTAMP, TEXT -> true;
      case ENUM -> !sheet.column(column).type().labels().isEmpty();
      case UUID -> refers(sheet, column);
      default -> false;
    };
  }

  static boolean refers(Sheet sheet, int column) {
    return sheet.demands(Reference.class).stream().anyMatch(each -> each.columns().get(column));
  }
}
