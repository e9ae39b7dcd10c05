package dev.modata.solver.internal.kernel;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/** Keeps the theories: what each watches, which are due to propagate, and which must backtrack. */
public final class Agenda {
  private static final int COSTS = Kernel.Cost.values().length;
  private static final int NONE = -1;

  private static final class Member {
    final Theory theory;
    final int cost;
    boolean due;
    int nextDue = NONE;

    /** The highest level in force at which the theory was called. */
    int level;

    Member(Theory theory, int cost) {
      this.theory = theory;
      this.cost = cost;
    }
  }

  private final Trail trail;
  private final IntArrayList ids = new IntArrayList();
  private Member[] members = new Member[8];
  private final int[] firstDue = new int[COSTS];
  private final int[] lastDue = new int[COSTS];

  /** By view, the end of its latest watch: a triple of the previous one's end, theory and tag. */
  private int[] lastWatch = new int[0];

  private final IntArrayList watches = new IntArrayList();

  /** Pairs of a theory and the level it had before, by the level at which it was called. */
  private final IntArrayList calls = new IntArrayList();

  private final IntArrayList undone = new IntArrayList();
  private int head;

  public Agenda(Trail trail) {
    this.trail = trail;
    Arrays.fill(firstDue, NONE);
  }

  public int register(Theory theory, Kernel.Cost cost) {
    int id = trail.addExplainer(theory);
    if (id >= members.length) {
      members = Arrays.copyOf(members, 2 * id);
    }
    members[id] =
        new Member(
            theory,
            switch (cost) {
              case CHEAP -> 0;
              case MODERATE -> 1;
              case COSTLY -> 2;
            });
    ids.add(id);
    schedule(id);
    return id;
  }

  public void watch(int theory, int view, int tag) {
    if (view >= lastWatch.length) {
      lastWatch = Arrays.copyOf(lastWatch, Math.max(2 * trail.variableCount(), 2 * view));
    }
    watches.add(lastWatch[view]);
    watches.add(theory);
    watches.add(tag);
    lastWatch[view] = watches.size();
  }

  public void schedule(int id) {
    Member member = members[id];
    if (!member.due) {
      member.due = true;
      member.nextDue = NONE;
      if (firstDue[member.cost] == NONE) {
        firstDue[member.cost] = id;
      } else {
        members[lastDue[member.cost]].nextDue = id;
      }
      lastDue[member.cost] = id;
    }
  }

  public void scheduleAll() {
    for (int i = 0; i < ids.size(); i++) {
      schedule(ids.getInt(i));
    }
  }

  /** Wakes the watchers of new entries, and returns the cheapest theory that is due, or -1. */
  public int nextDue() {
    int[] triples = watches.elements();
    for (; head < trail.size(); head++) {
      int view = trail.viewAt(head);
      for (int end = view < lastWatch.length ? lastWatch[view] : 0;
          end > 0;
          end = triples[end - 3]) {
        call(triples[end - 2]).wake(triples[end - 1]);
        schedule(triples[end - 2]);
      }
    }
    for (int cost = 0; cost < COSTS; cost++) {
      int id = firstDue[cost];
      if (id != NONE) {
        firstDue[cost] = members[id].nextDue;
        members[id].due = false;
        return id;
      }
    }
    return NONE;
  }

  /** Returns a theory that is about to be called, and so must hear when this level is undone. */
  public Theory call(int id) {
    Member member = members[id];
    if (member.level < trail.level()) {
      calls.add(id);
      calls.add(member.level);
      member.level = trail.level();
    }
    return member.theory;
  }

  public int count() {
    return ids.size();
  }

  /** Returns the id of the theory registered at this place. */
  public int idAt(int index) {
    return ids.getInt(index);
  }

  public void backtrack(int level) {
    head = Math.min(head, trail.size());
    while (!calls.isEmpty()) {
      Member member = members[calls.getInt(calls.size() - 2)];
      if (member.level <= level) {
        break;
      }
      member.level = calls.popInt();
      int id = calls.popInt();
      if (member.level <= level) {
        undone.add(id);
      }
    }
    while (!undone.isEmpty()) {
      call(undone.popInt()).backtrack(level);
    }
  }
}
