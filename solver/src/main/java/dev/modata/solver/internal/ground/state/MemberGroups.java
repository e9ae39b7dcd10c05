package dev.modata.solver.internal.ground.state;

import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.RowGroups.GroupLimit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Some members of a pooled family in disjoint groups. A group gets a gate once it is asked for. */
public final class MemberGroups {
  private final Model model;
  private final int[] groupOf;
  private final int[] sizes;

  /** By group; 0 for none. */
  private final int[] gates;

  private final List<GroupLimit> limits = new ArrayList<>();
  private boolean covering;

  MemberGroups(Model model, int[] groupOf, int count) {
    this.model = model;
    this.groupOf = groupOf;
    sizes = sizes(groupOf, count);
    gates = new int[count];
  }

  private static int[] sizes(int[] groupOf, int count) {
    int[] sizes = new int[count];
    for (int group : groupOf) {
      if (group >= 0) {
        sizes[group]++;
      }
    }
    return sizes;
  }

  /** Tells whether each of some other groups is one of these, or else lies in one of its own. */
  boolean holds(int[] others, int count, boolean exactly) {
    int[] own = new int[count];
    Arrays.fill(own, -1);
    int[] otherSizes = sizes(others, count);
    BitSet taken = new BitSet();
    for (int member = 0; member < others.length; member++) {
      int other = others[member];
      int group = groupOf[member];
      if (other >= 0 && (group < 0 || own[other] != group)) {
        if (group < 0
            || own[other] >= 0
            || taken.get(group)
            || (exactly && sizes[group] != otherSizes[other])) {
          return false;
        }
        own[other] = group;
        taken.set(group);
      }
    }
    return true;
  }

  /** Returns the literal that some member of this one's group is above 0. */
  public int isUsed(int member, Polarity polarity) {
    covering |= polarity.hasPositive();
    return Literals.positive(gate(groupOf[member]));
  }

  private int gate(int group) {
    if (gates[group] == 0) {
      gates[group] = model.addInteger(0, 1);
    }
    return gates[group];
  }

  /** Adds a limit on groups that are numbered in another way, and that these hold. */
  public void limit(int[] others, GroupLimit limit) {
    int[] theirs = new int[gates.length];
    Arrays.fill(theirs, -1);
    for (int member = 0; member < others.length; member++) {
      if (others[member] >= 0 && limit.most()[others[member]] != GroupLimit.NONE) {
        theirs[groupOf[member]] = others[member];
        gate(groupOf[member]);
      }
    }
    limits.add(limit.regrouped(theirs));
  }

  /**
   * Gives a variable to each member that must be above 0 and, as a limit needs its whole group in
   * one place, to the rest of a limited group in which any has one.
   */
  void complete(FamilyVariables family) {
    BitSet written = new BitSet();
    for (int member = 0;
        (family.hasOwnBounds() || family.low(0) > 0) && member < groupOf.length;
        member++) {
      if (family.low(member) > 0) {
        family.variable(member, model);
      }
    }
    for (int k = 0; k < family.usedCount() && !limits.isEmpty(); k++) {
      written.set(groupOf[family.usedIndex(k)] + 1);
    }
    for (int member = 0; !written.isEmpty() && member < groupOf.length; member++) {
      if (groupOf[member] >= 0 && written.get(groupOf[member] + 1)) {
        family.variable(member, model);
      }
    }
  }

  /**
   * Ties the members that have variables to their gates, in a copy of the model. Returns the groups
   * of the members that have none, or null if there are no such groups.
   */
  @Nullable RowGroups addTo(Model copy, FamilyVariables family) {
    Map<Integer, IntArrayList> written = new HashMap<>();
    for (int k = 0; k < family.usedCount(); k++) {
      written
          .computeIfAbsent(groupOf[family.usedIndex(k)], unused -> new IntArrayList())
          .add(family.usedIndex(k));
    }
    RowGroups whole = new RowGroups(groupOf, gates, covering, limits);
    IntArrayList pooled = new IntArrayList();
    IntArrayList pooledGates = new IntArrayList();
    int[] numbers = new int[gates.length];
    for (int group = 0; group < gates.length; group++) {
      IntArrayList members = written.get(group);
      boolean inPool = gates[group] != 0 && (members == null || members.size() < sizes[group]);
      numbers[group] = inPool ? pooled.size() : -1;
      if (inPool) {
        pooled.add(group);
        pooledGates.add(members == null ? gates[group] : copy.addInteger(0, 1));
      }
      if (gates[group] != 0 && members != null) {
        IntArrayList variables = new IntArrayList();
        members.forEach((int member) -> variables.add(family.variable(member, model)));
        if (inPool) {
          variables.add(pooledGates.topInt());
        }
        whole.tie(copy, group, members.toIntArray(), variables.toIntArray());
      }
    }
    if (pooled.isEmpty()) {
      return null;
    }
    int[] rows = new int[groupOf.length];
    for (int member = 0; member < rows.length; member++) {
      rows[member] = groupOf[member] < 0 ? -1 : numbers[groupOf[member]];
    }
    return new RowGroups(
        rows,
        pooledGates.toIntArray(),
        covering,
        limits.stream().map(limit -> limit.regrouped(pooled.toIntArray())).toList());
  }
}
