package dev.modata.solver.internal.kernel;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;

/**
 * Disjunctions of facts "view >= bound", propagated by two watches each.
 *
 * <p>Clauses lie in one int array: a header, then the views, the two watched ones first. A clause
 * of plain literals stores no bounds. A view occurs at most once in a clause. Clauses move only at
 * the root, where no entry of the trail is ever explained.
 */
public final class Clauses implements Theory {
  /** The glue of a clause that is never forgotten. */
  public static final int PERMANENT = 0;

  private static final int SIZE = 0;
  private static final int BOUNDS = 1;
  private static final int GLUE = 2;
  private static final int CREDIT = 3;
  private static final int RESUME = 4;
  private static final int HEADER = 5;

  /** A watcher is a clause (complemented if two plain literals), a blocker and a trigger. */
  private static final int WATCHER = 3;

  private static final int NO_BLOCKER = 1;
  private static final int CORE_GLUE = 2; // Such clauses are kept for good, as in Glucose.
  private static final int GOOD_GLUE = 6; // Such clauses get a second chance when used.

  private final Trail trail;
  private final int id;
  private int[] arena = new int[64];
  private int arenaSize;
  private long[] bounds = new long[16];
  private int boundsSize;

  /** By view, the watchers to visit when it rises. Slot 0 holds the end of the list. */
  private int[][] watchers = new int[0][];

  private int head;
  private long work;

  public Clauses(Trail trail) {
    this.trail = trail;
    this.id = trail.addExplainer(this);
  }

  public int id() {
    return id;
  }

  public long work() {
    return work;
  }

  /** Adds a clause of two or more facts, watched on the first two, and returns its tag. */
  public int add(Reason facts, int glue) {
    int size = facts.size();
    if (arenaSize + HEADER + size > arena.length) {
      arena = Arrays.copyOf(arena, 2 * arenaSize + HEADER + size);
    }
    int clause = arenaSize;
    boolean plain = true;
    for (int i = 0; i < size; i++) {
      arena[clause + HEADER + i] = facts.view(i);
      plain &= facts.bound(i) == Views.truth(facts.view(i));
    }
    arenaSize += HEADER + size;
    arena[clause + SIZE] = size;
    arena[clause + BOUNDS] = plain ? -1 : boundsSize;
    arena[clause + GLUE] = glue;
    arena[clause + CREDIT] = 1;
    arena[clause + RESUME] = 2;
    if (!plain) {
      if (boundsSize + size > bounds.length) {
        bounds = Arrays.copyOf(bounds, 2 * boundsSize + size);
      }
      for (int i = 0; i < size; i++) {
        bounds[boundsSize++] = facts.bound(i);
      }
    }
    int watcher = plain && size == 2 ? ~clause : clause;
    watch(facts.view(0), facts.bound(0), watcher, blocker(facts.view(1), facts.bound(1)));
    watch(facts.view(1), facts.bound(1), watcher, blocker(facts.view(0), facts.bound(0)));
    return clause;
  }

  private static int blocker(int view, long bound) {
    return bound == Views.truth(view) ? view : NO_BLOCKER;
  }

  /** Keeps the order of bounds, so a view below a saturated trigger is below the real one. */
  private static int saturate(long bound) {
    return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, bound));
  }

  private void watch(int view, long bound, int clause, int blocker) {
    int opposite = view ^ 1;
    if (opposite >= watchers.length) {
      watchers = Arrays.copyOf(watchers, Math.max(2 * trail.variableCount(), 2 * watchers.length));
    }
    int[] list = watchers[opposite];
    if (list == null) {
      list = watchers[opposite] = new int[1 + 2 * WATCHER];
      list[0] = 1;
    } else if (list[0] == list.length) {
      list = watchers[opposite] = Arrays.copyOf(list, 2 * list.length - 1);
    }
    int end = list[0];
    list[end] = clause;
    list[end + 1] = blocker;
    list[end + 2] = saturate(1 - bound);
    list[0] = end + WATCHER;
  }

  private long boundOf(int clause, int index) {
    int start = arena[clause + BOUNDS];
    return start < 0 ? Views.truth(arena[clause + HEADER + index]) : bounds[start + index];
  }

  private boolean isFalse(int view, long bound) {
    return trail.bound(view ^ 1) + bound > 0;
  }

  @Override
  public boolean propagate() {
    while (head < trail.size()) {
      int view = trail.viewAt(head++);
      if (view < watchers.length && watchers[view] != null && !visit(view, watchers[view])) {
        return false;
      }
    }
    return true;
  }

  private boolean visit(int risen, int[] list) {
    int reached = saturate(trail.bound(risen));
    int end = list[0];
    int kept = 1;
    int next = 1;
    boolean consistent = true;
    work += 1 + (end >> 3);
    while (next < end && consistent) {
      int clause = list[next];
      int blocker = list[next + 1];
      int trigger = list[next + 2];
      next += WATCHER;
      if (!trail.isTrue(blocker) && reached >= trigger) {
        if (clause < 0) {
          consistent = trail.push(blocker, Views.truth(blocker), id, ~clause);
        } else {
          work++;
          if (arena[clause + HEADER] == (risen ^ 1)) {
            swap(clause, 0, 1);
          }
          int other = arena[clause + HEADER];
          long otherBound = boundOf(clause, 0);
          blocker = blocker(other, otherBound);
          if (trail.bound(other) < otherBound && isFalse(risen ^ 1, boundOf(clause, 1))) {
            if (moveWatch(clause, blocker)) {
              continue;
            }
            consistent = trail.push(other, otherBound, id, clause);
          }
        }
      }
      list[kept] = clause;
      list[kept + 1] = blocker;
      list[kept + 2] = trigger;
      kept += WATCHER;
    }
    if (next < end) {
      System.arraycopy(list, next, list, kept, end - next);
    }
    list[0] = kept + end - next;
    return consistent;
  }

  /** Resumes where the last search ended, which keeps a long clause linear along a branch. */
  private boolean moveWatch(int clause, int blocker) {
    int size = arena[clause + SIZE];
    int index = arena[clause + RESUME];
    for (int left = size - 2; left > 0; left--) {
      int view = arena[clause + HEADER + index];
      long bound = boundOf(clause, index);
      if (!isFalse(view, bound)) {
        arena[clause + RESUME] = index;
        swap(clause, 1, index);
        watch(view, bound, clause, blocker);
        return true;
      }
      index = index + 1 == size ? 2 : index + 1;
    }
    return false;
  }

  private void swap(int clause, int first, int second) {
    int view = arena[clause + HEADER + first];
    arena[clause + HEADER + first] = arena[clause + HEADER + second];
    arena[clause + HEADER + second] = view;
    int start = arena[clause + BOUNDS];
    if (start >= 0) {
      long bound = bounds[start + first];
      bounds[start + first] = bounds[start + second];
      bounds[start + second] = bound;
    }
  }

  @Override
  public void explain(int clause, int view, long bound, int position, Reason into) {
    for (int i = arena[clause + SIZE] - 1; i >= 0; i--) {
      int other = arena[clause + HEADER + i];
      if (other != view) {
        into.add(other ^ 1, 1 - boundOf(clause, i));
      }
    }
  }

  /** Notes that a clause took part in a conflict, so that it outlives the next reduction. */
  public void credit(int clause) {
    arena[clause + CREDIT] = arena[clause + GLUE] <= GOOD_GLUE ? 2 : 1;
  }

  @Override
  public void backtrack(int level) {
    head = Math.min(head, trail.size());
  }

  /** At a quiet root, forgets the worse half of the idle clauses and strips root facts. */
  public void reduce() {
    markIdle();
    for (int[] list : watchers) {
      if (list != null) {
        list[0] = 1;
      }
    }
    int end = arenaSize;
    arenaSize = 0;
    boundsSize = 0;
    Reason open = new Reason();
    for (int clause = 0, next; clause < end; clause = next) {
      next = clause + HEADER + arena[clause + SIZE];
      int credit = arena[clause + CREDIT];
      if (credit >= 0 && collectOpen(clause, open.clear())) {
        int moved = add(open, arena[clause + GLUE]);
        arena[moved + CREDIT] = Math.max(0, credit - 1);
      }
    }
  }

  private void markIdle() {
    LongArrayList idle = new LongArrayList();
    for (int clause = 0; clause < arenaSize; clause += HEADER + arena[clause + SIZE]) {
      if (arena[clause + GLUE] > CORE_GLUE && arena[clause + CREDIT] == 0) {
        long glue = Math.min(arena[clause + GLUE], Short.MAX_VALUE);
        long size = Math.min(arena[clause + SIZE], Short.MAX_VALUE);
        idle.add(glue << 48 | size << 32 | clause);
      }
    }
    long[] ranked = idle.toLongArray();
    Arrays.sort(ranked);
    for (int i = ranked.length / 3; i < ranked.length; i++) {
      arena[(int) ranked[i] + CREDIT] = -1;
    }
  }

  /** Collects the facts that are not false; returns false if one is true. */
  private boolean collectOpen(int clause, Reason open) {
    for (int i = 0; i < arena[clause + SIZE]; i++) {
      int view = arena[clause + HEADER + i];
      long bound = boundOf(clause, i);
      if (trail.bound(view) >= bound) {
        return false;
      }
      if (!isFalse(view, bound)) {
        open.add(view, bound);
      }
    }
    return true;
  }
}
