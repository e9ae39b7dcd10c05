package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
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

  public void setBounds(int variable, @Nullable Rational low, @Nullable Rational high) {
    lows[variable] = low;
    highs[variable] = high;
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
