package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import java.util.Map;

/**
 * A value for each variable of a model.
 *
 * @param picks what is taken from each pool, by the pool's id
 */
public record Solution(Rational[] values, Map<Integer, Picks> picks) {
  /** The rows taken from a pool, and how often each. */
  public record Picks(int[] rows, long[] times) {}

  public Solution(Rational[] values) {
    this(values, Map.of());
  }

  public boolean holds(int literal) {
    return (values[Literals.variable(literal)].signum() != 0) == Literals.isPositive(literal);
  }
}
