package dev.modata.smtlib.internal.run;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.smtlib.internal.read.Sort;
import dev.modata.smtlib.internal.read.Values;
import dev.modata.smtlib.internal.rewrite.Simplifier;
import dev.modata.smtlib.internal.run.AssertionStack.Aim;
import dev.modata.smtlib.internal.run.AssertionStack.Claim;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Conflicts;
import dev.modata.solver.internal.drive.Driver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One {@code check-sat}, and what can be asked about it afterwards. */
final class Check {
  /** What is spent on making a core minimal. */
  private static final Duration CORE_BUDGET = Duration.ofSeconds(10);

  private final AssertionStack stack;
  private final List<Claim> assumptions;
  private final Supplier<Options> optionsNow;
  private final NormalProblem problem;
  private final Status status;
  private final Answer answer;

  /** How many objectives come before the first that is unbounded. */
  private final int bounded;

  Check(AssertionStack stack, List<Claim> assumptions, Supplier<Options> optionsNow) {
    this.stack = stack;
    this.assumptions = assumptions;
    this.optionsNow = optionsNow;
    problem = stack.problem(assumptions);
    int count = problem.objectives().size();
    Answer found = solve(count);
    Status first = found.status();
    while (found.status() == Status.UNBOUNDED) {
      found = solve(--count);
    }
    answer = found;
    bounded = count;
    boolean doubtful = found.status() != Status.INFEASIBLE && stack.incomplete;
    status = doubtful || found.status() == Status.UNKNOWN ? Status.UNKNOWN : first;
    if (found.assignment() != null) {
      verify(new Evaluator(found.assignment()));
    }
  }

  private Answer solve(int objectives) {
    NormalProblem part =
        new NormalProblem(problem.assertions(), problem.objectives().subList(0, objectives));
    return Driver.solve(Simplifier.rewrite(part), optionsNow.get());
  }

  private void verify(Evaluator model) {
    for (List<Claim> group : List.of(stack.claims, assumptions)) {
      for (Claim claim : group) {
        if (!model.holds(claim.condition())) {
          throw new IllegalStateException(
              claim.text().error("the model that was found breaks this assertion").getMessage());
        }
      }
    }
  }

  Status status() {
    return status;
  }

  String response() {
    return switch (status) {
      case OPTIMAL, FEASIBLE, UNBOUNDED -> "sat";
      case INFEASIBLE -> "unsat";
      case UNKNOWN -> "unknown";
    };
  }

  @Nullable Assignment model() {
    return status == Status.UNKNOWN ? null : answer.assignment();
  }

  /** Writes each objective's optimum, or the interval in which it lies. There must be a model. */
  String objectives() {
    Evaluator model = new Evaluator(Objects.requireNonNull(model()));
    StringBuilder text = new StringBuilder("(objectives\n");
    for (int i = 0; i < stack.aims.size(); i++) {
      Aim aim = stack.aims.get(i);
      Sort sort = aim.value().sort();
      Rational value = model.value(aim.value().expr());
      Rational bound = i < answer.bounds().size() ? answer.bounds().get(i) : null;
      if (bound != null && sort.equals(Sort.INT)) {
        bound = aim.maximize() ? bound.floor() : bound.ceiling();
      }
      String reached = Values.write(value, sort);
      String limit = bound != null ? Values.write(bound, sort) : aim.maximize() ? "oo" : "(- oo)";
      String interval = aim.maximize() ? reached + " " + limit : limit + " " + reached;
      text.append("  (").append(aim.text()).append(' ');
      text.append(i == bounded || value.equals(bound) ? limit : "(interval " + interval + ")");
      text.append(")\n");
    }
    return text.append(')').toString();
  }

  /** Returns named assertions that cannot hold with the unnamed ones and the assumptions. */
  List<String> core() {
    return shrink(stack.claims, assumptions);
  }

  /** Returns assumptions that cannot hold with the assertions. */
  List<String> failedAssumptions() {
    return shrink(assumptions, stack.claims);
  }

  private List<String> shrink(List<Claim> candidates, List<Claim> others) {
    List<Expr> kept = new ArrayList<>();
    List<Claim> named = new ArrayList<>();
    for (Claim claim : candidates) {
      if (claim.name() == null) {
        kept.add(claim.condition());
      } else {
        named.add(claim);
      }
    }
    others.forEach(claim -> kept.add(claim.condition()));
    Expr background = Exprs.and(kept);
    List<Assertion> assertions = new ArrayList<>();
    for (Claim claim : named) {
      String name = Objects.requireNonNull(claim.name());
      assertions.add(new Assertion(name, Exprs.and(background, claim.condition())));
    }
    List<String> names =
        Conflicts.shrink(new NormalProblem(assertions, List.of()), coreOptions(), true);
    NormalProblem rest = new NormalProblem(List.of(new Assertion("", background)), List.of());
    boolean needless =
        names.size() == 1 && Driver.solve(rest, coreOptions()).status() == Status.INFEASIBLE;
    return needless ? List.of() : names;
  }

  private Options coreOptions() {
    Options options = optionsNow.get();
    Duration left = options.timeLimit().orElse(CORE_BUDGET);
    return options.withTimeLimit(left.compareTo(CORE_BUDGET) < 0 ? left : CORE_BUDGET);
  }
}
