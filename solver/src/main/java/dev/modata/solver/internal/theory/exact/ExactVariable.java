package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A variable of the simplex: one of the model's, or a slack that names a sum of those. It is
 * nonbasic, or basic with a row, or a dormant slack whose row is rebuilt when it is next needed.
 */
final class ExactVariable {
  static final int NOT_ON_TRAIL = -1;

  final int index;
  final boolean integer;

  /** This as a sum of the model's variables. */
  final Form definition;

  final boolean slack;

  /** The slacks whose definitions mention this. */
  final List<ExactVariable> uses = new ArrayList<>(0);

  /** The variable of the trail whose bounds this mirrors, if it is narrow. */
  int mirrored = NOT_ON_TRAIL;

  @Nullable GuardedBound low;
  @Nullable GuardedBound high;

  /** The bounds that literals switch on. Ascending, unless one was added since the last sort. */
  final List<GuardedBound> lowAtoms = new ArrayList<>(0);

  final List<GuardedBound> highAtoms = new ArrayList<>(0);
  boolean atomsSorted = true;

  ExactTableau.@Nullable Row row;
  boolean dormant;

  /** Keeps a slack from becoming dormant. */
  boolean pinned;

  /** The value is this over {@link #denominator}, which is positive, and 1 unless this is basic. */
  EpsilonNumber numerator = EpsilonNumber.ZERO;

  Rational denominator = Rational.ONE;
  private @Nullable EpsilonNumber value;

  /** The rows that mention this while it is nonbasic, among repeats and rows that no longer do. */
  final List<ExactTableau.Row> column = new ArrayList<>(0);

  int columnSize;

  ExactVariable(int index, boolean integer, Form definition, boolean slack) {
    this.index = index;
    this.integer = integer;
    this.definition = definition;
    this.slack = slack;
    dormant = slack;
  }

  void set(EpsilonNumber numerator, Rational denominator) {
    this.numerator = numerator;
    this.denominator = denominator;
    value = null;
  }

  /** Returns the value of a variable that is not dormant. */
  EpsilonNumber value() {
    if (value == null) {
      value = numerator.over(denominator);
    }
    return value;
  }

  @Nullable GuardedBound bound(boolean upper) {
    return upper ? high : low;
  }

  void setBound(boolean upper, @Nullable GuardedBound bound) {
    if (upper) {
      high = bound;
    } else {
      low = bound;
    }
  }

  boolean isBounded() {
    return low != null || high != null;
  }

  boolean isFixed() {
    return low != null && high != null && low.value().equals(high.value());
  }

  boolean isNonbasic() {
    return row == null && !dormant;
  }

  boolean admits(EpsilonNumber candidate) {
    return (low == null || !low.excludes(candidate)) && (high == null || !high.excludes(candidate));
  }

  /** Returns the bound that the value breaks, if any. */
  @Nullable GuardedBound broken() {
    if (low != null && numerator.compareTo(low.value().times(denominator)) < 0) {
      return low;
    }
    return high != null && numerator.compareTo(high.value().times(denominator)) > 0 ? high : null;
  }

  /** Tells whether a bound stops this nonbasic variable from moving up, or down. */
  boolean isAt(boolean upper) {
    GuardedBound bound = bound(upper);
    return bound != null && bound.value().equals(numerator);
  }
}
