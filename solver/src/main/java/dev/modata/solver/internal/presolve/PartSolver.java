package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Bounds;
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
  /** The work for which a part that has a solution keeps the others waiting: under a second. */
  private static final long TURN = 50_000_000;

  /** A part with this many times the variables of any other gets all the threads, after them. */
  private static final int DOMINANCE = 2;

  private final ModelSolver next;

  public PartSolver(ModelSolver next) {
    this.next = next;
  }

  @Override
  public Outcome solve(Model model, Run run) {
    boolean isEmpty = model.variableCount() == 1 && model.constraints().isEmpty();
    List<Submodel> parts = isEmpty ? List.of() : Parts.split(model);
    return parts.isEmpty() && !isEmpty
        ? next.solve(model, run)
        : new Job(model, parts, run).solve();
  }

  /** The sum of one number from each part, once each has given one. */
  private static final class Total {
    private Rational sum;
    private int missing;

    Total(Rational offset, int parts) {
      sum = offset;
      missing = parts;
    }

    void replace(@Nullable Rational before, @Nullable Rational now) {
      if (now != null) {
        missing -= before == null ? 1 : 0;
        sum = sum.add(before == null ? now : now.subtract(before));
      }
    }

    @Nullable Rational get() {
      return missing == 0 ? sum : null;
    }
  }

  private final class Job {
    private final Model model;
    private final Run run;
    private final List<Part> parts = new ArrayList<>();
    private final Total costs;
    private final Total bounds;

    /** The whole as far as its parts have reported, with each solution known only by its cost. */
    private final Bounds<Rational> progress;

    private volatile boolean over;
    private volatile String engine = Outcome.OWN_SEARCH;

    Job(Model model, List<Submodel> submodels, Run run) {
      this.model = model;
      this.run = run;
      Objective objective = model.objective();
      Rational offset = objective == null ? Rational.ZERO : objective.offset();
      costs = new Total(offset, submodels.size());
      bounds = new Total(offset, submodels.size());
      progress = new Bounds<>(objective != null, run.observer());
      submodels.forEach(submodel -> parts.add(new Part(submodel)));
      parts.sort(Comparator.comparingInt(Part::size));
    }

    Outcome solve() {
      int last = parts.size() - 1;
      boolean dominates =
          last > 0 && parts.get(last).size() > DOMINANCE * parts.get(last - 1).size();
      solveAll(dominates ? parts.subList(0, last) : parts, true);
      if (dominates) {
        solveAll(List.of(parts.get(last)), parts.stream().filter(Part::isOpen).count() > 1);
      }
      solveAll(parts.stream().filter(part -> part.interrupted && part.isOpen()).toList(), false);
      return Outcome.of(combine(), engine);
    }

    private void solveAll(List<Part> queue, boolean inTurns) {
      int workers = Math.max(1, Math.min(run.threads(), queue.size()));
      AtomicInteger taken = new AtomicInteger();
      Threads.runAll(
          workers,
          () -> {
            int i;
            while ((i = taken.getAndIncrement()) < queue.size() && !over && !run.shouldStop()) {
              queue.get(i).solve(run.threads() / workers, inTurns);
            }
          });
    }

    private Bounds<Solution> combine() {
      Objective objective = model.objective();
      Bounds<Solution> whole = new Bounds<>(objective != null);
      Rational[] values = new Rational[model.variableCount()];
      values[0] = Rational.ONE;
      Map<Integer, Solution.Picks> picks = new HashMap<>();
      boolean complete = true;
      for (Part part : parts) {
        Solution solution = part.found.best();
        complete &= solution != null;
        if (solution != null) {
          part.submodel.copyBack(solution.values(), values);
          picks.putAll(solution.picks());
        }
        if (part.found.status() == Status.INFEASIBLE) {
          whole.exhaust();
        } else if (part.found.status() == Status.UNBOUNDED) {
          whole.runAway();
        }
      }
      if (complete) {
        whole.offer(
            new Solution(values, picks),
            objective == null ? Rational.ZERO : objective.valueAt(values));
      }
      whole.raise(bounds.get());
      return whole;
    }

    /** One part, and the best that is known of it. With no objective it costs zero. */
    private final class Part implements Run.Observer {
      final Submodel submodel;
      final Bounds<Solution> found;
      private final Bounds<Rational> heard = new Bounds<>(true);
      private long work;
      volatile boolean interrupted;

      Part(Submodel submodel) {
        this.submodel = submodel;
        found = new Bounds<>(submodel.model.objective() != null, this);
        hear(null, submodel.model.objective() == null ? Rational.ZERO : null);
      }

      int size() {
        return submodel.model.variableCount();
      }

      boolean isOpen() {
        return !found.isSettled(0);
      }

      void solve(int threads, boolean inTurns) {
        Run own = run.withThreads(threads).withGap(0).withObserver(this).alsoMetered(this::charge);
        Outcome outcome =
            next.solve(submodel.model, own.orUntil(() -> over || (inTurns && interrupted)));
        Objective objective = submodel.model.objective();
        outcome.addTo(found, objective);
        if (objective == null && outcome.solution() != null) {
          hear(Rational.ZERO, null);
        }
        if (outcome.status() == Status.INFEASIBLE) {
          over = true;
        }
        if (!outcome.engine().equals(Outcome.OWN_SEARCH)) {
          engine = outcome.engine();
        }
      }

      private synchronized void charge(long more) {
        work += more;
        interrupted = work > TURN && heard.best() != null;
      }

      @Override
      public void solution(Rational cost) {
        hear(cost, null);
      }

      @Override
      public void bound(Rational least) {
        hear(null, least);
      }

      @Override
      public void rowsLeft(long rows) {
        run.observer().rowsLeft(rows);
      }

      private void hear(@Nullable Rational cost, @Nullable Rational least) {
        synchronized (Job.this) {
          Rational oldCost = heard.cost();
          Rational oldBound = heard.bound();
          if (cost != null) {
            heard.offer(cost, cost);
          }
          heard.raise(least);
          costs.replace(oldCost, heard.cost());
          bounds.replace(oldBound, heard.bound());
          Rational total = costs.get();
          if (total != null) {
            progress.offer(total, total);
          }
          progress.raise(bounds.get());
          if (run.gap() > 0 && progress.isSettled(run.gap())) {
            over = true;
          }
        }
      }
    }
  }
}
