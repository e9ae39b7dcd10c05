package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** A block's open rows as variables of a core, each counting how often its row is taken. */
final class Expansion {
  final Block block;
  final int[] rows;
  private final int[] atCap;
  private final int first;

  /** A term is its base plus, over the open rows, times taken by the cell less the shift. */
  private final long[] bases;

  /** A membership takes one row, so its least cell can be moved into the base. */
  private final long[] shifts;

  Expansion(Block block, Selection selection, Model core) {
    this.block = block;
    rows = selection.open();
    atCap = selection.atCap();
    first = core.variableCount();
    bases = block.totalsAtCap(atCap);
    shifts = new long[bases.length];
    Sum taken = new Sum();
    for (int row : rows) {
      taken.add(core.addInteger(0, block.cap(row)), Rational.ONE);
    }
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

  /** Returns the variable of {@code rows[index]}. */
  int variable(int index) {
    return first + index;
  }

  /** Adds the block's terms, each times its coefficient. */
  Sum addTerms(int[] terms, Rational[] coefficients, Sum sum) {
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

  Sum term(int term) {
    return addTerms(new int[] {term}, new Rational[] {Rational.ONE}, new Sum());
  }

  /** Returns the least value of a pool's term, or the greatest. */
  Rational extreme(int term, boolean greatest) {
    long total = bases[term];
    for (int row : rows) {
      long cell = block.cell(term, row);
      total += (cell > 0) == greatest ? cell * block.cap(row) : 0;
    }
    return Rational.of(total);
  }

  /** Reads the rows taken from the values of a core, and writes each term's value there. */
  Solution.Picks read(Rational[] values) {
    IntArrayList taken = new IntArrayList(atCap);
    LongArrayList times = new LongArrayList();
    for (int row : atCap) {
      times.add(block.cap(row));
    }
    long[] totals = bases.clone();
    for (int index = 0; index < rows.length; index++) {
      long count = values[variable(index)].longValueExact();
      if (count > 0) {
        taken.add(rows[index]);
        times.add(count);
        for (int term = 0; term < totals.length; term++) {
          totals[term] += count * (block.cell(term, rows[index]) - shifts[term]);
        }
      }
    }
    for (int term = 0; term < totals.length; term++) {
      values[block.variables()[term]] = Rational.of(totals[term]);
    }
    return new Solution.Picks(taken.toIntArray(), times.toLongArray());
  }
}
