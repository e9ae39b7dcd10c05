package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Rows;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The pigeonhole rule for witnesses. If k of them must be different rows of one table, and agree in
 * some column, then they cannot take a value that fewer than k rows have there.
 */
final class PigeonholeRule {
  private record Shared(Rows rows, int column, int variable) {}

  private final @Nullable Constraint[] constraints;
  private final TableRules tables;
  private final Int2ObjectOpenHashMap<IntArrayList> greater = new Int2ObjectOpenHashMap<>();
  private final Int2IntOpenHashMap keyOf = new Int2IntOpenHashMap();

  PigeonholeRule(@Nullable Constraint[] constraints, TableRules tables) {
    this.constraints = constraints;
    this.tables = tables;
  }

  /** Tells whether any row was dropped. */
  boolean apply() {
    Map<Shared, List<Integer>> crowds = new LinkedHashMap<>();
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof Membership c
          && TableRules.isPlain(c)
          && c.guard() == Literals.TRUE) {
        for (int j = 0; j < c.witness().length; j++) {
          crowds
              .computeIfAbsent(new Shared(c.rows(), j, c.witness()[j]), key -> new ArrayList<>())
              .add(i);
        }
      }
    }
    crowds.values().removeIf(members -> members.size() < 2);
    if (!crowds.isEmpty()) {
      findDifferences();
    }
    boolean changed = false;
    for (Map.Entry<Shared, List<Integer>> crowd : crowds.entrySet()) {
      changed |= apply(crowd.getKey(), crowd.getValue());
    }
    return changed;
  }

  private void findDifferences() {
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof AllDifferent different) {
        for (int variable : different.variables()) {
          keyOf.put(variable, i + 1);
        }
      } else if (constraints[i] instanceof Linear c
          && c.guard() == Literals.TRUE
          && c.variables().length == 2
          && c.coefficients()[0].equals(Rational.ONE)
          && c.coefficients()[1].equals(Rational.MINUS_ONE)) {
        boolean rises = c.high() != null && c.high().signum() < 0;
        if (rises || (c.low() != null && c.low().signum() > 0)) {
          greater
              .computeIfAbsent(c.variables()[rises ? 0 : 1], unused -> new IntArrayList())
              .add(c.variables()[rises ? 1 : 0]);
        }
      }
    }
  }

  private boolean apply(Shared shared, List<Integer> indexes) {
    List<Membership> members = new ArrayList<>();
    for (int index : indexes) {
      if (!(constraints[index] instanceof Membership c) || !c.rows().equals(shared.rows)) {
        return false;
      }
      members.add(c);
    }
    int needed = 1;
    for (int j = 0; j < shared.rows.width(); j++) {
      IntSet variables = new IntOpenHashSet();
      for (Membership member : members) {
        variables.add(member.witness()[j]);
      }
      needed = Math.max(needed, mostThatDiffer(variables));
    }
    if (needed == 1) {
      return false;
    }
    Groups groups = tables.facts(shared.rows).groups(IntArrayList.of(shared.column));
    IntArrayList kept = new IntArrayList();
    for (int row = 0; row < shared.rows.size(); row++) {
      if (groups.sizeOf(groups.groupOf(row)) >= needed) {
        kept.add(row);
      }
    }
    Rows rows = TableFacts.take(shared.rows, kept.toIntArray());
    for (int k = 0; k < members.size() && !rows.equals(shared.rows); k++) {
      constraints[indexes.get(k)] =
          tables.simplify(TableRules.over(Literals.TRUE, members.get(k).witness(), rows));
    }
    return !rows.equals(shared.rows);
  }

  /** Returns the most of the variables that are in one key, or in one strictly rising chain. */
  private int mostThatDiffer(IntSet variables) {
    Int2IntOpenHashMap inKey = new Int2IntOpenHashMap();
    Int2IntOpenHashMap lengths = new Int2IntOpenHashMap();
    int most = 0;
    for (int variable : variables.toIntArray()) {
      if (keyOf.containsKey(variable)) {
        most = Math.max(most, inKey.addTo(keyOf.get(variable), 1) + 1);
      }
      most = Math.max(most, chainFrom(variable, variables, lengths));
    }
    return most;
  }

  private int chainFrom(int variable, IntSet among, Int2IntOpenHashMap lengths) {
    if (!lengths.containsKey(variable)) {
      lengths.put(variable, 0);
      int longest = 0;
      for (int next : greater.getOrDefault(variable, IntArrayList.of()).toIntArray()) {
        longest =
            among.contains(next) ? Math.max(longest, chainFrom(next, among, lengths)) : longest;
      }
      lengths.put(variable, longest + 1);
    }
    return lengths.get(variable);
  }
}
