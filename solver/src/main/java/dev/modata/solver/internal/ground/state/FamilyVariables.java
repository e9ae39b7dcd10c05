package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What grounding knows of a family of unknowns: which members have variables, and each member's own
 * bounds. Bounds are hard ones only, and are all set before the first variable is made.
 */
public final class FamilyVariables {
  public static final long NO_LOW = Long.MIN_VALUE;
  public static final long NO_HIGH = Long.MAX_VALUE;

  private final Unknowns unknowns;
  private final long sharedLow;
  private final long sharedHigh;
  private long @Nullable [] lows;
  private long @Nullable [] highs;
  private int @Nullable [] variables;
  private final IntArrayList usedIndexes = new IntArrayList(1);
  private final IntArrayList usedVariables = new IntArrayList(1);

  FamilyVariables(Unknowns unknowns) {
    this.unknowns = unknowns;
    this.sharedLow = end(unknowns.range().low(), NO_LOW);
    this.sharedHigh = end(unknowns.range().high(), NO_HIGH);
  }

  private long end(@Nullable Rational end, long none) {
    return end != null && isHard(end, unknowns.range()) && Model.isNarrow(end)
        ? end.longValueExact()
        : none;
  }

  /** The zero of an unsigned type says what the user means, and is no accident of the machine. */
  private static boolean isHard(@Nullable Rational end, Unknowns.Range range) {
    return !range.softEnds() || Rational.ZERO.equals(end);
  }

  static int newVariable(Unknowns.Range range, Model model) {
    return model.addVariable(
        range.integer(),
        isHard(range.low(), range) ? range.low() : null,
        isHard(range.high(), range) ? range.high() : null);
  }

  Unknowns unknowns() {
    return unknowns;
  }

  boolean hasOwnBounds() {
    return lows != null;
  }

  public long low(int index) {
    return lows == null ? sharedLow : lows[index];
  }

  public long high(int index) {
    return highs == null ? sharedHigh : highs[index];
  }

  /** Tells whether every member is a whole number between these. */
  public boolean isWithin(long low, long high) {
    for (int index = 0; index < (hasOwnBounds() ? unknowns.size() : 1); index++) {
      if (low(index) < low || high(index) > high) {
        return false;
      }
    }
    return unknowns.range().integer();
  }

  /** Tightens a member's bounds, unless that leaves it no value, and tells whether it did. */
  public boolean restrict(int index, long low, long high) {
    if (lows == null || highs == null) {
      lows = new long[unknowns.size()];
      highs = new long[unknowns.size()];
      Arrays.fill(lows, sharedLow);
      Arrays.fill(highs, sharedHigh);
    }
    if (Math.max(lows[index], low) > Math.min(highs[index], high)) {
      return false;
    }
    lows[index] = Math.max(lows[index], low);
    highs[index] = Math.min(highs[index], high);
    return true;
  }

  int variable(int index, Model model) {
    if (variables == null) {
      variables = new int[unknowns.size()];
    }
    if (variables[index] == 0) {
      int variable = newVariable(unknowns.range(), model);
      if (hasOwnBounds()) {
        model.restrict(
            variable,
            low(index) == NO_LOW ? null : Rational.of(low(index)),
            high(index) == NO_HIGH ? null : Rational.of(high(index)));
      }
      variables[index] = variable;
      usedIndexes.add(index);
      usedVariables.add(variable);
    }
    return variables[index];
  }

  boolean hasVariable(int index) {
    return variables != null && variables[index] != 0;
  }

  int usedCount() {
    return usedIndexes.size();
  }

  int usedIndex(int k) {
    return usedIndexes.getInt(k);
  }

  int usedVariable(int k) {
    return usedVariables.getInt(k);
  }

  void read(Rational[] values, Assignment assignment) {
    for (int index = 0; hasOwnBounds() && index < unknowns.size(); index++) {
      if (low(index) > 0 || high(index) < 0) {
        assignment.set(unknowns, index, Rational.of(low(index) > 0 ? low(index) : high(index)));
      }
    }
    for (int k = 0; k < usedCount(); k++) {
      assignment.set(unknowns, usedIndex(k), values[usedVariable(k)]);
    }
  }
}
