package dev.modata.sql.internal.print;

import dev.modata.sql.internal.db.DatabaseException;
import java.util.List;
import java.util.function.Function;

/**
 * How wide the numbers are in printed SQL. DuckDB raises an error on overflow, so a query that
 * succeeds is exact, and one that fails is tried again with the next precision.
 */
public enum Precision {
  /** The operands' own types. */
  MACHINE,
  /** 38 digits. */
  WIDE,
  /** Every number is the text of a fraction. */
  UNLIMITED;

  /** Returns what the work gives at the first precision at which it does not overflow. */
  public static <T> T attempt(Function<Precision, T> work) {
    for (Precision precision : List.of(MACHINE, WIDE)) {
      try {
        return work.apply(precision);
      } catch (DatabaseException failure) {
        if (!failure.mayBeOverflow()) {
          throw failure;
        }
      }
    }
    return work.apply(UNLIMITED);
  }
}
