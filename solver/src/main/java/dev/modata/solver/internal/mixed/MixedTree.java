package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.NodeLp.State;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Branch-and-bound under one root. The open nodes cover every sought solution. A node is closed
 * only by a proof: from its box, from its LP, or, once its integers are fixed, exactly. The search
 * plunges, since a child's LP is a few pivots away, and then goes on from the best open node.
 */
final class MixedTree {
  /** How far from the best open node to the cutoff a plunge may stray. */
  private static final double STRAY = 0.5;

  /** Trials may take about the work of the nodes, beyond a first allowance. */
  private static final long FIRST_TRIAL_WORK = 30_000_000;

  /** Failed attempts to prove a tie without the weakened cuts may take one part in so many. */
  private static final int TIE_SHARE = 8;

  /** Kept bases take eight bytes a row, and up to so many rows in all. */
  private static final long MOST_KEPT_BASIS_ROWS = 20_000_000;

  private static final class Subproblem {
    final @Nullable Subproblem parent;

    /** The bounds that the parent deduced, and last the branch. */
    final int[] views;

    final double[] bounds;

    /** Proven: no sought solution here costs less. */
    double leastCost = Double.NEGATIVE_INFINITY;

    double parentValue = Double.NEGATIVE_INFINITY;
    double estimate = Double.NEGATIVE_INFINITY;

    /**
     * How far the branch moves its column from the parent's point; 0 if there is nothing to learn.
     */
    double distance;

    Simplex.@Nullable Basis start;

    Subproblem(@Nullable Subproblem parent, int[] views, double[] bounds) {
      this.parent = parent;
      this.views = views;
      this.bounds = bounds;
    }

    int branch() {
      return views[views.length - 1];
    }
  }

  private final MixedFindings findings;
  private final NodeLp lp;
  private final MixedBox box;
  private final BoxPropagator propagator;
  private final BranchScores scores;
  private final PriorityQueue<Subproblem> open =
      new PriorityQueue<>(Comparator.comparingDouble(node -> node.estimate));
  private final IntArrayList undecided = new IntArrayList();

  /**
   * The integers that only weakened cuts kept whole at the last tie. Others may not matter at all.
   */
  private final IntArrayList tieBreakers = new IntArrayList();

  private final long trialsBefore;
  private final long workBefore;
  private int rootMark;

  /** The node whose bounds are in the box, and its children while the plunge goes on. */
  private @Nullable Subproblem entered;

  private @Nullable Subproblem next;
  private @Nullable Subproblem sibling;
  private boolean stuck;
  private long nodes;
  private long wastedOnTies;

  MixedTree(MixedFindings findings, NodeLp lp, BoxPropagator propagator, BranchScores scores) {
    this.findings = findings;
    this.lp = lp;
    this.propagator = propagator;
    this.scores = scores;
    box = lp.box;
    trialsBefore = scores.trialWork();
    workBefore = work();
    open.add(new Subproblem(null, new int[0], new double[0]));
  }

  private long work() {
    return lp.work() + propagator.work();
  }

  long nodes() {
    return nodes;
  }

  boolean isExhausted() {
    return open.isEmpty();
  }

  /** Tells whether a node can be neither closed nor split, so that no proof will come. */
  boolean isStuck() {
    return stuck;
  }

  /** Returns a cost that no sought solution is below. */
  double leastCost() {
    double least = Double.POSITIVE_INFINITY;
    for (Subproblem node : open) {
      least = Math.min(least, node.leastCost);
    }
    return least;
  }

  /** Searches for about so much work, and leaves the box as it found it. */
  void search(long allowance) {
    long limit = work() + allowance;
    rootMark = box.mark();
    entered = null;
    boolean going = true;
    while (going && (next != null || !open.isEmpty())) {
      Subproblem node = next == null ? open.remove() : next;
      next = null;
      findings.refresh();
      if (!visit(node, limit + allowance)) {
        open.add(node);
        going = false;
      }
      going &= !findings.shouldStop() && work() < (next == null ? limit : limit + allowance);
      if (next != null && (!going || strays(next))) {
        open.add(next);
        next = null;
      }
    }
    if (sibling != null) {
      open.add(sibling);
      sibling = null;
    }
    propagator.undo(rootMark);
  }

  private boolean strays(Subproblem node) {
    double best = open.isEmpty() ? node.estimate : open.element().estimate;
    return findings.cutoff.exists()
        && node.distance > 0
        && node.estimate > best + STRAY * (findings.cutoff.above() - best);
  }

  /** Closes or splits a node; false if it had to be left open. */
  private boolean visit(Subproblem node, long workLimit) {
    Subproblem waiting = sibling;
    sibling = null;
    boolean done = findings.cutoff.excludes(node.leastCost) || solve(node, workLimit);
    if (waiting != null && next == null && done) {
      next = waiting;
    } else if (waiting != null) {
      open.add(waiting);
    }
    return done;
  }

  private boolean solve(Subproblem node, long workLimit) {
    boolean possible = enter(node);
    int mark = box.mark();
    boolean triedTie = false;
    while (true) {
      State state =
          possible && propagator.propagate()
              ? lp.solve(workLimit - propagator.work())
              : State.CLOSED;
      if (state == State.UNFINISHED) {
        return false;
      }
      learn(node, state);
      if (state == State.CLOSED) {
        return true;
      }
      node.leastCost = Math.max(node.leastCost, lp.bound());
      if (state == State.DOUBTFUL) {
        return splitAnyway(node, mark, false);
      }
      lp.findUndecided(undecided);
      if (undecided.isEmpty() && findings.propose(lp.point) && lp.isCutOff()) {
        return true;
      }
      if (findings.shouldStop()) {
        return false;
      }
      lp.fixByReducedCosts();
      possible = propagator.propagate();
      if (possible && !triedTie && isTieWorthTrying()) {
        long before = work();
        if (lp.closesWithoutWeakenedCuts(workLimit, tieBreakers)) {
          return true;
        }
        wastedOnTies += work() - before;
        triedTie = true;
      } else if (possible && undecided.isEmpty()) {
        return splitAnyway(node, mark, true);
      } else if (possible && lp.isPointInBox()) {
        long trials = scores.trialWork() - trialsBefore;
        long allowance = FIRST_TRIAL_WORK + work() - workBefore - 2 * trials;
        int column = scores.choose(undecided, lp, propagator, allowance);
        if (column >= 0) {
          return split(node, mark, column, lp.point[column], true);
        }
        possible = column != BranchScores.CLOSED;
      }
    }
  }

  private boolean isTieWorthTrying() {
    return lp.seemsCutOff()
        && (TIE_SHARE * wastedOnTies <= work() - workBefore || openTieBreaker() < 0)
        && lp.leansOnWeakenedCuts();
  }

  private int openTieBreaker() {
    for (int k = 0; k < tieBreakers.size(); k++) {
      if (!box.isFixed(tieBreakers.getInt(k))) {
        return tieBreakers.getInt(k);
      }
    }
    return -1;
  }

  private boolean enter(Subproblem node) {
    nodes++;
    propagator.noteCutoff();
    boolean isChild = entered != null && entered.equals(node.parent);
    entered = node;
    if (isChild) {
      return box.tighten(node.branch(), node.bounds[node.bounds.length - 1]);
    }
    propagator.undo(rootMark);
    for (Subproblem step = node; step != null; step = step.parent) {
      for (int k = 0; k < step.views.length; k++) {
        if (!box.tighten(step.views[k], step.bounds[k])) {
          return false;
        }
      }
    }
    if (node.start != null) {
      lp.simplex().restore(node.start);
    }
    return true;
  }

  private void learn(Subproblem node, State state) {
    node.start = null;
    if (node.distance > 0 && state == State.SOLVED) {
      scores.record(node.branch(), node.distance, lp.value() - node.parentValue);
    } else if (node.distance > 0) {
      scores.recordDeadEnd(node.branch());
    }
    node.distance = 0;
  }

  /**
   * Deals with a node whose LP names no branch and proves nothing. It splits an open integer, so
   * that the point is at the edge of one part; with none left, the leaf is decided exactly.
   */
  private boolean splitAnyway(Subproblem node, int mark, boolean hasPoint) {
    int column = -1;
    double furthest = -1;
    for (int j : lp.integers()) {
      double error =
          hasPoint
              ? Math.abs(lp.point[j] - Math.rint(lp.point[j]))
              : 1 / (box.highs[j] - box.lows[j]);
      if (!box.isFixed(j) && error > furthest) {
        column = j;
        furthest = error;
      }
    }
    column = hasPoint && lp.seemsCutOff() && openTieBreaker() >= 0 ? openTieBreaker() : column;
    if (column < 0) {
      boolean decided = findings.close(box.lows);
      stuck = !decided && !findings.shouldStop();
      return decided;
    }
    double wanted = hasPoint ? Math.rint(lp.point[column]) : 0;
    double below = Math.max(box.lows[column], Math.min(box.highs[column] - 1, wanted));
    return split(node, mark, column, below + (wanted > below ? 0.9 : 0.1), false);
  }

  private boolean split(Subproblem node, int mark, int column, double value, boolean fractional) {
    if (!(Math.abs(value) < MixedBox.WIDEST / 16)) {
      stuck = true;
      return false;
    }
    IntArrayList views = new IntArrayList();
    for (int entry = mark; entry < box.mark(); entry++) {
      if (box.isInteger[box.viewAt(entry) >> 1]) {
        views.add(box.viewAt(entry));
      }
    }
    Subproblem down = child(node, views, 2 * column + 1, value, fractional);
    Subproblem up = child(node, views, 2 * column, value, fractional);
    boolean upFirst = value - Math.floor(value) > (fractional ? 0.3 : 0.5);
    next = upFirst ? up : down;
    sibling = upFirst ? down : up;
    if ((long) lp.rows().size() * open.size() < MOST_KEPT_BASIS_ROWS) {
      down.start = lp.simplex().basis();
      up.start = down.start;
    }
    findings.run.nodes().increment();
    return true;
  }

  private Subproblem child(
      Subproblem parent, IntArrayList deduced, int view, double value, boolean fractional) {
    int[] views = deduced.toArray(new int[deduced.size() + 1]);
    views[deduced.size()] = view;
    double[] bounds = new double[views.length];
    for (int k = 0; k < deduced.size(); k++) {
      bounds[k] = box.bound(views[k]);
    }
    bounds[deduced.size()] = BranchScores.bound(view, value);
    Subproblem child = new Subproblem(parent, views, bounds);
    child.leastCost = parent.leastCost;
    child.parentValue = lp.value();
    child.distance = fractional ? BranchScores.distance(view, value) : 0;
    child.estimate = lp.value() + (fractional ? scores.estimate(view, value) / 2 : 0);
    return child;
  }
}
