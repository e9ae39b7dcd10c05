package dev.modata.solver.internal.theory.linear;

import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Run;
import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;
import java.util.Arrays;

/**
 * Propagates guarded linear rows. No term may use more than the slack that the others' lower bounds
 * leave, and a row whose slack is negative falsifies its guard.
 *
 * <p>The slack of a longer row is kept up to date with the trail as far as {@code head}. Rows of
 * two terms keep nothing, and are visited in the order of a {@link ViewQueue}. Bounds that creep
 * round a cycle are handed to {@link CycleSum}. If that fails and the budget of pushes runs out,
 * creeping views are left to branching, which stays complete as a negative slack is always seen.
 */
public final class LinearPropagator implements Theory {
  private static final int SHORT_ROW = 24; // Cheap enough to explain while minimising.
  private static final int CREEPING = 8; // Pushes of one bound that suggest a cycle.
  private static final int BASE_BUDGET = 2000;
  private static final int BUDGET_PER_ROW = 20;
  private static final int POLL_EVERY = 1 << 16;

  private final Trail trail;
  private final Run run;
  private final Inequalities rows;
  private int id;

  /** Linked lists by view, in which a link is one more than the term's or row's number. */
  private int[] firstTerm = new int[0];

  private int[] firstPair = new int[0];
  private int[] firstGuarded = new int[0];
  private int[] nextTerm = new int[0];
  private int[] nextGuarded = new int[0];

  private long[] slacks = new long[0];
  private long[] widest = new long[0];
  private boolean[] queued = new boolean[0];
  private final IntArrayFIFOQueue dueRows = new IntArrayFIFOQueue();
  private final ViewQueue dueViews = new ViewQueue();
  private int head;
  private int pairs;
  private int rankedPairs;

  /** How often each view was pushed in the current call, which began at {@code callStart}. */
  private int[] pushes = new int[0];

  private int callStart;
  private long budget;
  private long tracingCredit;
  private long work;
  private long nextPoll = POLL_EVERY;

  public LinearPropagator(Trail trail, Run run) {
    this.trail = trail;
    this.run = run;
    this.rows = new Inequalities(trail);
  }

  /** Sets the id under which the trail asks this propagator to explain. */
  public void setId(int id) {
    this.id = id;
  }

  public long work() {
    return work;
  }

  /** Tells whether the push with this tag came from a row of few terms. */
  public boolean isShort(int tag) {
    return size(tag) <= SHORT_ROW;
  }

  /** Returns the number of terms in the row behind a push. */
  public int size(int tag) {
    return rows.size(tag >> 1);
  }

  /** Adds a row for good, at any level. */
  public void add(NarrowRow given) {
    NarrowRow row = given.reduced(trail);
    if (row.high() != NarrowRow.NO_HIGH) {
      link(rows.add(row, true));
    }
    if (row.low() != NarrowRow.NO_LOW) {
      link(rows.add(row, false));
    }
  }

  private void link(int row) {
    reserve();
    boolean pair = rows.size(row) == 2;
    int[] first = pair ? firstPair : firstTerm;
    for (int term = rows.starts[row]; term < rows.starts[row + 1]; term++) {
      nextTerm[term] = first[rows.views[term]];
      first[rows.views[term]] = term + 1;
    }
    pairs += pair ? 1 : 0;
    if (rows.guards[row] != Literals.TRUE) {
      nextGuarded[row] = firstGuarded[rows.guards[row]];
      firstGuarded[rows.guards[row]] = row + 1;
    }
    slacks[row] = rows.slackBefore(row, head);
    widest[row] = rows.size(row) == 0 ? 0 : rows.spans[rows.starts[row]];
    enqueue(row);
  }

  private void reserve() {
    if (firstTerm.length < 2 * trail.variableCount()) {
      int capacity = Math.max(2 * trail.variableCount(), 2 * firstTerm.length);
      firstTerm = Arrays.copyOf(firstTerm, capacity);
      firstPair = Arrays.copyOf(firstPair, capacity);
      firstGuarded = Arrays.copyOf(firstGuarded, capacity);
      pushes = Arrays.copyOf(pushes, capacity);
    }
    if (nextTerm.length < rows.views.length) {
      nextTerm = Arrays.copyOf(nextTerm, rows.views.length);
    }
    if (slacks.length < rows.guards.length) {
      nextGuarded = Arrays.copyOf(nextGuarded, rows.guards.length);
      slacks = Arrays.copyOf(slacks, rows.guards.length);
      widest = Arrays.copyOf(widest, rows.guards.length);
      queued = Arrays.copyOf(queued, rows.guards.length);
    }
  }

  private void enqueue(int row) {
    if (!queued[row]) {
      queued[row] = true;
      dueRows.enqueue(row);
    }
  }

  @Override
  public boolean propagate() {
    if (rows.count == 0) {
      return true;
    }
    if (pairs > 2 * rankedPairs) {
      rankedPairs = pairs;
      dueViews.rank(rows, firstPair, nextTerm, firstPair.length);
    }
    callStart = trail.size();
    budget = BASE_BUDGET + (long) BUDGET_PER_ROW * rows.count;
    tracingCredit = 0;
    boolean consistent = true;
    // Rounds alternate: the rows that are due, then one fixpoint of the pairs for all they pushed.
    int round = 0;
    while (consistent && !shouldStop()) {
      readTrail();
      if (round == 0 && (dueViews.isEmpty() || trail.size() == callStart)) {
        round = dueRows.size();
      }
      if (round == 0 && !dueViews.isEmpty()) {
        consistent = propagatePairs(dueViews.take());
      } else if (round > 0) {
        round--;
        int row = dueRows.dequeueInt();
        queued[row] = false;
        consistent = propagateRow(row);
      } else {
        break;
      }
    }
    dueViews.clear();
    return consistent;
  }

  private boolean shouldStop() {
    if (work < nextPoll) {
      return false;
    }
    boolean stop = run.shouldStop();
    nextPoll = stop ? work : work + POLL_EVERY;
    return stop;
  }

  private void readTrail() {
    for (; head < trail.size(); head++) {
      int view = trail.viewAt(head);
      if (view >= firstTerm.length) {
        continue;
      }
      long rise = trail.newBoundAt(head) - trail.oldBoundAt(head);
      for (int term = firstTerm[view] - 1; term >= 0; term = nextTerm[term] - 1) {
        int row = rows.owners[term];
        slacks[row] -= rows.weights[term] * rise;
        if (slacks[row] < widest[row]) {
          enqueue(row);
        }
        work++;
      }
      for (int row = firstGuarded[view] - 1; row >= 0; row = nextGuarded[row] - 1) {
        enqueue(row);
      }
      if (firstPair[view] != 0) {
        dueViews.add(view);
      }
    }
  }

  @Override
  public void backtrack(int level) {
    while (head > trail.size()) {
      int view = trail.viewAt(--head);
      if (view < firstTerm.length) {
        long rise = trail.newBoundAt(head) - trail.oldBoundAt(head);
        for (int term = firstTerm[view] - 1; term >= 0; term = nextTerm[term] - 1) {
          slacks[rows.owners[term]] += rows.weights[term] * rise;
        }
      }
    }
  }

  private boolean propagatePairs(int view) {
    for (int term = firstPair[view] - 1; term >= 0; term = nextTerm[term] - 1) {
      if (!propagateRow(rows.owners[term])) {
        return false;
      }
    }
    return true;
  }

  private boolean propagateRow(int row) {
    int guard = rows.guards[row];
    work++;
    if (trail.isFalse(guard)) {
      return true;
    }
    int start = rows.starts[row];
    int end = rows.starts[row + 1];
    long slack = end - start == 2 ? pairSlack(row, start) : slacks[row];
    if (slack < 0) {
      // A row added in mid-search may still be violated after the jump back.
      boolean consistent = trail.push(guard ^ 1, Views.truth(guard ^ 1), id, 2 * row + 1);
      if (!consistent) {
        enqueue(row);
      }
      return consistent;
    }
    if (!trail.isTrue(guard)) {
      return true;
    }
    int creeping = -1;
    int term = start;
    for (; term < end && rows.spans[term] > slack; term++) {
      int view = rows.views[term];
      long weight = rows.weights[term];
      long low = trail.bound(view);
      if (weight * (-trail.bound(view ^ 1) - low) > slack
          && pushCounted(view ^ 1, -low - (slack < weight ? 0 : slack / weight), row)) {
        creeping = view ^ 1;
      }
    }
    work += term - start;
    if (trail.level() == 0 && term > start) {
      rows.refreshSpans(row, term);
      widest[row] = rows.spans[start];
    }
    return creeping < 0 || sumCycle(creeping);
  }

  private long pairSlack(int row, int start) {
    return rows.limits[row]
        - rows.weights[start] * trail.bound(rows.views[start])
        - rows.weights[start + 1] * trail.bound(rows.views[start + 1]);
  }

  /** Pushes a bound that cannot cross, and tells whether it is time to look for a cycle. */
  private boolean pushCounted(int view, long bound, int row) {
    int count = trail.entryBefore(view, trail.size()) < callStart ? 1 : pushes[view] + 1;
    if (--budget < 0 && count > 2 * CREEPING) {
      return false;
    }
    pushes[view] = count;
    tracingCredit += 4;
    trail.push(view, bound, id, 2 * row);
    if (trail.bound(view) > bound) {
      // A bound that snapped to a value set passed a value, and those are few.
      budget += CREEPING;
    }
    return count >= CREEPING && Integer.bitCount(count) == 1 && tracingCredit > 0;
  }

  private boolean sumCycle(int view) {
    CycleSum cycle = new CycleSum(trail, rows, id);
    boolean consistent = cycle.propagate(view, callStart);
    tracingCredit -= cycle.work();
    work += cycle.work();
    return consistent;
  }

  @Override
  public void explain(int tag, int view, long bound, int position, Reason into) {
    int row = tag >> 1;
    work += rows.size(row);
    if ((tag & 1) == 1) {
      rows.explainExcess(row, -1, 0, position, into);
    } else {
      rows.explainExcess(row, view ^ 1, 1 - bound, position, into);
      into.literal(rows.guards[row]);
    }
  }
}
