package dev.modata.sql.internal.print;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.db.FractionText;
import dev.modata.sql.internal.db.Fractions;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;

/**
 * Converts SQL between the three forms of a value: plain, as DuckDB's own functions take it; exact,
 * as printed trees compute with it; and as a code, the number by which the solver knows it.
 */
public record Forms(Precision precision) {
  /** So many digits always fit a long. */
  public static final int LONG_DIGITS = 18;

  /** So many digits always survive arithmetic on doubles. */
  public static final int DOUBLE_DIGITS = 15;

  /**
   * Takes a FLOAT three times. It stands for its shortest decimal; but from 2^24 up it is a whole
   * number, whose last digits that would round away.
   */
  public static final Template FLOAT_AS_DOUBLE =
      Template.of("if(abs(", ") < 16777216, CAST(", " AS VARCHAR)::DOUBLE, CAST(", " AS DOUBLE))");

  private static final String EPOCH = "DATE '1970-01-01'";

  /** Tells whether the exact form is the text of a fraction. */
  public boolean isText(SqlType type) {
    return type.is(Kind.FRACTION) || (precision == Precision.UNLIMITED && type.isExactNumber());
  }

  /** Returns the widest DuckDB type of the exact form. */
  String widest(SqlType type) {
    return isText(type) ? "VARCHAR" : stored(type);
  }

  private static String stored(SqlType type) {
    return switch (type.kind()) {
      case INTEGER -> "HUGEINT";
      case DECIMAL -> SqlType.decimal(type.scale(), false).sql();
      default -> type.sql();
    };
  }

  /** Returns the text of a fraction for the exact form of a number. */
  String toText(String exact, SqlType type) {
    return isText(type) ? exact : digitsToText(exact, type);
  }

  private static String digitsToText(String number, SqlType type) {
    String digits = Sql.cast(number, "VARCHAR");
    return type.is(Kind.INTEGER) ? digits : Fractions.call("+", digits);
  }

  String fromText(String text, SqlType type) {
    return isText(type) ? text : Sql.cast(Fractions.call("decimal", text), widest(type));
  }

  /** Returns the exact form of what DuckDB computed or a table holds. */
  String fromPlain(String plain, SqlType type) {
    if (isText(type) && !type.is(Kind.FRACTION)) {
      return digitsToText(plain, type);
    }
    // DuckDB mixes this type with signed ones in floating point.
    return type.sql().equals("UHUGEINT") ? Sql.cast(plain, "HUGEINT") : plain;
  }

  public String toPlain(String exact, SqlType type) {
    if (!type.isExactNumber()) {
      return exact;
    }
    boolean viaText = isText(type) || type.standsForDouble();
    String digits = isText(type) ? Fractions.call("decimal", exact) : Sql.cast(exact, "VARCHAR");
    return Sql.cast(viaText ? digits : exact, type.sql());
  }

  /** Returns the form for a table, which is the plain one as far as it is exact and fits. */
  String toStored(String exact, SqlType type) {
    if (type.is(Kind.FRACTION)) {
      return exact;
    }
    if (!type.isExactNumber()) {
      return Sql.cast(exact, type.sql());
    }
    boolean narrow = precision == Precision.MACHINE && !type.standsForDouble();
    String target = narrow || type.sql().equals("UHUGEINT") ? type.sql() : stored(type);
    return Sql.cast(isText(type) ? Fractions.call("decimal", exact) : exact, target);
  }

  /** Returns the code of a value that is no number; other types than these are coded as text. */
  public static String code(String exact, SqlType type) {
    return switch (type.kind()) {
      case NULL, BOOLEAN -> Sql.cast(exact, "BIGINT");
      case DATE -> "(" + exact + " - " + EPOCH + ")";
      case TIMESTAMP, INTERVAL, INSTANT -> "epoch_us(" + exact + ")";
      case ENUM -> Sql.cast("enum_code(" + Sql.cast(exact, type.sql()) + ")", "BIGINT");
      case FLOATING -> Sql.cast("(" + exact + " + 0)", "VARCHAR");
      default -> Sql.cast(exact, "VARCHAR");
    };
  }

  /** Returns the text from which {@link #decode} makes a value; it holds no comma or space. */
  public static String encode(Rational units, SqlType type, Solved solved) {
    return switch (type.kind()) {
      case DECIMAL -> new BigDecimal(units.numerator(), type.scale()).toPlainString();
      case TEXT -> hex(solved.text(units));
      case ENUM -> hex(type.labels().get((int) units.longValueExact()));
      default -> FractionText.of(units);
    };
  }

  private static String hex(String text) {
    return HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Returns the exact form of an unknown's value. */
  public String decode(String text, SqlType type) {
    return switch (type.kind()) {
      case FRACTION -> text;
      case DATE -> "(" + EPOCH + " + " + Sql.cast(text, "INTEGER") + ")";
      case TIMESTAMP -> "make_timestamp(" + Sql.cast(text, "BIGINT") + ")";
      case INTERVAL -> "to_microseconds(" + Sql.cast(text, "BIGINT") + ")";
      case INSTANT -> "(TIME '00:00' + " + decode(text, SqlType.INTERVAL) + ")";
      case TEXT, ENUM -> Sql.cast("decode(unhex(" + text + "))", type.sql());
      default -> fromPlain(Sql.cast(text, type.sql()), type);
    };
  }

  /**
   * Returns a double in units of its last decimal place, of which there are at most 18. A small one
   * is scaled in floating point; a large one would gain false digits that way, so it goes through
   * its shortest decimal.
   */
  public static String units(String floating, SqlType type, int places) {
    String decimal = Sql.cast(shown(floating, type), "DECIMAL(38," + places + ")");
    String viaText = decimal + " * " + BigInteger.TEN.pow(places);
    String small = Sql.cast("round(" + floating + " * 1e" + places + ")", "BIGINT");
    String limit = type.equals(SqlType.DOUBLE) ? "1e" + (DOUBLE_DIGITS - places) : "0";
    return "CASE WHEN abs("
        + floating
        + ") < "
        + limit
        + " THEN "
        + small
        + " ELSE "
        + Sql.cast(viaText, "BIGINT")
        + " END";
  }

  /** Returns the decimal that a floating number stands for, before any rounding. */
  private static String shown(String floating, SqlType type) {
    boolean single = type.sql().equals("FLOAT");
    return Sql.cast(
        single ? FLOAT_AS_DOUBLE.fill(List.of(floating, floating, floating)) : floating, "VARCHAR");
  }

  /** Returns the text of the fraction that a double's shortest decimal rounds to. */
  public static String roundedText(String floating, int places) {
    return Fractions.call("round", Sql.cast(floating, "VARCHAR"), "'1e-" + places + "'");
  }

  /** Returns the exact form of a double, rounded to the scale of a type as {@link #units} does. */
  String round(String floating, SqlType from, SqlType to) {
    int places = to.scale();
    String digits = shown(floating, from);
    String small = "";
    if (places <= LONG_DIGITS) {
      String unit = BigDecimal.ONE.movePointLeft(places).toPlainString();
      String scaled = fromPlain("(" + units(floating, from, places) + " * " + unit + ")", to);
      small =
          " WHEN abs("
              + floating
              + ") < 1e"
              + (DOUBLE_DIGITS - places)
              + " THEN "
              + Sql.cast(scaled, widest(to));
    }
    String large =
        isText(to) || places > LONG_DIGITS
            ? fromText(roundedText(digits, places), to)
            : Sql.cast(digits, widest(to));
    return "CASE"
        + small
        + " WHEN NOT isfinite("
        + floating
        + ") THEN error('the data holds ' || "
        + digits
        + " || ', which is not a number to compute with') ELSE "
        + large
        + " END";
  }

  String constant(Scalar constant) {
    SqlType type = constant.type();
    Object value = constant.payload();
    if (value == null) {
      return type.is(Kind.NULL)
          ? "NULL"
          : Sql.cast("NULL", isText(type) || type.is(Kind.DECIMAL) ? widest(type) : type.sql());
    }
    if (!(value instanceof Rational number)) {
      return value instanceof String text ? Sql.string(text) : value.toString();
    }
    if (isText(type)) {
      return "'" + FractionText.of(number) + "'";
    }
    return switch (type.kind()) {
      case INTEGER, DECIMAL -> digits(number, type);
      case ENUM ->
          Sql.cast(Sql.string(type.labels().get((int) number.longValueExact())), type.sql());
      case FLOATING -> Sql.cast("'" + number.toDecimal().orElseThrow() + "'", type.sql());
      default -> decode("'" + number + "'", type);
    };
  }

  private String digits(Rational number, SqlType type) {
    String digits = number.toDecimal().orElseThrow().toPlainString();
    // DuckDB reads a longer literal as a double.
    return digits.length() > LONG_DIGITS
        ? Sql.cast("'" + digits + "'", widest(type))
        : "(" + digits + ")";
  }
}
