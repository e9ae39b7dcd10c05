package dev.modata.solver.internal.kernel;

import dev.modata.logic.Rational;

/**
 * A decision procedure for some constraints. It reads and tightens bounds on the {@link Trail}, and
 * asks the {@link Kernel} for all else. Only {@link #propagate} is required, provided that it finds
 * every violation once its watched variables are fixed.
 */
public interface Theory {
  /** The answer of a final check. */
  enum Verdict {
    /** The constraints hold. */
    ACCEPT,
    /** The theory reported a conflict, pushed a bound, or added a variable, clause or row. */
    CONTINUE,
    /** The theory cannot decide, and the search ends without a proof. */
    GIVE_UP
  }

  /**
   * Tightens bounds. Called once at the root, and then whenever a watched view has risen, by this
   * theory's own pushes too. It need not reach a fixpoint.
   *
   * @return false as soon as a push or {@link Trail#fail} has returned false
   */
  boolean propagate();

  /**
   * Hears, before {@link #propagate}, that the view watched with this tag has risen. It must not
   * push. A conflict may come first, and then {@link #backtrack} is called instead of propagate.
   */
  default void wake(int tag) {}

  /**
   * Adds facts that imply {@code view >= bound}, for a push made with this theory's id and {@code
   * tag}. The bound may be weaker than the one pushed. The facts must have held before {@code
   * position}: see {@link Trail#lowBefore}. May be called during the push itself.
   */
  default void explain(int tag, int view, long bound, int position, Reason into) {
    throw new IllegalStateException("A theory that pushes without a reason must explain");
  }

  /**
   * Hears that all above {@code level} has been undone. Skipped if no method of the theory, this
   * one included, has run above that level.
   */
  default void backtrack(int level) {}

  /**
   * May choose how to split an open variable that it {@linkplain Kernel#guide guides}, by calling
   * {@link Kernel#decide} (on any open variable) and returning true.
   */
  default boolean branch(int variable) {
    return false;
  }

  /** Called when every variable of the trail is fixed and propagation is quiet. */
  default Verdict finalCheck() {
    return Verdict.ACCEPT;
  }

  /**
   * Once all theories accept, writes the values of the model's variables that are not on the trail.
   * Narrow variables are already filled in, and the others hold their value nearest zero.
   */
  default void addValues(Rational[] values) {}
}
