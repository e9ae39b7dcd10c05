package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import org.jspecify.annotations.Nullable;

/** How often each variable is used, and in which directions moving it could break a constraint. */
final class Occurrences {
  private final int[] counts;
  private final int[] risesBlocked;
  private final int[] fallsBlocked;
  private final @Nullable Rational[] costs;

  /** Takes constraints and an objective that are on representatives. */
  Occurrences(int variables, @Nullable Constraint[] constraints, LinearForm objective) {
    counts = new int[variables];
    risesBlocked = new int[variables];
    fallsBlocked = new int[variables];
    costs = new Rational[variables];
    for (int i = 0; i < objective.size(); i++) {
      costs[objective.variables()[i]] = objective.coefficients()[i];
    }
    for (Constraint constraint : constraints) {
      if (constraint != null) {
        add(constraint);
      }
    }
  }

  private void add(Constraint constraint) {
    addLiteral(Literals.not(constraint.guard()));
    if (constraint instanceof Constraint.Clause clause) {
      for (int literal : clause.literals()) {
        addLiteral(literal);
      }
    } else if (constraint instanceof Constraint.Linear linear) {
      for (int i = 0; i < linear.variables().length; i++) {
        boolean positive = linear.coefficients()[i].signum() > 0;
        boolean hasLow = linear.low() != null;
        boolean hasHigh = linear.high() != null;
        add(linear.variables()[i], positive ? hasHigh : hasLow, positive ? hasLow : hasHigh);
      }
    } else {
      constraint.forEachOperand(variable -> add(variable, true, true));
    }
  }

  private void addLiteral(int wanted) {
    add(Literals.variable(wanted), !Literals.isPositive(wanted), Literals.isPositive(wanted));
  }

  private void add(int variable, boolean blocksRise, boolean blocksFall) {
    counts[variable]++;
    risesBlocked[variable] += blocksRise ? 1 : 0;
    fallsBlocked[variable] += blocksFall ? 1 : 0;
  }

  int risesBlocked(int variable) {
    return risesBlocked[variable];
  }

  int fallsBlocked(int variable) {
    return fallsBlocked[variable];
  }

  int count(int variable) {
    return counts[variable];
  }

  Rational cost(int variable) {
    Rational cost = costs[variable];
    return cost == null ? Rational.ZERO : cost;
  }

  /**
   * Makes a flag equal to the one that implies it, if nothing else keeps it from 0 and it gains
   * nothing by being 1. Tells whether there was any.
   */
  boolean followImplications(Domains domains, @Nullable Constraint[] constraints) {
    int before = domains.merges();
    for (Constraint constraint : constraints) {
      if (constraint instanceof Constraint.Clause clause
          && clause.literals().length == 2
          && Literals.isPositive(clause.literals()[0])
              != Literals.isPositive(clause.literals()[1])) {
        int side = Literals.isPositive(clause.literals()[0]) ? 0 : 1;
        int implied = Literals.variable(clause.literals()[side]);
        if (fallsBlocked[implied] == 1
            && cost(implied).signum() >= 0
            && domains.value(implied) == null) {
          domains.merge(implied, Literals.variable(clause.literals()[1 - side]));
        }
      }
    }
    return domains.merges() > before;
  }

  /** Fixes each variable that no constraint keeps from its cheapest value, or else its plainest. */
  void fixDominated(Domains domains) {
    for (int variable = 1; variable < counts.length; variable++) {
      int sign = cost(variable).signum();
      if ((counts[variable] == 0 && sign == 0) || domains.find(variable) != variable) {
        continue;
      }
      Rational low = domains.low(variable);
      Rational high = domains.high(variable);
      if (low != null
          && fallsBlocked[variable] == 0
          && (sign > 0 || (sign == 0 && low.signum() >= 0))) {
        domains.fix(variable, low);
      } else if (high != null
          && risesBlocked[variable] == 0
          && (sign < 0 || (sign == 0 && high.signum() <= 0))) {
        domains.fix(variable, high);
      }
    }
  }
}
