package dev.modata.sql.internal.generate.plan;

import dev.modata.sql.internal.generate.schema.Place;
import dev.modata.sql.internal.generate.terms.Term;
import java.util.BitSet;
import java.util.List;

/** Something that a table's rows must meet. */
public sealed interface Demand {
  /** Returns the words for it in a message. */
  String title();

  Place place();

  /** Returns the stored columns that decide it. */
  BitSet columns();

  /** A condition that must not be false on any row. */
  record Rule(String title, Place place, Term condition) implements Demand {
    @Override
    public BitSet columns() {
      return condition.columns();
    }
  }

  /** NOT NULL. */
  record Presence(String title, Place place, BitSet columns) implements Demand {}

  /**
   * Rows that pass the filter must differ in the parts.
   *
   * @param strict whether NULLs count as equal
   */
  record Unique(String title, Place place, List<Term> parts, Term filter, boolean strict)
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
  record Reference(String title, Place place, int[] from, Sheet parent, int[] to)
      implements Demand {
    @Override
    public BitSet columns() {
      return Sheet.bits(from);
    }
  }
}
