package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sparse vector of integers, with ascending indices and no zeros. It is held in longs
 * whenever every entry fits {@value #SMALL_BITS} bits, so equal vectors have equal fields.
 */
final class Form {
  private static final int SMALL_BITS = 62;
  private static final long[] NO_LONGS = new long[0];
  static final Form EMPTY = new Form(new int[0], NO_LONGS, 0);

  private final int[] indices;
  private final long[] small;
  private final BigInteger @Nullable [] big;
  private final int size;
  private final int bits;
  private double squaredLength;

  private Form(int[] indices, long[] small, int size) {
    long all = 0;
    for (int i = 0; i < size; i++) {
      all |= Math.abs(small[i]);
    }
    this.indices = indices;
    this.small = small;
    this.size = size;
    big = null;
    bits = bitsOf(all);
  }

  private Form(int[] indices, BigInteger[] entries, int size) {
    int most = 0;
    for (int i = 0; i < size; i++) {
      most = Math.max(most, bitsOf(entries[i]));
    }
    this.indices = indices;
    this.size = size;
    bits = most;
    big = most > SMALL_BITS ? entries : null;
    small = big == null ? new long[size] : NO_LONGS;
    for (int i = 0; i < small.length; i++) {
      small[i] = entries[i].longValue();
    }
  }

  static Form unit(int index) {
    return new Form(new int[] {index}, new long[] {1}, 1);
  }

  /** Returns the vector with these whole entries, at distinct indices in any order. */
  static Form of(int[] indices, Rational[] entries) {
    long[] order = new long[indices.length];
    int size = 0;
    for (int i = 0; i < indices.length; i++) {
      if (entries[i].signum() != 0) {
        order[size++] = ((long) indices[i] << 32) | i;
      }
    }
    Arrays.sort(order, 0, size);
    int[] sorted = new int[size];
    BigInteger[] values = new BigInteger[size];
    for (int i = 0; i < size; i++) {
      sorted[i] = (int) (order[i] >> 32);
      values[i] = entries[(int) order[i]].numerator();
    }
    return new Form(sorted, values, size);
  }

  private static int bitsOf(long value) {
    return 64 - Long.numberOfLeadingZeros(Math.abs(value));
  }

  /** The bit length of a negative power of two is one less than that of its magnitude. */
  private static int bitsOf(BigInteger value) {
    int length = value.bitLength();
    return value.signum() < 0 && value.getLowestSetBit() == length ? length + 1 : length;
  }

  int size() {
    return size;
  }

  /** Returns the length in bits of the greatest magnitude. */
  int bits() {
    return bits;
  }

  /** Returns a rough measure of the work that one pass over this takes. */
  int cost() {
    return big == null ? size : size * (8 + bits / 16);
  }

  int index(int position) {
    return indices[position];
  }

  Rational at(int position) {
    return big == null ? Rational.of(small[position]) : Rational.of(big[position]);
  }

  int signAt(int position) {
    return big == null ? Long.signum(small[position]) : big[position].signum();
  }

  double approximateAt(int position) {
    return big == null ? (double) small[position] : big[position].doubleValue();
  }

  double squaredLength() {
    if (squaredLength == 0) {
      for (int i = 0; i < size; i++) {
        squaredLength += approximateAt(i) * approximateAt(i);
      }
    }
    return squaredLength;
  }

  private BigInteger bigAt(int position) {
    return big == null ? BigInteger.valueOf(small[position]) : big[position];
  }

  /** Returns the position of an index, or a negative number. */
  int find(int index) {
    return Arrays.binarySearch(indices, 0, size, index);
  }

  Rational get(int index) {
    int position = find(index);
    return position < 0 ? Rational.ZERO : at(position);
  }

  Form negate() {
    return combine(Rational.MINUS_ONE, Rational.ZERO, EMPTY);
  }

  /** Returns {@code this + factor * other}, for a whole factor. */
  Form plus(Rational factor, Form other) {
    return factor.signum() == 0 ? this : combine(Rational.ONE, factor, other);
  }

  /** Returns {@code mine * this + theirs * other}, for whole factors that are not zero. */
  Form combine(Rational mine, Rational theirs, Form other) {
    if (mine.isLong() && theirs.isLong()) {
      long p = mine.longValueExact();
      long q = theirs.longValueExact();
      if (bitsOf(p) + bits < SMALL_BITS && bitsOf(q) + other.bits < SMALL_BITS) {
        return combineSmall(p, q, other);
      }
    }
    return combineBig(mine.numerator(), theirs.numerator(), other);
  }

  private Form combineSmall(long p, long q, Form other) {
    int[] merged = new int[size + other.size];
    long[] sums = new long[merged.length];
    int count = 0;
    int i = 0;
    int j = 0;
    while (i < size || j < other.size) {
      int left = i < size ? indices[i] : Integer.MAX_VALUE;
      int right = j < other.size ? other.indices[j] : Integer.MAX_VALUE;
      long sum = (left <= right ? p * small[i++] : 0) + (right <= left ? q * other.small[j++] : 0);
      if (sum != 0) {
        merged[count] = Math.min(left, right);
        sums[count++] = sum;
      }
    }
    return new Form(merged, sums, count);
  }

  private Form combineBig(BigInteger p, BigInteger q, Form other) {
    int[] merged = new int[size + other.size];
    BigInteger[] sums = new BigInteger[merged.length];
    int count = 0;
    int i = 0;
    int j = 0;
    while (i < size || j < other.size) {
      int left = i < size ? indices[i] : Integer.MAX_VALUE;
      int right = j < other.size ? other.indices[j] : Integer.MAX_VALUE;
      BigInteger sum = left <= right ? p.multiply(bigAt(i++)) : BigInteger.ZERO;
      if (right <= left) {
        sum = sum.add(q.multiply(other.bigAt(j++)));
      }
      if (sum.signum() != 0) {
        merged[count] = Math.min(left, right);
        sums[count++] = sum;
      }
    }
    return new Form(merged, sums, count);
  }

  /** Returns this divided by the greatest common divisor of its entries. */
  Form primitive() {
    if (big != null) {
      return primitiveOfBig(big);
    }
    long divisor = 0;
    for (int i = size - 1; i >= 0 && divisor != 1; i--) {
      long rest = Math.abs(small[i]);
      while (divisor != 0) {
        long next = rest % divisor;
        rest = divisor;
        divisor = next;
      }
      divisor = rest;
    }
    if (divisor <= 1) {
      return this;
    }
    long[] quotients = new long[size];
    for (int i = 0; i < size; i++) {
      quotients[i] = small[i] / divisor;
    }
    return new Form(indices, quotients, size);
  }

  /** Divides as it goes, since the divisor of the first two entries is nearly always the answer. */
  private Form primitiveOfBig(BigInteger[] entries) {
    BigInteger divisor = entries[0].gcd(entries[size - 1]);
    BigInteger[] quotients = new BigInteger[size];
    int done = 0;
    while (done < size && divisor.bitLength() > 1) {
      BigInteger[] division = entries[done].divideAndRemainder(divisor);
      if (division[1].signum() == 0) {
        quotients[done++] = division[0];
      } else {
        BigInteger smaller = divisor.gcd(division[1]);
        BigInteger factor = divisor.divide(smaller);
        for (int i = 0; i < done; i++) {
          quotients[i] = quotients[i].multiply(factor);
        }
        divisor = smaller;
      }
    }
    return done < size ? this : new Form(indices, quotients, size);
  }

  @Override
  public boolean equals(@Nullable Object object) {
    if (!(object instanceof Form other)
        || !Arrays.equals(indices, 0, size, other.indices, 0, other.size)) {
      return false;
    }
    return (big == null || other.big == null)
        ? (bits == other.bits && Arrays.equals(small, 0, size, other.small, 0, size))
        : Arrays.equals(big, 0, size, other.big, 0, size);
  }

  @Override
  public int hashCode() {
    int hash = 0;
    for (int i = 0; i < size; i++) {
      hash = 1_000_003 * hash + 31 * indices[i];
      hash += big == null ? Long.hashCode(small[i]) : big[i].hashCode();
    }
    return hash;
  }
}
