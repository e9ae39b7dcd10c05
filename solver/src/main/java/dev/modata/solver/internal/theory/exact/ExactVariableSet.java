package dev.modata.solver.internal.theory.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A set of variables in no lasting order, with constant-time changes. */
final class ExactVariableSet {
  private final List<ExactVariable> members = new ArrayList<>();
  private boolean[] present = new boolean[64];

  /** Returns whether the variable was missing. */
  boolean add(ExactVariable variable) {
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

  ExactVariable get(int position) {
    return members.get(position);
  }

  /** Removes and returns a member; the last one takes its position. */
  ExactVariable remove(int position) {
    ExactVariable removed = members.get(position);
    members.set(position, members.get(members.size() - 1));
    members.remove(members.size() - 1);
    present[removed.index] = false;
    return removed;
  }

  ExactVariable pop() {
    return remove(members.size() - 1);
  }
}
