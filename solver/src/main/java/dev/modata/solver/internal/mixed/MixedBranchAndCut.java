package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.NodeLp.State;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Searches one box in short steps: the root with its probing, cuts and dives, and then the tree.
 * Between turns of the tree, the search of the whole model dives again and searches neighbourhoods,
 * which are smaller boxes that get a search like this one and prove nothing.
 */
final class MixedBranchAndCut {
  enum Stage {
    PROBING,
    CUTTING,
    DIVING,
    BRANCHING,
    /** No sought solution is left in the box. */
    EXHAUSTED,
    /** Floating point cannot decide the box. */
    STUCK
  }

  /** A step takes about so much work, some milliseconds. */
  private static final long STEP = 5_000_000;

  /** A neighbourhood is worth searching only if this share of the integers is fixed in it. */
  private static final double LEAST_FIXED = 0.3;

  private static final int CUT_ROUNDS_IN_NEIGHBOURHOOD = 8;

  /** Heuristics start with this share of the work; it doubles with a success and else shrinks. */
  private static final double FIRST_HEURISTIC_SHARE = 0.5;

  private static final double LEAST_HEURISTIC_SHARE = 0.05;
  private static final double HEURISTIC_DECAY = 0.6;

  /** A tree that has cost this many times the rest is too dear to give up for a restart. */
  private static final int DEAREST_TREE_TO_DROP = 4;

  /**
   * If only ties are left and the work has since grown so many times, there are too many equal
   * solutions to visit. The search then starts again with only the cuts that needed no rounding.
   */
  private static final int STALLED_ON_TIES = 2;

  private final MixedFindings findings;
  private final MixedBox box;
  private final boolean isWhole;
  private final BranchScores scores;
  private List<MixedRow> rows;
  private @Nullable MixedRoot root;
  private @Nullable MixedTree tree;
  private Stage stage = Stage.PROBING;
  private double firstValue = Double.POSITIVE_INFINITY;
  private int improvementsSeen;
  private int heuristicTurns;
  private double heuristicShare = FIRST_HEURISTIC_SHARE;
  private double heuristicCredit;
  private boolean exactCutsOnly;
  private long workWhenTied = Long.MAX_VALUE;
  private long treeWork;
  private long otherWork;

  /** Searches the whole model. */
  MixedBranchAndCut(MixedFindings findings) {
    this(findings, findings.model.rows(), new MixedBox(findings.model.model()), true);
  }

  private MixedBranchAndCut(
      MixedFindings findings, List<MixedRow> rows, MixedBox box, boolean isWhole) {
    this.findings = findings;
    this.rows = rows;
    this.box = box;
    this.isWhole = isWhole;
    scores = new BranchScores(box.columnCount());
  }

  long work() {
    return otherWork + (root == null ? 0 : root.work());
  }

  Stage stage() {
    return stage;
  }

  boolean hasGuardedRows() {
    return root != null && root.lp.guardedRowCount() > 0;
  }

  boolean isOver() {
    return stage == Stage.EXHAUSTED || stage == Stage.STUCK;
  }

  void step() {
    if (root == null) {
      formulate();
    } else if (stage == Stage.BRANCHING && tree != null && !isHeuristicDue()) {
      branch(tree);
    } else {
      State state = root.solve(STEP);
      if (state == State.SOLVED) {
        advance(root);
      } else if (state == State.CLOSED) {
        stage = Stage.EXHAUSTED;
      } else if (state == State.DOUBTFUL) {
        // With no point to go by, branching would never end on an integer that has an open end.
        startTree(root);
        boolean endless =
            Arrays.stream(box.openIntegers()).anyMatch(j -> !findings.model.model().isNarrow(j));
        stage = endless || !isWhole ? Stage.STUCK : stage;
      } else if (isWhole) {
        findings.raise(root.lp.bound());
      }
    }
  }

  private void formulate() {
    findings.refresh();
    List<MixedRow> own = rows.stream().filter(row -> !row.isCut).toList();
    BoxPropagator first = new BoxPropagator(box, own, findings.model.cost(), findings.cutoff);
    if (first.propagate()) {
      root = new MixedRoot(findings, rows, box, isWhole ? findings.auditor : cut -> {});
      if (!isWhole) {
        root.lp.waiveProofs();
      }
    } else {
      stage = Stage.EXHAUSTED;
    }
    otherWork += first.work();
  }

  /** Takes the next step from a solved root. */
  private void advance(MixedRoot at) {
    firstValue = Math.min(firstValue, at.lp.value());
    if (isWhole) {
      at.lp.ensureBound();
      findings.raise(at.lp.bound());
    }
    improvementsSeen = findings.refresh();
    if (at.proposePoint() && findings.refresh() != improvementsSeen) {
      return;
    }
    boolean stalled = !exactCutsOnly && work() / STALLED_ON_TIES > workWhenTied;
    if (stalled
        || (stage != Stage.CUTTING
            && at.isOutdated()
            && treeWork <= DEAREST_TREE_TO_DROP * (work() - treeWork))) {
      otherWork += at.work();
      exactCutsOnly |= stalled;
      rows = at.lp.rows().stream().filter(row -> !exactCutsOnly || !row.isWeakened()).toList();
      root = null;
      tree = null;
      treeWork = 0;
      stage = Stage.PROBING;
    } else if (stage == Stage.PROBING) {
      stage = at.probe() ? Stage.CUTTING : Stage.EXHAUSTED;
      if (stage == Stage.CUTTING && !findings.cutoff.exists()) {
        at.diving.dive(Diving.Leaning.SAFE, at.allowance + at.lp.work());
        stage = at.isOutdated() ? Stage.DIVING : stage;
      }
    } else if (stage == Stage.CUTTING) {
      boolean more =
          at.cut(
              firstValue, isWhole ? Integer.MAX_VALUE : CUT_ROUNDS_IN_NEIGHBOURHOOD, exactCutsOnly);
      stage = more ? stage : Stage.DIVING;
      heuristicCredit = isWhole ? heuristicShare * (double) work() : 0;
    } else if (heuristicCredit > 0 && !at.lp.seemsCutOff()) {
      searchHeuristically(at);
    } else {
      startTree(at);
    }
  }

  private void startTree(MixedRoot at) {
    at.setAside();
    tree = tree == null ? new MixedTree(findings, at.lp, at.propagator, scores) : tree;
    stage = Stage.BRANCHING;
    heuristicCredit = Math.min(0, heuristicCredit);
    improvementsSeen = findings.refresh();
  }

  private boolean isHeuristicDue() {
    return isWhole && (heuristicCredit > 0 || findings.refresh() != improvementsSeen);
  }

  private void branch(MixedTree searched) {
    long before = work();
    searched.search(isWhole ? Math.max(STEP, Math.min(treeWork / 8, 20 * STEP)) : STEP / 4);
    treeWork += work() - before;
    heuristicCredit += heuristicShare * (double) (work() - before);
    if (searched.isExhausted() || searched.isStuck()) {
      stage = searched.isStuck() ? Stage.STUCK : Stage.EXHAUSTED;
    } else if (isWhole) {
      double least = searched.leastCost();
      findings.raise(least);
      workWhenTied =
          findings.cutoff.seemsReachedBy(least) ? Math.min(workWhenTied, work()) : Long.MAX_VALUE;
    }
  }

  private void searchHeuristically(MixedRoot at) {
    long before = work();
    int improvements = findings.refresh();
    int turn = heuristicTurns++;
    if (turn % 4 == 0) {
      Diving.Leaning leaning = turn % 8 == 0 ? Diving.Leaning.NEAREST : Diving.Leaning.GUIDED;
      at.diving.dive(leaning, 2 * at.allowance);
    } else {
      searchNeighbourhood(at, turn);
    }
    heuristicCredit -= (double) (work() - before + at.allowance / 10);
    boolean success = findings.refresh() != improvements;
    heuristicShare =
        success
            ? Math.min(FIRST_HEURISTIC_SHARE, 2 * heuristicShare)
            : Math.max(LEAST_HEURISTIC_SHARE, heuristicShare * HEURISTIC_DECAY);
  }

  /**
   * Fixes the integers on which the root's point agrees with the best solution (RINS), or at first
   * those that it has whole (RENS). Later turns free some of those by chance and fix others.
   */
  private void searchNeighbourhood(MixedRoot at, int turn) {
    double[] best = turn == 1 ? null : findings.best();
    double[] point = at.lp.point;
    double chance = turn <= 2 ? 0 : findings.random.nextDouble(0.3);
    MixedBox near = new MixedBox(box);
    int[] integers = box.openIntegers();
    int fixed = 0;
    for (int j : integers) {
      double value = best == null ? Math.rint(point[j]) : best[j];
      boolean agrees = Math.abs(point[j] - value) <= NodeLp.INTEGRAL;
      if (agrees != findings.random.nextDouble() < chance
          && Math.abs(value) < MixedBox.WIDEST
          && near.fix(j, value)) {
        fixed++;
      }
    }
    if (fixed >= LEAST_FIXED * integers.length) {
      MixedBranchAndCut part = new MixedBranchAndCut(findings, at.lp.rows(), near, false);
      long limit = 10 * at.allowance + work() / 8;
      while (!part.isOver() && part.work() < limit && !findings.shouldStop()) {
        part.step();
      }
      otherWork += part.work();
    }
  }
}
