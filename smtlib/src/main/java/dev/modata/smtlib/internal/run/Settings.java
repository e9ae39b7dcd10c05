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
final class Settings {
  private static final String SEED = ":random-seed";

  private final Map<String, String> values = new HashMap<>();

  Settings() {
    for (String product :
        List.of("models", "unsat-cores", "unsat-assumptions", "assignments", "assertions")) {
      values.put(":produce-" + product, "false");
    }
    values.put(":print-success", "false");
    values.put(":global-declarations", "false");
    values.put(":incremental", "true");
    values.put(":verbosity", "0");
    values.put(SEED, "0");
  }

  @Nullable String get(String keyword) {
    return values.get(keyword);
  }

  boolean isOn(String keyword) {
    return "true".equals(values.get(keyword));
  }

  /** Returns false if there is no such option. */
  boolean set(String keyword, Sexp value) {
    String old = values.get(keyword);
    if (old == null) {
      return false;
    }
    if (Character.isDigit(old.charAt(0))) {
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
