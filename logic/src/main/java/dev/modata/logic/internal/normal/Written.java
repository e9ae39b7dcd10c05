package dev.modata.logic.internal.normal;

import org.jspecify.annotations.Nullable;

/**
 * Where a product, quotient or root was written. Only the solver finds out whether it can take one,
 * since that rests on bounds and on what stands around it, and only the front end can word why not.
 */
public interface Written {
  /** Why a term cannot be solved exactly. */
  enum Obstacle {
    /** A factor or divisor moves in whole steps, but nothing bounds it. */
    UNBOUNDED,
    /** The factors, or the divisor, are real. */
    REAL,
    /** A square or root is to be large, or stands in an equation. */
    CONCAVE,
    /** Products of reals do not add up to a convex whole. */
    INDEFINITE,
    /** The term can be solved, but has no form in linear arithmetic. */
    CURVED
  }

  /**
   * Returns the error to show.
   *
   * @param unbounded the unknowns that lack a bound, if that is the obstacle and they are known
   */
  RuntimeException error(Obstacle obstacle, @Nullable Unknowns unbounded);

  /** Carries such an error out of the solver. */
  final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final RuntimeException error;

    public Refusal(RuntimeException error) {
      super(error.getMessage(), error);
      this.error = error;
    }

    public RuntimeException error() {
      return error;
    }
  }
}
