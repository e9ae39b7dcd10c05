package dev.modata.logic;

/** The type of a term, and of a table's rows: a number, or a pair. */
public sealed interface Type {
  /** The type of integers and reals, which mix freely. */
  Type NUMBER = new Numeric();

  /** The type of numbers. */
  record Numeric() implements Type {
    @Override
    public String toString() {
      return "number";
    }
  }

  /** The type of pairs. */
  record PairOf(Type left, Type right) implements Type {
    @Override
    public String toString() {
      return "(" + left + ", " + right + ")";
    }
  }
}
