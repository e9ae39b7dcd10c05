package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Drops the columns that nothing else reads, and the rows that others can stand in for. */
final class RowReductions {
  private record Thinning(Rows rows, int column, int most) {}

  private final Domains domains;
  private final TableRules tables;
  private final Deque<Consumer<Rational[]>> restorers;
  private final Map<Thinning, Rows> thinned = new HashMap<>();

  RowReductions(Domains domains, TableRules tables, Deque<Consumer<Rational[]>> restorers) {
    this.restorers = restorers;
    this.domains = domains;
    this.tables = tables;
  }

  /** Tells whether anything changed. */
  boolean apply(@Nullable Constraint[] constraints, Occurrences occurrences) {
    Int2IntOpenHashMap rivals = new Int2IntOpenHashMap();
    for (Constraint constraint : constraints) {
      if (constraint instanceof AllDifferent different) {
        for (int variable : different.variables()) {
          rivals.put(variable, different.variables().length + different.taken().length);
        }
      }
    }
    boolean changed = false;
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof Membership before && TableRules.isPlain(before)) {
        Membership after = thin(dropUnread(before, occurrences), occurrences, rivals);
        if (!after.rows().equals(before.rows())) {
          constraints[i] = tables.simplify(after);
          changed = true;
        }
      }
    }
    return changed;
  }

  /** Tells whether only so many constraints use a column's variable, which fits all its values. */
  private boolean isFree(Membership membership, int column, int uses, Occurrences occurrences) {
    int variable = membership.witness()[column];
    ColumnSpan span = tables.facts(membership.rows()).span(column);
    return occurrences.count(variable) == uses
        && occurrences.cost(variable).signum() == 0
        && domains.model.narrowLow(variable) <= span.low()
        && domains.model.narrowHigh(variable) >= span.high();
  }

  private Membership dropUnread(Membership membership, Occurrences occurrences) {
    IntArrayList kept = new IntArrayList();
    int[] witness = membership.witness();
    for (int j = 0; j < witness.length; j++) {
      if (!isFree(membership, j, 1, occurrences)) {
        kept.add(j);
      }
    }
    if (domains.note(PresolveRule.DROP_UNREAD_COLUMN, kept.size() < witness.length)) {
      restorers.push(values -> restore(membership, kept, values));
    }
    return TableRules.over(
        membership.guard(),
        Variables.rename(kept.toIntArray(), j -> witness[j]),
        tables.facts(membership.rows()).distinct(kept));
  }

  /**
   * Where a column only has to differ from k - 1 other values, k rows that agree in the other
   * columns are enough: one of them is always still free. Their values in it must differ.
   */
  private Membership thin(Membership membership, Occurrences uses, Int2IntOpenHashMap rivals) {
    int[] witness = membership.witness();
    for (int j = 0; j < witness.length; j++) {
      int most = rivals.get(witness[j]);
      if (most > 0
          && most < membership.rows().size()
          && isFree(membership, j, 2, uses)
          && tables.facts(membership.rows()).groups(IntArrayList.of(j)).isUnique()) {
        Rows rows = thinned.computeIfAbsent(new Thinning(membership.rows(), j, most), this::thin);
        domains.note(PresolveRule.THIN_ROWS, rows.size() < membership.rows().size());
        return TableRules.over(membership.guard(), witness, rows);
      }
    }
    return membership;
  }

  private Rows thin(Thinning thinning) {
    IntArrayList others = new IntArrayList();
    for (int j = 0; j < thinning.rows.width(); j++) {
      if (j != thinning.column) {
        others.add(j);
      }
    }
    Groups alike = tables.facts(thinning.rows).groups(others);
    int[] seen = new int[alike.count()];
    IntArrayList kept = new IntArrayList();
    for (int row = 0; row < thinning.rows.size(); row++) {
      if (++seen[alike.groupOf(row)] <= thinning.most) {
        kept.add(row);
      }
    }
    return TableFacts.take(thinning.rows, kept.toIntArray());
  }

  /** Fills in the dropped columns, in values that are indexed by representatives. */
  private void restore(Membership membership, IntArrayList kept, Rational[] values) {
    int guard = membership.guard();
    boolean set = values[domains.find(Literals.variable(guard))].signum() != 0;
    if (set == Literals.isPositive(guard)) {
      int[] witness = Variables.rename(membership.witness(), domains::find);
      long[][] key = new long[kept.size()][1];
      for (int j = 0; j < key.length; j++) {
        key[j][0] = values[witness[kept.getInt(j)]].longValueExact();
      }
      int row = tables.facts(membership.rows()).rowWith(kept, key);
      for (int j = 0; j < witness.length; j++) {
        values[witness[j]] = Rational.of(membership.rows().column(j)[row]);
      }
    }
  }
}
