package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Variables, constraints and at most one objective. Variable 0 is the constant 1. Engines only read
 * a model, so several may share it.
 */
public final class Model {
  /** An integer variable is narrow if both its bounds are within this of zero. */
  public static final long NARROW = 1L << 60;

  private @Nullable Rational[] lows = new Rational[16];
  private @Nullable Rational[] highs = new Rational[16];
  private final BitSet reals = new BitSet();
  private final DoubleArrayList hints = new DoubleArrayList();
  private int size;
  private final List<Constraint> constraints = new ArrayList<>();
  private @Nullable Objective objective;

  public Model() {
    addInteger(1, 1);
  }

  /** Adds a variable and returns its number. A null bound is open; an integer's are integers. */
  public int addVariable(boolean integer, @Nullable Rational low, @Nullable Rational high) {
    if (size == lows.length) {
      lows = Arrays.copyOf(lows, 2 * size);
      highs = Arrays.copyOf(highs, 2 * size);
    }
    lows[size] = low;
    highs[size] = high;
    reals.set(size, !integer);
    return size++;
  }

  public int addInteger(long low, long high) {
    return addVariable(true, Rational.of(low), Rational.of(high));
  }

  /** Adds a 0/1 variable and returns its positive literal. */
  public int addLiteral() {
    return Literals.positive(addInteger(0, 1));
  }

  public void add(Constraint constraint) {
    constraints.add(constraint);
  }

  /** Notes a variable's value in the solution of a model like this one. It affects only speed. */
  public void setHint(int variable, double value) {
    while (hints.size() <= variable) {
      hints.add(Double.NaN);
    }
    hints.set(variable, value);
  }

  /** Returns NaN for a variable that has no hint. */
  public double hint(int variable) {
    return variable < hints.size() ? hints.getDouble(variable) : Double.NaN;
  }

  public boolean hasHints() {
    return !hints.isEmpty();
  }

  public void setBounds(int variable, @Nullable Rational low, @Nullable Rational high) {
    lows[variable] = low;
    highs[variable] = high;
  }

  /** Tightens a variable's bounds, unless that leaves it no value, and tells whether it did. */
  public boolean restrict(int variable, @Nullable Rational low, @Nullable Rational high) {
    if (isInteger(variable)) {
      low = low == null ? null : low.ceiling();
      high = high == null ? null : high.floor();
    }
    Rational oldLow = lows[variable];
    Rational oldHigh = highs[variable];
    low = low == null ? oldLow : oldLow == null ? low : low.max(oldLow);
    high = high == null ? oldHigh : oldHigh == null ? high : high.min(oldHigh);
    if (low != null && high != null && low.compareTo(high) > 0) {
      return false;
    }
    setBounds(variable, low, high);
    return true;
  }

  public void minimize(@Nullable Objective objective) {
    this.objective = objective;
  }

  /** Returns a model with the same variables, and no constraint or objective. */
  public Model copyOfVariables() {
    Model copy = new Model();
    copy.lows = lows.clone();
    copy.highs = highs.clone();
    copy.reals.or(reals);
    copy.hints.addAll(hints);
    copy.size = size;
    return copy;
  }

  public Model copy() {
    Model copy = copyOfVariables();
    copy.constraints.addAll(constraints);
    copy.objective = objective;
    return copy;
  }

  public int variableCount() {
    return size;
  }

  public @Nullable Rational low(int variable) {
    return lows[variable];
  }

  public @Nullable Rational high(int variable) {
    return highs[variable];
  }

  public boolean isInteger(int variable) {
    return !reals.get(variable);
  }

  /** Tells whether the variable is an integer that is 0 or 1. */
  public boolean isBoolean(int variable) {
    return isNarrow(variable) && narrowLow(variable) >= 0 && narrowHigh(variable) <= 1;
  }

  /** Returns the lower bound of a narrow variable. */
  public long narrowLow(int variable) {
    return Objects.requireNonNull(lows[variable]).longValueExact();
  }

  /** Returns the upper bound of a narrow variable. */
  public long narrowHigh(int variable) {
    return Objects.requireNonNull(highs[variable]).longValueExact();
  }

  public boolean isNarrow(int variable) {
    return isInteger(variable) && isNarrow(lows[variable]) && isNarrow(highs[variable]);
  }

  public static boolean isNarrow(@Nullable Rational value) {
    return value != null && value.isLong() && Math.abs(value.longValueExact()) <= NARROW;
  }

  public List<Constraint> constraints() {
    return constraints;
  }

  public @Nullable Objective objective() {
    return objective;
  }
}
