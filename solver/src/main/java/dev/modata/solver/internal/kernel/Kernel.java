package dev.modata.solver.internal.kernel;

import dev.modata.solver.internal.model.Run;

/** What a theory may ask of the search, while loading or in mid-search unless stated. */
public interface Kernel {
  /** When a woken theory runs: each only once all cheaper ones, clauses and rows are quiet. */
  enum Cost {
    CHEAP,
    MODERATE,
    COSTLY
  }

  Trail trail();

  /** A theory that stops early because the run should stop may just return true. */
  Run run();

  /** Counts a theory's own work, in steps of an inner loop, towards the length of a turn. */
  void charge(long work);

  /** Returns the theory's id. Final checks are made in the order of registration. */
  int register(Theory theory, Cost cost);

  /** Wakes the theory whenever the view's lower bound rises. */
  void watch(int theory, int view, int tag);

  /** Wakes the theory whenever either bound of the variable moves. */
  default void watchBoth(int theory, int variable, int tag) {
    watch(theory, Views.plus(variable), tag);
    watch(theory, Views.minus(variable), tag);
  }

  /** Has the theory propagate again although nothing it watches has moved. */
  void schedule(int theory);

  /** Adds a narrow integer variable, numbered after the model's. The search will fix it. */
  int newVariable(long low, long high);

  /** Adds a 0/1 variable and returns its positive literal. */
  default int newLiteral() {
    return Views.plus(newVariable(0, 1));
  }

  /**
   * Requires for good that not all of the facts hold. They are copied, and take effect after the
   * calling theory returns, with a jump back if they propagate or fail at an earlier level.
   */
  void forbid(Reason facts);

  /** Requires for good that one of the literals holds, in the manner of {@link #forbid}. */
  void addClause(int... literals);

  /**
   * Requires for good that {@code sum of coefficients * variables <= high} where the guard holds.
   * The variables are distinct, and over their root bounds the terms' magnitudes sum to at most
   * 2^61. Rows added while loading also join the LP.
   */
  void addLinear(int guard, int[] variables, long[] coefficients, long high);

  /**
   * While loading, confines a variable to a set for good. Every bound pushed on it then snaps to
   * the set at once, and explanations allow for that. The array is shared, not copied.
   *
   * @param values distinct and ascending
   */
  void restrict(int variable, long[] values);

  /** While loading, takes over an objective that does not fit the trail. */
  void minimize(TheoryObjective objective);

  /** Has the theory asked, through {@link Theory#branch}, how to split the variable. */
  void guide(int theory, int variable);

  /** Sets the value to try first, until the search has saved one of its own. */
  void prefer(int variable, long value);

  /** Has the variable split before those of lower rank (0 by default), until conflicts say more. */
  void rank(int variable, int rank);

  /** Within {@link Theory#branch}, chooses a fact that is neither true nor false yet. */
  void decide(int view, long bound);
}
