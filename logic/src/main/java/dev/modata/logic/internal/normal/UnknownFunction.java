package dev.modata.logic.internal.normal;

/** A function of which nothing is known but its range. Compared by identity. */
public final class UnknownFunction {
  private final String name;
  private final Unknowns.Range range;

  public UnknownFunction(String name, Unknowns.Range range) {
    this.name = name;
    this.range = range;
  }

  public String name() {
    return name;
  }

  public Unknowns.Range range() {
    return range;
  }

  @Override
  public String toString() {
    return name;
  }
}
