package dev.modata.solver.internal.theory.congruence;

/** What a theory needs of arithmetic to share variables with it, be they narrow or wide. */
public interface Arithmetic {
  /** While loading, declares all the variables of the model that will be asked about. */
  void share(int[] variables);

  /**
   * In a final check that arithmetic has passed, returns a token for a shared variable's value. Two
   * tokens are equal exactly if the values in the solution will be.
   */
  Object valueOf(int variable);

  /** Returns a literal that holds exactly if the first of two variables is at most the second. */
  int atMost(int first, int second);

  /**
   * Tells whether arithmetic holds the objective to be unbounded, along a ray from the present
   * values that respects its literals but may part values that are equal only by chance.
   */
  boolean claimsRay();
}
