package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Columns;
import dev.modata.solver.internal.cuts.Relaxation;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * LP branch-and-bound without learning, for models of rows and clauses alone. Where conflicts are
 * mostly the LP's, their clauses are long and rarely used again, and this visits nodes far faster.
 *
 * <p>The open nodes cover every solution better than the best. A node is closed only by a conflict
 * on the trail. The search goes depth first, where the next LP is a pivot or two away, and sets a
 * node aside when others promise much more.
 */
final class TreeSearch {
  /** How far from the best open node to the cutoff a dive may stray. */
  private static final double STRAY = 0.5;

  private static final int LONGEST_BLIND_DIVE = 300; // With no solution, it then tries elsewhere.
  private static final int MOST_SET_ASIDE = 500_000; // Bounds the memory of open nodes.

  /** With fewer rows, pivoting back is cheaper than factoring a kept basis. */
  private static final int ROWS_WORTH_A_BASIS = 20;

  private static final long MOST_KEPT_BASIS_ROWS = 5_000_000;
  private static final double UP_FIRST_WITHIN = 0.7; // Leans up, as a choice made settles more.

  private static final class Node implements Comparable<Node> {
    final @Nullable Node parent;
    final int depth;
    final int view;
    final long bound;

    /** Proven: no solution here that is still sought costs less. */
    long leastCost = Long.MIN_VALUE;

    double parentValue = Double.NEGATIVE_INFINITY;
    double estimate = Double.NEGATIVE_INFINITY;

    /** How far the branch moves its variable from the parent's point; 0 if it has no such point. */
    double distance;

    /** The trail's level once this node is entered. */
    int level;

    /** The parent's optimal basis, if it was worth keeping. */
    Relaxation.@Nullable Start start;

    Node(@Nullable Node parent, int view, long bound) {
      this.parent = parent;
      this.depth = parent == null ? 0 : parent.depth + 1;
      this.view = view;
      this.bound = bound;
    }

    @Override
    public int compareTo(Node other) {
      return estimate != other.estimate
          ? Double.compare(estimate, other.estimate)
          : Integer.compare(other.depth, depth);
    }
  }

  private final Propagation propagation;
  private final Trail trail;
  private final Relaxation relaxation;
  private final Pseudocosts pseudocosts;
  private final Incumbent incumbent;
  private final int costVariable;
  private final Node root = new Node(null, 0, 0);
  private final List<Node> dive = new ArrayList<>();
  private final PriorityQueue<Node> setAside = new PriorityQueue<>();

  /** The nodes whose bounds are on the trail, by depth. */
  private Node[] path = new Node[16];

  private int entered;
  private int diveLength;

  TreeSearch(
      Loader.Loaded loaded, Relaxation relaxation, Pseudocosts pseudocosts, Incumbent incumbent) {
    propagation = loaded.propagation();
    trail = propagation.trail();
    costVariable = loaded.costVariable();
    this.relaxation = relaxation;
    this.pseudocosts = pseudocosts;
    this.incumbent = incumbent;

    path[0] = root;
    dive.add(root);
  }

  /** Searches until the work passes a limit or a solution is found, and returns to the root. */
  Ending search(long workLimit) {
    relaxation.setLearning(false);
    entered = 0;
    long cost = incumbent.cost();
    Ending ending = null;
    while (ending == null) {
      Node node = next();
      if (node == null) {
        ending = Ending.EXHAUSTED;
      } else if (!visit(node, workLimit)) {
        dive.add(node);
        ending = Ending.PAUSED;
      } else if (incumbent.cost() < cost || incumbent.suffices()) {
        ending = Ending.PAUSED;
      }
    }
    propagation.backtrack(0);
    return ending;
  }

  /** Returns a cost that no solution still sought is below. */
  long leastCost() {
    long least = Long.MAX_VALUE;
    for (Node node : dive) {
      least = Math.min(least, node.leastCost);
    }
    for (Node node : setAside) {
      least = Math.min(least, node.leastCost);
    }
    return least;
  }

  private @Nullable Node next() {
    while (!dive.isEmpty()) {
      Node node = dive.remove(dive.size() - 1);
      if (!strays(node)) {
        diveLength++;
        return node;
      }
      setAside.add(node);
    }
    diveLength = 0;
    return setAside.poll();
  }

  private boolean strays(Node node) {
    if (setAside.size() >= MOST_SET_ASIDE || node.leastCost >= incumbent.cost()) {
      return false;
    }
    if (!incumbent.exists()) {
      return diveLength > LONGEST_BLIND_DIVE + 2 * node.depth;
    }
    double best = setAside.isEmpty() ? root.estimate : setAside.element().estimate;
    return node.parent != path[entered]
        && node.estimate > best + STRAY * ((double) incumbent.cost() - best);
  }

  /** Closes or splits a node; returns false if it had to be left open. */
  private boolean visit(Node node, long workLimit) {
    if (node.leastCost >= incumbent.cost()) {
      return true;
    }
    if (propagation.run().shouldStop() || propagation.work() + relaxation.work() > workLimit) {
      return false;
    }
    long start = relaxation.work();
    if (node.start != null) {
      relaxation.startFrom(node.start);
      node.start = null;
    }
    Relaxation.State state =
        enter(node)
            ? propagation.propagateWith(relaxation, workLimit - propagation.work())
            : Relaxation.State.REFUTED;
    pseudocosts.nodeSolved(relaxation.work() - start);
    if (state == Relaxation.State.UNFINISHED) {
      return false;
    }
    learnFrom(node, state);
    if (state == Relaxation.State.REFUTED) {
      return true;
    }
    if (state == Relaxation.State.SOLVED) {
      if (node == root) {
        root.estimate = relaxation.value();
      }
      int variable = pseudocosts.choose(room(relaxation.value()), costVariable >= 0);
      if (variable >= 0) {
        splitAtFraction(node, variable);
        return true;
      }
    }
    return settle(node, state == Relaxation.State.SOLVED);
  }

  private double room(double value) {
    return costVariable < 0 ? 0 : (double) trail.high(costVariable) - value;
  }

  private void learnFrom(Node node, Relaxation.State state) {
    if (node.distance > 0 && state == Relaxation.State.SOLVED) {
      pseudocosts.record(node.view, node.distance, relaxation.value() - node.parentValue);
    } else if (node.distance > 0) {
      pseudocosts.recordDeadEnd(node.view, node.distance, room(node.parentValue));
    }
    node.distance = 0;
  }

  /**
   * Puts a node's bounds on the trail, keeping those it shares with the last; false on conflict.
   */
  private boolean enter(Node node) {
    if (node.depth >= path.length) {
      path = Arrays.copyOf(path, 2 * node.depth);
    }
    Node shared = node;
    while (shared.parent != null && (shared.depth > entered || path[shared.depth] != shared)) {
      path[shared.depth] = shared;
      shared = shared.parent;
    }
    propagation.backtrack(shared.level);
    for (entered = shared.depth; entered < node.depth; entered++) {
      Node step = path[entered + 1];
      // A level that may be returned to must be quiet before the next is opened.
      if (!propagation.propagate() || step.bound > -trail.bound(step.view ^ 1)) {
        return false;
      }
      if (step.bound > trail.bound(step.view)) {
        trail.decide(step.view, step.bound);
      }
      step.level = trail.level();
    }
    return true;
  }

  private void splitAtFraction(Node node, int variable) {
    Columns columns = relaxation.columns();
    long floor = columns.floor(variable);
    Node down = child(node, Views.minus(variable), -floor);
    Node up = child(node, Views.plus(variable), floor + 1);
    expect(down);
    expect(up);
    boolean upFirst = up.distance < UP_FIRST_WITHIN;
    long rows = relaxation.activeRowCount();
    if (rows >= ROWS_WORTH_A_BASIS
        && rows * (setAside.size() + dive.size()) < MOST_KEPT_BASIS_ROWS) {
      (upFirst ? down : up).start = relaxation.start();
    }
    dive.add(upFirst ? down : up);
    dive.add(upFirst ? up : down);
    propagation.run().nodes().increment();
  }

  private Node child(Node parent, int view, long bound) {
    Node child = new Node(parent, view, bound);
    child.leastCost =
        Math.max(parent.leastCost, costVariable < 0 ? Long.MIN_VALUE : trail.low(costVariable));
    child.estimate = parent.estimate;
    return child;
  }

  private void expect(Node child) {
    child.distance = -relaxation.columns().above(child.view, child.bound);
    child.parentValue = relaxation.value();
    double rise = costVariable < 0 ? 0 : pseudocosts.estimate(child.view, child.distance);
    child.estimate = child.parentValue + Math.min(rise, room(child.parentValue)) / 2;
  }

  /** Deals with a node where the LP names no branch: takes its point if it can, or else bisects. */
  private boolean settle(Node node, boolean hasPoint) {
    int level = trail.level();
    boolean found = hasPoint && Completion.tryPoint(propagation, relaxation.columns(), incumbent);
    propagation.backtrack(level);
    int variable = propagation.brancher().nextVariable();
    if (!found && variable < 0) {
      found = incumbent.recordUnlessStopped();
    }
    if (found || variable < 0) {
      // The node comes up again, to be closed under the new cutoff.
      return false;
    }
    long middle = (trail.low(variable) + trail.high(variable)) >> 1;
    boolean upFirst =
        hasPoint
            && relaxation.columns().has(variable)
            && relaxation.columns().rounded(variable) > middle;
    Node down = child(node, Views.minus(variable), -middle);
    Node up = child(node, Views.plus(variable), middle + 1);
    dive.add(upFirst ? down : up);
    dive.add(upFirst ? up : down);
    propagation.run().nodes().increment();
    return true;
  }
}
