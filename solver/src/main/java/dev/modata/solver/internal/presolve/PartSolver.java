package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.model.Threads;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Solves a presolved model's independent parts apart, and in parallel. So that a limit finds a
 * solution for every part, each first gets a short turn, and the hard ones are started again after.
 */
public final class PartSolver implements ModelSolver {
  /** How long a part that has a solution keeps the others waiting. */
  private static final long TURN_NANOS = 700_000_000;

  private final ModelSolver next;

  public PartSolver(ModelSolver next) {
    this.next = next;
  }

  @Override
  public Outcome solve(Model model, Run run) {
    Objective objective = model.objective();
    if (model.variableCount() == 1 && model.constraints().isEmpty()) {
      Solution only = new Solution(new Rational[] {Rational.ONE});
      return objective == null
          ? new Outcome(Status.FEASIBLE, only, null)
          : new Outcome(Status.OPTIMAL, only, objective.valueAt(only.values()));
    }
    List<Submodel> parts = Parts.split(model);
    return parts.isEmpty() ? next.solve(model, run) : new Job(model, parts, run).solve();
  }

  /** One part, and the best that is known of it. */
  private static final class Part {
    final Submodel submodel;
    Outcome outcome = Outcome.unknown();
    @Nullable Rational value;
    @Nullable Rational bound;
    volatile boolean interrupted;

    Part(Submodel submodel) {
      this.submodel = submodel;
      boolean costs = submodel.model.objective() != null;
      value = costs ? null : Rational.ZERO;
      bound = value;
    }

    boolean isDone() {
      return outcome.solution() != null
          && (submodel.model.objective() == null || outcome.status() != Status.FEASIBLE);
    }
  }

  private final class Job {
    private final Model model;
    private final Run run;
    private final List<Part> parts = new ArrayList<>();
    private volatile boolean infeasible;
    private volatile boolean closeEnough;

    // Totals over the parts that have a value or a bound, and how many have none.
    private Rational value;
    private Rational bound;
    private int withoutValue;
    private int withoutBound;

    Job(Model model, List<Submodel> submodels, Run run) {
      this.model = model;
      this.run = run;
      Objective objective = model.objective();
      value = objective == null ? Rational.ZERO : objective.offset();
      bound = value;
      for (Submodel submodel : submodels) {
        parts.add(new Part(submodel));
        withoutValue += submodel.model.objective() == null ? 0 : 1;
      }
      withoutBound = withoutValue;
      parts.sort(Comparator.comparingInt(part -> part.submodel.model.variableCount()));
    }

    Outcome solve() {
      Part largest = parts.get(parts.size() - 1);
      int runnerUp = parts.get(parts.size() - 2).submodel.model.variableCount();
      boolean dominates = largest.submodel.model.variableCount() > 2 * runnerUp;
      solveAll(dominates ? parts.subList(0, parts.size() - 1) : parts, true);
      if (dominates) {
        solveAll(List.of(largest), parts.stream().filter(part -> !part.isDone()).count() > 1);
      }
      solveAll(parts.stream().filter(part -> part.interrupted && !part.isDone()).toList(), false);
      return infeasible ? Outcome.infeasible() : combine();
    }

    private boolean shouldStop() {
      return infeasible || closeEnough || run.shouldStop();
    }

    private void solveAll(List<Part> queue, boolean inTurns) {
      int workers = Math.max(1, Math.min(run.threads(), queue.size()));
      AtomicInteger taken = new AtomicInteger();
      Threads.runAll(
          workers,
          () -> {
            int i;
            while ((i = taken.getAndIncrement()) < queue.size() && !shouldStop()) {
              solve(queue.get(i), run.threads() / workers, inTurns);
            }
          });
    }

    private void solve(Part part, int threads, boolean inTurns) {
      long start = System.nanoTime();
      Run own =
          run.withThreads(threads)
              .withGap(0)
              .withObserver(observer(part))
              .orUntil(() -> infeasible || closeEnough || (inTurns && isTurnOver(part, start)));
      record(part, next.solve(part.submodel.model, own));
    }

    private boolean isTurnOver(Part part, long start) {
      if (System.nanoTime() - start > TURN_NANOS && part.submodel.model.objective() != null) {
        synchronized (this) {
          part.interrupted = part.value != null;
        }
      }
      return part.interrupted;
    }

    private Run.Observer observer(Part part) {
      return new Run.Observer() {
        @Override
        public void solution(Rational objective) {
          improve(part, objective, null);
        }

        @Override
        public void bound(Rational least) {
          improve(part, null, least);
        }

        @Override
        public void rowsLeft(long rows) {
          run.observer().rowsLeft(rows);
        }
      };
    }

    private synchronized void record(Part part, Outcome outcome) {
      infeasible |= outcome.status() == Status.INFEASIBLE;
      Rational found = costOf(part, outcome);
      Rational before = costOf(part, part.outcome);
      if (before == null
          || (found != null && found.compareTo(before) <= 0)
          || outcome.status() == Status.UNBOUNDED) {
        part.outcome = outcome;
      }
      improve(part, found, outcome.status() == Status.OPTIMAL ? found : outcome.bound());
    }

    private static @Nullable Rational costOf(Part part, Outcome outcome) {
      Objective objective = part.submodel.model.objective();
      Solution solution = outcome.solution();
      return objective == null || solution == null ? null : objective.valueAt(solution.values());
    }

    private synchronized void improve(
        Part part, @Nullable Rational found, @Nullable Rational least) {
      if (found != null && (part.value == null || found.compareTo(part.value) < 0)) {
        withoutValue -= part.value == null ? 1 : 0;
        value = value.add(part.value == null ? found : found.subtract(part.value));
        part.value = found;
        if (withoutValue == 0) {
          run.observer().solution(value);
        }
      }
      if (least != null && (part.bound == null || least.compareTo(part.bound) > 0)) {
        withoutBound -= part.bound == null ? 1 : 0;
        bound = bound.add(part.bound == null ? least : least.subtract(part.bound));
        part.bound = least;
        if (withoutBound == 0) {
          run.observer().bound(bound);
        }
      }
      closeEnough =
          withoutValue + withoutBound == 0
              && run.withinGap(value, bound)
              && parts.stream().allMatch(p -> p.isDone() || p.submodel.model.objective() != null);
    }

    private synchronized Outcome combine() {
      Rational[] values = new Rational[model.variableCount()];
      Map<Integer, Solution.Picks> picks = new HashMap<>();
      Status status = model.objective() == null ? Status.FEASIBLE : Status.OPTIMAL;
      String engine = Outcome.OWN_SEARCH;
      Rational proven = model.objective() != null && withoutBound == 0 ? bound : null;
      for (Part part : parts) {
        Solution solution = part.outcome.solution();
        if (solution == null) {
          return new Outcome(Status.UNKNOWN, null, proven);
        }
        part.submodel.copyBack(solution.values(), values);
        picks.putAll(solution.picks());
        if (part.outcome.status() == Status.UNBOUNDED || status == Status.UNBOUNDED) {
          status = Status.UNBOUNDED;
        } else if (!part.isDone()) {
          status = Status.FEASIBLE;
        }
        engine = part.outcome.engine().equals(Outcome.OWN_SEARCH) ? engine : part.outcome.engine();
      }
      return new Outcome(
          status, new Solution(values, picks), status == Status.UNBOUNDED ? null : proven, engine);
    }
  }
}
