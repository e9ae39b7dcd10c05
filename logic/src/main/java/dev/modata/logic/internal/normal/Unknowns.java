package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import org.jspecify.annotations.Nullable;

/**
 * A numbered family of unknowns with one range: a single declared one, a column of unknown cells,
 * or how often each row is picked. A member costs nothing until it is used. Compared by identity.
 */
public final class Unknowns {
  /**
   * The values of an unknown; a null end is open.
   *
   * @param softEnds whether the ends are only those of a machine type, which bind solutions but are
   *     dropped when deciding that an objective is unbounded, unless they are zero
   */
  public record Range(
      boolean integer, @Nullable Rational low, @Nullable Rational high, boolean softEnds) {
    public static final Range BOOLEAN = integers(0, 1);
    public static final Range INTEGERS = new Range(true, null, null, false);
    public static final Range REALS = new Range(false, null, null, false);

    public static Range integers(long low, long high) {
      return new Range(true, Rational.of(low), Rational.of(high), false);
    }

    public boolean contains(Rational value) {
      return (!integer || value.isInteger()) && clamp(value).equals(value);
    }

    /** Returns the value nearest to zero. */
    public Rational plainest() {
      return clamp(Rational.ZERO);
    }

    private Rational clamp(Rational value) {
      Rational raised = low == null ? value : value.max(low);
      return high == null ? raised : raised.min(high);
    }
  }

  private final String name;
  private final int size;
  private final Range range;

  public Unknowns(String name, int size, Range range) {
    this.name = name;
    this.size = size;
    this.range = range;
  }

  public String name() {
    return name;
  }

  public int size() {
    return size;
  }

  public Range range() {
    return range;
  }

  @Override
  public String toString() {
    return name;
  }
}
