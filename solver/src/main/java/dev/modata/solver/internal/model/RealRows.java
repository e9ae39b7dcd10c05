package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Real cells that have no variables, beside a model that reads only sums of them. A solution lists
 * the cells' values after those of the model's variables.
 *
 * @param lows each cell's least value, or null; likewise {@code highs}
 */
public record RealRows(@Nullable Rational[] lows, @Nullable Rational[] highs, List<Sum> sums) {
  /**
   * That {@code variable = others + sum of weights * cells}. A cell may be listed more than once.
   */
  public record Sum(int variable, LinearForm others, int[] cells, Column weights) {}

  /** Says that the problem must be grounded again, with a variable for each cell. */
  public static final class Unfit extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Unfit(String reason) {
      super(reason, null, false, false);
    }
  }

  public int size() {
    return lows.length;
  }
}
