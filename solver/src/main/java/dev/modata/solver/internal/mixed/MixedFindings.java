package dev.modata.solver.internal.mixed;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.lp.Simplex.Result;
import dev.modata.solver.internal.mixed.FixedIntegers.Leaf;
import dev.modata.solver.internal.mixed.relaxation.Cutoff;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the searches of one model share: the way from a point to a solution, and the cutoff that
 * follows from the best solution, whichever engine found it.
 */
final class MixedFindings {
  final MixedModel model;
  final Run run;
  final Cutoff cutoff = new Cutoff();
  final SplittableRandom random;
  final Consumer<MixedRow> auditor;
  private final Bounds<Solution> found;
  private final FixedIntegers leaves;
  private final LongOpenHashSet tried = new LongOpenHashSet();
  private final int[] integers;

  /** The costs of any two solutions differ by a multiple of this, unless it is zero. */
  private final Rational step;

  private @Nullable Solution known;
  private double @Nullable [] best;

  /** The least cost that the solutions of any leaf have been seen to approach. */
  private @Nullable Rational infimum;

  private int improvements;

  MixedFindings(MixedModel model, Run run, Bounds<Solution> found, Consumer<MixedRow> auditor) {
    this.model = model;
    this.run = run;
    this.found = found;
    this.auditor = auditor;
    random = new SplittableRandom(run.seed());
    leaves = new FixedIntegers(model, run.stop());
    integers = model.openIntegers();
    Range cost = model.cost().exact();
    step =
        Arrays.stream(cost.columns()).allMatch(model.model()::isInteger)
            ? Arrays.stream(cost.coefficients()).reduce(Rational.ZERO, Rational::gcd)
            : Rational.ZERO;
  }

  long work() {
    return leaves.work();
  }

  boolean shouldStop() {
    return run.shouldStop() || found.isSettled(run.gap());
  }

  /** Returns the values of the best solution, if there is one. */
  double @Nullable [] best() {
    return best;
  }

  /** Takes in a better solution if there is one, and returns how many there have been. */
  int refresh() {
    Solution solution = found.best();
    if (solution != null && !solution.equals(known)) {
      known = solution;
      best = ExactProgram.nearest(solution.values());
      cutoff.lower(model.cost().exact().sumAt(solution.values()).subtract(step), step.signum() > 0);
      improvements++;
    }
    return improvements;
  }

  /** Tries the whole numbers nearest a point, and tells whether the cutoff fell. */
  boolean propose(double[] point) {
    double before = cutoff.above();
    long hash = 0;
    for (int j : integers) {
      hash = (hash + (long) Math.rint(point[j])) * 0x9E3779B97F4A7C15L + 1;
    }
    if (tried.add(hash) && leaves.fix(point)) {
      Result result = leaves.estimate();
      double nearCutoff = cutoff.above() + NodeLp.INTEGRAL * Math.abs(cutoff.above());
      if (result == Result.UNBOUNDED
          || (result == Result.OPTIMAL && leaves.simplex().objective() <= nearCutoff)) {
        take(leaves.decide(result));
      }
    }
    return cutoff.above() < before;
  }

  /** Decides the leaf of these whole values, and tells whether it could. */
  boolean close(double[] values) {
    Leaf leaf = leaves.fix(values) ? leaves.decide(leaves.estimate()) : Leaf.EMPTY;
    take(leaf);
    return leaf.decided();
  }

  private void take(Leaf leaf) {
    leaf.offerTo(found, model);
    if (leaf.infimum() != null) {
      infimum = infimum == null ? leaf.infimum() : infimum.min(leaf.infimum());
      cutoff.lower(infimum, true);
    }
    refresh();
  }

  /** Takes a proof that no sought solution costs less than this. */
  void raise(double least) {
    if (Double.isFinite(least)) {
      Rational bound = Directed.exactly(least);
      if (step.signum() > 0) {
        bound = bound.divide(step).ceiling().multiply(step);
      }
      // Solutions that are no longer sought cost no less than the best that the cutoff knows of.
      Rational ceiling = leastKnown();
      found.raise((ceiling == null ? bound : bound.min(ceiling)).add(model.offset()));
    }
  }

  private @Nullable Rational leastKnown() {
    Rational cost = known == null ? null : model.cost().exact().sumAt(known.values());
    return cost == null || infimum == null ? cost : cost.min(infimum);
  }

  /** Takes a proof that no sought solution is left. */
  void exhaust() {
    Rational least = leastKnown();
    found.exhaustBelow(least == null ? null : least.add(model.offset()));
  }
}
