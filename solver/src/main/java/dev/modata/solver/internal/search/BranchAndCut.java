package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Relaxation;
import org.jspecify.annotations.Nullable;

/**
 * The LP's side of a search. It looks after the root, where each better solution fixes more by
 * reduced costs and the LP is rebuilt smaller, and it runs the cuts, the dives and the tree.
 */
final class BranchAndCut {
  private static final long ROOT_ALLOWANCE = 2_000_000; // Enough for a small root LP.
  private static final int MOST_CUT_ROUNDS = 30; // Later cuts are dense and shallow.
  private static final int MOST_IDLE_ROUNDS = 3; // A bound may stall, and then move.
  private static final double REBUILD_BELOW = 0.8; // A fifth fewer columns repays it.
  private static final int ROOT_AFTER_PROBING = 4; // Allowances, as it may start cold.
  private static final int CUTS_FOR_TREE = 20; // Allowances; a tree gains most from cuts.
  private static final double IDLE_GAIN = 0.03; // Of all gains so far, below which a round is idle.
  private static final double ALWAYS_WORTH = 0.25; // Cuts that close this much of the gap stay.
  private static final double WORTH_DOUBLING = 0.1; // And this much, if they double the LP.

  private static final double RETRY_MARGIN = 1.2; // A second try costs the tree so far.

  private final Loader.Loaded loaded;
  private final Propagation propagation;
  private final Incumbent incumbent;
  private final Relaxation relaxation;
  private final Pseudocosts pseudocosts;
  private @Nullable TreeSearch tree;
  private boolean solvedRoot;
  private boolean probed;

  /** Cuts that were dropped for closing too little of the gap get one more try below this cost. */
  private double costThatRepaysCuts = Double.NaN;

  private boolean cut;
  private boolean diveDue = true;

  BranchAndCut(Loader.Loaded loaded, Incumbent incumbent) {
    this.loaded = loaded;
    this.incumbent = incumbent;
    propagation = loaded.propagation();
    relaxation =
        new Relaxation(
            propagation, loaded.rows(), loaded.clauses(), loaded.cost(), loaded.costVariable());
    pseudocosts = new Pseudocosts(relaxation, propagation.trail().variableCount());
  }

  Relaxation relaxation() {
    return relaxation;
  }

  boolean hasSolvedRoot() {
    return solvedRoot;
  }

  long work() {
    return propagation.work() + relaxation.work();
  }

  /** Brings the root up to date with the best solution; null means that its LP is solved. */
  @Nullable Ending solveRoot(long workLimit) {
    relaxation.setLearning(false);
    while (!incumbent.suffices()) {
      if (!incumbent.demandBetter()) {
        return Ending.EXHAUSTED;
      }
      incumbent.raiseBoundToRoot();
      if (incumbent.suffices() || propagation.run().shouldStop()) {
        break;
      }
      if (relaxation.openShare() < REBUILD_BELOW) {
        relaxation.rebuild(true);
      }
      if (relaxation.isCurrent()) {
        solvedRoot = true;
        return null;
      }
      Relaxation.State state = relaxation.solve(workLimit - propagation.work());
      if (state != Relaxation.State.SOLVED) {
        return state == Relaxation.State.REFUTED ? Ending.EXHAUSTED : Ending.PAUSED;
      }
    }
    return Ending.STOPPED;
  }

  /** Searches the tree until the work passes a limit. The model must be linear. */
  Ending search(long workLimit) {
    long allowance = workLimit - work();
    Ending ending = solveRoot(workLimit);
    if (ending == null && diveDue) {
      diveDue = false;
      ending = findFirstSolutions(Math.max(allowance, ROOT_ALLOWANCE));
    }
    while ((ending == null || ending == Ending.PAUSED) && work() <= workLimit) {
      if (tree == null) {
        tree = new TreeSearch(loaded, relaxation, pseudocosts, incumbent);
      }
      if (tree.search(workLimit) == Ending.EXHAUSTED) {
        return Ending.EXHAUSTED;
      }
      if (loaded.cost() != null) {
        incumbent.raiseBound(tree.leastCost());
      }
      ending = solveRoot(Math.max(workLimit, work() + ROOT_ALLOWANCE));
    }
    return ending == null ? Ending.PAUSED : ending;
  }

  private @Nullable Ending findFirstSolutions(long allowance) {
    Completion.preferPoint(propagation, relaxation.columns());
    Completion.tryRounding(propagation, relaxation.columns(), incumbent);
    propagation.backtrack(0);
    Ending ending = solveRoot(work() + allowance);
    if (ending != null) {
      return ending;
    }
    new Dive(propagation, relaxation).run(incumbent, relaxation.work() + 2 * allowance);
    return solveRoot(work() + allowance);
  }

  /**
   * Probes and cuts, as soon as the root's LP can be solved, and again only if a smaller gap calls
   * for it.
   */
  Ending strengthenOnce(long allowance) {
    if (cut && !((double) incumbent.cost() < costThatRepaysCuts)) {
      return Ending.PAUSED;
    }
    Ending ending = solveRoot(work() + allowance);
    if (ending == null && !probed) {
      probed = true;
      Probing probing =
          new Probing(propagation, relaxation.implications(), loaded.model().variableCount());
      if (!probing.probe(propagation.work() + allowance)) {
        return Ending.EXHAUSTED;
      }
      if (probing.foundEqualLiterals()) {
        relaxation.rebuild(false);
      }
      ending = solveRoot(work() + ROOT_AFTER_PROBING * allowance);
    }
    if (ending == null) {
      cut = true;
      ending =
          addCuts(
              work() + (loaded.linear() && loaded.cost() != null ? CUTS_FOR_TREE : 2) * allowance);
    }
    return ending == null ? Ending.PAUSED : ending;
  }

  /** Adds rounds of cuts while they help, and keeps them if they are worth the slower LP. */
  private @Nullable Ending addCuts(long workLimit) {
    long entries = relaxation.entries();
    double start = relaxation.value();
    for (int round = 0, idle = 0;
        round < MOST_CUT_ROUNDS && idle < MOST_IDLE_ROUNDS && work() < workLimit;
        round++) {
      double before = relaxation.value();
      if (!relaxation.addCuts()) {
        break;
      }
      Ending ending = solveRoot(2 * workLimit);
      if (ending != null) {
        return ending;
      }
      idle =
          relaxation.value() - before > IDLE_GAIN * (relaxation.value() - start) + 1e-6
              ? 0
              : idle + 1;
    }
    relaxation.dropSlackRows();
    double gap = incumbent.exists() ? (double) incumbent.cost() - start : 0;
    double growth = Math.max(0, (double) relaxation.entries() / (double) entries - 1);
    double gain = relaxation.value() - start;
    double neededShare = Math.min(ALWAYS_WORTH, WORTH_DOUBLING * growth);
    boolean isFirstTry = Double.isNaN(costThatRepaysCuts);
    costThatRepaysCuts = Double.NEGATIVE_INFINITY;
    if (gain <= gap * neededShare) {
      if (isFirstTry && gain > 0) {
        costThatRepaysCuts = start + gain / neededShare / RETRY_MARGIN;
      }
      relaxation.rebuild(false);
    } else {
      tree = null;
      diveDue = true;
    }
    return null;
  }
}
