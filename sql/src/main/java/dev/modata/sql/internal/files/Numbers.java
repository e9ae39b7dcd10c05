package dev.modata.sql.internal.files;

import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as people write them. A leading zero or a telephone's plus makes a key, not a number. */
final class Numbers {
  static final int LONG_DIGITS = 18;
  private static final int HUGEINT_DIGITS = 38;
  private static final int LONGEST = 100;

  /** Compiled on first use: a file of plain numbers needs none. */
  private static final class Spellings {
    static final Pattern DRESSED =
        Pattern.compile(
            "(?:\\p{Sc} *(?=\\())?(?:(?<open>\\() *)?(?:(?<sign>[-+]) *)?"
                + "(?:\\p{Sc} *(?:(?<innerSign>[-+]) *)?)?"
                + "(?<body>(?! )[\\d.,' ]*\\d(?:[eE][-+]?\\d{1,3})?)"
                + "(?: *[\\p{Sc}%])?(?: *(?<lateSign>-))?(?: *(?<close>\\))(?: *[\\p{Sc}%])?)?");
    static final Pattern NIL = Pattern.compile("\\p{Sc} *-|- *\\p{Sc}");
    static final Pattern WITH_POINT = body("\\.", ",");
    static final Pattern WITH_COMMA = body(",", "\\.");

    private static Pattern body(String decimal, String group) {
      return Pattern.compile(
          "(?<whole>|0|[1-9]\\d*|[1-9]\\d{0,2}([G' ])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:G\\d\\d)+G\\d{3})"
                  .replace("G", group)
              + "(?:"
              + decimal
              + "(?<fraction>\\d+))?(?<exponent>[eE].*)?");
    }
  }

  private Numbers() {}

  /** Tells whether the cell is an integer that fits a long, as SQL would print it. */
  static boolean isPlainInteger(String cell) {
    int from = cell.startsWith("-") ? 1 : 0;
    int digits = cell.length() - from;
    for (int i = from; i < cell.length(); i++) {
      if (cell.charAt(i) < '0' || cell.charAt(i) > '9') {
        return false;
      }
    }
    return digits > 0 && digits <= LONG_DIGITS && (digits == 1 || cell.charAt(from) != '0');
  }

  /** Returns digits for an integer, what Java parses for a double, or null for no number. */
  static @Nullable String read(String cell, char decimalMark) {
    if (isPlainInteger(cell)) {
      return cell;
    }
    if (cell.length() > LONGEST) {
      return null;
    }
    int signLength = cell.startsWith("-") || cell.startsWith("+") ? 1 : 0;
    String unsigned = cell.substring(signLength);
    if (unsigned.equalsIgnoreCase("inf") || unsigned.equalsIgnoreCase("infinity")) {
      return cell.startsWith("-") ? "-Infinity" : "Infinity";
    }
    // An accountant's format shows zero as a dash beside the currency.
    if (cell.indexOf('-') >= 0 && unit(cell) != 0 && Spellings.NIL.matcher(cell).matches()) {
      return "0";
    }
    int mark = plainMark(cell);
    if (mark >= 0 && cell.charAt(mark) == decimalMark) {
      return cell.replace(',', '.');
    }
    boolean couldGroup = mark < 0 || cell.length() - mark - 1 == 3;
    return couldGroup && hasDigit(cell) && !Dates.isIso(cell)
        ? readDressed(cell, decimalMark)
        : null;
  }

  /** Returns the place of the mark in a number like -12.5 or 0,25, and otherwise -1. */
  private static int plainMark(String cell) {
    int mark = Math.max(cell.indexOf('.'), cell.indexOf(','));
    for (int i = mark + 1; i < cell.length(); i++) {
      if (cell.charAt(i) < '0' || cell.charAt(i) > '9') {
        return -1;
      }
    }
    return mark > 0 && mark + 1 < cell.length() && isPlainInteger(cell.substring(0, mark))
        ? mark
        : -1;
  }

  static boolean hasDigit(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (Character.isDigit(cell.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  private static @Nullable String readDressed(String cell, char decimalMark) {
    Matcher dressed = Spellings.DRESSED.matcher(withAsciiForms(cell));
    if (!dressed.matches() || (dressed.start("open") < 0) != (dressed.start("close") < 0)) {
      return null;
    }
    int signs = 0;
    for (String sign : new String[] {"open", "sign", "innerSign", "lateSign"}) {
      signs += dressed.start(sign) < 0 ? 0 : 1;
    }
    boolean plus = "+".equals(dressed.group("sign")) || "+".equals(dressed.group("innerSign"));
    Matcher body =
        (decimalMark == '.' ? Spellings.WITH_POINT : Spellings.WITH_COMMA)
            .matcher(dressed.group("body"));
    if (signs > 1 || !body.matches()) {
      return null;
    }
    StringBuilder number = new StringBuilder(signs == 1 && !plus ? "-" : "");
    int digits = 0;
    for (int i = 0; i < body.end("whole"); i++) {
      char c = dressed.group("body").charAt(i);
      if (c >= '0' && c <= '9') {
        number.append(c);
        digits++;
      }
    }
    if (body.start("fraction") < 0 && body.start("exponent") < 0) {
      boolean telephone = plus && digits >= 9;
      return telephone || digits > HUGEINT_DIGITS ? null : number.toString();
    }
    number.append('.').append(body.start("fraction") < 0 ? "0" : body.group("fraction"));
    String real = number + (body.start("exponent") < 0 ? "" : body.group("exponent"));
    return Double.isInfinite(Double.parseDouble(real)) ? null : real;
  }

  /** Maps full-width digits, no-break spaces and typographic signs to their plain forms. */
  private static String withAsciiForms(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (cell.charAt(i) > 0x7F) {
        StringBuilder plain = new StringBuilder();
        for (int j = 0; j < cell.length(); j++) {
          String c = cell.substring(j, j + 1);
          // Not superscripts or fractions, whose plain forms are other numbers.
          boolean keep = Character.getType(c.charAt(0)) == Character.OTHER_NUMBER;
          plain.append(keep ? c : Normalizer.normalize(c, Normalizer.Form.NFKC));
        }
        return plain.toString().replace('−', '-').replace('’', '\'');
      }
    }
    return cell;
  }

  /** Tells whether what {@link #read} returned is an integer. */
  static boolean isInteger(String number) {
    return number.indexOf('.') < 0 && !number.endsWith("Infinity");
  }

  /** Returns the currency or percent sign beside a number, or zero. */
  static char unit(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == '%' || Character.getType(c) == Character.CURRENCY_SYMBOL) {
        return c;
      }
    }
    return 0;
  }
}
