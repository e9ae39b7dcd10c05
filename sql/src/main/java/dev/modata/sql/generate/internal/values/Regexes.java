package dev.modata.sql.generate.internal.values;

import com.github.curiousoddman.rgxgen.RgxGen;
import com.github.curiousoddman.rgxgen.config.RgxGenOption;
import com.github.curiousoddman.rgxgen.config.RgxGenProperties;
import com.github.curiousoddman.rgxgen.model.RgxGenCharsDefinition;
import com.github.curiousoddman.rgxgen.model.WhitespaceChar;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Draws text that is likely to match regular expressions. DuckDB has the last word. */
final class Regexes {
  private static final int TRIES = 24;
  private static final int USUAL_REPETITION = 7;
  private static final Pattern NEGATED_CLASS =
      Pattern.compile("(?<!\\\\)\\[\\^(?:[^\\]\\\\]|\\\\.){1,80}\\]|\\\\S");
  private static final String LETTERS = "abcdefghijklmnopqrstuvwxyz";

  private final Map<String, Optional<RgxGen>> generators = new HashMap<>();

  /** Returns null if the expressions are beyond the library. */
  @Nullable String draw(Allowed allowed, Draw draw) {
    String regex = combined(allowed.patterns, draw);
    int least = allowed.type.is("bpchar") ? allowed.type.size() : allowed.shortest;
    int repetition = Math.min(1000, Math.max(least, Math.min(allowed.longest, USUAL_REPETITION)));
    Optional<RgxGen> generator =
        generators.computeIfAbsent(repetition + " " + regex, key -> parse(regex, repetition));
    if (generator.isEmpty()) {
      return null;
    }
    String text = "";
    for (int tries = 0; tries < TRIES; tries++) {
      text = generator.get().generate(draw.random());
      if (text.length() >= least && text.length() <= allowed.longest) {
        break;
      }
    }
    return text;
  }

  /** Chains the expressions, unless one covers the whole text. */
  private static String combined(List<String> patterns, Draw draw) {
    List<String> whole =
        patterns.stream().filter(p -> p.startsWith("^") && p.endsWith("$")).toList();
    if (!whole.isEmpty()) {
      return draw.pick(whole);
    }
    String start = ".{2,6}";
    String end = start;
    StringBuilder middle = new StringBuilder();
    for (String pattern : patterns) {
      if (pattern.startsWith("^")) {
        start = "(" + pattern.substring(1) + ")";
      } else if (pattern.endsWith("$") && !pattern.endsWith("\\$")) {
        end = "(" + pattern.substring(0, pattern.length() - 1) + ")";
      } else {
        middle.append('(').append(pattern).append(')');
      }
    }
    return start + middle + end;
  }

  private static Optional<RgxGen> parse(String regex, int repetition) {
    RgxGenProperties options = new RgxGenProperties();
    RgxGenOption.INFINITE_PATTERN_REPETITION.setInProperties(options, repetition);
    RgxGenOption.DOT_MATCHES_ONLY.setInProperties(options, RgxGenCharsDefinition.of(LETTERS));
    RgxGenOption.WHITESPACE_DEFINITION.setInProperties(options, List.of(WhitespaceChar.SPACE));
    try {
      // Where "anything but" allows letters, they look better than punctuation.
      String tidy =
          NEGATED_CLASS
              .matcher(regex)
              .replaceAll(not -> LETTERS.matches(not.group() + "+") ? "[a-z]" : "$0");
      RgxGen generator = RgxGen.parse(options, tidy);
      generator.generate(new SplittableRandom(0));
      return Optional.of(generator);
    } catch (RuntimeException unreadable) {
      return Optional.empty();
    }
  }
}
