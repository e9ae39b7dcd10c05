package dev.modata.solver.internal.certify;

import dev.modata.logic.Rational;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.math.BigInteger;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Sparse triangular factors modulo a prime, of a matrix whose pivots lie on its diagonal. */
final class ModularLu {
  /** A Mersenne prime, so that a product is reduced by shifts. */
  static final long PRIME = (1L << 61) - 1;

  static final BigInteger BIG_PRIME = BigInteger.valueOf(PRIME);

  /** By column, the entries above the diagonal and then those below, which are divided by it. */
  private final IntArrayList indices = new IntArrayList();

  private final LongArrayList entries = new LongArrayList();
  private final int[] starts;
  private final int[] middles;
  private final long[] inverses;

  private ModularLu(int size) {
    starts = new int[size + 1];
    middles = new int[size];
    inverses = new long[size];
  }

  /** Returns null if a pivot is zero modulo the prime. */
  static @Nullable ModularLu of(int[][] columnRows, Rational[][] columnEntries) {
    int size = columnRows.length;
    ModularLu lu = new ModularLu(size);
    long[] dense = new long[size];
    BitSet touched = new BitSet(size);
    for (int j = 0; j < size; j++) {
      for (int k = 0; k < columnRows[j].length; k++) {
        dense[columnRows[j][k]] = residue(columnEntries[j][k]);
        touched.set(columnRows[j][k]);
      }
      if (!lu.eliminate(j, dense, touched)) {
        return null;
      }
    }
    return lu;
  }

  private boolean eliminate(int j, long[] dense, BitSet touched) {
    int i = touched.nextSetBit(0);
    for (; i >= 0 && i < j; i = touched.nextSetBit(i + 1)) {
      long value = dense[i];
      dense[i] = 0;
      if (value != 0) {
        indices.add(i);
        entries.add(value);
        subtract(middles[i], starts[i + 1], value, dense);
        for (int k = middles[i]; k < starts[i + 1]; k++) {
          touched.set(indices.getInt(k));
        }
      }
    }
    long pivot = dense[j];
    if (pivot == 0) {
      return false;
    }
    dense[j] = 0;
    inverses[j] =
        pivot == 1 || pivot == PRIME - 1
            ? pivot
            : BigInteger.valueOf(pivot).modInverse(BIG_PRIME).longValue();
    middles[j] = indices.size();
    for (i = touched.nextSetBit(j + 1); i >= 0; i = touched.nextSetBit(i + 1)) {
      if (dense[i] != 0) {
        indices.add(i);
        entries.add(times(dense[i], inverses[j]));
        dense[i] = 0;
      }
    }
    starts[j + 1] = indices.size();
    touched.clear();
    return true;
  }

  static long residue(Rational whole) {
    return whole.isLong()
        ? Math.floorMod(whole.longValueExact(), PRIME)
        : whole.numerator().mod(BIG_PRIME).longValue();
  }

  private static long times(long a, long b) {
    long low = a * b;
    long sum = (low & PRIME) + (Math.multiplyHigh(a, b) << 3 | low >>> 61) - PRIME;
    return sum + (sum >> 63 & PRIME);
  }

  private static long minus(long a, long b) {
    long difference = a - b;
    return difference + (difference >> 63 & PRIME);
  }

  private void subtract(int from, int to, long value, long[] vector) {
    int[] rows = indices.elements();
    long[] numbers = entries.elements();
    for (int k = from; k < to && value != 0; k++) {
      vector[rows[k]] = minus(vector[rows[k]], times(numbers[k], value));
    }
  }

  private long lessProducts(long value, int from, int to, long[] vector) {
    int[] rows = indices.elements();
    long[] numbers = entries.elements();
    for (int k = from; k < to; k++) {
      value = minus(value, times(numbers[k], vector[rows[k]]));
    }
    return value;
  }

  int entryCount() {
    return indices.size() + inverses.length;
  }

  void solve(long[] vector, boolean transposed) {
    int size = inverses.length;
    for (int j = 0; j < size; j++) {
      if (transposed) {
        vector[j] = times(lessProducts(vector[j], starts[j], middles[j], vector), inverses[j]);
      } else {
        subtract(middles[j], starts[j + 1], vector[j], vector);
      }
    }
    for (int j = size - 1; j >= 0; j--) {
      if (transposed) {
        vector[j] = lessProducts(vector[j], middles[j], starts[j + 1], vector);
      } else {
        vector[j] = times(vector[j], inverses[j]);
        subtract(starts[j], middles[j], vector[j], vector);
      }
    }
  }
}
