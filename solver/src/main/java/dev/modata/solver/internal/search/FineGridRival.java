package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.mixed.MixedSearch;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Treats amounts on a fine grid, such as cents or grams, as reals. Branching on one gains next to
 * nothing, while cuts over real columns close most of the gap that set-ups and fees leave. Bounds
 * on the relaxation hold for the model, and its solutions are put back on the grid with their
 * coarse decisions fixed.
 */
public final class FineGridRival implements Contender {
  /** The plain search ends a model that its LP nearly settles within this. */
  private static final long HEAD_START = 10_000_000;

  private static final long TURN = 5_000_000; // Some tens of milliseconds.

  /** Where it applies, the relaxation does this many times the plain search's work. */
  private static final int WORK_RATIO = 4;

  private static final int LEAST_STEPS = 500; // On a coarser grid, rounding costs too much.

  private final Scheduler scheduler;
  private final Model model;
  private final Subsearch repairs;
  private final Bounds<Solution> relaxed = new Bounds<>(true);
  private final BitSet fine = new BitSet();
  private long due = HEAD_START;
  private @Nullable MixedSearch search;
  private @Nullable Solution seen;

  /** Takes a solver for what is left once the coarse decisions are fixed. */
  public static Contender.Entry entry(ModelSolver solver) {
    return scheduler -> new FineGridRival(scheduler, solver);
  }

  private FineGridRival(Scheduler scheduler, ModelSolver solver) {
    this.scheduler = scheduler;
    model = scheduler.model();
    repairs = new Subsearch(solver, scheduler.run());
  }

  @Override
  public long due() {
    return due;
  }

  /** Returns null unless there are amounts and decisions, and no condition compares two amounts. */
  private @Nullable MixedModel relaxation() {
    Model real = new Model();
    for (int variable = 1; variable < model.variableCount(); variable++) {
      if (!model.isNarrow(variable)) {
        return null;
      }
      fine.set(variable, model.narrowHigh(variable) - model.narrowLow(variable) >= LEAST_STEPS);
      real.addVariable(!fine.get(variable), model.low(variable), model.high(variable));
    }
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Linear row
          && row.guard() != Literals.TRUE
          && Arrays.stream(row.variables()).filter(fine::get).count() > 1) {
        return null;
      }
      real.add(constraint);
    }
    real.minimize(model.objective());
    int amounts = fine.cardinality();
    int decisions = model.variableCount() - 1 - amounts;
    // A few wide variables among many are totals, whose parts are whole.
    return decisions > 0 && WORK_RATIO * amounts >= decisions && MixedModel.suits(real)
        ? MixedModel.of(real)
        : null;
  }

  @Override
  public boolean takeTurn() {
    Objective objective = model.objective();
    MixedModel mixed = search == null && objective != null ? relaxation() : null;
    search = mixed == null ? search : new MixedSearch(mixed, scheduler.run(), relaxed, cut -> {});
    if (search == null || objective == null) {
      due = NEVER;
      return true;
    }
    Solution best = scheduler.found().best();
    if (best != null) {
      relaxed.offer(best, objective.valueAt(best.values()));
    }
    long before = search.work();
    long repaired = repairs.work();
    boolean going = !relaxed.isSettled(0);
    for (int steps = 0;
        going && search.work() + steps < before + TURN && !scheduler.run().shouldStop();
        steps++) {
      going = search.step();
    }
    scheduler.run().meter().accept(search.work() - before);
    report(objective);
    due =
        going ? due + 1 + (search.work() - before + repairs.work() - repaired) / WORK_RATIO : NEVER;
    return true;
  }

  private void report(Objective objective) {
    Solution candidate = relaxed.best();
    if (candidate != null && !candidate.equals(seen)) {
      seen = candidate;
      Solution solution = onTheGrid(candidate);
      if (solution != null) {
        scheduler.report(
            Outcome.OWN_SEARCH,
            found -> found.offer(solution, objective.valueAt(solution.values())));
      }
    }
    Rational bound = relaxed.bound();
    if (bound != null) {
      Rational step = Arrays.stream(objective.coefficients()).reduce(Rational.ZERO, Rational::gcd);
      Rational least =
          step.signum() == 0
              ? bound
              : bound
                  .subtract(objective.offset())
                  .divide(step)
                  .ceiling()
                  .multiply(step)
                  .add(objective.offset());
      scheduler.report(Outcome.OWN_SEARCH, found -> found.exhaustBelow(least));
    } else if (relaxed.best() == null && relaxed.isSettled(0)) {
      scheduler.report(Outcome.OWN_SEARCH, found -> found.exhaustBelow(null));
    }
  }

  private @Nullable Solution onTheGrid(Solution candidate) {
    Rational[] values = candidate.values();
    if (Arrays.stream(values).allMatch(Rational::isInteger)) {
      return candidate;
    }
    Model rest = model.copy();
    IntStream.range(1, values.length)
        .filter(v -> !fine.get(v))
        .forEach(v -> rest.setBounds(v, values[v], values[v]));
    return repairs.solve(rest, TURN).solution();
  }
}
