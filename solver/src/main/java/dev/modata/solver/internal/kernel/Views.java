package dev.modata.solver.internal.kernel;

/**
 * A view is a variable with a sign: {@code 2v} is v and {@code 2v + 1} is -v. Every fact of the
 * search has the form "view >= bound", so {@code v <= 7} is {@code minus(v) >= -7}. The negation of
 * a fact is {@code view ^ 1 >= 1 - bound}. A literal of the model is the view of the same number.
 */
public final class Views {
  private Views() {}

  public static int plus(int variable) {
    return 2 * variable;
  }

  public static int minus(int variable) {
    return 2 * variable + 1;
  }

  public static int variable(int view) {
    return view >> 1;
  }

  /** Returns the bound that the view of a literal reaches when the literal holds. */
  public static long truth(int literal) {
    return ~literal & 1;
  }
}
