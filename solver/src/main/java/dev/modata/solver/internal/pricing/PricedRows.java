package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Bounds;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tables as the {@link PricingLoop} sees them, at hand or at a source. A <em>core</em> is some of
 * their rows, and a solution is <em>outside</em> if it does not keep to the core.
 *
 * @param <S> the form of a solution
 */
public interface PricedRows<S> {
  /**
   * What a search of one core gave.
   *
   * @param cost that of the solution; it is ignored if there is none, or no objective
   * @param bound on the core's solutions that are better than the best before
   */
  record CoreAnswer<S>(
      Status status, @Nullable S solution, Rational cost, @Nullable Rational bound) {}

  /**
   * Solves the LP over the rows so far and brings in those that score best at its prices. Tells
   * whether another round is worth its cost.
   */
  boolean priceRound();

  /** Returns what the last prices prove of all solutions. */
  default CostFloor endPricing() {
    return CostFloor.UNKNOWN;
  }

  /** Moves on to a wider core, and bounds its outside. Returns null if none would help, or fit. */
  @Nullable CostFloor nextCore(Bounds<S> found);

  /** Searches the core. Any thread may report a bound on it meanwhile. */
  CoreAnswer<S> solveCore(Bounds<S> found, Consumer<Rational> bounds);

  /** Tells whether the last core's search was broken off in favour of a wider one. */
  default boolean leftCoreEarly() {
    return false;
  }

  /** Tells whether solutions that tie with the best, or cost more, are wanted too. */
  default boolean wantsRunnersUp() {
    return false;
  }
}
