package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.util.List;

/** What the search must learn before the simplex can have whole values. */
sealed interface Step {
  /**
   * A primitive form of integers lies strictly between {@code floor} and the next integer.
   *
   * @param down whether to try the lower side first
   */
  record Split(Form form, Rational floor, boolean down) implements Step {}

  /** The premises imply {@code form <= limit}. With an empty form they cannot hold together. */
  record Lemma(List<GuardedBound> premises, Form form, Rational limit) implements Step {}
}
