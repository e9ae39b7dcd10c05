package dev.modata.sql.internal.syntax;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Writes names and values so that they stay names and values. */
public final class Sql {
  private Sql() {}

  /** Returns the form in which names are compared. */
  public static String fold(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  public static String name(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  public static String names(List<String> names, String separator) {
    StringJoiner all = new StringJoiner(separator);
    for (String name : names) {
      all.add(name(name));
    }
    return all.toString();
  }

  public static String string(String text) {
    String quoted = "'" + text.replace("'", "''") + "'";
    return text.indexOf('\0') < 0 ? quoted : "(" + quoted.replace("\0", "' || chr(0) || '") + ")";
  }

  public static String cast(String sql, String type) {
    return "CAST(" + sql + " AS " + type + ")";
  }

  /** Returns a constant with the value of a parameter. */
  static String literal(Object value) {
    if (value instanceof Double || value instanceof Float) {
      return cast(string(value.toString()), "DOUBLE");
    }
    if (value instanceof Number) {
      String digits = new BigDecimal(value.toString()).toPlainString();
      return digits.startsWith("-") ? "(" + digits + ")" : digits;
    }
    if (value instanceof LocalDate) {
      return cast(string(value.toString()), "DATE");
    }
    if (value instanceof LocalDateTime) {
      return cast(string(value.toString()), "TIMESTAMP");
    }
    return value instanceof Boolean ? value.toString() : string(value.toString());
  }

  /** Returns a hint that names the nearest candidate, or "" if none is near. */
  public static String suggest(String wrong, Collection<String> candidates) {
    String best = "";
    int least = Math.max(2, wrong.length() / 2) + 1;
    for (String candidate : candidates) {
      int distance = distance(fold(wrong), fold(candidate));
      if (distance < least && distance < Math.max(wrong.length(), candidate.length())) {
        least = distance;
        best = candidate;
      }
    }
    return best.isEmpty() ? "" : "Did you mean " + name(best) + "?";
  }

  private static int distance(String a, String b) {
    int[] row = new int[b.length() + 1];
    Arrays.setAll(row, j -> j);
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
