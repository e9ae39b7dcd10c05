package dev.modata.sql.internal.translate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Numbers the strings of a problem. Code 0 is the empty string, and codes past the end stand for
 * made-up strings that differ from all the others.
 */
final class Dictionary {
  private final Map<String, Integer> codes = new HashMap<>(Map.of("", 0));
  private final List<String> strings = new ArrayList<>(List.of(""));
  private boolean ordered;

  int code(String text) {
    Integer code = codes.putIfAbsent(text, strings.size());
    if (code != null) {
      return code;
    }
    strings.add(text);
    return strings.size() - 1;
  }

  int size() {
    return strings.size();
  }

  /** Asks that codes be in the order of their strings. */
  void needOrder() {
    ordered = true;
  }

  /** Sorts the strings if that was asked for, and renumbers columns of codes to match. */
  void finish(List<long[]> columns) {
    if (!ordered) {
      return;
    }
    strings.sort(Dictionary::compare);
    int[] renumbered = new int[strings.size()];
    for (int code = 0; code < renumbered.length; code++) {
      renumbered[Objects.requireNonNull(codes.put(strings.get(code), code))] = code;
    }
    for (long[] column : columns) {
      Arrays.setAll(column, row -> renumbered[(int) column[row]]);
    }
  }

  /** Compares by code points, which is the order of the bytes that DuckDB compares. */
  private static int compare(String a, String b) {
    for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
      if (a.charAt(i) != b.charAt(i)) {
        return Integer.compare(a.codePointAt(i), b.codePointAt(i));
      }
    }
    return Integer.compare(a.length(), b.length());
  }

  String text(long code) {
    if (code < strings.size()) {
      return strings.get((int) code);
    }
    String madeUp = "text " + (code - strings.size() + 1);
    while (codes.containsKey(madeUp)) {
      madeUp += "+";
    }
    return madeUp;
  }

  /** Returns the code that {@link #text} turns into this string, or -1. */
  long find(String text) {
    Integer code = codes.get(text);
    if (code != null || !text.matches("text \\d{1,15}\\+*")) {
      return code == null ? -1 : code;
    }
    long guess = strings.size() - 1 + Long.parseLong(text.replaceAll("\\D", ""));
    return text(guess).equals(text) ? guess : -1;
  }
}
