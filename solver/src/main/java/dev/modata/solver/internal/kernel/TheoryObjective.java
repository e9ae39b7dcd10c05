package dev.modata.solver.internal.kernel;

import dev.modata.logic.Rational;
import org.jspecify.annotations.Nullable;

/**
 * An objective that a theory minimises because the trail cannot hold it. The theory improves it as
 * far as it likes in its final check. All values include the objective's offset.
 */
public interface TheoryObjective {
  /**
   * Called straight after {@link Theory#addValues}, with the objective's value there.
   *
   * @return that value; or a smaller one that solutions approach without reaching; or null if
   *     solutions get better without end
   */
  @Nullable Rational infimum(Rational value);

  /**
   * From now on requires the objective to be below the limit, or at most the limit. Called at the
   * root; every theory then propagates again.
   */
  void demand(Rational limit, boolean strictly);
}
