package dev.modata.bench.internal.peers;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.function.IntToLongFunction;

/** A linear expression over distinct variables. */
public final class PeerSum {
  private final IntArrayList variables = new IntArrayList(4);
  private final LongArrayList coefficients = new LongArrayList(4);

  public static PeerSum of(int... variables) {
    PeerSum sum = new PeerSum();
    for (int variable : variables) {
      sum.plus(1, variable);
    }
    return sum;
  }

  /** Weighs each variable by a column of its row. */
  public static PeerSum weighted(int[] variables, long[][] rows, int column) {
    PeerSum sum = new PeerSum();
    for (int i = 0; i < variables.length; i++) {
      sum.plus(rows[i][column], variables[i]);
    }
    return sum;
  }

  /** Adds a term in place. */
  public PeerSum plus(long coefficient, int variable) {
    if (coefficient != 0) {
      variables.add(variable);
      coefficients.add(coefficient);
    }
    return this;
  }

  int size() {
    return variables.size();
  }

  int variable(int term) {
    return variables.getInt(term);
  }

  long coefficient(int term) {
    return coefficients.getLong(term);
  }

  long valueAt(IntToLongFunction values) {
    long total = 0;
    for (int i = 0; i < size(); i++) {
      total =
          Math.addExact(total, Math.multiplyExact(coefficient(i), values.applyAsLong(variable(i))));
    }
    return total;
  }
}
