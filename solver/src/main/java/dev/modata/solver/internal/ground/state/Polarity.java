package dev.modata.solver.internal.ground.state;

/**
 * Which way an encoding may err. It can always take the true value; where the problem only gains
 * from a greater value, it may also take a smaller one, which spares half of its definition.
 */
public enum Polarity {
  /** At most the true value: a literal implies its condition. */
  POSITIVE,
  /** At least the true value: a condition implies its literal. */
  NEGATIVE,
  BOTH;

  public Polarity flip() {
    return this == BOTH ? BOTH : this == POSITIVE ? NEGATIVE : POSITIVE;
  }

  /** Returns the polarity of a term that is multiplied by a number of this sign. */
  public Polarity times(int sign) {
    return sign < 0 ? flip() : this;
  }

  public boolean hasPositive() {
    return this != NEGATIVE;
  }

  public boolean hasNegative() {
    return this != POSITIVE;
  }
}
