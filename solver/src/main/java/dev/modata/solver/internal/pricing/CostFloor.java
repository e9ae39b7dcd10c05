package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import org.jspecify.annotations.Nullable;

/**
 * What is proven of some solutions: that there are none, or that each costs at least so much.
 *
 * @param least null if there are none, or if nothing is known
 */
public record CostFloor(boolean isEmpty, @Nullable Rational least) {
  public static final CostFloor EMPTY = new CostFloor(true, null);
  public static final CostFloor UNKNOWN = at(null);

  public static CostFloor at(@Nullable Rational least) {
    return new CostFloor(false, least);
  }

  /** Returns the floor of these solutions together with others. */
  public CostFloor with(CostFloor others) {
    if (isEmpty || others.isEmpty) {
      return isEmpty ? others : this;
    }
    return at(least == null || others.least == null ? null : least.min(others.least));
  }
}
