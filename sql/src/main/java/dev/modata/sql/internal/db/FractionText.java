package dev.modata.sql.internal.db;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import java.util.Base64;

/**
 * The one text that stands for a fraction in DuckDB. It is {@code 7} or {@code -1/3}; but the
 * vertex of a linear program can have thousands of digits, which take far longer to print and read
 * in decimal than to compute with, so such a fraction is a mark and its two parts in Base64.
 */
public final class FractionText {
  private static final int LONGEST_DECIMAL_BITS = 256;
  private static final char MARK = '#';

  /** So many characters always fit a long. */
  private static final int LONG_LENGTH = 18;

  private FractionText() {}

  public static String of(Rational value) {
    if (value.isLong()) {
      return Long.toString(value.longValueExact());
    }
    BigInteger top = value.numerator();
    BigInteger bottom = value.denominator();
    if (bottom.bitLength() > LONGEST_DECIMAL_BITS) {
      Base64.Encoder encoder = Base64.getEncoder();
      return MARK
          + encoder.encodeToString(top.toByteArray())
          + MARK
          + encoder.encodeToString(bottom.toByteArray());
    }
    return top.bitLength() < Long.SIZE && bottom.bitLength() < Long.SIZE && !value.isInteger()
        ? top.longValue() + "/" + bottom.longValue()
        : value.toString();
  }

  /** Reads such a text, or any decimal. */
  public static Rational parse(String text) {
    if (isPacked(text)) {
      return Rational.of(part(text, true), part(text, false));
    }
    int slash = text.indexOf('/');
    int end = slash < 0 ? text.length() : slash;
    if (end > LONG_LENGTH || text.length() - end > LONG_LENGTH || !isWhole(text, end)) {
      return Rational.parse(text);
    }
    return Rational.of(
        Long.parseLong(text, 0, end, 10),
        slash < 0 ? 1 : Long.parseLong(text, slash + 1, text.length(), 10));
  }

  private static boolean isWhole(String text, int end) {
    for (int i = 0; i < end; i++) {
      char c = text.charAt(i);
      if (c > '9' || (c < '0' && c != '-')) {
        return false;
      }
    }
    return true;
  }

  static boolean isPacked(String text) {
    return !text.isEmpty() && text.charAt(0) == MARK;
  }

  /** Returns the numerator or the denominator of a packed text. */
  static BigInteger part(String text, boolean top) {
    int middle = text.indexOf(MARK, 1);
    String digits = top ? text.substring(1, middle) : text.substring(middle + 1);
    return new BigInteger(Base64.getDecoder().decode(digits));
  }
}
