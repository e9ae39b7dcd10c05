package dev.modata.sql.internal.source;

import org.jspecify.annotations.Nullable;

/**
 * The words in which servers differ. Each must mean exactly what DuckDB means; null declines, and
 * the work is then done locally.
 */
public interface Dialect {
  /** Returns a string constant. */
  @Nullable String text(String value);

  /** Returns a text in a form that compares byte by byte in UTF-8. */
  @Nullable String bytes(String text);

  /** Returns LIKE, with a pattern that has no backslash. */
  @Nullable String like(String text, String pattern);

  /** Returns a timestamp constant that has no time zone. */
  String timestamp(String iso);

  String toDouble(String number);

  /** Returns an exact number in a type that has room for so many digits, some after the point. */
  @Nullable String toDecimal(String number, int digits, int scale);

  /** Returns the quotient of an integer and a positive constant, rounded towards zero. */
  @Nullable String quotient(String dividend, boolean fitsLong, long divisor);

  /** Returns a value as the long, double or text by which a carrier takes it. */
  String carried(String value, Carrier carrier);
}
