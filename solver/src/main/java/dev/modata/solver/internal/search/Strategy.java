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
final class Strategy implements Contender {
  /** Most models that propagation can solve are solved within this, and never build an LP. */
  private static final long WORK_BEFORE_LP = 200_000;

  /** And so much more for each variable, which is enough to fix each a few times. */
  private static final long WORK_BEFORE_LP_PER_VARIABLE = 200;

  /** Turns run from some milliseconds to about a second, so that no method waits long. */
  private static final long FIRST_TURN = 2_000_000;

  private static final long LONGEST_TURN = 100_000_000;
  private static final double TURN_GROWTH = 1.5;

  /** Solving the root's LP takes about this many times the work of building it. */
  private static final int BUILDS_PER_FIRST_TURN = 10;

  /** The tree's share of a turn where the LP bounds an objective over plain rows, its best case. */
  private static final double TREE_LEADS = 0.9;

  /** Its share where over one row in {@link #FEW_GUARDED} has a guard, which weakens the LP. */
  private static final double TREE_WITH_GUARDS = 0.3;

  private static final int FEW_GUARDED = 4;

  /** With no objective the LP can only refute: often among plain rows, and seldom among clauses. */
  private static final double TREE_AMONG_ROWS = 0.4;

  private static final double TREE_AMONG_CLAUSES = 0.1;

  /** Learning is good at first solutions, so it has at least this share until there is one. */
  private static final double LEARNING_WITHOUT_SOLUTION = 0.3;

  /** Where the tree leads and has a solution, it gets so many turns to finish alone. */
  private static final int TURNS_FOR_TREE_ALONE = 3;

  /**
   * Where it leads, only a first solution is sought beside the root LP, which may settle all, for
   * some seconds.
   */
  private static final long PATIENCE_WITH_ROOT = 600_000_000;

  /** And not even that for the first second or so. */
  private static final long ROOT_ALONE = 150_000_000;

  /** Neighbourhoods start at a fair share, which grows with each success and halves without. */
  private static final double FIRST_NEIGHBOURHOOD_SHARE = 0.4;

  private static final double LEAST_NEIGHBOURHOOD_SHARE = 0.05;
  private static final int MOST_NEIGHBOURHOODS = 10;

  private final Loader.Loaded loaded;
  private final Propagation propagation;
  private final Incumbent incumbent;
  private final LearningSearch learning;
  private @Nullable BranchAndCut branchAndCut;
  private @Nullable Neighbourhoods neighbourhoods;

  private double neighbourhoodShare = FIRST_NEIGHBOURHOOD_SHARE;

  /** Negative once they have overspent. */
  private long neighbourhoodCredit;

  private final double pace;
  private boolean started;
  private int round;
  private long turn;

  Strategy(Loader.Loaded loaded, Incumbent incumbent, double pace) {
    this.pace = pace;
    this.loaded = loaded;
    this.incumbent = incumbent;
    propagation = loaded.propagation();
    learning = new LearningSearch(loaded, incumbent);
  }

  long work() {
    return branchAndCut == null ? propagation.work() : branchAndCut.work();
  }

  @Override
  public long due() {
    return work();
  }

  @Override
  public boolean takeTurn() {
    long before = work();
    incumbent.adoptBest();
    Ending ending = started ? advance() : start();
    incumbent.conclude(ending);
    propagation.run().meter().accept(work() - before);
    return ending == Ending.PAUSED;
  }

  private Ending start() {
    started = true;
    if (!propagation.propagate()) {
      return Ending.EXHAUSTED;
    }
    if (loaded.cost() != null && loaded.linear()) {
      return Ending.PAUSED;
    }
    long first =
        2 * work() + WORK_BEFORE_LP + WORK_BEFORE_LP_PER_VARIABLE * loaded.model().variableCount();
    return learning.search((long) (pace * (double) first), null);
  }

  private Ending advance() {
    if (round == 0) {
      long build = wantsLp() ? startLp().relaxation().work() : 0;
      turn = Math.max(2, (long) (pace * (double) (FIRST_TURN + BUILDS_PER_FIRST_TURN * build)));
    }
    Ending ending =
        branchAndCut == null ? learning.search(work() + turn, null) : shareTurn(branchAndCut);
    round++;
    turn = Math.max(turn, Math.min(LONGEST_TURN, (long) (TURN_GROWTH * (double) turn)));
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
    return ending == Ending.PAUSED && (treeShare < TREE_LEADS || !incumbent.exists())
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
  private Ending shareTurn(BranchAndCut lp) {
    double treeShare = treeShare();
    Ending ending = Ending.PAUSED;
    if (treeShare == 0 || (round > 0 && (treeShare < TREE_LEADS || lp.hasSolvedRoot()))) {
      ending = lp.strengthenOnce(Math.max(FIRST_TURN, turn));
    }
    if (ending == Ending.PAUSED && treeShare > 0) {
      ending = lp.search(work() + (long) (treeShare * (double) turn));
    }
    if (treeShare == TREE_LEADS && !lp.hasSolvedRoot() && work() < PATIENCE_WITH_ROOT) {
      return ending == Ending.PAUSED && !incumbent.exists() && work() > ROOT_ALONE
          ? learning.search(propagation.work() + (long) ((1 - TREE_LEADS) * (double) turn), null)
          : ending;
    }
    if (ending == Ending.PAUSED && treeShare > 0 && loaded.cost() != null) {
      ending = searchNeighbourhoods(lp);
    }
    if (ending == Ending.PAUSED
        && (round >= TURNS_FOR_TREE_ALONE || treeShare < TREE_LEADS || !incumbent.exists())) {
      double share = Math.max(1 - treeShare, incumbent.exists() ? 0 : LEARNING_WITHOUT_SOLUTION);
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
      return guarded == 0 && loaded.clauses().size() <= loaded.rows().size()
          ? TREE_AMONG_ROWS
          : TREE_AMONG_CLAUSES;
    }
    return FEW_GUARDED * guarded > loaded.rows().size() ? TREE_WITH_GUARDS : TREE_LEADS;
  }

  private Ending searchNeighbourhoods(BranchAndCut lp) {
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
            ? Math.min(1, TURN_GROWTH * neighbourhoodShare)
            : Math.max(LEAST_NEIGHBOURHOOD_SHARE, neighbourhoodShare / 2);
    return ending == null ? Ending.PAUSED : ending;
  }
}
