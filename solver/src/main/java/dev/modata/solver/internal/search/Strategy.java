package dev.modata.solver.internal.search;

import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import org.jspecify.annotations.Nullable;

/**
 * Shares the work between the ways of searching, in turns that begin and end at the root. Work is
 * counted, not timed, so a run repeats exactly.
 *
 * <p>The learning search is complete for every model. For one of rows and clauses alone the tree
 * search is too, and the model's shape decides which of them gets most of the work.
 */
final class Strategy {
  private static final long WORK_BEFORE_LP = 200_000;
  private static final long FIRST_TURN = 2_000_000;
  private static final long LONGEST_TURN = 100_000_000;
  private static final int MOST_NEIGHBOURHOODS = 10;

  private final Loader.Loaded loaded;
  private final Propagation propagation;
  private final Incumbent incumbent;
  private final LearningSearch learning;
  private @Nullable BranchAndCut branchAndCut;
  private @Nullable Neighbourhoods neighbourhoods;

  /** The share of a turn that neighbourhoods get. It shrinks while they find nothing. */
  private double neighbourhoodShare = 0.4;

  /** Negative once they have overspent. */
  private long neighbourhoodCredit;

  Strategy(Loader.Loaded loaded, Incumbent incumbent) {
    this.loaded = loaded;
    this.incumbent = incumbent;
    propagation = loaded.propagation();
    learning = new LearningSearch(loaded, incumbent);
  }

  long work() {
    return branchAndCut == null ? propagation.work() : branchAndCut.work();
  }

  /** Searches to the end; the pace, normally 1, multiplies the length of the first turns. */
  Ending search(double pace) {
    if (!propagation.propagate()) {
      return Ending.EXHAUSTED;
    }
    if (loaded.cost() == null || !loaded.linear()) {
      long first = 2 * work() + WORK_BEFORE_LP + 200L * loaded.model().variableCount();
      Ending ending =
          learning.search(wantsLp() ? (long) (pace * (double) first) : Long.MAX_VALUE, null);
      if (ending != Ending.PAUSED) {
        return ending;
      }
    }
    if (propagation.run().shouldStop()) {
      return Ending.STOPPED;
    }
    BranchAndCut lp = startLp();
    long turn = (long) (pace * (double) (FIRST_TURN + 10 * lp.relaxation().work()));
    Ending ending = Ending.PAUSED;
    for (int round = 0; ending == Ending.PAUSED; round++) {
      ending = takeTurn(lp, round, turn);
      turn = Math.max(turn, Math.min(LONGEST_TURN, turn * 3 / 2));
    }
    return ending;
  }

  /** Spends about this much work on a neighbourhood of a linear model. */
  Ending searchPart(long allowance) {
    if (!propagation.propagate()) {
      return Ending.EXHAUSTED;
    }
    BranchAndCut lp = startLp();
    double treeShare = treeShare();
    Ending ending = lp.search(work() + (long) (treeShare * (double) allowance));
    return ending == Ending.PAUSED && (treeShare < 0.5 || !incumbent.exists())
        ? learning.search(work() + (long) ((1 - treeShare) * (double) allowance), lp.relaxation())
        : ending;
  }

  private BranchAndCut startLp() {
    branchAndCut = new BranchAndCut(loaded, incumbent);
    return branchAndCut;
  }

  /**
   * Without an objective, rows of two unit terms gain nothing from an LP that propagation lacks.
   */
  private boolean wantsLp() {
    for (NarrowRow row : loaded.rows()) {
      if (row.size() > 2 || row.largestCoefficient() > 1) {
        return true;
      }
    }
    return loaded.cost() != null;
  }

  /** Cuts wait for the second round of a tree search, when a solution tells what they are worth. */
  private Ending takeTurn(BranchAndCut lp, int round, long turn) {
    double treeShare = treeShare();
    Ending ending = Ending.PAUSED;
    if (round >= (treeShare > 0 ? 1 : 0)) {
      ending = lp.strengthenOnce(Math.max(FIRST_TURN, turn));
    }
    if (ending == Ending.PAUSED && treeShare > 0) {
      ending = lp.search(work() + (long) (treeShare * (double) turn));
    }
    if (ending == Ending.PAUSED && treeShare > 0 && loaded.cost() != null) {
      ending = searchNeighbourhoods(lp, turn);
    }
    if (ending == Ending.PAUSED && (round > 2 || treeShare < 0.5 || !incumbent.exists())) {
      double share = Math.max(1 - treeShare, incumbent.exists() ? 0 : 0.3);
      ending = learning.search(work() + (long) (share * (double) turn), lp.relaxation());
    }
    return ending;
  }

  /** The LP says little about guarded rows, and nothing about theories. */
  private double treeShare() {
    if (!loaded.linear()) {
      return 0;
    }
    long guarded = 0;
    for (NarrowRow row : loaded.rows()) {
      guarded += propagation.trail().isFixed(Literals.variable(row.guard())) ? 0 : 1;
    }
    if (loaded.cost() == null) {
      return guarded == 0 && loaded.clauses().size() <= loaded.rows().size() ? 0.4 : 0.1;
    }
    return 4 * guarded > loaded.rows().size() ? 0.3 : 0.9;
  }

  private Ending searchNeighbourhoods(BranchAndCut lp, long turn) {
    if (neighbourhoods == null) {
      neighbourhoods = new Neighbourhoods(loaded, incumbent);
    }
    long cost = incumbent.cost();
    long allowance = (long) (neighbourhoodShare * (double) turn);
    neighbourhoodCredit = Math.min(0, neighbourhoodCredit) + allowance;
    Ending ending = lp.solveRoot(work() + allowance);
    for (int i = 0; i < MOST_NEIGHBOURHOODS && ending == null && neighbourhoodCredit > 0; i++) {
      long start = neighbourhoods.work();
      neighbourhoods.search(lp.relaxation().columns(), Math.max(allowance / 3, 2 * loaded.size()));
      neighbourhoodCredit -= neighbourhoods.work() - start;
      ending = lp.solveRoot(work() + Math.max(FIRST_TURN, allowance));
    }
    neighbourhoodShare =
        incumbent.cost() < cost
            ? Math.min(1, 1.5 * neighbourhoodShare)
            : Math.max(0.05, neighbourhoodShare / 2);
    return ending == null ? Ending.PAUSED : ending;
  }
}
