package dev.modata.solver.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A set of variables in no lasting order, with constant-time changes. */
final class VarSet {
  private final List<Var> members = new ArrayList<>();
  private boolean[] present = new boolean[64];

  /** Returns whether the variable was missing. */
  boolean add(Var variable) {
    if (variable.index >= present.length) {
      present = Arrays.copyOf(present, 2 * variable.index);
    }
    if (present[variable.index]) {
      return false;
    }
    present[variable.index] = true;
    return members.add(variable);
  }

  int size() {
    return members.size();
  }

  Var get(int position) {
    return members.get(position);
  }

  /** Removes and returns a member; the last one takes its position. */
  Var remove(int position) {
    Var removed = members.get(position);
    members.set(position, members.get(members.size() - 1));
    members.remove(members.size() - 1);
    present[removed.index] = false;
    return removed;
  }

  Var pop() {
    return remove(members.size() - 1);
  }
}
