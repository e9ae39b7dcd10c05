package dev.modata.sql.internal.db;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import java.util.Base64;

/**
 * The one text that stands for a fraction in DuckDB. It is {@code 7} or {@code -1/3}; but the
 * vertex of a linear program can have thousands of digits, which take far longer to print and read
 * in decimal than to compute with, so one beyond longs is a mark and its two parts in Base64.
 */
public final class FractionText {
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
    if (!value.isInteger() && Math.max(top.bitLength(), bottom.bitLength()) >= Long.SIZE) {
      return packed(top, bottom);
    }
    return value.isInteger() ? value.toString() : top.longValue() + "/" + bottom.longValue();
  }

  static String packed(BigInteger top, BigInteger bottom) {
    Base64.Encoder encoder = Base64.getEncoder();
    return MARK
        + encoder.encodeToString(top.toByteArray())
        + MARK
        + encoder.encodeToString(bottom.toByteArray());
  }

  /** Reads such a text, or any decimal. */
  public static Rational parse(String text) {
    if (isPacked(text)) {
      return Rational.of(part(text, true), part(text, false));
    }
    int slash = text.indexOf('/');
    if (slash < 0) {
      return text.length() > LONG_LENGTH ? Rational.parse(text) : shortDecimal(text);
    }
    return slash > LONG_LENGTH || text.length() - slash > LONG_LENGTH
        ? Rational.parse(text)
        : Rational.of(
            Long.parseLong(text, 0, slash, 10), Long.parseLong(text, slash + 1, text.length(), 10));
  }

  private static Rational shortDecimal(String text) {
    boolean negative = text.startsWith("-");
    long digits = 0;
    long scale = 0;
    for (int i = negative ? 1 : 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '.' && scale == 0) {
        scale = 1;
      } else if (c >= '0' && c <= '9') {
        digits = 10 * digits + c - '0';
        scale *= 10;
      } else {
        return Rational.parse(text);
      }
    }
    return Rational.of(negative ? -digits : digits, Math.max(1, scale));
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
