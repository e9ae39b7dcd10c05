package dev.modata.solver.internal.nonlinear;

import dev.modata.solver.Status;
import dev.modata.solver.internal.convex.LinearSolver;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Finds the divisors that have one value in all solutions, where it takes a search to see that: the
 * number of teams, say, when each team has none or five of twenty players. An average over a fixed
 * count is linear, and a variance a plain sum of squares.
 */
final class FixedDivisors {
  /** Each costs a search. */
  private static final int MOST_DIVISORS = 64;

  /** All the searches together may take about a second. */
  private static final long ALLOWANCE = 100_000_000;

  private FixedDivisors() {}

  /** Returns forms that are 0 in every solution of a model. */
  static List<LinearForm> find(
      Model model, List<NonlinearTerm> terms, Operands operands, LinearSolver linear, Run within) {
    List<NonlinearTerm> quotients =
        terms.stream().filter(term -> term.kind() == NonlinearTerm.Kind.QUOTIENT).toList();
    List<LinearForm> open =
        new ArrayList<>(
            quotients.stream()
                .map(operands::right)
                .filter(
                    divisor ->
                        operands.terms.isLinear(divisor.variables())
                            && operands.isDiscrete(divisor)
                            && !operands.range(divisor).isPoint())
                .distinct()
                .toList());
    // A quotient on its own is mostly an objective, which takes any divisor in its stride.
    if (quotients.size() < 2 || open.isEmpty() || open.size() > MOST_DIVISORS) {
      return List.of();
    }
    AtomicLong work = new AtomicLong();
    Run run = within.alsoMetered(work::addAndGet).orUntil(() -> work.get() > ALLOWANCE);
    Solution first = linear.satisfy(model, run).solution();
    if (first == null) {
      return List.of();
    }
    open.replaceAll(divisor -> divisor.plus(divisor.valueAt(first.values()).negate()));
    while (!open.isEmpty()) {
      Model other = model.copy();
      other.add(new Constraint.Clause(LinearEncodings.nonZero(other, open).toIntArray()));
      Outcome outcome = linear.satisfy(other, run);
      Solution second = outcome.solution();
      if (second == null) {
        return outcome.status() == Status.INFEASIBLE ? open : List.of();
      }
      open.removeIf(change -> change.valueAt(second.values()).signum() != 0);
    }
    return open;
  }
}
