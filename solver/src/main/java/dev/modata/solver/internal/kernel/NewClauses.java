package dev.modata.solver.internal.kernel;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;

/** Holds the clauses that theories have added until the search can attach them. */
public final class NewClauses {
  /** The level at which a fact that is not false became false. */
  public static final int NEVER = Integer.MAX_VALUE;

  private final Trail trail;
  private final Reason facts = new Reason();
  private final IntArrayList ends = new IntArrayList();
  private int taken;
  private final Reason merged = new Reason();
  private final Reason ordered = new Reason();

  /** By view, where among the waiting facts its weakest bound in the current clause is. */
  private int[] weakest = new int[0];

  public NewClauses(Trail trail) {
    this.trail = trail;
  }

  public boolean isEmpty() {
    return ends.isEmpty();
  }

  public void require(int[] literals) {
    for (int literal : literals) {
      facts.literal(literal);
    }
    ends.add(facts.size());
  }

  public void forbid(Reason nogood) {
    for (int i = 0; i < nogood.size(); i++) {
      facts.add(nogood.view(i) ^ 1, 1 - nogood.bound(i));
    }
    ends.add(facts.size());
  }

  /**
   * Takes the oldest clause, with each view once, no fact that is false at the root, and the two
   * facts that were falsified last (or never) in front. Returns null if it holds at the root.
   */
  public @Nullable Reason next() {
    int start = taken == 0 ? 0 : ends.getInt(taken - 1);
    int end = ends.getInt(taken++);
    trail.audit(facts, start, end);
    boolean needed = merge(start, end);
    if (taken == ends.size()) {
      taken = 0;
      ends.clear();
      facts.clear();
    }
    return needed ? order() : null;
  }

  private boolean merge(int start, int end) {
    if (weakest.length < 2 * trail.variableCount()) {
      weakest = new int[3 * trail.variableCount()];
    }
    for (int i = start; i < end; i++) {
      weakest[facts.view(i)] = i;
    }
    for (int i = start; i < end; i++) {
      if (facts.bound(i) < facts.bound(weakest[facts.view(i)])) {
        weakest[facts.view(i)] = i;
      }
    }
    merged.clear();
    for (int i = start; i < end; i++) {
      int view = facts.view(i);
      if (facts.bound(i) <= trail.rootBound(view)) {
        return false;
      }
      if (weakest[view] == i && facts.bound(i) <= -trail.rootBound(view ^ 1)) {
        merged.add(view, facts.bound(i));
      }
    }
    return true;
  }

  private Reason order() {
    int first = latestFalse(-1);
    int second = latestFalse(first);
    ordered.clear();
    if (first >= 0) {
      ordered.add(merged.view(first), merged.bound(first));
    }
    if (second >= 0) {
      ordered.add(merged.view(second), merged.bound(second));
    }
    for (int i = 0; i < merged.size(); i++) {
      if (i != first && i != second) {
        ordered.add(merged.view(i), merged.bound(i));
      }
    }
    return ordered;
  }

  private int latestFalse(int except) {
    int best = -1;
    int bestLevel = -1;
    for (int i = 0; i < merged.size() && bestLevel != NEVER; i++) {
      int level = falseLevel(merged.view(i), merged.bound(i));
      if (i != except && level > bestLevel) {
        best = i;
        bestLevel = level;
      }
    }
    return best;
  }

  /** Returns the level that falsified a fact which is not false at the root. */
  public int falseLevel(int view, long bound) {
    return bound <= -trail.bound(view ^ 1)
        ? NEVER
        : trail.levelAt(trail.entryOf(view ^ 1, 1 - bound));
  }
}
