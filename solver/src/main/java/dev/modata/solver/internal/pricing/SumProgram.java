package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a problem says about sums over picked rows. It may leave out any of the problem's
 * conditions, so it bounds the problem but does not solve it.
 *
 * @param cost the first objective, to be minimised
 */
public record SumProgram(List<Candidates> tables, List<SumLimit> limits, @Nullable SumForm cost) {
  /** The total of one term over the picked rows of one table. */
  public record TermTotal(int table, int term) {}

  /**
   * A constant plus multiples of totals.
   *
   * @param step the multiples add up to a whole multiple of this; zero if nothing is known
   */
  public record SumForm(Rational constant, Map<TermTotal, Rational> multiples, Rational step) {
    /** Returns the least value that the form can take from the given one up. */
    Rational roundUp(Rational value) {
      return step.signum() == 0
          ? value
          : value.subtract(constant).divide(step).ceiling().multiply(step).add(constant);
    }
  }

  /** A form that is at most zero in every solution, because of the named assertion. */
  public record SumLimit(String name, SumForm form) {}
}
