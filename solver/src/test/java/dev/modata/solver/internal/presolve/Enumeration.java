package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.theory.table.TableModels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/**
 * Presolve's oracle: tries every value of each variable in turn, and checks a constraint once its
 * last variable has one. Reals go in halves, and an open range ends at {@link #REACH}.
 */
public final class Enumeration {
  /** Beyond every best value of the random models. */
  private static final Rational REACH = Rational.of(16);

  private final Model model;
  private final Rational[] values;
  private final List<List<Constraint>> endingAt = new ArrayList<>();
  private final List<Rational[]> solutions = new ArrayList<>();

  private Enumeration(Model model) {
    this.model = model;
    values = new Rational[model.variableCount()];
    Arrays.stream(values).forEach(unused -> endingAt.add(new ArrayList<>()));
    for (Constraint constraint : model.constraints()) {
      int[] last = {0};
      constraint.forEachVariable(variable -> last[0] = Math.max(last[0], variable));
      endingAt.get(last[0]).add(constraint);
    }
  }

  public static List<Rational[]> solutions(Model model) {
    Enumeration enumeration = new Enumeration(model);
    enumeration.extend(0);
    return enumeration.solutions;
  }

  static Outcome solve(Model model) {
    List<Rational[]> solutions = solutions(model);
    Objective objective = model.objective();
    if (solutions.isEmpty()) {
      return Outcome.infeasible();
    }
    if (objective == null) {
      return new Outcome(Status.FEASIBLE, new Solution(solutions.get(0)), null);
    }
    Rational[] best = Collections.min(solutions, Comparator.comparing(objective::valueAt));
    return new Outcome(Status.OPTIMAL, new Solution(best), objective.valueAt(best));
  }

  private void extend(int variable) {
    if (variable == values.length) {
      solutions.add(values.clone());
      return;
    }
    Rational step = Rational.of(1, model.isInteger(variable) ? 1 : 2);
    Rational low = Objects.requireNonNullElse(model.low(variable), REACH.negate());
    Rational high = Objects.requireNonNullElse(model.high(variable), REACH);
    Solution partial = new Solution(values);
    for (Rational value = low; value.compareTo(high) <= 0; value = value.add(step)) {
      values[variable] = value;
      if (endingAt.get(variable).stream().allMatch(c -> TableModels.holds(c, partial))) {
        extend(variable + 1);
      }
    }
  }
}
