package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.cuts.Columns;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Run;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Looks for better solutions by fixing most variables and searching the rest as a model of its own.
 * Three kinds take turns. One fixes where the root LP agrees with the best solution, or with none
 * yet, where it is integral (RINS and RENS). One keeps only the best solution's choices, its 0/1
 * variables at 1. The last rearranges one of its {@link Regions}, and also moves on to solutions
 * that are just as good. A random share stays free, and moves so that the part is just solvable.
 */
final class Neighbourhoods {
  private static final double MOST_FREE = 0.9; // More is the whole problem again.
  private static final double WIDENING = 1.3; // Slower than narrowing, as failure costs more.
  private static final double NARROWING = 1.5; // After a part that was too hard.
  private static final double LEAST_FREE = 0.02; // Keeps a share near zero growing.
  private static final double FREE_CHOICES = 0.3; // Choices fix much, so more stay free.
  private static final int FEWEST_REGIONS =
      8; // In a turn, as many small steps go further than one.
  private static final int MOST_REGIONS = 64; // If so many fit in a turn, they should grow.
  private static final double AGREEMENT = 0.01; // Looser than the LP's tolerance.

  private final Loader.Loaded loaded;
  private final Propagation propagation;
  private final Trail trail;
  private final Incumbent incumbent;
  private final SplittableRandom random;
  private final double[] freeShares = {LEAST_FREE, FREE_CHOICES, FREE_CHOICES};
  private final Regions regions;

  /** A solution as good as the best, and that cost. */
  private final long[] walk;

  private long walkCost = Long.MAX_VALUE;

  private int turns;
  private long work;

  Neighbourhoods(Loader.Loaded loaded, Incumbent incumbent) {
    this.loaded = loaded;
    this.incumbent = incumbent;
    propagation = loaded.propagation();
    trail = propagation.trail();
    regions = new Regions(loaded.model(), loaded.rows());
    walk = new long[loaded.model().variableCount()];
    random = new SplittableRandom(propagation.run().seed());
  }

  long work() {
    return work;
  }

  /** At a root whose LP has this point, searches one neighbourhood for about this much work. */
  void search(Columns columns, long allowance) {
    int kind = incumbent.exists() ? turns++ % (regions.isEmpty() ? 2 : 3) : 0;
    boolean exhausted = kind == 2 ? rearrange(allowance) : searchAround(kind, columns, allowance);
    freeShares[kind] =
        exhausted
            ? Math.min(MOST_FREE, LEAST_FREE + WIDENING * freeShares[kind])
            : freeShares[kind] / NARROWING;
  }

  /** Searches small regions, each for a solution that drops one of its parts and costs no more. */
  private boolean rearrange(long allowance) {
    int exhausted = 0;
    int tried = 0;
    for (long end = work + allowance;
        work < end && tried < MOST_REGIONS && !propagation.run().shouldStop();
        tried++) {
      Model part = loaded.model().copy();
      if (incumbent.cost() < walkCost) {
        if (tried > 0) {
          break;
        }
        walkCost = incumbent.cost();
        Arrays.setAll(walk, v -> part.isNarrow(v) ? incumbent.value(v) : 0);
      }
      BitSet fixed = regions.outside(walk, freeShares[2], random);
      fixed.stream().forEach(v -> part.setBounds(v, Rational.of(walk[v]), Rational.of(walk[v])));
      int[] used =
          IntStream.range(1, walk.length)
              .filter(v -> !fixed.get(v) && regions.isUsed(v, walk))
              .toArray();
      if (used.length > 0) {
        int dropped = used[random.nextInt(used.length)];
        part.restrict(dropped, null, part.low(dropped));
      }
      exhausted += solve(part, walkCost, allowance / FEWEST_REGIONS) ? 1 : 0;
    }
    return 2 * exhausted > tried;
  }

  private boolean searchAround(int kind, Columns columns, long allowance) {
    Model part = loaded.model().copy();
    for (int variable = 1; variable < part.variableCount(); variable++) {
      if (part.isNarrow(variable)) {
        long low = trail.low(variable);
        long high = trail.high(variable);
        boolean kept = kind == 0 ? agrees(variable, columns) : isChosen(variable);
        if (kept && low < high && random.nextDouble() > freeShares[kind]) {
          low = high = Math.max(low, Math.min(high, target(variable, columns)));
        }
        part.setBounds(variable, Rational.of(low), Rational.of(high));
      }
    }
    return solve(part, trail.high(loaded.costVariable()), allowance);
  }

  private long target(int variable, Columns columns) {
    return incumbent.exists() ? incumbent.value(variable) : columns.rounded(variable);
  }

  private boolean agrees(int variable, Columns columns) {
    return columns.has(variable)
        && Math.abs(columns.above(Views.plus(variable), target(variable, columns))) < AGREEMENT;
  }

  private boolean isChosen(int variable) {
    return trail.low(variable) == 0 && trail.high(variable) == 1 && incumbent.value(variable) == 1;
  }

  /** Takes over the part's best solution, and tells whether the part was searched to the end. */
  private boolean solve(Model part, long ceiling, long allowance) {
    Run run = propagation.run().withObserver(Run.Observer.NONE).withGap(0);
    Loader.Loaded inner = new Loader(part, run, null).load(List.of());
    if (inner == null) {
      return false;
    }
    Trail innerTrail = inner.propagation().trail();
    innerTrail.setHigh(inner.costVariable(), ceiling, innerTrail.reason());
    Incumbent best = new Incumbent(inner, new Bounds<>(true));
    Strategy strategy = new Strategy(inner, best, 1);
    Ending ending = strategy.searchPart(allowance);
    work += strategy.work() + inner.size();
    if (best.exists() && best.cost() >= incumbent.cost()) {
      Arrays.setAll(walk, v -> part.isNarrow(v) ? best.value(v) : 0);
    } else if (best.exists()) {
      for (int variable = 1; variable < part.variableCount(); variable++) {
        if (part.isNarrow(variable)) {
          trail.decideValue(variable, best.value(variable));
        }
      }
      Completion.fixTheRest(propagation, incumbent);
      propagation.backtrack(0);
    }
    return ending != Ending.PAUSED;
  }
}
