package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Literals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * If a total needs all that the limits on its groups allow, every group is full. So "n picks, at
 * most one for each of n jobs" becomes one equation for each job, and the total, which would put
 * every column into each step of the simplex, is dropped.
 */
final class FullGroups {
  private static final int MOST_GROUPINGS = 4; // As by job, by worker, by day and by place.

  private FullGroups() {}

  /** Applies the rule to the longest total, and tells whether it changed anything. */
  static boolean apply(@Nullable Constraint[] constraints) {
    List<Count> limits = new ArrayList<>();
    Count total = null;
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof Linear row && isCount(row)) {
        Count count = new Count(i, row);
        boolean longer = total == null || row.variables().length > total.row.variables().length;
        total = row.low() != null && longer ? count : total;
        if (row.high() != null) {
          limits.add(count);
        }
      }
    }
    boolean changed = false;
    for (int pass = 0; total != null && pass < MOST_GROUPINGS; pass++) {
      changed |= fill(total, limits, constraints);
    }
    return changed;
  }

  private record Count(int index, Linear row) {}

  private static boolean isCount(Linear row) {
    return row.guard() == Literals.TRUE
        && !row.strict()
        && Arrays.stream(row.coefficients()).allMatch(Rational.ONE::equals);
  }

  /** Takes limits that share no variable out of the list, and fills them if they make the total. */
  private static boolean fill(Count total, List<Count> limits, @Nullable Constraint[] constraints) {
    BitSet open = new BitSet();
    total.row.forEachOperand(open::set);
    List<Count> groups = new ArrayList<>();
    Rational room = Rational.ZERO;
    for (Count limit : List.copyOf(limits)) {
      Rational high = limit.row.high();
      if (high != null
          && limit.index != total.index
          && Arrays.stream(limit.row.variables()).allMatch(open::get)) {
        limit.row.forEachOperand(open::clear);
        groups.add(limit);
        room = room.add(high);
      }
    }
    limits.removeAll(new HashSet<>(groups));
    Rational most = total.row.high();
    if (!open.isEmpty()
        || !room.equals(total.row.low())
        || (most != null && most.compareTo(room) < 0)) {
      return false;
    }
    for (Count group : groups) {
      Linear row = group.row;
      constraints[group.index] =
          new Linear(
              Literals.TRUE, row.variables(), row.coefficients(), row.high(), row.high(), false);
    }
    constraints[total.index] = null;
    return true;
  }
}
