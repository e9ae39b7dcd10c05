package dev.modata.solver.internal.drive;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds few assertions that cannot hold together, by leaving some out and solving again. They are
 * dropped only on a proof that the rest is still infeasible, so the result is always a conflict.
 */
public final class Conflicts {
  /**
   * Unless the conflict is to be minimal, shrinking ends at the first solve that takes this long,
   * or else at the budget. So a small model gets its minimal conflict even on a busy machine.
   */
  private static final Duration SLOW_SOLVE = Duration.ofMillis(400);

  private static final Duration SMALL_BUDGET = Duration.ofSeconds(2);

  private static final Duration NO_LIMIT = Duration.ofDays(36_500);

  private Conflicts() {}

  /**
   * Returns the names in a conflict of an infeasible problem, in their order.
   *
   * @param minimal whether to go on until no assertion can be left out, or the options' limit
   */
  public static List<String> shrink(NormalProblem problem, Options options, boolean minimal) {
    Duration limit = options.timeLimit().orElse(NO_LIMIT);
    Duration budget = minimal || limit.compareTo(SMALL_BUDGET) < 0 ? limit : SMALL_BUDGET;
    long start = System.nanoTime();
    Options quiet = options.withProgress(unused -> {});
    List<String> names =
        new ArrayList<>(problem.assertions().stream().map(Assertion::name).distinct().toList());
    for (int chunk = Math.max(1, names.size() / 4); chunk > 0; chunk /= 2) {
      for (int end = names.size(); end > 0 && names.size() > 1; end -= chunk) {
        Duration left = budget.minusNanos(System.nanoTime() - start);
        if (left.isNegative() || options.cancellation().isCancelled()) {
          return names;
        }
        List<String> rest = new ArrayList<>(names);
        rest.subList(Math.max(0, end - chunk), end).clear();
        Duration allowed = minimal || left.compareTo(SLOW_SOLVE) < 0 ? left : SLOW_SOLVE;
        Status status = status(problem, rest, quiet.withTimeLimit(allowed));
        if (status == Status.INFEASIBLE) {
          names = rest;
        } else if (status == Status.UNKNOWN && !minimal) {
          return names;
        }
      }
    }
    return names;
  }

  private static Status status(NormalProblem problem, List<String> names, Options options) {
    List<Assertion> kept =
        problem.assertions().stream()
            .filter(assertion -> names.contains(assertion.name()))
            .toList();
    try {
      return Driver.solve(new NormalProblem(kept, List.of()), options).status();
    } catch (LimitExceededException tooBig) {
      return Status.UNKNOWN;
    } catch (Written.Refusal boundsLeftOut) {
      // A product needs an assertion that was left out, so that one stays.
      return Status.FEASIBLE;
    }
  }
}
