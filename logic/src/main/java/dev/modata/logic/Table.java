package dev.modata.logic;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A set of rows, which are terms of one type. */
public sealed interface Table {
  /** Rows written out. Their cells may hold unknowns. */
  record Literal(Type rowType, List<Term> rows) implements Table {
    /** Checks that every row has the type. */
    public Literal {
      rows = List.copyOf(rows);
      for (Term row : rows) {
        Types.requireSame(rowType, row.type());
      }
    }
  }

  /** Known integers, stored by column. A row is the tuple of its cells. */
  final class Data implements Table {
    private final long[][] columns;

    private Data(long[][] columns) {
      this.columns = columns;
    }

    /** Returns the number of rows. */
    public int size() {
      return columns[0].length;
    }

    /** Returns the number of columns. */
    public int width() {
      return columns.length;
    }

    /** Returns one cell. */
    public long cell(int row, int column) {
      return columns[column][row];
    }

    @Override
    public Type rowType() {
      Type type = Type.NUMBER;
      for (int i = 1; i < columns.length; i++) {
        type = new Type.PairOf(Type.NUMBER, type);
      }
      return type;
    }
  }

  /** The rows of the source that meet the condition, in which {@code row} stands for each. */
  record Selection(Term.Bound row, Formula condition, Table source) implements Table {
    /** Checks that the row has the source's type. */
    public Selection {
      Types.requireSame(source.rowType(), row.type());
    }

    @Override
    public Type rowType() {
      return row.type();
    }
  }

  /** Every pair of a left row and a right row. */
  record Product(Table left, Table right) implements Table {
    @Override
    public Type rowType() {
      return new Type.PairOf(left.rowType(), right.rowType());
    }
  }

  /** The rows of both tables. */
  record Union(Table left, Table right) implements Table {
    /** Checks that both have one type. */
    public Union {
      Types.requireSame(left.rowType(), right.rowType());
    }

    @Override
    public Type rowType() {
      return right.rowType();
    }
  }

  /** Returns the table of one or more rows. */
  static Table of(Term... rows) {
    if (rows.length == 0) {
      throw new IllegalArgumentException("an empty table needs a type: use Table.Literal");
    }
    return new Literal(rows[0].type(), List.of(rows));
  }

  /** Returns a table with a copy of one or more columns of one length. */
  static Table ofColumns(long[]... columns) {
    if (columns.length == 0) {
      throw new IllegalArgumentException("a table needs a column");
    }
    long[][] copy = new long[columns.length][];
    for (int i = 0; i < copy.length; i++) {
      if (columns[i].length != columns[0].length) {
        throw new IllegalArgumentException(
            "column " + i + " has " + columns[i].length + " rows, not " + columns[0].length);
      }
      copy[i] = columns[i].clone();
    }
    return new Data(copy);
  }

  /** Returns the type of the rows. */
  Type rowType();

  /** Returns the rows that meet the condition. The function is called once, at once. */
  default Table where(Function<Term, Formula> condition) {
    Term.Bound row = new Term.Bound(rowType());
    return new Selection(row, condition.apply(row), this);
  }

  /** Returns every pair of a row of this and a row of the other. */
  default Table times(Table other) {
    return new Product(this, other);
  }

  /** Returns the rows of both. */
  default Table union(Table other) {
    return new Union(this, other);
  }

  /** Returns the rows of this that are not rows of the other. */
  default Table minus(Table other) {
    return where(row -> row.in(other).not());
  }

  /** Returns the table of the least row, in the order of {@link Term#lessThan}, or of none. */
  default Table min() {
    return where(row -> exists(other -> other.lessThan(row)).not());
  }

  /** Returns the table of the greatest row, or of none. */
  default Table max() {
    return where(row -> exists(row::lessThan).not());
  }

  /** Returns that this has a row. */
  default Formula notEmpty() {
    return new Formula.NotEmpty(this);
  }

  /** Returns that some row meets the condition. */
  default Formula exists(Function<Term, Formula> condition) {
    return where(condition).notEmpty();
  }

  /** Returns that every row meets the condition. */
  default Formula forAll(Function<Term, Formula> condition) {
    return exists(row -> condition.apply(row).not()).not();
  }

  /** Returns that this has at least {@code count} different rows. Its rank grows with the count. */
  default Formula countAtLeast(int count) {
    if (count <= 0) {
      return Formula.all(List.of());
    }
    Table copies = this;
    for (int i = 1; i < count; i++) {
      copies = times(copies);
    }
    return copies.exists(
        rows -> {
          List<Formula> ascending = new ArrayList<>();
          Term rest = rows;
          for (int after = count - 1; after > 0; after--) {
            Term row = rest.left();
            rest = rest.right();
            ascending.add(row.lessThan(after == 1 ? rest : rest.left()));
          }
          return Formula.all(ascending);
        });
  }

  /** Returns that this has at most {@code count} different rows. */
  default Formula countAtMost(int count) {
    return countAtLeast(Math.addExact(count, 1)).not();
  }

  /** Returns how many tables are multiplied together in this. */
  default int rank() {
    return Shape.rank(this);
  }
}
