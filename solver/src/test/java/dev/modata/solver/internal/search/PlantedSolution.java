package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.theory.linear.NarrowSums;
import java.util.Arrays;

/**
 * Fails at the first reason, clause or cut that excludes a known solution, for as long as the
 * search has found none as good. Claims about variables made during the search are passed over.
 */
public final class PlantedSolution implements Auditor {
  private final Model model;
  private final Rational[] planted;
  private boolean sought = true;
  private long claims;

  public PlantedSolution(Model model, Rational[] values) {
    this.model = model;
    Objective objective = model.objective();
    boolean hasCostVariable =
        objective != null
            && NarrowSums.fitsObjective(model, objective.variables(), objective.coefficients());
    planted = Arrays.copyOf(values, model.variableCount() + (hasCostVariable ? 1 : 0));
    if (hasCostVariable) {
      planted[model.variableCount()] = objective.valueAt(values).subtract(objective.offset());
    }
  }

  /** Returns how many claims were held against the solution. */
  public long claims() {
    return claims;
  }

  @Override
  public void nogood(Reason facts) {
    claims += sought ? 1 : 0;
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < facts.size() && sought; i++) {
      int variable = Views.variable(facts.view(i));
      if (variable >= planted.length) {
        return;
      }
      boolean plus = facts.view(i) == Views.plus(variable);
      Rational value = plus ? planted[variable] : planted[variable].negate();
      if (value.compareTo(Rational.of(facts.bound(i))) < 0) {
        return;
      }
      text.append(plus ? " x" : " -x").append(variable).append(">=").append(facts.bound(i));
    }
    if (sought) {
      throw new AssertionError("The planted solution has all of the forbidden facts:" + text);
    }
  }

  @Override
  public void inequality(int[] variables, long[] coefficients, int size, long high) {
    claims += sought ? 1 : 0;
    Rational sum = Rational.ZERO;
    for (int i = 0; i < size; i++) {
      if (variables[i] >= planted.length) {
        return;
      }
      sum = sum.add(Rational.of(coefficients[i]).multiply(planted[variables[i]]));
    }
    if (sought && sum.compareTo(Rational.of(high)) > 0) {
      throw new AssertionError("A cut excludes the planted solution: " + sum + " > " + high);
    }
  }

  @Override
  public void solution(Rational[] values) {
    Objective objective = model.objective();
    sought &=
        objective != null && objective.valueAt(values).compareTo(objective.valueAt(planted)) > 0;
  }
}
