package dev.modata.solver.internal.presolve;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Gives running totals of reals variables of their own. Where a row is a multiple of an earlier one
 * and a few more terms, it becomes a balance over the two totals. The LP is then sparse, and cuts
 * can follow the chain.
 */
final class RunningTotals {
  /** A shorter chain has no fewer terms as balances. */
  private static final int SHORTEST = 5;

  private RunningTotals() {}

  /** Returns the model with more variables after its own, or the same one if it has no chain. */
  static Model named(Model model) {
    List<List<Linear>> chains = chainsIn(model);
    if (chains.isEmpty()) {
      return model;
    }
    Model result = model.copyOfVariables();
    result.minimize(model.objective());
    Set<Constraint> replaced = Collections.newSetFromMap(new IdentityHashMap<>());
    chains.forEach(replaced::addAll);
    model.constraints().stream().filter(row -> !replaced.contains(row)).forEach(result::add);
    for (List<Linear> chain : chains) {
      LinearForm excessBefore = LinearForm.ZERO;
      for (Linear row : chain) {
        LinearForm excess =
            row.form().minus(LinearForm.variable(result.addVariable(false, row.low(), row.high())));
        Linears.addZero(result, Literals.TRUE, lessMultiple(excess, excessBefore));
        excessBefore = excess;
      }
    }
    return result;
  }

  private static List<List<Linear>> chainsIn(Model model) {
    Map<Integer, List<Linear>> byFirstVariable = new TreeMap<>();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Linear row
          && row.guard() == Literals.TRUE
          && !row.strict()
          && !model.isInteger(row.variables()[0])) {
        byFirstVariable.computeIfAbsent(row.variables()[0], unused -> new ArrayList<>()).add(row);
      }
    }
    List<List<Linear>> chains = new ArrayList<>();
    for (List<Linear> alike : byFirstVariable.values()) {
      alike.sort(Comparator.comparingInt(row -> row.variables().length));
      List<Linear> chain = new ArrayList<>();
      for (int i = 0; i < alike.size() && alike.size() >= SHORTEST; i++) {
        if (chain.isEmpty() || isExtension(alike.get(i), chain.get(chain.size() - 1))) {
          chain.add(alike.get(i));
        } else if (chain.size() == 1) {
          chain.set(0, alike.get(i));
        }
      }
      if (chain.size() >= SHORTEST) {
        chains.add(chain);
      }
    }
    return chains;
  }

  private static boolean isExtension(Linear longer, Linear shorter) {
    int more = longer.variables().length - shorter.variables().length;
    return more > 0 && lessMultiple(longer.form(), shorter.form()).size() == more;
  }

  /**
   * Takes from a form the multiple of another that cancels their first variable, which they share.
   */
  private static LinearForm lessMultiple(LinearForm form, LinearForm other) {
    return other.isConstant()
        ? form
        : form.minus(other.times(form.coefficients()[0].divide(other.coefficients()[0])));
  }
}
