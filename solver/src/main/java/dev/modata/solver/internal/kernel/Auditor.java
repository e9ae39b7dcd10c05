package dev.modata.solver.internal.kernel;

import dev.modata.logic.Rational;

/**
 * The one point that every deduction of a search passes: each bound pushed, conflict, clause and
 * cut. Tests hold each against a known solution, and a proof could be written here.
 */
public interface Auditor {
  /** Hears a claim that no solution still sought makes all these facts true. */
  void nogood(Reason facts);

  /** Hears a claim that every solution still sought has {@code sum of terms <= high}. */
  void inequality(int[] variables, long[] coefficients, int size, long high);

  /** Hears that only solutions better than this one are sought from now on. */
  void solution(Rational[] values);
}
