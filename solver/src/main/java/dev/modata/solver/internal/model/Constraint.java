package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import org.jspecify.annotations.Nullable;

/** A constraint of a {@link Model}. A guard is a literal; where it is false nothing is required. */
public sealed interface Constraint {
  /** At least one literal holds. */
  record Clause(int[] literals) implements Constraint {}

  /**
   * {@code low <= sum of coefficients * variables <= high}, with a null side open. The variables
   * are distinct and the coefficients are non-zero integers. If all variables are integers, so are
   * the sides, and it is not strict.
   *
   * @param strict whether the sides themselves are excluded
   */
  record Linear(
      int guard,
      int[] variables,
      Rational[] coefficients,
      @Nullable Rational low,
      @Nullable Rational high,
      boolean strict)
      implements Constraint {}

  /**
   * The witness equals a row of the table, or one of the symbolic rows. All variables are narrow,
   * and those of the witness are distinct.
   */
  record Membership(int guard, int[] witness, Rows rows, SymbolicRow[] symbolicRows)
      implements Constraint {}

  /** A row whose cell {@code j} is {@code variables[j] + offsets[j]}. */
  record SymbolicRow(int[] variables, long[] offsets) {}

  /**
   * Each row is taken a whole number of times, from 0 to its cap. {@code count} is the number taken
   * in all, and {@code totals[j]} the sum of column j over what is taken. The rows have no
   * variables: a solution lists them under {@code id}. Taking every row to its cap keeps each sum
   * of magnitudes narrow.
   *
   * @param caps each row's cap, or null if every row has {@code cap}
   * @param cap the greatest cap
   */
  record Pool(int id, Rows rows, long @Nullable [] caps, long cap, int count, int[] totals)
      implements Constraint {}

  /**
   * {@code total} is the sum of the weights of the rows that lie in a box. The variables are
   * integers, and need not be narrow; one may set several sides.
   *
   * @param weights positive, with a narrow sum; null if each is 1
   */
  record BoxSum(int guard, Rows rows, Side[] sides, long @Nullable [] weights, int total)
      implements Constraint {}

  /** A side of a box: a row is inside it if its cell is at most (or least) variable + offset. */
  record Side(int column, boolean atMost, int variable, long offset) {}

  /**
   * The integer variables differ from each other and from every one of {@code taken}, which is
   * sorted. They need not be narrow.
   */
  record AllDifferent(int[] variables, long[] taken) implements Constraint {}

  /** Applications of one function whose arguments are equal have equal results. */
  record Application(int function, int[] arguments, int result) implements Constraint {}
}
