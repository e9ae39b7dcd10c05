package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Relaxation;
import dev.modata.solver.internal.linear.Row;
import dev.modata.solver.internal.model.Literals;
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
  private static final int MOST_CUT_ROUNDS = 30;
  private static final int MOST_NEIGHBOURHOODS = 20;
  private static final double REBUILD_BELOW = 0.8;

  private final Loader.Loaded loaded;
  private final Propagation propagation;
  private final Trail trail;
  private final Incumbent incumbent;
  private final Relaxation relaxation;
  private final Pseudocosts pseudocosts;
  private final LearningSearch learning;
  private @Nullable TreeSearch tree;
  private @Nullable Neighbourhoods neighbourhoods;

  private Strategy(Loader.Loaded loaded, Incumbent incumbent, LearningSearch learning) {
    this.loaded = loaded;
    this.incumbent = incumbent;
    this.learning = learning;
    propagation = loaded.propagation();
    trail = propagation.trail();
    relaxation =
        new Relaxation(
            propagation, loaded.rows(), loaded.clauses(), loaded.cost(), loaded.costVariable());
    pseudocosts = new Pseudocosts(relaxation, trail.variableCount());
  }

  /** Searches to the end; the pace, normally 1, multiplies the length of the first turns. */
  static Ending search(Loader.Loaded loaded, Incumbent incumbent, double pace) {
    Propagation propagation = loaded.propagation();
    LearningSearch learning = new LearningSearch(loaded, incumbent);
    if (!propagation.propagate()) {
      return Ending.EXHAUSTED;
    }
    if (loaded.cost() == null || !loaded.linear()) {
      long firstLimit =
          2 * propagation.work() + WORK_BEFORE_LP + 200L * propagation.trail().variableCount();
      Ending ending =
          learning.search(
              wantsLp(loaded) ? (long) (pace * (double) firstLimit) : Long.MAX_VALUE, null);
      if (ending != Ending.PAUSED) {
        return ending;
      }
    }
    return new Strategy(loaded, incumbent, learning).takeTurns(pace);
  }

  /**
   * Without an objective, rows of two unit terms gain nothing from an LP that propagation lacks.
   */
  private static boolean wantsLp(Loader.Loaded loaded) {
    for (Row row : loaded.rows()) {
      if (row.size() > 2 || row.largestCoefficient() > 1) {
        return true;
      }
    }
    return loaded.cost() != null;
  }

  private long work() {
    return propagation.work() + relaxation.work();
  }

  private Ending takeTurns(double pace) {
    double treeShare = treeShare();
    long turn = (long) (pace * (double) (FIRST_TURN + 10 * relaxation.work()));
    Ending ending = Ending.PAUSED;
    for (int round = 0; ending == Ending.PAUSED; round++) {
      if (round == (treeShare > 0 ? 1 : 0)) {
        ending = cut(work() + 20 * Math.max(FIRST_TURN, turn));
      }
      if (ending == Ending.PAUSED && treeShare > 0) {
        ending = searchTree(work() + (long) (treeShare * (double) turn), round == 0);
      }
      if (ending == Ending.PAUSED && treeShare > 0 && loaded.cost() != null) {
        ending = searchNeighbourhoods(turn / (round < 6 ? 3 : 10));
      }
      if (ending == Ending.PAUSED && (round > 2 || treeShare < 0.5 || !incumbent.exists())) {
        ending = learning.search(work() + (long) ((1 - treeShare) * (double) turn), relaxation);
      }
      turn = Math.max(turn, Math.min(LONGEST_TURN, turn * 3 / 2));
    }
    return ending;
  }

  /** The LP says little about guarded rows, and nothing about theories. */
  private double treeShare() {
    if (!loaded.linear()) {
      return 0;
    }
    long guarded = 0;
    for (Row row : loaded.rows()) {
      guarded +=
          row.guard() != Literals.TRUE && !trail.isFixed(Literals.variable(row.guard())) ? 1 : 0;
    }
    if (loaded.cost() == null) {
      return guarded == 0 && loaded.clauses().size() <= loaded.rows().size() ? 0.4 : 0.1;
    }
    return 4 * guarded > loaded.rows().size() ? 0.3 : 0.9;
  }

  /** Brings the root up to date with the best solution; null means that its LP is solved. */
  private @Nullable Ending solveRoot(long workLimit) {
    relaxation.setLearning(false);
    while (!incumbent.suffices()) {
      if (!incumbent.demandBetter()) {
        return Ending.EXHAUSTED;
      }
      incumbent.raiseBoundToRoot();
      if (propagation.run().shouldStop()) {
        break;
      }
      if (relaxation.openShare() < REBUILD_BELOW) {
        relaxation.rebuild(true);
      }
      if (relaxation.isCurrent()) {
        return null;
      }
      Relaxation.State state = relaxation.solve(workLimit - propagation.work());
      if (state != Relaxation.State.SOLVED) {
        return state == Relaxation.State.REFUTED ? Ending.EXHAUSTED : Ending.PAUSED;
      }
    }
    return Ending.STOPPED;
  }

  private Ending searchTree(long workLimit, boolean first) {
    Ending ending = solveRoot(workLimit);
    if (ending == null && first) {
      Completion.tryRounding(propagation, relaxation.columns(), incumbent);
      propagation.backtrack(0);
      ending = solveRoot(workLimit);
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
      ending = solveRoot(Math.max(workLimit, work() + FIRST_TURN));
    }
    return ending == null ? Ending.PAUSED : ending;
  }

  private Ending searchNeighbourhoods(long allowance) {
    if (neighbourhoods == null) {
      neighbourhoods = new Neighbourhoods(loaded, relaxation, pseudocosts, incumbent);
    }
    long workLimit = work() + allowance;
    Ending ending = solveRoot(workLimit);
    for (int i = 0; i < MOST_NEIGHBOURHOODS && ending == null && work() < workLimit; i++) {
      neighbourhoods.search(work() + allowance / 2);
      ending = solveRoot(workLimit + FIRST_TURN);
    }
    return ending == null ? Ending.PAUSED : ending;
  }

  /** Adds rounds of cuts while they help, and keeps them if they are worth the slower LP. */
  private Ending cut(long workLimit) {
    Ending ending = solveRoot(workLimit);
    if (ending != null) {
      return ending;
    }
    long entries = relaxation.entries();
    double start = relaxation.value();
    for (int round = 0, idle = 0;
        round < MOST_CUT_ROUNDS && idle < 3 && work() < workLimit;
        round++) {
      double before = relaxation.value();
      if (!relaxation.addCuts()) {
        break;
      }
      ending = solveRoot(workLimit);
      if (ending != null) {
        return ending;
      }
      idle =
          relaxation.value() - before > 0.03 * (relaxation.value() - start) + 1e-6 ? 0 : idle + 1;
    }
    relaxation.dropSlackRows();
    double gap = incumbent.exists() ? (double) incumbent.cost() - start : 0;
    double growth = (double) relaxation.entries() / (double) entries - 1;
    if (relaxation.value() - start <= gap * Math.min(0.25, 0.1 * growth)) {
      relaxation.rebuild(false);
    } else {
      tree = null;
    }
    return Ending.PAUSED;
  }
}
