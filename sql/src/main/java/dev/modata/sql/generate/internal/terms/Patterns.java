package dev.modata.sql.generate.internal.terms;

import java.util.Map;

/** Turns LIKE, SIMILAR TO and PostgreSQL's regular expressions into plain regular expressions. */
public final class Patterns {
  private static final Map<String, String> CLASSES =
      Map.of(
          "alpha", "A-Za-z",
          "digit", "0-9",
          "alnum", "A-Za-z0-9",
          "upper", "A-Z",
          "lower", "a-z",
          "xdigit", "0-9A-Fa-f",
          "space", "\\s",
          "blank", " \\t",
          "print", " -~",
          "graph", "!-~");

  private Patterns() {}

  public static String quote(String text) {
    return text.replaceAll("[\\\\.^$|?*+()\\[\\]{}]", "\\\\$0");
  }

  /**
   * Reads LIKE's pattern; or SIMILAR TO's, in which brackets and repetitions keep their meaning.
   */
  static String fromLike(String like, String escape, boolean similar) {
    StringBuilder regex = new StringBuilder();
    boolean inClass = false;
    int at = 0;
    while (at < like.length()) {
      String c = like.substring(at, ++at);
      if (c.equals(escape) && at < like.length()) {
        String next = like.substring(at, ++at);
        regex.append(similar ? "\\" + next : quote(next));
      } else if (similar && (inClass || "|*+?{}()[]".contains(c))) {
        inClass = c.equals("[") || (inClass && (!c.equals("]") || like.startsWith(":", at - 2)));
        regex.append(c);
      } else {
        regex.append(c.equals("%") ? ".*" : c.equals("_") ? "." : quote(c));
      }
    }
    if (similar) {
      return fromPosix("^(" + regex + ")$");
    }
    return ("^" + regex + "$").replaceFirst("^\\^\\.\\*", "").replaceFirst("\\.\\*\\$$", "");
  }

  static String fromPosix(String posix) {
    String regex = posix;
    for (Map.Entry<String, String> named : CLASSES.entrySet()) {
      regex = regex.replace("[:" + named.getKey() + ":]", named.getValue());
    }
    StringBuilder plain = new StringBuilder();
    int at = 0;
    while (at < regex.length()) {
      char c = regex.charAt(at++);
      if (c != '\\' || at == regex.length()) {
        plain.append(c);
        continue;
      }
      char escaped = regex.charAt(at++);
      if (escaped == 'A' || escaped == 'Z') {
        plain.append(escaped == 'A' ? '^' : '$');
      } else if (Character.isLetterOrDigit(escaped) && "dDsSwWnrt".indexOf(escaped) < 0) {
        throw Untranslatable.use("\\" + escaped + " in a regular expression");
      } else {
        plain.append(c).append(escaped);
      }
    }
    return plain.toString();
  }
}
