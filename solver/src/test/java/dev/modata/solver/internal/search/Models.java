package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;

/** Builds models of clauses and linear rows, and solves them by trying every assignment. */
final class Models {
  private Models() {}

  static Run run(long seed) {
    return new Run(() -> false, 1, seed, 0, Run.Observer.NONE, new LongAdder(), work -> {});
  }

  static Rational[] rationals(long... values) {
    return Arrays.stream(values).mapToObj(Rational::of).toArray(Rational[]::new);
  }

  static void add(Model model, int guard, int[] variables, long[] weights, Long low, Long high) {
    model.add(
        new Constraint.Linear(
            guard,
            variables,
            rationals(weights),
            low == null ? null : Rational.of(low),
            high == null ? null : Rational.of(high),
            false));
  }

  static void less(Model model, int guard, int smaller, int larger) {
    add(model, guard, new int[] {smaller, larger}, new long[] {1, -1}, null, -1L);
  }

  static void equal(Model model, int[] variables, long[] weights, long value) {
    add(model, Literals.TRUE, variables, weights, value, value);
  }

  static void minimize(Model model, int[] variables, long... weights) {
    model.minimize(new Objective(variables, rationals(weights), Rational.of(7, 2)));
  }

  static boolean satisfies(Model model, Rational[] values) {
    for (int variable = 0; variable < values.length; variable++) {
      if (!within(values[variable], model.low(variable), model.high(variable))) {
        return false;
      }
    }
    Solution solution = new Solution(values);
    for (Constraint constraint : model.constraints()) {
      if (!holds(constraint, solution)) {
        return false;
      }
    }
    return true;
  }

  private static boolean holds(Constraint constraint, Solution solution) {
    if (constraint instanceof Constraint.Clause clause) {
      return Arrays.stream(clause.literals()).anyMatch(solution::holds);
    }
    Constraint.Linear linear = (Constraint.Linear) constraint;
    Objective sum = new Objective(linear.variables(), linear.coefficients(), Rational.ZERO);
    return !solution.holds(linear.guard())
        || within(sum.valueAt(solution.values()), linear.low(), linear.high());
  }

  private static boolean within(Rational value, Rational low, Rational high) {
    return (low == null || low.compareTo(value) <= 0)
        && (high == null || value.compareTo(high) <= 0);
  }

  /** Returns a best solution, or null if there is none. */
  static Rational[] enumerate(Model model) {
    Rational[] values = new Rational[model.variableCount()];
    Arrays.setAll(values, model::low);
    Objective objective = model.objective();
    Rational[] best = null;
    do {
      if (satisfies(model, values)) {
        if (objective == null) {
          return values;
        }
        if (best == null || objective.valueAt(values).compareTo(objective.valueAt(best)) < 0) {
          best = values.clone();
        }
      }
    } while (advance(model, values));
    return best;
  }

  private static boolean advance(Model model, Rational[] values) {
    for (int variable = 0; variable < values.length; variable++) {
      if (values[variable].compareTo(model.high(variable)) < 0) {
        values[variable] = values[variable].add(Rational.ONE);
        return true;
      }
      values[variable] = model.low(variable);
    }
    return false;
  }
}
