package dev.modata.ortools.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Solution;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks values against a model that {@link Suitability} accepts, through no code of the encoding.
 */
final class SolutionCheck {
  private SolutionCheck() {}

  static boolean holds(Model model, Solution solution) {
    for (int v = 0; v < model.variableCount(); v++) {
      if (!isBetween(solution.values()[v], model.low(v), model.high(v))) {
        return false;
      }
    }
    return model.constraints().stream().allMatch(constraint -> holds(constraint, solution));
  }

  private static boolean isBetween(
      Rational value, @Nullable Rational low, @Nullable Rational high) {
    return (low == null || low.compareTo(value) <= 0)
        && (high == null || value.compareTo(high) <= 0);
  }

  private static boolean holds(Constraint constraint, Solution solution) {
    Rational[] values = solution.values();
    if (constraint instanceof Constraint.Clause clause) {
      return Arrays.stream(clause.literals()).anyMatch(solution::holds);
    } else if (constraint instanceof Constraint.Linear linear) {
      Rational sum = Rational.ZERO;
      for (int i = 0; i < linear.variables().length; i++) {
        sum = sum.add(linear.coefficients()[i].multiply(values[linear.variables()[i]]));
      }
      return !solution.holds(linear.guard()) || isBetween(sum, linear.low(), linear.high());
    } else if (constraint instanceof Constraint.AllDifferent different) {
      Set<Long> seen = new HashSet<>();
      return Arrays.stream(different.variables())
          .mapToLong(variable -> values[variable].longValueExact())
          .allMatch(value -> seen.add(value) && Arrays.binarySearch(different.taken(), value) < 0);
    }
    var membership = (Constraint.Membership) constraint;
    return !solution.holds(membership.guard()) || isMember(membership, values);
  }

  private static boolean isMember(Constraint.Membership membership, Rational[] values) {
    int width = membership.witness().length;
    long[] witness = cells(membership.witness(), new long[width], values);
    for (Constraint.SymbolicRow row : membership.symbolicRows()) {
      if (Arrays.equals(witness, cells(row.variables(), row.offsets(), values))) {
        return true;
      }
    }
    return IntStream.range(0, membership.rows().size())
        .anyMatch(
            row ->
                IntStream.range(0, width)
                    .allMatch(j -> membership.rows().column(j)[row] == witness[j]));
  }

  private static long[] cells(int[] variables, long[] offsets, Rational[] values) {
    long[] cells = new long[variables.length];
    Arrays.setAll(cells, j -> Math.addExact(values[variables[j]].longValueExact(), offsets[j]));
    return cells;
  }
}
