package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.mixed.cuts.CutRounds;
import dev.modata.solver.internal.mixed.cuts.VariableBounds;
import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.NodeLp.State;
import dev.modata.solver.internal.mixed.relaxation.Reformulation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One formulation of a box: its restated rows, their LP, and the work at its root. When enough has
 * been fixed there, a new one takes over the rows and the cuts.
 */
final class MixedRoot {
  private static final int MOST_CUT_ROUNDS = 80;

  /** Cutting ends after so many rounds in a row that each add this little to the rise so far. */
  private static final int MOST_IDLE_ROUNDS = 3;

  /** Cuts that must reach a tie are worth their smallest gains. */
  private static final int MOST_IDLE_EXACT_ROUNDS = 20;

  private static final double IDLE_SHARE = 0.002;

  /** A new formulation pays once this share of the integers has been fixed. */
  private static final double FIXED_FOR_RESTART = 0.2;

  /** Probing, and each family of cuts in a round, may take so much work for each term of the LP. */
  private static final int WORK_PER_TERM = 200;

  private static final long LEAST_ALLOWANCE = 2_000_000;

  final NodeLp lp;
  final BoxPropagator propagator;
  final Diving diving;

  /** About the work of one pass of probing or of cuts. */
  final long allowance;

  private final MixedFindings findings;
  private final MixedBox box;
  private final VariableBounds known;
  private final CutRounds cuts;
  private final IntArrayList undecided = new IntArrayList();
  private final boolean hadCutoff;
  private Simplex.@Nullable Basis basis;

  private double lastValue;
  private int rounds;
  private int idleRounds;

  MixedRoot(MixedFindings findings, List<MixedRow> rows, MixedBox box, Consumer<MixedRow> auditor) {
    this.findings = findings;
    this.box = box;
    hadCutoff = findings.cutoff.exists();
    List<MixedRow> restated = Reformulation.of(rows, box);
    lp = new NodeLp(findings.model, restated, box, findings.cutoff, findings.run.stop());
    List<MixedRow> own = restated.stream().filter(row -> !row.isCut).toList();
    propagator = new BoxPropagator(box, own, findings.model.cost(), findings.cutoff);
    known = new VariableBounds(box, propagator);
    cuts = new CutRounds(lp, known, findings.random, auditor);
    diving = new Diving(findings, lp, propagator);
    long terms = own.stream().mapToLong(row -> row.columns.length).sum();
    allowance = LEAST_ALLOWANCE + WORK_PER_TERM * terms;
  }

  long work() {
    return lp.work() + propagator.work() + cuts.work() + allowance / 2;
  }

  /** Brings the root up to date with the cutoff, until its point is optimal within its box. */
  State solve(long more) {
    if (basis != null) {
      lp.simplex().restore(basis);
      basis = null;
    }
    long limit = lp.work() + more;
    findings.refresh();
    propagator.noteCutoff();
    while (propagator.propagate()) {
      State state = lp.solve(limit);
      if (state != State.SOLVED) {
        return state;
      }
      lp.fixByReducedCosts();
      if (!propagator.propagate()) {
        break;
      }
      if (lp.isPointInBox()) {
        return state;
      }
    }
    return State.CLOSED;
  }

  /** Keeps the basis for the next {@link #solve}, while the tree uses the LP. */
  void setAside() {
    basis = lp.simplex().basis();
  }

  /** After a solve, probes the 0/1 columns, the fractional ones first; false on a conflict. */
  boolean probe() {
    long limit = propagator.work() + 2 * allowance;
    for (boolean fractional : new boolean[] {true, false}) {
      for (int j : lp.integers()) {
        if (box.isOpenBinary(j)
            && NodeLp.isFractional(lp.point[j]) == fractional
            && propagator.work() < limit
            && !known.probe(j)) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * After a solve, adds a round of cuts and says so, unless they have stopped paying beside the
   * rise from the first value.
   */
  boolean cut(double firstValue, int mostRounds, boolean exactOnly) {
    double gain = lp.value() - lastValue;
    double noise = NodeLp.INTEGRAL / 100 * Math.abs(lp.value());
    boolean idle = rounds > 0 && gain <= noise + IDLE_SHARE * (lp.value() - firstValue);
    lastValue = lp.value();
    idleRounds = idle ? idleRounds + 1 : 0;
    if (rounds++ < Math.min(mostRounds, MOST_CUT_ROUNDS)
        && idleRounds < (exactOnly ? MOST_IDLE_EXACT_ROUNDS : MOST_IDLE_ROUNDS)
        && !isIntegral()
        && cuts.addRound(allowance, exactOnly)) {
      return true;
    }
    cuts.dropSlackCuts();
    return false;
  }

  private boolean isIntegral() {
    return Arrays.stream(lp.integers()).noneMatch(j -> NodeLp.isFractional(lp.point[j]));
  }

  /** After a solve, tells whether the point seems a solution, and proposes it if so. */
  boolean proposePoint() {
    lp.findUndecided(undecided);
    if (undecided.isEmpty()) {
      findings.propose(lp.point);
    } else if (rounds == 0 && !findings.cutoff.exists()) {
      double[] rounded = FreeRounding.of(lp.point, undecided, lp.rows());
      return rounded != null && findings.propose(rounded);
    }
    return undecided.isEmpty();
  }

  /** Tells whether the box has shrunk enough, or a first cutoff may bound the guarded rows. */
  boolean isOutdated() {
    long fixed = Arrays.stream(lp.integers()).filter(box::isFixed).count();
    return (double) fixed > FIXED_FOR_RESTART * lp.integers().length
        || (lp.guardedRowCount() > 0 && !hadCutoff && findings.cutoff.exists());
  }
}
