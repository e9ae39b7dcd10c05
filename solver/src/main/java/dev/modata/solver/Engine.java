package dev.modata.solver;

/** The method of solving. All give the same status and optimum. */
public enum Engine {
  /** The best mix that is installed. */
  AUTO,
  /** Branch-and-cut alone, with rows left in their tables. */
  LAZY,
  /** Branch-and-cut on the full reduction to arithmetic. */
  EAGER
}
