package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Guesses which amounts to use where each that is used costs a charge, as with the fewest payments
 * or routes. The LP spreads such charges thinly and guides a search badly, so this anneals over its
 * vertices. It proves nothing, and the model is solved exactly for each guess.
 */
public final class ChargeRival implements Contender {
  private static final long HEAD_START = 10_000_000; // Most such models are proven by then.
  private static final int LEAST_SWITCHES = 16; // Fewer are soon enumerated.
  private static final long MOST_CELLS = 500_000; // Of the dense tableau.

  /** A walk cools from the first to the last, each a share of the mean charge. */
  private static final double FIRST_HEAT = 0.3;

  private static final double LAST_HEAT = 0.1;
  private static final double LEAST_GAIN = 1e-5; // Of the mean charge; less is rounding.
  private static final int STEPS_PER_POLL = 1024;
  private static final long FIRST_WALK = 5_000_000;
  private static final long LONGEST_WALK = 100_000_000; // About half a second.

  /** Walks lead at first. After so many in a row with no better cost, they trail the search. */
  private static final int PATIENCE = 8;

  private final Scheduler scheduler;
  private final Subsearch search;
  private final SplittableRandom random;
  private long due = HEAD_START;
  private long length = FIRST_WALK;
  private int failures;
  private double bestCost = Double.POSITIVE_INFINITY;
  private @Nullable FixedCharges charges;

  /** Takes a solver for what is left once the switches are fixed. */
  public static Contender.Entry entry(ModelSolver solver) {
    return scheduler -> new ChargeRival(scheduler, solver);
  }

  private ChargeRival(Scheduler scheduler, ModelSolver solver) {
    this.scheduler = scheduler;
    search = new Subsearch(solver, scheduler.run());
    random = new SplittableRandom(scheduler.run().seed());
  }

  @Override
  public long due() {
    return due;
  }

  @Override
  public boolean takeTurn() {
    charges = charges == null ? FixedCharges.of(scheduler.model()) : charges;
    boolean suits =
        charges != null
            && charges.switches.size() >= LEAST_SWITCHES
            && !charges.rows.isEmpty()
            && (long) charges.rows.size() * charges.lows.length <= MOST_CELLS;
    VertexWalk walk = charges != null && suits ? VertexWalk.start(charges, random) : null;
    if (charges == null || walk == null) {
      due = NEVER;
      return true;
    }
    BitSet unused = anneal(charges, walk);
    failures = unused == null ? failures + 1 : 0;
    if (unused != null) {
      complete(charges, unused);
    }
    due += length / PATIENCE * (1 + failures);
    length = Math.min(LONGEST_WALK, 2 * length);
    return true;
  }

  /** Returns the switches that are off at the walk's best vertex, if it beats all earlier walks. */
  private @Nullable BitSet anneal(FixedCharges model, VertexWalk walk) {
    double charge = Arrays.stream(model.charges).sum() / model.switches.size();
    BitSet unused = null;
    for (long steps = 0;
        walk.work() < length && (steps % STEPS_PER_POLL > 0 || !search.shouldStop());
        steps++) {
      double heat = FIRST_HEAT + (LAST_HEAT - FIRST_HEAT) * (double) walk.work() / (double) length;
      walk.step(charge * heat * random.nextExponential(), random);
      if (walk.cost() < bestCost - charge * LEAST_GAIN) {
        bestCost = walk.cost();
        unused = new BitSet();
        for (int i = 0; i < model.switches.size(); i++) {
          unused.set(i, !walk.uses(model.switches.get(i).amount()));
        }
      }
    }
    search.charge(walk.work());
    return unused;
  }

  private void complete(FixedCharges model, BitSet unused) {
    Model rest = scheduler.model().copy();
    for (int i = 0; i < model.switches.size(); i++) {
      int off = model.switches.get(i).off();
      Rational value = Literals.isPositive(off) == unused.get(i) ? Rational.ONE : Rational.ZERO;
      rest.restrict(Literals.variable(off), value, value);
    }
    Solution solution = search.solve(rest, FIRST_WALK).solution();
    Objective objective = rest.objective();
    if (solution != null && objective != null) {
      scheduler.report(
          Outcome.OWN_SEARCH, found -> found.offer(solution, objective.valueAt(solution.values())));
    }
  }
}
