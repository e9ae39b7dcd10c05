package dev.modata.solver.internal.sifting;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.LpVerdict;
import dev.modata.solver.internal.certify.LpVerdict.Optimum;
import dev.modata.solver.internal.certify.LpVerdict.Pointless;
import dev.modata.solver.internal.certify.ScaledVector;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Result;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.sifting.Bundles.Place;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves linear programs over {@link RealRows}, by refining a partition as Bienstock and Zuckerberg
 * do. Rounds in floating point find the bundles. Then the bundled program is solved exactly; if at
 * its prices no cell would move alone, those prices are optimal for the whole program too. The same
 * test on the elastic program proves that there is no solution.
 *
 * <p>The bundles carry over from one objective to the next.
 */
public final class Sifter {
  /** A few sums take tens of rounds; so many mean that floating point is going in circles. */
  private static final int MOST_ROUNDS = 400;

  /** With so many more columns a round's simplex still costs less than its pass over the cells. */
  private static final int MOST_LONERS = 500;

  /** Small tables get fewer loners, which would otherwise write them out. */
  private static final int CELLS_PER_LONER = 20;

  /** The bundles of so many rounds of loners are kept apart, which steadies the prices. */
  private static final int ROUNDS_KEPT = 4;

  private final CellTable cells;
  private final Bundles bundles;
  private final int keptBundles;
  private final ModelSolver plain;
  private final BooleanSupplier isLongPast;

  /**
   * Starts with the coarsest bundles.
   *
   * @param plain takes the bundled program where strict rows matter
   * @param isLongPast ends the work on a last solution after a limit
   */
  public Sifter(RealRows rows, ModelSolver plain, BooleanSupplier isLongPast) {
    this.isLongPast = isLongPast;
    this.plain = plain;
    cells = new CellTable(rows);
    int loners = Math.min(MOST_LONERS, 1 + rows.size() / CELLS_PER_LONER);
    bundles = new Bundles(cells, loners);
    keptBundles = ROUNDS_KEPT * loners;
  }

  /**
   * Solves a model of reals and unguarded linear rows, together with the cells.
   *
   * @throws RealRows.Unfit if it can prove nothing
   */
  public Outcome solve(Model model, Run run) {
    if (!model.constraints().stream().allMatch(Constraint.Linear.class::isInstance)) {
      throw new RealRows.Unfit("the model is no linear program");
    }
    Certifier certifier = new Certifier(run.stop());
    double leastError = Double.POSITIVE_INFINITY;
    double leastCost = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_ROUNDS && !run.shouldStop(); round++) {
      BundledProgram program = new BundledProgram(model, cells, bundles);
      Simplex estimate = program.estimate(false);
      Result result = certifier.finish(estimate);
      boolean elastic = result == Result.INFEASIBLE;
      if (elastic) {
        estimate = program.estimate(true);
        result = certifier.finish(estimate);
      }
      if (result == Result.OPTIMAL) {
        double value = estimate.objective();
        // Bundles merge only after a gain, so that no partition comes back.
        int keep = value < (elastic ? leastError : leastCost) ? keptBundles : Integer.MAX_VALUE;
        leastError = elastic ? Math.min(leastError, value) : leastError;
        leastCost = elastic ? leastCost : Math.min(leastCost, value);
        Place[] places = program.places(estimate);
        double[] rates = cells.floatRates(program.prices(estimate));
        if (bundles.split(places, rates, keep)) {
          continue;
        }
      }
      Outcome outcome = decide(model, program, estimate, certifier, run);
      if (outcome != null) {
        return outcome;
      }
    }
    return giveUp(model, run);
  }

  /** At a limit, returns the best solution that the bundles allow, and the bound of its prices. */
  private Outcome giveUp(Model model, Run run) {
    if (!run.shouldStop()) {
      throw new RealRows.Unfit("the bundles prove nothing");
    }
    if (isLongPast.getAsBoolean()) {
      return Outcome.unknown();
    }
    BundledProgram program = new BundledProgram(model, cells, bundles);
    if (!(program.decide(false, null, new Certifier(isLongPast)) instanceof Optimum best)
        || touchesStrictRow(model, best.point())) {
      return Outcome.unknown();
    }
    Rational[] columns = best.point().columnValues();
    Objective objective = model.objective();
    Rational cost = objective == null ? Rational.ZERO : objective.valueAt(columns);
    Bounds<Solution> found = new Bounds<>(objective != null, run.observer());
    found.offer(new Solution(program.spreadOut(columns)), cost);
    Rational gain = program.gainAlone(best);
    found.raise(gain == null ? null : cost.subtract(gain));
    return Outcome.of(found, Outcome.OWN_SEARCH);
  }

  /** Returns what exact arithmetic proves, or null after splitting the bundles further. */
  private @Nullable Outcome decide(
      Model model, BundledProgram program, Simplex estimate, Certifier certifier, Run run) {
    LpVerdict verdict = program.decide(false, estimate, certifier);
    boolean elastic = verdict == Pointless.INFEASIBLE;
    if (elastic) {
      verdict = program.decide(true, estimate, certifier);
    }
    if (verdict == Pointless.INFEASIBLE) {
      // The model's own rows have no solution, whatever the sums are.
      return Outcome.infeasible();
    }
    if (verdict instanceof LpVerdict.Endless endless) {
      return conclude(model, program, endless.point(), null, run);
    }
    if (!(verdict instanceof Optimum optimum)) {
      return giveUp(model, run);
    }
    Place[] places = program.places(optimum.point());
    double[] rates = cells.rates(program.prices(optimum));
    if (bundles.anyIsWrong(places, rates)) {
      bundles.split(places, rates, Integer.MAX_VALUE);
      return null;
    }
    return elastic ? Outcome.infeasible() : conclude(model, program, optimum.point(), optimum, run);
  }

  /** Takes a best point of the closure, or with no optimum one from which the cost runs away. */
  private Outcome conclude(
      Model model, BundledProgram program, ScaledVector point, @Nullable Optimum optimum, Run run) {
    if (touchesStrictRow(model, point)) {
      // A strict row that has a price keeps every solution from the infimum. Otherwise other
      // bundles might reach it, or have a solution where these have none.
      Outcome inside = plain.solve(program.exact(false), run);
      boolean stands =
          inside.status() != Status.FEASIBLE
              || model.objective() == null
              || (optimum != null
                  && anyStrict(model, row -> optimum.prices().get(~row).signum() != 0));
      if (inside.solution() == null) {
        return giveUp(model, run);
      }
      return stands || run.shouldStop()
          ? inside.lift(solution -> new Solution(program.spreadOut(solution.values())))
          : giveUp(model, run);
    }
    Objective objective = model.objective();
    Rational[] values = program.spreadOut(point.columnValues());
    Rational[] corner = optimum == null ? null : corner(model, program, optimum, run);
    Solution solution = new Solution(corner == null ? values : corner);
    Bounds<Solution> found = new Bounds<>(objective != null, run.observer());
    found.offer(solution, objective == null ? Rational.ZERO : objective.valueAt(solution.values()));
    if (optimum == null) {
      found.runAway();
    } else {
      found.exhaust();
    }
    return Outcome.of(found, Outcome.OWN_SEARCH);
  }

  /**
   * Tied cells share a bundle, and would each get a sliver. This returns an equally good solution
   * with only a few cells between their bounds; or null if it has none, or this is one already.
   */
  private Rational @Nullable [] corner(
      Model model, BundledProgram solved, Optimum optimum, Run run) {
    Certifier certifier = new Certifier(run.stop());
    BundledProgram program = solved;
    Place[] places = program.places(optimum.point());
    Simplex estimate = null;
    while (bundles.cutInside(places)) {
      program = new BundledProgram(model, cells, bundles, places);
      estimate = program.estimate(false);
      if (certifier.finish(estimate) != Result.OPTIMAL) {
        return null;
      }
      places = program.places(estimate);
    }
    return estimate != null
            && program.decide(false, estimate, certifier) instanceof Optimum corner
            && corner.value().equals(optimum.value())
            && !touchesStrictRow(model, corner.point())
        ? program.spreadOut(corner.point().columnValues())
        : null;
  }

  private static boolean touchesStrictRow(Model model, ScaledVector point) {
    return anyStrict(model, row -> touches(point, ~row, model.constraints().get(row)));
  }

  private static boolean anyStrict(Model model, IntPredicate test) {
    return IntStream.range(0, model.constraints().size())
        .filter(row -> ((Constraint.Linear) model.constraints().get(row)).strict())
        .anyMatch(test);
  }

  private static boolean touches(ScaledVector point, int member, Constraint constraint) {
    Constraint.Linear row = (Constraint.Linear) constraint;
    Rational sum = point.get(member);
    return sum.equals(row.low()) || sum.equals(row.high());
  }
}
