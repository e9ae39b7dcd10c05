package dev.modata.sql.internal.generate.solve;

import dev.modata.sql.internal.generate.plan.Demand;
import dev.modata.sql.internal.generate.plan.Demand.Reference;
import dev.modata.sql.internal.generate.plan.Sheet;
import java.util.BitSet;
import java.util.List;
import java.util.UUID;

/**
 * Cells of a table that become unknown.
 *
 * @param demands what they must meet; the solver is told of those that it takes
 * @param hidden rows that are left out of the problem
 * @param words the only texts that a cell may change to, or none for any
 * @param modest whether numbers keep their sign, and times stay within living memory
 */
record Opening(
    Sheet sheet,
    List<Integer> rows,
    BitSet columns,
    List<Demand> demands,
    List<Integer> hidden,
    List<String> words,
    boolean modest) {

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
