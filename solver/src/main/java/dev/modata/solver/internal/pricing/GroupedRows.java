package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.RowGroups.GroupLimit;
import dev.modata.solver.internal.model.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The groupings of a pool, with the finest first. Pricing solves each group of that one as a
 * problem of its own, so it lists their rows. Rows in none of them come as one more group.
 */
final class GroupedRows {
  final List<RowGroups> groupings = new ArrayList<>();

  /** The rows that can be taken, group after group, and where each group starts. */
  final int[] members;

  final int[] starts;

  /** Takes groupings whose gates are all different, and at least the number of rows taken. */
  GroupedRows(List<RowGroups> given, Rows rows, IntPredicate canBeTaken, long cap, long mostTaken) {
    given.forEach(groups -> groupings.add(withMostTaken(groups, cap, mostTaken)));
    groupings.sort(Comparator.comparingInt(groups -> -groups.gates().length));
    int count = finest().gates().length;
    int[] takeable = IntStream.range(0, rows.size()).filter(canBeTaken).toArray();
    starts = new int[count + 3];
    for (int row : takeable) {
      starts[groupOf(row) + 2]++;
    }
    for (int group = 1; group < starts.length; group++) {
      starts[group] += starts[group - 1];
    }
    members = new int[takeable.length];
    for (int row : takeable) {
      members[starts[groupOf(row) + 1]++] = row;
    }
  }

  /**
   * Without this limit, an LP would take a little of every row of a group, at a part of its fee.
   */
  private static RowGroups withMostTaken(RowGroups groups, long cap, long mostTaken) {
    int[] sizes = new int[groups.gates().length + 1];
    for (int group : groups.groupOf()) {
      sizes[group + 1]++;
    }
    long[] most = new long[groups.gates().length];
    Arrays.setAll(most, group -> sizes[group + 1] > mostTaken / cap ? mostTaken : GroupLimit.NONE);
    for (GroupLimit limit : groups.limits()) {
      for (int group = 0; limit.weights() == null && group < most.length; group++) {
        most[group] = limit.most()[group] <= mostTaken ? GroupLimit.NONE : most[group];
      }
    }
    List<GroupLimit> limits = new ArrayList<>(groups.limits());
    if (Arrays.stream(most).anyMatch(each -> each != GroupLimit.NONE)) {
      limits.add(new GroupLimit(null, most));
    }
    return new RowGroups(groups.groupOf(), groups.gates(), groups.covering(), limits);
  }

  RowGroups finest() {
    return groupings.get(0);
  }

  int groupOf(int row) {
    int group = finest().groupOf()[row];
    return group < 0 ? finest().gates().length : group;
  }
}
