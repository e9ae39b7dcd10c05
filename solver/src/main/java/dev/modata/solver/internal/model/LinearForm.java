package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** An immutable constant plus non-zero multiples of variables, which are in ascending order. */
public final class LinearForm {
  private static final int[] NO_VARIABLES = {};
  private static final Rational[] NO_COEFFICIENTS = {};
  private static final Rational[] UNIT = {Rational.ONE};

  public static final LinearForm ZERO = constant(Rational.ZERO);

  private final int[] variables;
  private final Rational[] coefficients;
  private final Rational constant;

  private LinearForm(int[] variables, Rational[] coefficients, Rational constant) {
    this.variables = variables;
    this.coefficients = coefficients;
    this.constant = constant;
  }

  public static LinearForm constant(Rational value) {
    return new LinearForm(NO_VARIABLES, NO_COEFFICIENTS, value);
  }

  public static LinearForm variable(int variable) {
    return new LinearForm(new int[] {variable}, UNIT, Rational.ZERO);
  }

  /** Returns the sum of multiples of variables, which may come in any order. */
  public static LinearForm of(int[] variables, Rational[] coefficients) {
    Builder sum = new Builder();
    for (int i = 0; i < variables.length; i++) {
      sum.add(variables[i], coefficients[i]);
    }
    return sum.build();
  }

  /** Returns the form that is 1 where the literal holds and 0 elsewhere. */
  public static LinearForm literal(int literal) {
    LinearForm positive =
        Literals.variable(literal) == 0
            ? constant(Rational.ONE)
            : variable(Literals.variable(literal));
    return Literals.isPositive(literal) ? positive : positive.negate().plus(Rational.ONE);
  }

  /** Returns the form's own array, which must not be written. */
  public int[] variables() {
    return variables;
  }

  /** Returns the form's own array, which must not be written. */
  public Rational[] coefficients() {
    return coefficients;
  }

  public Rational offset() {
    return constant;
  }

  public int size() {
    return variables.length;
  }

  public boolean isConstant() {
    return variables.length == 0;
  }

  /** Tells whether this is one variable plus a constant. */
  public boolean isShiftedVariable() {
    return variables.length == 1 && coefficients[0].equals(Rational.ONE);
  }

  public LinearForm plus(Rational value) {
    return value.signum() == 0
        ? this
        : new LinearForm(variables, coefficients, constant.add(value));
  }

  public LinearForm plus(LinearForm other) {
    if (other.isConstant() || isConstant()) {
      return isConstant() ? other.plus(constant) : plus(other.constant);
    }
    return new Builder().add(this).add(other).build();
  }

  /** Returns this with a form in the place of each variable that is given one. */
  public LinearForm substituted(IntFunction<@Nullable LinearForm> meanings) {
    Builder sum = new Builder().add(constant);
    for (int i = 0; i < variables.length; i++) {
      LinearForm meaning = meanings.apply(variables[i]);
      if (meaning == null) {
        sum.add(variables[i], coefficients[i]);
      } else {
        sum.add(meaning.times(coefficients[i]));
      }
    }
    return sum.build();
  }

  public LinearForm minus(LinearForm other) {
    return plus(other.negate());
  }

  public LinearForm negate() {
    return times(Rational.MINUS_ONE);
  }

  public LinearForm times(Rational factor) {
    if (factor.signum() == 0 || factor.equals(Rational.ONE)) {
      return factor.signum() == 0 ? ZERO : this;
    }
    Rational[] scaled = new Rational[coefficients.length];
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] = coefficients[i].multiply(factor);
    }
    return new LinearForm(variables, scaled, constant.multiply(factor));
  }

  /** Returns the factor such that this is {@code scale * primitive + offset}; 0 if constant. */
  public Rational scale() {
    Rational scale = Rational.ZERO;
    for (Rational coefficient : coefficients) {
      if (!scale.equals(Rational.ONE) || !coefficient.isInteger()) {
        scale = scale.gcd(coefficient);
      }
    }
    return !isConstant() && coefficients[0].signum() < 0 ? scale.negate() : scale;
  }

  /** Returns the variables with coprime integer coefficients, the first positive, and no offset. */
  public LinearForm primitive() {
    return isConstant() ? ZERO : plus(constant.negate()).times(Rational.ONE.divide(scale()));
  }

  public Rational valueAt(Rational[] values) {
    Rational total = constant;
    for (int i = 0; i < variables.length; i++) {
      total = total.add(coefficients[i].multiply(values[variables[i]]));
    }
    return total;
  }

  public boolean hasOnlyIntegers(Model model) {
    for (int variable : variables) {
      if (!model.isInteger(variable)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the least value within the model's bounds, or null if there is none. */
  public @Nullable Rational low(Model model) {
    return extreme(model, 1);
  }

  /** Returns the greatest value within the model's bounds, or null if there is none. */
  public @Nullable Rational high(Model model) {
    return extreme(model, -1);
  }

  private @Nullable Rational extreme(Model model, int signThatTakesLow) {
    Rational total = constant;
    for (int i = 0; i < variables.length; i++) {
      boolean takesLow = coefficients[i].signum() == signThatTakesLow;
      Rational bound = takesLow ? model.low(variables[i]) : model.high(variables[i]);
      if (bound == null) {
        return null;
      }
      total = total.add(coefficients[i].multiply(bound));
    }
    return total;
  }

  @Override
  public boolean equals(@Nullable Object object) {
    return object instanceof LinearForm other
        && constant.equals(other.constant)
        && Arrays.equals(variables, other.variables)
        && Arrays.equals(coefficients, other.coefficients);
  }

  @Override
  public int hashCode() {
    int hash = constant.hashCode();
    for (int i = 0; i < variables.length; i++) {
      hash = (hash * 0x9E3779B1 + variables[i]) * 0x85EBCA6B + coefficients[i].hashCode();
    }
    return hash;
  }

  /** Adds up terms that come in any order. */
  public static final class Builder {
    private int[] variables = new int[4];
    private Rational[] coefficients = new Rational[4];
    private int size;
    private boolean ascending = true;
    private Rational constant = Rational.ZERO;

    public Builder add(LinearForm form) {
      for (int i = 0; i < form.variables.length; i++) {
        add(form.variables[i], form.coefficients[i]);
      }
      return add(form.constant);
    }

    public Builder add(Rational value) {
      constant = constant.add(value);
      return this;
    }

    public Builder add(int variable, Rational coefficient) {
      if (coefficient.signum() != 0) {
        if (size == variables.length) {
          variables = Arrays.copyOf(variables, 2 * size);
          coefficients = Arrays.copyOf(coefficients, 2 * size);
        }
        ascending &= size == 0 || variables[size - 1] < variable;
        variables[size] = variable;
        coefficients[size++] = coefficient;
      }
      return this;
    }

    public LinearForm build() {
      if (ascending) {
        return new LinearForm(
            Arrays.copyOf(variables, size), Arrays.copyOf(coefficients, size), constant);
      }
      long[] order = new long[size];
      for (int i = 0; i < size; i++) {
        order[i] = (long) variables[i] << 32 | i;
      }
      Arrays.sort(order);
      Builder merged = new Builder().add(constant);
      int next = 0;
      while (next < size) {
        int variable = variables[(int) order[next]];
        Rational total = Rational.ZERO;
        while (next < size && variables[(int) order[next]] == variable) {
          total = total.add(coefficients[(int) order[next++]]);
        }
        merged.add(variable, total);
      }
      return merged.build();
    }
  }
}
