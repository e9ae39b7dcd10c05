package dev.modata.logic;

import java.math.BigInteger;
import java.nio.ByteBuffer;

/**
 * The greatest common divisor by Lehmer's method (Knuth, 4.5.2). The JDK's takes a bit a pass, and
 * this takes thirty, which matters for the vertices of linear programs, with thousands of digits.
 */
final class LehmerGcd {
  private static final long WORD = 0xFFFF_FFFFL;

  /** Cofactors stay below this, so that two products with words and a carry fit a long. */
  private static final long COFACTOR_LIMIT = 1L << 30;

  /** The leading bits that decide the quotients, with room to add a cofactor. */
  private static final int LEADING_BITS = 61;

  private LehmerGcd() {}

  static BigInteger of(BigInteger first, BigInteger second) {
    if (first.equals(BigInteger.ONE) || second.equals(BigInteger.ONE)) {
      return BigInteger.ONE;
    }
    BigInteger larger = first.abs().max(second.abs());
    BigInteger smaller = first.abs().min(second.abs());
    while (smaller.signum() != 0 && larger.bitLength() >= Long.SIZE) {
      BigInteger rest = larger.mod(smaller);
      larger = smaller;
      smaller = rest;
      if (smaller.bitLength() > 2 * Long.SIZE) {
        int[] a = words(larger, larger.bitLength() / 32 + 1);
        int[] b = words(smaller, a.length);
        shrink(a, b);
        larger = number(a);
        smaller = number(b);
      }
    }
    if (smaller.signum() == 0) {
      return larger;
    }
    long a = larger.longValue();
    long b = smaller.longValue();
    while (b != 0) {
      long rest = a % b;
      a = b;
      b = rest;
    }
    return BigInteger.valueOf(a);
  }

  /** Takes Euclid's steps in place on {@code a >= b}, while their leading bits decide some. */
  private static void shrink(int[] a, int[] b) {
    int size = a.length;
    while (true) {
      while (a[size - 1] == 0) {
        size--;
      }
      if (size < 3) {
        return;
      }
      int shift = 32 * size - Integer.numberOfLeadingZeros(a[size - 1]) - LEADING_BITS;
      long x = bitsFrom(a, shift);
      long y = bitsFrom(b, shift);
      long p = 1;
      long q = 0;
      long r = 0;
      long s = 1;
      while (y + r > 0 && y + s > 0) {
        long quotient = (x + p) / (y + r);
        if (quotient >= COFACTOR_LIMIT
            || quotient != (x + q) / (y + s)
            || Math.abs(q - quotient * s) >= COFACTOR_LIMIT) {
          break;
        }
        long next = p - quotient * r;
        p = r;
        r = next;
        next = q - quotient * s;
        q = s;
        s = next;
        next = x - quotient * y;
        x = y;
        y = next;
      }
      if (q == 0) {
        return;
      }
      long carryA = 0;
      long carryB = 0;
      for (int i = 0; i < size; i++) {
        carryA += p * (a[i] & WORD) + q * (b[i] & WORD);
        carryB += r * (a[i] & WORD) + s * (b[i] & WORD);
        a[i] = (int) carryA;
        b[i] = (int) carryB;
        carryA >>= 32;
        carryB >>= 32;
      }
    }
  }

  private static long bitsFrom(int[] words, int shift) {
    int at = shift / 32;
    int offset = shift % 32;
    long bits = ((long) words[at + 1] << 32 | (words[at] & WORD)) >>> offset;
    return offset == 0 || at + 2 == words.length
        ? bits
        : bits | (long) words[at + 2] << (64 - offset);
  }

  /** Returns the words of a number that is not negative, the least first. */
  private static int[] words(BigInteger value, int size) {
    byte[] bytes = value.toByteArray();
    int[] words = new int[size];
    for (int i = 0; i < bytes.length; i++) {
      words[i / 4] |= (bytes[bytes.length - 1 - i] & 0xFF) << (8 * (i % 4));
    }
    return words;
  }

  private static BigInteger number(int[] words) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * words.length);
    for (int i = words.length - 1; i >= 0; i--) {
      bytes.putInt(words[i]);
    }
    return new BigInteger(1, bytes.array());
  }
}
