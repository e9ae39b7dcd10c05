package dev.modata.solver.internal.presolve;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.BoxSum;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Propagates bounds through the constraints that consult tables, and filters their rows. */
final class TableRules {
  /** Copying more rows than this costs more than the bounds that it gives are worth alone. */
  private static final int LARGE_TABLE = 200_000;

  private int mostFiltered = Integer.MAX_VALUE;

  /** Filtering is optional, and stops after this many passes over each table, and some slack. */
  private static final int MOST_PASSES = 24;

  private static final long SLACK_ROWS = 2_000_000;

  /** Memberships that one filtered table can serve: they fix and repeat the same columns. */
  private record Pattern(Rows rows, LongArrayList fixedAndRepeated) {}

  private final Domains domains;
  private final Model model;
  private final Map<Rows, TableFacts> facts = new HashMap<>();
  private long budget = SLACK_ROWS;

  TableRules(Domains domains, List<Constraint> constraints) {
    this.domains = domains;
    this.model = domains.model;
    for (Constraint constraint : constraints) {
      if (constraint instanceof Membership membership && !facts.containsKey(membership.rows())) {
        budget += (long) MOST_PASSES * facts(membership.rows()).rows.size();
      }
    }
  }

  TableFacts facts(Rows rows) {
    return facts.computeIfAbsent(rows, TableFacts::new);
  }

  static boolean isPlain(@Nullable Constraint constraint) {
    return constraint instanceof Membership membership && membership.symbolicRows().length == 0;
  }

  static Membership over(int guard, int[] witness, Rows rows) {
    return new Membership(guard, witness, rows, new Constraint.SymbolicRow[0]);
  }

  /** Simplifies a constraint by itself; gives null for one that the bounds imply. */
  @Nullable Constraint simplify(Constraint given) {
    int guard = domains.resolve(given.guard());
    if (guard == FALSE) {
      return null;
    }
    Constraint constraint = given.renamed(domains::find);
    if (constraint instanceof Membership c) {
      Membership membership = new Membership(guard, c.witness(), c.rows(), c.symbolicRows());
      return isPlain(membership) ? byColumns(membership) : membership;
    }
    if (constraint instanceof BoxSum c) {
      if (guard == TRUE) {
        boundSides(c);
      }
      return new BoxSum(guard, c.rows(), c.sides(), c.weights(), c.total());
    }
    return constraint instanceof AllDifferent different ? withoutFixed(different) : constraint;
  }

  private @Nullable Constraint byColumns(Membership membership) {
    int guard = membership.guard();
    int[] witness = membership.witness();
    TableFacts table = facts(membership.rows());
    if (table.rows.size() == 0) {
      domains.require(not(guard));
      return null;
    }
    IntArrayList kept = new IntArrayList();
    for (int j = 0; j < witness.length; j++) {
      ColumnSpan span = table.span(j);
      int twin = table.firstEqualColumn(j);
      if (guard == TRUE) {
        domains.restrict(witness[j], span.low(), span.high());
      }
      boolean settled =
          span.low() == span.high()
              && Rational.of(span.low()).equals(domains.value(domains.find(witness[j])));
      boolean repeated = false;
      for (int k = twin; k < j && !repeated; k++) {
        repeated =
            table.firstEqualColumn(k) == twin
                && (guard == TRUE
                    ? domains.merge(witness[k], witness[j])
                    : witness[k] == witness[j]);
      }
      if (!settled && !repeated) {
        kept.add(j);
      }
    }
    int[] variables = Variables.rename(kept.toIntArray(), j -> domains.find(witness[j]));
    Membership rest = over(guard, variables, table.project(kept));
    return variables.length == 1 ? byValues(rest) : variables.length == 0 ? null : rest;
  }

  private @Nullable Constraint byValues(Membership membership) {
    int variable = membership.witness()[0];
    long[] values = facts(membership.rows()).sorted();
    long low = model.narrowLow(variable);
    long high = model.narrowHigh(variable);
    int first = Arrays.binarySearch(values, low);
    int last = Arrays.binarySearch(values, high);
    first = first < 0 ? -first - 1 : first;
    last = last < 0 ? -last - 2 : last;
    if (first > last) {
      domains.require(not(membership.guard()));
      return null;
    }
    if (membership.guard() == TRUE) {
      low = values[first];
      high = values[last];
      domains.restrict(variable, low, high);
    }
    return high - low == last - first ? null : membership;
  }

  /** A box that holds a row reaches at least the nearest one on each side. */
  private void boundSides(BoxSum box) {
    Rational least = domains.low(box.total());
    if (least != null && least.signum() > 0) {
      for (Constraint.Side side : box.sides()) {
        ColumnSpan span = facts(box.rows()).span(side.column());
        Rational edge = Rational.of((side.atMost() ? span.low() : span.high()) - side.offset());
        domains.restrict(side.variable(), side.atMost() ? edge : null, side.atMost() ? null : edge);
      }
    }
  }

  private @Nullable Constraint withoutFixed(AllDifferent different) {
    IntArrayList open = new IntArrayList();
    LongArrayList taken = new LongArrayList(different.taken());
    for (int variable : different.variables()) {
      Rational value = domains.value(variable);
      if (value != null && Model.isNarrow(value)) {
        taken.add(value.longValueExact());
      } else {
        open.add(variable);
      }
    }
    long[] sorted = taken.toLongArray();
    Arrays.sort(sorted);
    boolean repeats = new IntOpenHashSet(open).size() < open.size();
    for (int i = 1; i < sorted.length; i++) {
      repeats |= sorted[i - 1] == sorted[i];
    }
    if (repeats) {
      domains.fail();
    }
    return open.isEmpty() || open.size() + sorted.length < 2
        ? null
        : new AllDifferent(open.toIntArray(), sorted);
  }

  /**
   * Drops the rows that fit none of the memberships that share them, and tells whether any were.
   * Afterwards no witness repeats a variable, once it is simplified again.
   */
  boolean filterRows(@Nullable Constraint[] constraints) {
    Map<Pattern, List<Integer>> users = new LinkedHashMap<>();
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof Membership c
          && isPlain(c)
          && c.witness().length > 1
          && c.rows().size() <= mostFiltered) {
        users.computeIfAbsent(pattern(c), unused -> new ArrayList<>()).add(i);
      }
    }
    boolean any = false;
    for (List<Integer> indexes : users.values()) {
      List<Membership> memberships = new ArrayList<>();
      indexes.forEach(index -> memberships.add((Membership) constraints[index]));
      Rows fitting = fitting(memberships);
      for (int k = 0; !fitting.equals(memberships.get(0).rows()) && k < indexes.size(); k++) {
        Membership c = memberships.get(k);
        constraints[indexes.get(k)] = simplify(over(c.guard(), c.witness(), fitting));
        any = true;
      }
    }
    return domains.note(PresolveRule.FILTER_ROWS, any);
  }

  private Pattern pattern(Membership membership) {
    int[] witness = membership.witness();
    LongArrayList marks = new LongArrayList();
    for (int j = 0; j < witness.length; j++) {
      int variable = domains.find(witness[j]);
      marks.add(firstWithSameVariable(witness, j));
      marks.add(domains.value(variable) == null ? Long.MIN_VALUE : model.narrowLow(variable));
    }
    return new Pattern(membership.rows(), marks);
  }

  private int firstWithSameVariable(int[] witness, int column) {
    int first = 0;
    while (domains.find(witness[first]) != domains.find(witness[column])) {
      first++;
    }
    return first;
  }

  private Rows fitting(List<Membership> memberships) {
    Rows rows = memberships.get(0).rows();
    TableFacts table = facts(rows);
    int[] kept = null;
    int count = rows.size();
    for (int j = 0; j < rows.width(); j++) {
      long low = Long.MAX_VALUE;
      long high = Long.MIN_VALUE;
      for (Membership membership : memberships) {
        low = Math.min(low, model.narrowLow(domains.find(membership.witness()[j])));
        high = Math.max(high, model.narrowHigh(domains.find(membership.witness()[j])));
      }
      int twin = firstWithSameVariable(memberships.get(0).witness(), j);
      boolean cuts = low > table.span(j).low() || high < table.span(j).high();
      if (twin < j || (cuts && budget > 0)) {
        budget -= count;
        int[] from = kept;
        kept = from == null ? new int[count] : from;
        count = sift(rows.column(j), low, high, rows.column(twin), from, count, kept);
      }
    }
    return kept == null ? rows : TableFacts.take(rows, Arrays.copyOf(kept, count));
  }

  private static int sift(
      long[] column, long low, long high, long[] twin, int @Nullable [] from, int size, int[] to) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      int row = from == null ? i : from[i];
      long value = column[row];
      to[count] = row;
      count += value >= low && value <= high && value == twin[row] ? 1 : 0;
    }
    return count;
  }

  /** From now on, large tables only bound their variables, and keep all their rows. */
  void leaveLargeTables() {
    mostFiltered = LARGE_TABLE;
  }
}
