package dev.modata.sql.generate.internal.plan;

import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.internal.syntax.Span;
import java.util.BitSet;
import java.util.List;

/** Something that a table's rows must meet. */
public sealed interface Demand {
  /** Returns the words for it in a message. */
  String title();

  Span place();

  /** Returns the stored columns that decide it. */
  BitSet columns();

  /** A condition that must not be false on any row. */
  record Rule(String title, Span place, RowTerm condition) implements Demand {
    @Override
    public BitSet columns() {
      return condition.columns();
    }
  }

  /** NOT NULL. */
  record Presence(String title, Span place, BitSet columns) implements Demand {}

  /**
   * Rows that pass the filter must differ in the parts.
   *
   * @param strict whether NULLs count as equal
   */
  record Unique(String title, Span place, List<RowTerm> parts, RowTerm filter, boolean strict)
      implements Demand {
    @Override
    public BitSet columns() {
      BitSet columns = (BitSet) filter.columns().clone();
      parts.forEach(part -> columns.or(part.columns()));
      return columns;
    }

    /** Tells whether it is on columns as they stand, and on all rows. */
    public boolean isPlain() {
      return filter.sql().equals("true") && parts.stream().allMatch(part -> part.is("column"));
    }
  }

  /** A foreign key. */
  record Reference(String title, Span place, int[] from, Sheet parent, int[] to) implements Demand {
    @Override
    public BitSet columns() {
      return Sheet.bits(from);
    }
  }
}
