package dev.modata.solver.internal.model;

import dev.modata.logic.internal.normal.Written;

/**
 * What a variable stands for that the model leaves free, which makes the model a relaxation. The
 * operands read only earlier variables.
 */
public record NonlinearTerm(
    Kind kind, int variable, LinearForm left, LinearForm right, Written written) {
  /** How the variable follows from the operands. */
  public enum Kind {
    PRODUCT,
    /** It is 0 if the right one is. */
    QUOTIENT,
    /** Of the left one. */
    ROOT,
    /** The left one itself, a cost whose terms then need no values of their own. */
    TOTAL
  }
}
