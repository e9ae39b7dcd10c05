package dev.modata.solver.internal.search;

import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/**
 * Turns a conflict into a clause with one fact from its last level (the first unique implication
 * point).
 *
 * <p>The invariant is that the marked entries of the trail, each taken only as far as the bound
 * that is needed of it, cannot all hold. Replacing an entry by its explanation keeps that, and so
 * does dropping an entry that earlier marked ones imply.
 */
final class ConflictAnalysis {
  private static final byte MARKED = 1;
  private static final byte IMPLIED = 2;
  private static final byte NOT_IMPLIED = 4;
  private static final int MAX_DEPTH = 40; // Deeper proofs cost more than a shorter clause saves.

  /** A long row that pushed all its terms takes their square to explain, and nothing polls here. */
  private static final long MOST_TERMS = 5_000_000;

  private final Propagation propagation;
  private final Trail trail;
  private final Brancher brancher;
  private final Reason facts = new Reason();
  private final Reason clause = new Reason();
  private final IntArrayList touched = new IntArrayList();
  private final IntArrayList earlier = new IntArrayList();
  private byte[] states = new byte[0];
  private long[] needed = new long[0];
  private int[] levelStamps = new int[0];
  private int[] viewStamps = new int[0];
  private int stamp;
  private int conflictLevel;
  private int open;
  private int jumpLevel;

  ConflictAnalysis(Propagation propagation) {
    this.propagation = propagation;
    this.trail = propagation.trail();
    this.brancher = propagation.brancher();
  }

  /**
   * Learns from the trail's conflict, jumps back and asserts the clause.
   *
   * @return the number of levels in the clause, or 0 if the conflict holds at the root
   */
  int learn() {
    Reason conflict = trail.conflict();
    int entry = -1;
    for (int i = 0; i < conflict.size(); i++) {
      entry = Math.max(entry, trail.entryOf(conflict.view(i), conflict.bound(i)));
    }
    if (entry < 0) {
      return 0;
    }
    prepare(trail.levelAt(entry));
    mark(conflict);
    for (long terms = 0; open > 1 || states[entry] != MARKED; entry--) {
      if (states[entry] == MARKED) {
        terms += propagation.costToExplain(entry);
        if (terms > MOST_TERMS) {
          entry = markOnlyDecisions();
          break;
        }
        states[entry] = 0;
        open--;
        if (trail.sourceAt(entry) == propagation.clauses().id()) {
          propagation.clauses().credit(trail.tagAt(entry));
        }
        trail.explain(entry, needed[entry], facts.clear());
        mark(facts);
      }
    }
    minimize();
    int glue = buildClause(entry);
    clearStates();
    brancher.decay();
    trail.audit(clause, 0, clause.size());
    propagation.assertClause(clause, jumpLevel, glue);
    return glue;
  }

  /** The decisions imply all else. Returns the last, which is then the implication point. */
  private int markOnlyDecisions() {
    clearStates();
    prepare(conflictLevel);
    facts.clear();
    for (int level = 1; level <= conflictLevel; level++) {
      int decision = trail.levelStart(level);
      facts.add(trail.viewAt(decision), trail.newBoundAt(decision));
    }
    mark(facts);
    return trail.levelStart(conflictLevel);
  }

  private void clearStates() {
    for (int i = 0; i < touched.size(); i++) {
      states[touched.getInt(i)] = 0;
    }
  }

  private void prepare(int level) {
    if (states.length < trail.size()) {
      states = new byte[2 * trail.size()];
      needed = new long[states.length];
      levelStamps = new int[states.length + 1];
    }
    if (viewStamps.length < 2 * trail.variableCount()) {
      viewStamps = new int[3 * trail.variableCount()];
    }
    conflictLevel = level;
    open = 0;
    stamp++;
    touched.clear();
    earlier.clear();
  }

  private void mark(Reason reason) {
    for (int i = 0; i < reason.size(); i++) {
      int view = reason.view(i);
      int entry = trail.entryOf(view, reason.bound(i));
      if (entry < 0) {
        continue;
      }
      long bound = trail.weakest(view, reason.bound(i));
      if (states[entry] == MARKED) {
        needed[entry] = Math.max(needed[entry], bound);
        continue;
      }
      states[entry] = MARKED;
      needed[entry] = bound;
      touched.add(entry);
      brancher.bump(Views.variable(view));
      if (trail.levelAt(entry) == conflictLevel) {
        open++;
      } else {
        earlier.add(entry);
        levelStamps[trail.levelAt(entry)] = stamp;
      }
    }
  }

  private void minimize() {
    int kept = 0;
    facts.clear();
    for (int i = 0; i < earlier.size(); i++) {
      int entry = earlier.getInt(i);
      if (!isImplied(entry, needed[entry], 0)) {
        earlier.set(kept++, entry);
      }
    }
    earlier.size(kept);
  }

  /** Tells whether marked entries before this one imply that its view reaches the bound. */
  private boolean isImplied(int entry, long bound, int depth) {
    if (depth > MAX_DEPTH
        || levelStamps[trail.levelAt(entry)] != stamp
        || !propagation.isCheapToExplain(entry)) {
      return false;
    }
    int start = facts.size();
    trail.explain(entry, bound, facts);
    boolean implied = true;
    for (int i = facts.size() - 1; i >= start && implied; i--) {
      implied = follows(facts.view(i), facts.bound(i), depth);
    }
    facts.truncate(start);
    return implied;
  }

  private boolean follows(int view, long bound, int depth) {
    int entry = trail.entryOf(view, bound);
    if (entry < 0 || (states[entry] & IMPLIED) != 0) {
      return true;
    }
    if ((states[entry] & MARKED) != 0 && needed[entry] >= trail.weakest(view, bound)) {
      return true;
    }
    if ((states[entry] & NOT_IMPLIED) != 0) {
      return false;
    }
    boolean implied = isImplied(entry, trail.weakest(view, trail.newBoundAt(entry)), depth + 1);
    states[entry] |= implied ? IMPLIED : NOT_IMPLIED;
    touched.add(entry);
    return implied;
  }

  /** Writes the clause, latest entry first and each view once, and counts its levels. */
  private int buildClause(int implicationPoint) {
    int[] entries = earlier.elements();
    int count = earlier.size();
    Arrays.sort(entries, 0, count);
    clause.clear();
    addNegation(implicationPoint);
    int glue = 1;
    int level = conflictLevel;
    int second = -1;
    for (int i = count - 1; i >= 0; i--) {
      if (viewStamps[trail.viewAt(entries[i])] != stamp) {
        addNegation(entries[i]);
        second = Math.max(second, entries[i]);
        glue += trail.levelAt(entries[i]) == level ? 0 : 1;
        level = trail.levelAt(entries[i]);
      }
    }
    jumpLevel = second < 0 ? 0 : trail.levelAt(second);
    return glue;
  }

  private void addNegation(int entry) {
    viewStamps[trail.viewAt(entry)] = stamp;
    clause.add(trail.viewAt(entry) ^ 1, 1 - needed[entry]);
  }
}
