package dev.modata.solver.internal.kernel;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bounds of the narrow variables, and the history of how each came about. Variables keep their
 * numbers from the model; one that is not narrow has a slot here that stays at zero.
 *
 * <p>Each entry raises the lower bound of one {@linkplain Views view} and links to that view's
 * previous entry, so the bounds as they stood at any position can be read back. Bounds never cross:
 * a push that would cross records a conflict and returns false.
 */
public final class Trail {
  /** The source of a decision, or of a root fact that needs no reason. */
  public static final int NO_SOURCE = -1;

  /** The source of a push that came with its reason. */
  public static final int STORED = -2;

  private long[] lows;
  private long[] rootLows;
  private int[] latest;
  private long[][] valueSets = new long[0][];
  private int variableCount;

  private int[] views = new int[64];
  private long[] oldBounds = new long[64];
  private long[] newBounds = new long[64];
  private int[] previous = new int[64];
  private int[] levels = new int[64];
  private int[] sources = new int[64];
  private int[] tags = new int[64];
  private int size;

  private int level;
  private long jumps;
  private boolean failed;
  private final IntArrayList levelStarts = new IntArrayList();
  private final IntArrayList storedStarts = new IntArrayList();

  /** Eager reasons, each after a header whose view is its length. */
  private final Reason stored = new Reason();

  private final Reason scratch = new Reason();
  private final Reason conflict = new Reason();
  private final List<Theory> explainers = new ArrayList<>();
  private final @Nullable Auditor auditor;

  public Trail(int capacity, @Nullable Auditor auditor) {
    lows = new long[2 * capacity + 2];
    rootLows = new long[lows.length];
    latest = new int[lows.length];
    this.auditor = auditor;
  }

  public int variableCount() {
    return variableCount;
  }

  public long low(int variable) {
    return lows[2 * variable];
  }

  public long high(int variable) {
    return -lows[2 * variable + 1];
  }

  public boolean isFixed(int variable) {
    return lows[2 * variable] + lows[2 * variable + 1] == 0;
  }

  /** Returns the lower bound of a view. */
  public long bound(int view) {
    return lows[view];
  }

  public long rootBound(int view) {
    return rootLows[view];
  }

  public boolean isTrue(int literal) {
    return lows[literal] + (literal & 1) > 0;
  }

  public boolean isFalse(int literal) {
    return isTrue(literal ^ 1);
  }

  /** Returns the number of decisions in force. */
  public int level() {
    return level;
  }

  /** Returns how often levels have been undone. */
  public long jumps() {
    return jumps;
  }

  /** Returns the number of entries, which is the position of the next. */
  public int size() {
    return size;
  }

  public long boundBefore(int view, int position) {
    long bound = lows[view];
    for (int entry = latest[view]; entry >= position; entry = previous[entry]) {
      bound = oldBounds[entry];
    }
    return bound;
  }

  public long lowBefore(int variable, int position) {
    return boundBefore(Views.plus(variable), position);
  }

  public long highBefore(int variable, int position) {
    return -boundBefore(Views.minus(variable), position);
  }

  /** Returns an empty reason to fill and pass on; the next call empties it again. */
  public Reason reason() {
    return scratch.clear();
  }

  /** Pushes {@code view >= bound}, which the given true facts imply. False means conflict. */
  public boolean push(int view, long bound, Reason because) {
    if (bound <= lows[view]) {
      return true;
    }
    int start = stored.size();
    stored.add(because.size(), 0).addAll(because);
    boolean consistent = push(view, bound, STORED, start);
    if (level == 0) {
      stored.truncate(start);
    }
    return consistent;
  }

  /** Pushes {@code view >= bound}, to be explained on demand by {@link Theory#explain}. */
  public boolean push(int view, long bound, int theory, int tag) {
    if (bound <= lows[view]) {
      return true;
    }
    long opposite = lows[view ^ 1];
    if (bound > -opposite) {
      explain(theory, tag, view, 1 - opposite, size, conflict.clear());
      conflict.add(view ^ 1, opposite);
      return recordConflict();
    }
    if (auditor != null && theory != NO_SOURCE) {
      Reason claim = new Reason();
      explain(theory, tag, view, bound, size, claim);
      requireTrue(claim);
      auditor.nogood(claim.add(view ^ 1, 1 - bound));
    }
    append(view, view < valueSets.length ? snap(view, bound) : bound, theory, tag);
    return true;
  }

  public boolean setLow(int variable, long low, Reason because) {
    return push(Views.plus(variable), low, because);
  }

  public boolean setHigh(int variable, long high, Reason because) {
    return push(Views.minus(variable), -high, because);
  }

  public boolean setTrue(int literal, Reason because) {
    return push(literal, Views.truth(literal), because);
  }

  /** Reports true facts that cannot all hold, from any levels, and returns false. */
  public boolean fail(Reason facts) {
    conflict.clear().addAll(facts);
    return recordConflict();
  }

  /** Returns the view of an entry. Undone entries stay readable until the next push. */
  public int viewAt(int entry) {
    return views[entry];
  }

  public long oldBoundAt(int entry) {
    return oldBounds[entry];
  }

  public long newBoundAt(int entry) {
    return newBounds[entry];
  }

  /** Returns the id of the theory that pushed an entry lazily, or a negative number. */
  public int sourceAt(int entry) {
    return sources[entry];
  }

  public int tagAt(int entry) {
    return tags[entry];
  }

  public int levelAt(int entry) {
    return levels[entry];
  }

  /** Returns the view's last entry before a position, or -1. */
  public int entryBefore(int view, int position) {
    int entry = latest[view];
    while (entry >= position) {
      entry = previous[entry];
    }
    return entry;
  }

  /** Returns the entry that made a true fact true, or -1 if it holds at the root. */
  public int entryOf(int view, long bound) {
    if (bound <= rootLows[view]) {
      return -1;
    }
    int entry = latest[view];
    while (oldBounds[entry] >= bound) {
      entry = previous[entry];
    }
    return entry;
  }

  /** Shows the auditor a clause that is about to be added: one of its facts must hold. */
  public void audit(Reason clause, int from, int to) {
    if (auditor != null) {
      Reason negated = new Reason();
      for (int i = from; i < to; i++) {
        negated.add(clause.view(i) ^ 1, 1 - clause.bound(i));
      }
      auditor.nogood(negated);
    }
  }

  public @Nullable Auditor auditor() {
    return auditor;
  }

  /** Tells whether a conflict has been reported and not yet undone. */
  public boolean hasFailed() {
    return failed;
  }

  public Reason conflict() {
    return conflict;
  }

  public int addExplainer(Theory theory) {
    explainers.add(theory);
    return explainers.size() - 1;
  }

  public int addVariable(long low, long high) {
    int view = 2 * variableCount;
    if (view == lows.length) {
      lows = Arrays.copyOf(lows, 2 * view);
      rootLows = Arrays.copyOf(rootLows, 2 * view);
      latest = Arrays.copyOf(latest, 2 * view);
    }
    lows[view] = rootLows[view] = low;
    lows[view + 1] = rootLows[view + 1] = -high;
    latest[view] = latest[view + 1] = -1;
    return variableCount++;
  }

  /** Confines a variable to a set, at the root. False means that no value is left. */
  public boolean restrict(int variable, long[] values) {
    int view = Views.plus(variable);
    if (view >= valueSets.length) {
      valueSets = Arrays.copyOf(valueSets, lows.length);
    }
    long[] earlier = valueSets[view];
    long[] set = earlier == null ? values : intersection(earlier, values);
    int first = rank(set, low(variable));
    int last = rank(set, high(variable) + 1) - 1;
    valueSets[view] = set;
    return first <= last
        && push(view, set[first], NO_SOURCE, 0)
        && push(view + 1, -set[last], NO_SOURCE, 0);
  }

  private static long[] intersection(long[] first, long[] second) {
    return Arrays.stream(first).filter(value -> Arrays.binarySearch(second, value) >= 0).toArray();
  }

  /** Returns how many values are below the given one. */
  private static int rank(long[] set, long value) {
    int index = Arrays.binarySearch(set, value);
    return index >= 0 ? index : ~index;
  }

  /** Returns the view's least value from the bound up, which exists as both ends are values. */
  private long snap(int view, long bound) {
    long[] set = valueSets[view & ~1];
    if (set == null) {
      return bound;
    }
    return (view & 1) == 0 ? set[rank(set, bound)] : -set[rank(set, 1 - bound) - 1];
  }

  /** Returns the weakest bound that snaps to at least this one, which is above the root's. */
  public long weakest(int view, long bound) {
    return view < valueSets.length ? 1 - snap(view ^ 1, 1 - bound) : bound;
  }

  private void append(int view, long bound, int source, int tag) {
    if (size == views.length) {
      grow();
    }
    views[size] = view;
    oldBounds[size] = lows[view];
    newBounds[size] = bound;
    previous[size] = latest[view];
    levels[size] = level;
    sources[size] = source;
    tags[size] = tag;
    latest[view] = size++;
    lows[view] = bound;
    if (level == 0) {
      rootLows[view] = bound;
    }
  }

  private void grow() {
    views = Arrays.copyOf(views, 2 * size);
    oldBounds = Arrays.copyOf(oldBounds, 2 * size);
    newBounds = Arrays.copyOf(newBounds, 2 * size);
    previous = Arrays.copyOf(previous, 2 * size);
    levels = Arrays.copyOf(levels, 2 * size);
    sources = Arrays.copyOf(sources, 2 * size);
    tags = Arrays.copyOf(tags, 2 * size);
  }

  /** Opens a level with a fact that is neither true nor false. */
  public void decide(int view, long bound) {
    if (bound <= lows[view] || bound > -lows[view ^ 1]) {
      throw new IllegalStateException("A decision must split a domain");
    }
    levelStarts.add(size);
    storedStarts.add(stored.size());
    level++;
    push(view, bound, NO_SOURCE, 0);
  }

  /** Opens the levels that fix a variable as near a value as its bounds allow. */
  public void decideValue(int variable, long value) {
    if (Math.min(value, high(variable)) > low(variable)) {
      decide(Views.plus(variable), Math.min(value, high(variable)));
    }
    if (!isFixed(variable)) {
      decide(Views.minus(variable), -low(variable));
    }
  }

  /** Returns the position of the decision that opened a level above the root. */
  public int levelStart(int level) {
    return levelStarts.getInt(level - 1);
  }

  public void backtrack(int target) {
    int start = levelStarts.getInt(target);
    for (int entry = size - 1; entry >= start; entry--) {
      lows[views[entry]] = oldBounds[entry];
      latest[views[entry]] = previous[entry];
    }
    size = start;
    stored.truncate(storedStarts.getInt(target));
    levelStarts.size(target);
    storedStarts.size(target);
    level = target;
    jumps++;
    failed = false;
  }

  /** Adds earlier facts that imply the entry's view reaching a bound, given in its weakest form. */
  public void explain(int entry, long bound, Reason into) {
    explain(sources[entry], tags[entry], views[entry], bound, entry, into);
  }

  private void explain(int source, int tag, int view, long bound, int position, Reason into) {
    if (source >= 0) {
      explainers.get(source).explain(tag, view, bound, position, into);
    } else if (source == STORED) {
      for (int i = tag + stored.view(tag); i > tag; i--) {
        into.add(stored.view(i), stored.bound(i));
      }
    }
  }

  private boolean recordConflict() {
    failed = true;
    if (auditor != null) {
      requireTrue(conflict);
      auditor.nogood(conflict);
    }
    return false;
  }

  private void requireTrue(Reason facts) {
    for (int i = 0; i < facts.size(); i++) {
      if (lows[facts.view(i)] < facts.bound(i)) {
        throw new IllegalStateException("A reason holds a fact that is not true");
      }
    }
  }
}
