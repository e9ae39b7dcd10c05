package dev.modata.smtlib.internal.run;

import dev.modata.smtlib.internal.read.Sexp;
import dev.modata.solver.Options;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The values of {@code set-option}. Models, cores and the like are there without being asked for.
 */
final class ScriptOptions {
  private static final String SEED = ":random-seed";
  private static final String RESPONSES = ":regular-output-channel";
  private static final String DIAGNOSTICS = ":diagnostic-output-channel";
  private static final String STANDARD_OUTPUT = "\"stdout\"";
  private static final String STANDARD_ERROR = "\"stderr\"";

  private final Map<String, String> values = new HashMap<>();

  ScriptOptions() {
    for (String product :
        List.of("models", "unsat-cores", "unsat-assumptions", "assignments", "assertions")) {
      values.put(":produce-" + product, "false");
    }
    values.put(":print-success", "false");
    values.put(":global-declarations", "false");
    values.put(":incremental", "true");
    values.put(":verbosity", "0");
    values.put(SEED, "0");
    values.put(RESPONSES, STANDARD_OUTPUT);
    values.put(DIAGNOSTICS, STANDARD_ERROR);
  }

  @Nullable String get(String keyword) {
    return values.get(keyword);
  }

  boolean isOn(String keyword) {
    return "true".equals(values.get(keyword));
  }

  /** Returns false if there is no such option, or it names a channel that is not written to. */
  boolean set(String keyword, Sexp value) {
    String old = values.get(keyword);
    if (old == null) {
      return false;
    }
    if (keyword.equals(RESPONSES) || keyword.equals(DIAGNOSTICS)) {
      if (value.kind() != Sexp.Kind.STRING) {
        throw value.expected("a string");
      }
      String channel = value.toString();
      if (!channel.equals(STANDARD_OUTPUT)
          && !(keyword.equals(DIAGNOSTICS) && channel.equals(STANDARD_ERROR))) {
        return false;
      }
      values.put(keyword, channel);
    } else if (Character.isDigit(old.charAt(0))) {
      values.put(keyword, Integer.toString(value.count()));
    } else if (value.toString().equals("true") || value.toString().equals("false")) {
      values.put(keyword, value.text());
    } else {
      throw value.expected("true or false");
    }
    return true;
  }

  Options applyTo(Options options) {
    return options.withSeed(options.seed() + Long.parseLong(values.getOrDefault(SEED, "0")));
  }
}
