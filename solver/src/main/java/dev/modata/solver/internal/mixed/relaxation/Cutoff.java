package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.logic.Rational;
import org.jspecify.annotations.Nullable;

/** Which costs are still sought: those below a limit, or also at it. Costs have no offset here. */
public final class Cutoff {
  /** Objectives that differ by this share may well be equal. */
  private static final double TIE = 1e-9;

  private @Nullable Rational limit;
  private boolean inclusive;
  private double above = Double.POSITIVE_INFINITY;

  /** The least double that is no longer sought. */
  private double firstExcluded = Double.POSITIVE_INFINITY;

  /** Seeks no more than this from now on. */
  public void lower(Rational newLimit, boolean alsoAtLimit) {
    int order = limit == null ? -1 : newLimit.compareTo(limit);
    if (order < 0 || (order == 0 && !alsoAtLimit)) {
      limit = newLimit;
      inclusive = alsoAtLimit;
      above = Directed.above(newLimit);
      firstExcluded = inclusive && above == Directed.below(newLimit) ? Math.nextUp(above) : above;
    }
  }

  /** Returns a double that no sought cost is above. */
  public double above() {
    return above;
  }

  public boolean exists() {
    return limit != null;
  }

  /** Tells whether nothing that costs at least this is sought. */
  public boolean excludes(double least) {
    return least >= firstExcluded && limit != null;
  }

  public boolean excludes(@Nullable Rational least) {
    return least != null && limit != null && least.compareTo(limit) >= (inclusive ? 1 : 0);
  }

  /** Returns by how much a floating cost may miss the cutoff and yet equal it. */
  double tie() {
    return exists() ? TIE * (1 + Math.abs(above())) : 0;
  }

  /** Tells whether a floating cost seems no better than the cutoff, which proves nothing. */
  public boolean seemsReachedBy(double cost) {
    return cost >= above() - tie();
  }
}
