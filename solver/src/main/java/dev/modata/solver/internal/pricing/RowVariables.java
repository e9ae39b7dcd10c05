package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * A block's open rows as variables of a core, each counting how often its row is taken. Equal rows
 * share a variable, as telling them apart would only multiply the search.
 */
final class RowVariables {

  final Block block;

  /** One of each set of equal rows. */
  final int[] rows;

  private final long[] caps;

  /** The open rows, and for each the place in {@code rows} of its equal. */
  private final int[] open;

  private final int[] equals;
  private final int[] atCap;
  private final int first;

  /** A term is its base plus, over the open rows, times taken by the cell less the shift. */
  private final long[] bases;

  /** A membership takes one row, so its least cell can be moved into the base. */
  private final long[] shifts;

  RowVariables(Block block, RowSelection selection, Model core) {
    this.block = block;
    open = selection.open();
    equals = new int[open.length];
    rows = mergeEqualRows();
    caps = new long[rows.length];
    for (int i = 0; i < open.length; i++) {
      caps[equals[i]] = Math.min(block.mostTaken(), caps[equals[i]] + block.cap(open[i]));
    }
    atCap = selection.atCap();
    first = core.variableCount();
    bases = block.totalsAtCap(atCap);
    shifts = new long[bases.length];
    LinearSum taken = new LinearSum();
    for (long cap : caps) {
      taken.add(core.addInteger(0, cap), Rational.ONE);
    }
    block.groupings().forEach(groups -> tie(groups, core));
    if (!block.isPool()) {
      taken.require(core, Rational.ONE, Rational.ONE);
      for (int term = 0; rows.length > 0 && term < bases.length; term++) {
        shifts[term] = Long.MAX_VALUE;
        for (int row : rows) {
          shifts[term] = Math.min(shifts[term], block.cell(term, row));
        }
        bases[term] = shifts[term];
      }
    }
  }

  private void tie(RowGroups groups, Model core) {
    Map<Integer, IntArrayList> places = new HashMap<>();
    for (int index = 0; index < rows.length; index++) {
      places
          .computeIfAbsent(groups.groupOf()[rows[index]], unused -> new IntArrayList())
          .add(index);
    }
    for (int group = 0; group < groups.gates().length; group++) {
      int[] own = places.getOrDefault(group, IntArrayList.of()).toIntArray();
      groups.tie(
          core,
          group,
          Arrays.stream(own).map(index -> rows[index]).toArray(),
          Arrays.stream(own).map(this::variable).toArray());
    }
  }

  private int[] mergeEqualRows() {
    List<IntToLongFunction> columns = new ArrayList<>();
    IntStream.range(0, block.variables().length)
        .forEach(term -> columns.add(row -> block.cell(term, row)));
    for (RowGroups groups : block.groupings()) {
      columns.add(row -> groups.groupOf()[row]);
      groups.limits().forEach(limit -> columns.add(limit::weight));
    }
    long[][] cells = new long[columns.size()][open.length];
    for (int term = 0; term < cells.length; term++) {
      for (int i = 0; i < open.length; i++) {
        cells[term][i] = columns.get(term).applyAsLong(open[i]);
      }
    }
    Groups groups = new Groups(open.length, cells);
    int[] distinct = new int[groups.count()];
    for (int i = 0; i < open.length; i++) {
      equals[i] = groups.groupOf(i);
      distinct[equals[i]] = open[i];
    }
    return distinct;
  }

  /** Returns the variable of {@code rows[index]}. */
  int variable(int index) {
    return first + index;
  }

  /** Adds the block's terms, each times its coefficient. */
  LinearSum addTerms(int[] terms, Rational[] coefficients, LinearSum sum) {
    for (int i = 0; i < terms.length; i++) {
      sum.add(coefficients[i].multiply(Rational.of(bases[terms[i]])));
    }
    for (int index = 0; index < rows.length; index++) {
      Rational weight = Rational.ZERO;
      for (int i = 0; i < terms.length; i++) {
        long cell = block.cell(terms[i], rows[index]) - shifts[terms[i]];
        if (cell != 0) {
          weight = weight.add(coefficients[i].multiply(Rational.of(cell)));
        }
      }
      sum.add(variable(index), weight);
    }
    return sum;
  }

  LinearSum term(int term) {
    return addTerms(new int[] {term}, new Rational[] {Rational.ONE}, new LinearSum());
  }

  /** Adds a variable that counts the term in its {@link NearMultiples}, if it has any but rows. */
  void countUnits(int term, Model core) {
    long[] cells = new long[rows.length];
    Arrays.setAll(cells, index -> block.cell(term, rows[index]));
    // The open rows come cheapest first.
    double unit =
        NearMultiples.unit(
            Arrays.copyOf(cells, Math.min(NearMultiples.LEADING_ROWS, cells.length)));
    long[] multiples = unit == 0 ? new long[0] : NearMultiples.multiples(cells, unit);
    if (Arrays.stream(multiples).allMatch(each -> each == multiples[0])) {
      return;
    }
    LinearSum units = new LinearSum();
    long low = 0;
    long high = 0;
    for (int index = 0; index < rows.length; index++) {
      units.add(variable(index), Rational.of(multiples[index]));
      low += Math.min(0, multiples[index]) * caps[index];
      high += Math.max(0, multiples[index]) * caps[index];
    }
    units.add(core.addInteger(low, high), Rational.MINUS_ONE);
    units.require(core, Rational.ZERO, Rational.ZERO);
  }

  /** Returns the least value that a term can have, or the greatest. */
  Rational extreme(int term, boolean greatest) {
    long excess = 0;
    for (int index = 0; index < rows.length; index++) {
      long cell = block.cell(term, rows[index]) - shifts[term];
      if ((cell > 0) == greatest) {
        excess = block.isPool() ? excess + cell * caps[index] : Math.max(excess, cell);
      }
    }
    return Rational.of(bases[term] + excess);
  }

  /**
   * Adds a count that is positive exactly where this block departs from an earlier selection, if
   * the rows closed here were open or closed the same way there. Returns false if it cannot be
   * written, as equal rows were treated differently.
   */
  boolean addDepartures(RowSelection earlier, LinearSum departures) {
    BitSet wasOpen = setOf(earlier.open());
    BitSet wasAtCap = setOf(earlier.atCap());
    for (int i = 0; i < open.length; i++) {
      int row = rows[equals[i]];
      if (wasOpen.get(row) != wasOpen.get(open[i]) || wasAtCap.get(row) != wasAtCap.get(open[i])) {
        return false;
      }
    }
    for (int index = 0; index < rows.length; index++) {
      if (wasAtCap.get(rows[index])) {
        departures.add(Rational.of(caps[index])).add(variable(index), Rational.MINUS_ONE);
      } else if (!wasOpen.get(rows[index])) {
        departures.add(variable(index), Rational.ONE);
      }
    }
    return true;
  }

  private static BitSet setOf(int[] rows) {
    BitSet set = new BitSet();
    for (int row : rows) {
      set.set(row);
    }
    return set;
  }

  /** Reads the rows taken from the values of a core, and writes each term's value there. */
  Solution.Picks read(Rational[] values) {
    IntArrayList taken = new IntArrayList(atCap);
    LongArrayList times = new LongArrayList();
    for (int row : atCap) {
      times.add(block.cap(row));
    }
    long[] totals = bases.clone();
    long[] given = new long[rows.length];
    for (int i = 0; i < open.length; i++) {
      long left = values[variable(equals[i])].longValueExact() - given[equals[i]];
      long count = Math.min(left, block.cap(open[i]));
      if (count > 0) {
        given[equals[i]] += count;
        taken.add(open[i]);
        times.add(count);
        for (int term = 0; term < totals.length; term++) {
          totals[term] += count * (block.cell(term, open[i]) - shifts[term]);
        }
      }
    }
    for (int term = 0; term < totals.length; term++) {
      values[block.variables()[term]] = Rational.of(totals[term]);
    }
    return new Solution.Picks(taken.toIntArray(), times.toLongArray());
  }
}
