package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks, where the cost is the greatest of many numbers, whether all can stay below a threshold.
 * That unties them: machines become bins, and distances a cover. Presolve and the other engines
 * then see what the shared variable hid, and each answer is a solution or a bound.
 */
public final class ThresholdRival implements Contender {
  /** The plain search has a bound and mostly a solution by then, and has ended easy models. */
  private static final long HEAD_START = 5_000_000;

  private static final long FIRST_ALLOWANCE = 10_000_000; // About a tenth of a second.
  private static final int LEAST_READERS = 3; // Fewer rows are hardly tied by it.

  /** Where a threshold lies between the bound and the best cost. Each is tried while it decides. */
  private enum Aim {
    MIDDLE,
    BOUND,
    BELOW_BEST
  }

  private final Scheduler scheduler;
  private final Subsearch search;
  private List<Constraint.Linear> limits = List.of();
  private long due = HEAD_START;
  private long allowance = FIRST_ALLOWANCE;
  private Aim aim = Aim.MIDDLE;

  /** How far beyond the bound, or the best, the threshold is. It doubles with each success. */
  private long stride;

  /** The last threshold that this allowance did not decide. */
  private @Nullable Rational undecided;

  /** Takes a solver for models with no objective. */
  public static Contender.Entry entry(ModelSolver solver) {
    return scheduler -> new ThresholdRival(scheduler, solver);
  }

  private ThresholdRival(Scheduler scheduler, ModelSolver solver) {
    this.scheduler = scheduler;
    search = new Subsearch(solver, scheduler.run());
  }

  @Override
  public long due() {
    return due;
  }

  /**
   * Returns the rows that read the cost's only variable, or none unless a higher cost eases each.
   */
  private static List<Constraint.Linear> limits(Model model, Objective objective) {
    if (objective.variables().length != 1 || !model.isNarrow(objective.variables()[0])) {
      return List.of();
    }
    int variable = objective.variables()[0];
    List<Constraint> readers = new ArrayList<>();
    model
        .constraints()
        .forEach(
            each ->
                each.forEachVariable(
                    v -> {
                      if (v == variable) {
                        readers.add(each);
                      }
                    }));
    List<Constraint.Linear> limits = new ArrayList<>();
    for (Constraint reader : readers) {
      if (!(reader instanceof Constraint.Linear row)
          || Literals.variable(row.guard()) == variable
          || row.strict()
          || (weightIn(row, variable).signum() == objective.coefficients()[0].signum()
                  ? row.high()
                  : row.low())
              != null) {
        return List.of();
      }
      limits.add(row);
    }
    return limits;
  }

  private static Rational weightIn(Constraint.Linear row, int variable) {
    return row.coefficients()[IntArrayList.wrap(row.variables()).indexOf(variable)];
  }

  @Override
  public boolean takeTurn() {
    Model model = scheduler.model();
    Objective objective = model.objective();
    limits = objective != null && limits.isEmpty() ? limits(model, objective) : limits;
    if (objective == null || limits.size() < LEAST_READERS) {
      due = NEVER;
      return true;
    }
    long before = search.work();
    Rational threshold = threshold(model, objective);
    if (!threshold.equals(undecided) && decide(model, objective, threshold)) {
      stride = Math.min(Model.NARROW, 2 * stride + 1);
    } else if (stride > 0 && aim != Aim.MIDDLE) {
      stride = 0;
    } else {
      stride = 0;
      boolean isLast = aim == Aim.BELOW_BEST;
      undecided = isLast ? null : threshold;
      allowance *= isLast ? 2 : 1;
      aim = isLast ? Aim.MIDDLE : aim == Aim.MIDDLE ? Aim.BOUND : Aim.BELOW_BEST;
    }
    due += 1 + search.work() - before;
    return true;
  }

  /** Returns a threshold for the level: the variable, negated if it is to be high. */
  private Rational threshold(Model model, Objective objective) {
    int variable = objective.variables()[0];
    boolean falls = objective.coefficients()[0].signum() > 0;
    Rational low = Rational.of(falls ? model.narrowLow(variable) : -model.narrowHigh(variable));
    Rational high = Rational.of(falls ? model.narrowHigh(variable) : -model.narrowLow(variable));
    Rational unit = objective.coefficients()[0].abs();
    Rational bound = scheduler.found().bound();
    Rational best = scheduler.found().cost();
    if (bound != null) {
      low = low.max(bound.subtract(objective.offset()).divide(unit).ceiling());
    }
    if (best != null) {
      high = best.subtract(objective.offset()).divide(unit).subtract(Rational.ONE);
    }
    Rational wanted =
        switch (aim) {
          case BOUND -> low.add(Rational.of(stride));
          case MIDDLE -> low.add(high).divide(Rational.of(2)).floor();
          case BELOW_BEST -> high.subtract(Rational.of(stride));
        };
    return wanted.max(low).min(high);
  }

  private boolean decide(Model model, Objective objective, Rational threshold) {
    int variable = objective.variables()[0];
    boolean falls = objective.coefficients()[0].signum() > 0;
    Model below = model.copy();
    below.minimize(null);
    Rational value = falls ? threshold : threshold.negate();
    Outcome outcome =
        below.restrict(variable, value, value)
            ? search.solve(below, allowance)
            : Outcome.infeasible();
    if (outcome.solution() != null) {
      Solution solution = tightened(outcome.solution(), variable, falls);
      scheduler.report(
          Outcome.OWN_SEARCH, found -> found.offer(solution, objective.valueAt(solution.values())));
    } else if (outcome.status() == Status.INFEASIBLE) {
      boolean isAll =
          threshold.compareTo(
                  Rational.of(falls ? model.narrowHigh(variable) : -model.narrowLow(variable)))
              >= 0;
      Rational least =
          threshold
              .add(Rational.ONE)
              .multiply(objective.coefficients()[0].abs())
              .add(objective.offset());
      scheduler.report(Outcome.OWN_SEARCH, found -> found.exhaustBelow(isAll ? null : least));
    }
    return outcome.status() != Status.UNKNOWN;
  }

  /** Moves the variable from the threshold to the greatest of its numbers. */
  private Solution tightened(Solution solution, int variable, boolean falls) {
    Rational[] values = solution.values().clone();
    Model model = scheduler.model();
    Rational room =
        values[variable]
            .subtract(Rational.of(falls ? model.narrowLow(variable) : model.narrowHigh(variable)))
            .abs();
    for (Constraint.Linear row : limits) {
      Rational side = row.low() == null ? row.high() : row.low();
      if (side != null && solution.holds(row.guard())) {
        Rational sum =
            new Objective(row.variables(), row.coefficients(), side.negate()).valueAt(values);
        room = room.min(sum.divide(weightIn(row, variable)).abs().floor());
      }
    }
    values[variable] = falls ? values[variable].subtract(room) : values[variable].add(room);
    return new Solution(values, solution.picks());
  }
}
