package dev.modata.logic;

import java.util.ArrayList;
import java.util.List;

/** A condition. Every other connective is derived from the four forms here. */
public sealed interface Formula {
  /** One number is at most another. */
  record AtMost(Term lesser, Term greater) implements Formula {
    /** Checks that both are numbers. */
    public AtMost {
      Types.requireNumber(lesser);
      Types.requireNumber(greater);
    }
  }

  /** The opposite of a formula. */
  record Not(Formula negated) implements Formula {}

  /** At least one of the options holds. With none it is false. */
  record Or(List<Formula> options) implements Formula {
    /** Copies the list. */
    public Or {
      options = List.copyOf(options);
    }
  }

  /** The table has a row. */
  record NotEmpty(Table table) implements Formula {}

  /** Returns that at least one of the formulas holds. */
  static Formula any(List<Formula> formulas) {
    return new Or(formulas);
  }

  /** Returns that all of the formulas hold. */
  static Formula all(List<Formula> formulas) {
    List<Formula> negated = new ArrayList<>();
    for (Formula formula : formulas) {
      negated.add(formula.not());
    }
    return any(negated).not();
  }

  /** Returns the opposite. */
  default Formula not() {
    return this instanceof Not not ? not.negated : new Not(this);
  }

  /** Returns that this or the other holds. */
  default Formula or(Formula other) {
    return any(List.of(this, other));
  }

  /** Returns that both hold. */
  default Formula and(Formula other) {
    return all(List.of(this, other));
  }

  /** Returns that the other holds if this does. */
  default Formula implies(Formula other) {
    return not().or(other);
  }

  /**
   * Returns how many tables are multiplied together in this. With tables of n rows, the eager
   * reduction has a size of O(n^(rank + 1)).
   */
  default int rank() {
    return Shape.rank(this);
  }

  /**
   * Tells whether every {@link NotEmpty} in this stands under an even number of negations, so that
   * one witness row for each decides it.
   */
  default boolean isExistential() {
    return Shape.isExistential(this, true);
  }
}
