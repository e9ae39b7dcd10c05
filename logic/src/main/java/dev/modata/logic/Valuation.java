package dev.modata.logic;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Values for unknowns, and with them the plain meaning of every tree. It lists tables in full, so
 * it suits checks on small data.
 */
public interface Valuation {
  /** Returns the variable's value. */
  Rational valueOf(Variable variable);

  /** Returns the function's result at the arguments. */
  default Rational valueOf(FunctionSymbol function, List<Rational> arguments) {
    throw new IllegalArgumentException("no value is given for " + function);
  }

  /** Returns the value of a term that is a number. */
  default Rational evaluate(Term number) {
    Types.requireNumber(number);
    return new TreeEvaluator(this).number(number);
  }

  /** Returns the different rows of a table, as terms made of constants and pairs. */
  default List<Term> rowsOf(Table table) {
    Set<Term> rows = new LinkedHashSet<>(new TreeEvaluator(this).rows(table));
    return new ArrayList<>(rows);
  }

  /** Tells whether the formula holds. */
  default boolean satisfies(Formula formula) {
    return new TreeEvaluator(this).holds(formula);
  }
}
