package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The bounds found so far, and which variables are known to be equal. Of equal variables one
 * represents the rest, and only its bounds are current.
 */
final class Domains {
  final Model model;
  final Set<PresolveRule> fired = EnumSet.noneOf(PresolveRule.class);
  private final int[] parents;
  private final int[] changedAt;
  private final BitSet irreplaceable = new BitSet();
  private int clock = 1;
  private int lastBreakthrough;
  private int merges;
  private boolean infeasible;

  Domains(Model original) {
    model = original.copyOfVariables();
    parents = new int[model.variableCount()];
    changedAt = new int[parents.length];
    for (int variable = 0; variable < parents.length; variable++) {
      parents[variable] = variable;
      Rational low = model.low(variable);
      Rational high = model.high(variable);
      infeasible |= low != null && high != null && low.compareTo(high) > 0;
    }
  }

  boolean isInfeasible() {
    return infeasible;
  }

  /** Notes that a rule fired if it changed anything, and tells whether it did. */
  boolean note(PresolveRule rule, boolean changed) {
    if (changed) {
      fired.add(rule);
    }
    return changed;
  }

  void fail() {
    infeasible = true;
  }

  /** Returns a count that every change raises. */
  int clock() {
    return clock;
  }

  /** Returns when a variable was last fixed, merged or first bounded: changes that cannot creep. */
  int lastBreakthrough() {
    return lastBreakthrough;
  }

  int merges() {
    return merges;
  }

  int changedAt(int variable) {
    return changedAt[variable];
  }

  int find(int variable) {
    while (parents[variable] != variable) {
      parents[variable] = parents[parents[variable]];
      variable = parents[variable];
    }
    return variable;
  }

  @Nullable Rational low(int variable) {
    return model.low(variable);
  }

  @Nullable Rational high(int variable) {
    return model.high(variable);
  }

  /** Returns a representative's value if it is fixed. */
  @Nullable Rational value(int variable) {
    Rational low = model.low(variable);
    return low != null && low.equals(model.high(variable)) ? low : null;
  }

  /** Returns the value nearest to zero. */
  Rational plainest(int variable) {
    Rational low = model.low(variable);
    Rational high = model.high(variable);
    Rational raised = low == null ? Rational.ZERO : low.max(Rational.ZERO);
    return high == null ? raised : raised.min(high);
  }

  /** Returns the literal on its representative, or a constant if that is fixed. */
  int resolve(int literal) {
    int variable = find(Literals.variable(literal));
    Rational value = value(variable);
    int positive =
        value == null
            ? Literals.positive(variable)
            : value.signum() != 0 ? Literals.TRUE : Literals.FALSE;
    return Literals.isPositive(literal) ? positive : Literals.not(positive);
  }

  /** Returns the sum on representatives, with fixed variables folded into its offset. */
  LinearForm resolve(int[] variables, Rational[] coefficients) {
    LinearForm.Builder sum = new LinearForm.Builder();
    for (int i = 0; i < variables.length; i++) {
      int variable = find(variables[i]);
      Rational value = value(variable);
      if (value == null) {
        sum.add(variable, coefficients[i]);
      } else {
        sum.add(coefficients[i].multiply(value));
      }
    }
    return sum.build();
  }

  void require(int literal) {
    fix(Literals.variable(literal), Literals.isPositive(literal) ? Rational.ONE : Rational.ZERO);
  }

  void fix(int variable, Rational value) {
    restrict(variable, value, value);
  }

  void restrict(int variable, long low, long high) {
    restrict(variable, Rational.of(low), Rational.of(high));
  }

  void restrict(int any, @Nullable Rational low, @Nullable Rational high) {
    int variable = find(any);
    Rational oldLow = model.low(variable);
    Rational oldHigh = model.high(variable);
    boolean wasNarrow = model.isNarrow(variable);
    infeasible |= !model.restrict(variable, low, high);
    boolean raised = !Objects.equals(oldLow, model.low(variable));
    boolean lowered = !Objects.equals(oldHigh, model.high(variable));
    if (raised || lowered) {
      changedAt[variable] = ++clock;
      if ((raised && oldLow == null)
          || (lowered && oldHigh == null)
          || wasNarrow != model.isNarrow(variable)
          || value(variable) != null) {
        lastBreakthrough = clock;
      }
    }
  }

  /** Keeps a variable its own representative, for a constraint whose variables must be distinct. */
  void keep(int variable) {
    irreplaceable.set(variable);
  }

  /** Records that two variables are equal, and tells whether one now represents both. */
  boolean merge(int one, int other) {
    int first = Math.min(find(one), find(other));
    int second = Math.max(find(one), find(other));
    if (first == second) {
      return true;
    }
    if (model.isInteger(first) != model.isInteger(second)
        || (irreplaceable.get(first) && irreplaceable.get(second))) {
      return false;
    }
    int kept = irreplaceable.get(second) ? second : first;
    int replaced = first + second - kept;
    parents[replaced] = kept;
    merges++;
    fired.add(PresolveRule.MERGE_VARIABLES);
    restrict(kept, model.low(replaced), model.high(replaced));
    lastBreakthrough = ++clock;
    changedAt[kept] = clock;
    changedAt[replaced] = clock;
    return true;
  }
}
