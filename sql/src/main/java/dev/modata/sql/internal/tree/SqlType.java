package dev.modata.sql.internal.tree;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.Script;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Token;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The type of a bound expression.
 *
 * @param sql the type that plain DuckDB would give; it is DOUBLE for an exact number that stands
 *     for a double or a quotient
 * @param scale the most decimal places of a decimal
 * @param labels the values of an enum
 */
public record SqlType(Kind kind, String sql, int scale, List<String> labels) {
  /** How values of a type are computed with. */
  public enum Kind {
    NULL,
    BOOLEAN,
    INTEGER,
    DECIMAL,
    /** An exact number whose decimal places may never end. */
    FRACTION,
    /** A machine double or float, on which only DuckDB computes. */
    FLOATING,
    DATE,
    TIMESTAMP,
    INTERVAL,
    /** A time of day, or a timestamp with a zone or another unit, which is only compared. */
    INSTANT,
    TEXT,
    ENUM,
    OTHER
  }

  public static final int MOST_DIGITS = 38;
  public static final long MICROS_PER_DAY = 86_400_000_000L;
  public static final SqlType NULL = simple(Kind.NULL, "INTEGER");
  public static final SqlType BOOLEAN = simple(Kind.BOOLEAN, "BOOLEAN");
  public static final SqlType INTEGER = simple(Kind.INTEGER, "INTEGER");
  public static final SqlType BIGINT = simple(Kind.INTEGER, "BIGINT");
  public static final SqlType HUGEINT = simple(Kind.INTEGER, "HUGEINT");
  public static final SqlType FRACTION = simple(Kind.FRACTION, "DOUBLE");
  public static final SqlType DOUBLE = simple(Kind.FLOATING, "DOUBLE");
  public static final SqlType DATE = simple(Kind.DATE, "DATE");
  public static final SqlType TIMESTAMP = simple(Kind.TIMESTAMP, "TIMESTAMP");
  public static final SqlType INTERVAL = simple(Kind.INTERVAL, "INTERVAL");
  public static final SqlType TIME = simple(Kind.INSTANT, "TIME");
  public static final SqlType TEXT = simple(Kind.TEXT, "VARCHAR");

  /** What a double from the data stands for, unless all its column's values are tiny. */
  public static final SqlType ROUNDED = decimal(9, true);

  private static final List<String> INTEGERS =
      List.of("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT");

  private static SqlType simple(Kind kind, String sql) {
    return new SqlType(kind, sql, 0, List.of());
  }

  /** Returns the type of exact numbers with at most so many decimal places. */
  public static SqlType decimal(int scale, boolean standsForDouble) {
    if (scale > MOST_DIGITS) {
      return FRACTION;
    }
    String sql = standsForDouble ? "DOUBLE" : "DECIMAL(" + MOST_DIGITS + "," + scale + ")";
    return new SqlType(Kind.DECIMAL, sql, scale, List.of());
  }

  /** Returns the type of a double that is rounded to so many places, which are its scale. */
  public static SqlType rounded(int places) {
    return places > MOST_DIGITS
        ? new SqlType(Kind.FRACTION, "DOUBLE", places, List.of())
        : decimal(places, true);
  }

  /** Reads a type as DuckDB writes it. */
  public static SqlType of(String sql) {
    if (INTEGERS.contains(sql.startsWith("U") ? sql.substring(1) : sql)) {
      return simple(Kind.INTEGER, sql);
    }
    if (sql.startsWith("DECIMAL(") && sql.endsWith(")")) {
      int scale = Integer.parseInt(sql.substring(sql.indexOf(',') + 1, sql.length() - 1).strip());
      return new SqlType(Kind.DECIMAL, sql, scale, List.of());
    }
    if (sql.startsWith("ENUM(") && sql.endsWith(")")) {
      List<String> labels = new ArrayList<>();
      for (Token token : Lexer.statements(Script.of(sql)).get(0).all()) {
        if (token.type() == Token.Type.STRING) {
          labels.add(token.value());
        }
      }
      return new SqlType(Kind.ENUM, sql, 0, List.copyOf(labels));
    }
    return switch (sql) {
      case "\"NULL\"" -> NULL;
      case "BOOLEAN" -> BOOLEAN;
      case "DOUBLE", "FLOAT" -> simple(Kind.FLOATING, sql);
      case "DATE" -> DATE;
      case "TIMESTAMP" -> TIMESTAMP;
      case "INTERVAL" -> INTERVAL;
      case "TIME", "TIMESTAMP WITH TIME ZONE", "TIMESTAMP_S", "TIMESTAMP_MS" ->
          simple(Kind.INSTANT, sql);
      case "VARCHAR" -> TEXT;
      default -> simple(Kind.OTHER, sql);
    };
  }

  public boolean is(Kind other) {
    return kind == other;
  }

  public boolean isExactNumber() {
    return kind == Kind.INTEGER || kind == Kind.DECIMAL || kind == Kind.FRACTION;
  }

  public boolean isNumber() {
    return isExactNumber() || kind == Kind.FLOATING;
  }

  /** Tells whether this is exact where plain DuckDB would compute in floating point. */
  public boolean standsForDouble() {
    return isExactNumber() && sql.equals("DOUBLE");
  }

  /** Returns how many bits an integer type has. */
  public int bits() {
    return 8 << INTEGERS.indexOf(isUnsigned() ? sql.substring(1) : sql);
  }

  private boolean isUnsigned() {
    return sql.startsWith("U");
  }

  /** Returns the step between neighbouring values, which for a fraction means nothing. */
  public Rational unit() {
    return Rational.of(BigInteger.ONE, BigInteger.TEN.pow(scale));
  }

  /**
   * Returns the values of an unknown of this type, counted in units, or null if there can be no
   * such unknown. The codes of text have no upper end here.
   */
  public Unknowns.@Nullable Range range() {
    return switch (kind) {
      case BOOLEAN -> Unknowns.Range.BOOLEAN;
      case INTEGER -> {
        BigInteger end = BigInteger.ONE.shiftLeft(isUnsigned() ? bits() : bits() - 1);
        Rational low = isUnsigned() ? Rational.ZERO : Rational.of(end.negate());
        yield new Unknowns.Range(
            true, low, Rational.of(end.subtract(BigInteger.ONE)), bits() >= 32);
      }
      case DECIMAL -> {
        int digits = Integer.parseInt(sql.substring(sql.indexOf('(') + 1, sql.indexOf(',')));
        Rational high = Rational.of(BigInteger.TEN.pow(digits).subtract(BigInteger.ONE));
        yield new Unknowns.Range(true, high.negate(), high, false);
      }
      case FRACTION, FLOATING -> Unknowns.Range.REALS;
      case DATE -> Unknowns.Range.integers(1L - Integer.MAX_VALUE, Integer.MAX_VALUE - 1L);
      case TIMESTAMP -> Unknowns.Range.integers(-9_223_372_022_400_000_000L, Long.MAX_VALUE - 1);
      case TEXT -> new Unknowns.Range(true, Rational.ZERO, null, false);
      case ENUM -> Unknowns.Range.integers(0, labels.size() - 1L);
      case INTERVAL -> Unknowns.Range.integers(-Long.MAX_VALUE, Long.MAX_VALUE);
      case INSTANT -> equals(TIME) ? Unknowns.Range.integers(0, MICROS_PER_DAY - 1) : null;
      case NULL, OTHER -> null;
    };
  }

  /** Returns a type that holds the values of two types of exact numbers. */
  public SqlType widen(SqlType other) {
    if (equals(other)) {
      return this;
    }
    if (kind == Kind.FRACTION || other.kind == Kind.FRACTION) {
      return FRACTION;
    }
    if (kind == Kind.INTEGER && other.kind == Kind.INTEGER) {
      int bits = Math.max(signedBits(), other.signedBits());
      return bits <= 32 ? INTEGER : bits == 64 ? BIGINT : HUGEINT;
    }
    return decimal(Math.max(scale, other.scale), standsForDouble() || other.standsForDouble());
  }

  private int signedBits() {
    return isUnsigned() ? 2 * bits() : bits();
  }

  /** Returns the type with one of the usual names, which spares asking DuckDB, or else null. */
  public static @Nullable SqlType common(String name) {
    return switch (Sql.fold(name)) {
      case "int", "integer" -> INTEGER;
      case "bigint" -> BIGINT;
      case "bool", "boolean" -> BOOLEAN;
      case "double" -> DOUBLE;
      case "date" -> DATE;
      case "text", "varchar" -> TEXT;
      default -> null;
    };
  }
}
