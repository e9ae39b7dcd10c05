package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Replaces integers that only linear constraints read by short sums of others. This takes a row per
 * cell out of the LP when each of many cells has a cost for being changed. The sums read no
 * replaced variable, so one pass does it.
 */
final class Substitutions {
  private static final int LONGEST_EQUATION = 3; // Longer ones fill other rows in.

  /** Jumping to a bound gives values that are far from plain, so it is kept for large models. */
  private static final int LEAST_FOR_JUMPS = 2_000;

  private final Model model;
  private final Domains domains;
  private final Int2ObjectOpenHashMap<LinearForm> meanings = new Int2ObjectOpenHashMap<>();
  private final BitSet needed = new BitSet();

  /** Chooses the variables, and removes or weakens the constraints that define them. */
  Substitutions(Domains domains, @Nullable Constraint[] constraints, Occurrences occurrences) {
    this.domains = domains;
    this.model = domains.model;
    for (Constraint constraint : constraints) {
      if (constraint instanceof Linear linear) {
        needed.set(Literals.variable(linear.guard()));
      } else if (constraint != null) {
        constraint.forEachVariable(needed::set);
      }
    }
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof Linear linear) {
        if (linear.guard() == Literals.TRUE) {
          constraints[i] = solve(linear, occurrences);
          domains.note(PresolveRule.SUBSTITUTE, !linear.equals(constraints[i]));
        } else if (constraints.length >= LEAST_FOR_JUMPS && jumps(linear, occurrences)) {
          constraints[i] = null;
          domains.fired.add(PresolveRule.JUMP_TO_BOUND);
        }
      }
    }
  }

  boolean isEmpty() {
    return meanings.isEmpty();
  }

  private boolean isReplaceable(int variable) {
    return !needed.get(variable)
        && !meanings.containsKey(variable)
        && model.isNarrow(variable)
        && domains.value(variable) == null;
  }

  /**
   * Lets an equation define a variable of unit coefficient, and returns what must still hold. That
   * is nothing if the others' bounds imply the variable's. A long equation may define only what no
   * other constraint reads, such as a total that is just bounded or just minimised.
   */
  private @Nullable Linear solve(Linear linear, Occurrences occurrences) {
    int[] variables = linear.variables();
    Rational side = linear.low();
    if (side == null || !side.equals(linear.high())) {
      return linear;
    }
    for (int variable : variables) {
      if (meanings.containsKey(variable) || !model.isNarrow(variable)) {
        return linear;
      }
    }
    boolean isLong = variables.length > LONGEST_EQUATION;
    for (int i = 0, tries = 0; i < variables.length && tries < LONGEST_EQUATION; i++) {
      int variable = variables[i];
      Rational coefficient = linear.coefficients()[i];
      boolean isTotal = isLong && occurrences.count(variable) == 1 && !model.isBoolean(variable);
      if ((isTotal || !isLong)
          && isReplaceable(variable)
          && coefficient.abs().equals(Rational.ONE)) {
        tries++;
        LinearForm excess = domains.resolve(variables, linear.coefficients()).plus(side.negate());
        LinearForm meaning = LinearForm.variable(variable).minus(excess.times(coefficient));
        if (isWithinBounds(meaning, variable)) {
          define(variable, meaning);
          return null;
        }
        if (isTotal && occurrences.cost(variable).signum() == 0) {
          define(variable, meaning);
          return new Linear(
              Literals.TRUE,
              new int[] {variable},
              new Rational[] {Rational.ONE},
              model.low(variable),
              model.high(variable),
              false);
        }
      }
    }
    return linear;
  }

  private boolean isWithinBounds(LinearForm form, int variable) {
    Rational low = form.low(model);
    Rational high = form.high(model);
    return low != null
        && high != null
        && low.compareTo(Rational.of(model.narrowLow(variable))) >= 0
        && high.compareTo(Rational.of(model.narrowHigh(variable))) <= 0;
  }

  /** A variable that only one guarded bound holds back may as well go as far as that allows. */
  private boolean jumps(Linear linear, Occurrences occurrences) {
    int variable = linear.variables()[0];
    if (linear.variables().length > 1
        || !isReplaceable(variable)
        || !linear.coefficients()[0].equals(Rational.ONE)) {
      return false;
    }
    int cost = occurrences.cost(variable).signum();
    boolean rises = linear.high() != null && occurrences.risesBlocked(variable) == 1 && cost <= 0;
    boolean falls = linear.low() != null && occurrences.fallsBlocked(variable) == 1 && cost >= 0;
    Rational held = rises ? linear.high() : falls ? linear.low() : null;
    if (held == null || !isWithinBounds(LinearForm.constant(held), variable)) {
      return false;
    }
    Rational free = Rational.of(rises ? model.narrowHigh(variable) : model.narrowLow(variable));
    return define(
        variable, LinearForm.literal(linear.guard()).times(held.subtract(free)).plus(free));
  }

  private boolean define(int variable, LinearForm meaning) {
    meanings.put(variable, meaning);
    for (int read : meaning.variables()) {
      needed.set(read);
    }
    return true;
  }

  LinearForm apply(int[] variables, Rational[] coefficients) {
    LinearForm.Builder sum = new LinearForm.Builder();
    for (int i = 0; i < variables.length; i++) {
      LinearForm meaning = meanings.get(variables[i]);
      if (meaning == null) {
        sum.add(variables[i], coefficients[i]);
      } else {
        sum.add(meaning.times(coefficients[i]));
      }
    }
    return sum.build();
  }

  /** Returns the constraint without the replaced variables, or null if it then always holds. */
  @Nullable Constraint apply(Linear c) {
    for (int variable : c.variables()) {
      if (meanings.containsKey(variable)) {
        LinearForm sum = apply(c.variables(), c.coefficients());
        return Linears.between(model, c.guard(), sum, c.low(), c.high(), c.strict());
      }
    }
    return c;
  }

  /** Fills in the replaced variables, in values that are indexed by representatives. */
  void restore(Rational[] values) {
    for (Int2ObjectMap.Entry<LinearForm> entry : meanings.int2ObjectEntrySet()) {
      LinearForm meaning = entry.getValue();
      Rational value = meaning.offset();
      for (int i = 0; i < meaning.size(); i++) {
        Rational read = values[domains.find(meaning.variables()[i])];
        value = value.add(meaning.coefficients()[i].multiply(read));
      }
      values[entry.getIntKey()] = value;
    }
  }
}
