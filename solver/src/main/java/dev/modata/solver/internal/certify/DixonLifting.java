package dev.modata.solver.internal.certify;

import static dev.modata.solver.internal.certify.ModularLu.BIG_PRIME;
import static dev.modata.solver.internal.certify.ModularLu.PRIME;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Solves a square system of integers exactly, a digit in base p at a time (Dixon).
 *
 * <p>With digits of either sign, an integer solution shows itself by a residual of zero, and that
 * is the only way out. For any other, random sums of the digits so far suggest a denominator, and
 * the lifting starts again with the right side multiplied by it. So the work follows the size of
 * the answer, and a wrong guess costs only time.
 */
final class DixonLifting {
  /**
   * A fraction that is this many bits smaller than its residue is no accident, not even of a
   * denominator that is a power of two, and so near the prime. A bit more is asked for each digit,
   * so that no accident lasts.
   */
  private static final int CONVINCING_BITS = 64;

  /** A sum misses a prime factor f of the denominator once in f times. */
  private static final int PROBES = 6;

  private static final int WEIGHT_BITS = 8;

  /** Below this sum of magnitudes, a row's product with digits fits in 128 bits. */
  private static final double NARROW_ROW = 0x1p62;

  /** {@code numerators / denominator} solves the system. */
  record Solved(Rational[] numerators, Rational denominator) {}

  private final ModularLu lu;
  private final boolean transposed;
  private final int[][] indices;
  private final Rational[][] entries;
  private final boolean[] narrow;
  private final List<long[]> digits = new ArrayList<>();

  /** The prime to the power of 1, 2, 4 and so on. */
  private final List<BigInteger> powers = new ArrayList<>(List.of(BIG_PRIME));

  private final SplittableRandom random = new SplittableRandom(1);
  private long work;

  /** Takes the system's equations, which are the factored matrix's rows or else its columns. */
  DixonLifting(ModularLu lu, boolean transposed, int[][] indices, Rational[][] entries) {
    this.lu = lu;
    this.transposed = transposed;
    this.indices = indices;
    this.entries = entries;
    narrow = new boolean[indices.length];
    for (int i = 0; i < narrow.length; i++) {
      double magnitude = 0;
      for (Rational entry : entries[i]) {
        magnitude += entry.isLong() ? Math.abs(entry.doubleValue()) : NARROW_ROW;
      }
      narrow[i] = magnitude < NARROW_ROW;
    }
  }

  long work() {
    return work;
  }

  /** Returns null if told to stop. */
  @Nullable Solved solve(Rational[] rightSide, BooleanSupplier stop) {
    BigInteger denominator = BigInteger.ONE;
    BigInteger unfed = denominator;
    BigInteger[] residual = zeros();
    int nextGuess = 2;
    while (!stop.getAsBoolean()) {
      if (unfed.signum() != 0) {
        BigInteger[] parts = unfed.divideAndRemainder(BIG_PRIME);
        unfed = parts[0];
        for (int i = 0; i < residual.length; i++) {
          if (rightSide[i].signum() != 0) {
            residual[i] = residual[i].add(parts[1].multiply(rightSide[i].numerator()));
          }
        }
      }
      if (!lift(residual) && unfed.signum() == 0) {
        return new Solved(numerators(), Rational.of(denominator));
      }
      if (digits.size() >= nextGuess) {
        BigInteger factor = guessDenominator();
        nextGuess += 1 + nextGuess / 3;
        if (!factor.equals(BigInteger.ONE)) {
          denominator = denominator.multiply(factor);
          unfed = denominator;
          residual = zeros();
          nextGuess = 3 + digits.size() * 2 / 3;
          digits.clear();
        }
      }
    }
    return null;
  }

  private BigInteger[] zeros() {
    BigInteger[] zeros = new BigInteger[indices.length];
    Arrays.fill(zeros, BigInteger.ZERO);
    return zeros;
  }

  /** Finds the next digits, and tells whether any residual is left. */
  private boolean lift(BigInteger[] residual) {
    long[] digit = new long[residual.length];
    for (int i = 0; i < digit.length; i++) {
      digit[i] =
          residual[i].bitLength() < Long.SIZE
              ? Math.floorMod(residual[i].longValue(), PRIME)
              : residual[i].mod(BIG_PRIME).longValue();
    }
    lu.solve(digit, transposed);
    for (int i = 0; i < digit.length; i++) {
      digit[i] -= digit[i] > PRIME / 2 ? PRIME : 0;
    }
    digits.add(digit);
    boolean left = false;
    for (int i = 0; i < digit.length; i++) {
      BigInteger rest = residual[i].subtract(product(i, digit));
      residual[i] = rest.signum() == 0 ? rest : rest.divide(BIG_PRIME);
      left |= rest.signum() != 0;
    }
    work += 4L * lu.entryCount() + 100L * digit.length;
    return left;
  }

  private BigInteger product(int row, long[] digit) {
    int[] places = indices[row];
    if (!narrow[row]) {
      BigInteger sum = BigInteger.ZERO;
      for (int k = 0; k < places.length; k++) {
        sum = sum.add(entries[row][k].numerator().multiply(BigInteger.valueOf(digit[places[k]])));
      }
      return sum;
    }
    long high = 0;
    long low = 0;
    for (int k = 0; k < places.length; k++) {
      long entry = entries[row][k].longValueExact();
      long term = entry * digit[places[k]];
      low += term;
      high +=
          Math.multiplyHigh(entry, digit[places[k]])
              + (Long.compareUnsigned(low, term) < 0 ? 1 : 0);
    }
    return high == low >> 63
        ? BigInteger.valueOf(low)
        : BigInteger.valueOf(high - (low >> 63)).shiftLeft(64).add(BigInteger.valueOf(low));
  }

  /** Returns a factor that the solution's denominator seems to have, or 1. */
  private BigInteger guessDenominator() {
    BigInteger modulus = BIG_PRIME.pow(digits.size());
    BigInteger factor = BigInteger.ONE;
    for (int probe = 0; probe < PROBES; probe++) {
      BigInteger more = denominatorOf(randomSum().multiply(factor).mod(modulus), modulus);
      if (more == null) {
        break;
      }
      factor = factor.multiply(more);
    }
    return factor;
  }

  private BigInteger randomSum() {
    int[] weights = new int[indices.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = 1 + random.nextInt(1 << WEIGHT_BITS);
    }
    BigInteger[] sums = new BigInteger[digits.size()];
    for (int step = 0; step < sums.length; step++) {
      long[] digit = digits.get(step);
      long high = 0;
      long low = 0;
      for (int i = 0; i < weights.length; i++) {
        high += weights[i] * (digit[i] >> 30);
        low += weights[i] * (digit[i] & ((1 << 30) - 1));
      }
      sums[step] = BigInteger.valueOf(high).shiftLeft(30).add(BigInteger.valueOf(low));
    }
    return join(sums);
  }

  /** A huge quotient in Euclid's algorithm marks a small fraction with this residue (Monagan). */
  private @Nullable BigInteger denominatorOf(BigInteger residue, BigInteger modulus) {
    BigInteger larger = modulus;
    BigInteger smaller = residue;
    BigInteger before = BigInteger.ZERO;
    BigInteger cofactor = BigInteger.ONE;
    int convincing = CONVINCING_BITS + digits.size();
    while (larger.bitLength() > convincing) {
      if (larger.bitLength() - smaller.bitLength() > convincing) {
        return cofactor;
      }
      BigInteger[] parts = larger.divideAndRemainder(smaller);
      BigInteger next = before.add(parts[0].multiply(cofactor));
      larger = smaller;
      smaller = parts[1];
      before = cofactor;
      cofactor = next;
      work += 50 + modulus.bitLength() / 16;
    }
    return null;
  }

  private Rational[] numerators() {
    Rational[] numerators = new Rational[indices.length];
    for (int i = 0; i < numerators.length; i++) {
      int size = digits.size();
      while (size > 1 && digits.get(size - 1)[i] == 0) {
        size--;
      }
      if (size == 1) {
        numerators[i] = Rational.of(digits.get(0)[i]);
        continue;
      }
      BigInteger[] own = new BigInteger[size];
      for (int step = 0; step < size; step++) {
        own[step] = BigInteger.valueOf(digits.get(step)[i]);
      }
      numerators[i] = Rational.of(join(own));
    }
    return numerators;
  }

  /** Returns the number with these digits, the least first, by joining neighbours in place. */
  private BigInteger join(BigInteger[] parts) {
    for (int level = 0, width = 1; width < parts.length; level++, width *= 2) {
      if (level == powers.size()) {
        powers.add(powers.get(level - 1).pow(2));
      }
      for (int i = 0; i + width < parts.length; i += 2 * width) {
        parts[i] = parts[i].add(parts[i + width].multiply(powers.get(level)));
      }
    }
    return parts[0];
  }
}
