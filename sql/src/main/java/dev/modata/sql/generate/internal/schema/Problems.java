package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** What one run finds wrong. It goes on after an error, so as to report them all at once. */
public final class Problems {
  private final Consumer<String> listener;
  private final Set<String> warnings = new HashSet<>();
  private final Map<String, ScriptException> errors = new LinkedHashMap<>();

  public Problems(Consumer<String> listener) {
    this.listener = listener;
  }

  public void warn(Span place, String warning) {
    String message = place.error(warning).getMessage();
    if (warnings.add(message)) {
      listener.accept(message);
    }
  }

  public void add(ScriptException error) {
    errors.putIfAbsent(String.valueOf(error.getMessage()), error);
  }

  /** Runs a step, notes its error if it has one, and tells whether it had none. */
  public boolean attempt(Runnable step) {
    try {
      step.run();
      return true;
    } catch (ScriptException error) {
      add(error);
      return false;
    }
  }

  public boolean isEmpty() {
    return errors.isEmpty();
  }

  /** Throws the first error, if there is one, with the others suppressed and advice at the end. */
  public void throwIfAny(String advice) {
    List<ScriptException> all = new ArrayList<>(errors.values());
    if (!all.isEmpty()) {
      all.set(all.size() - 1, all.get(all.size() - 1).withAdvice(advice));
      all.subList(1, all.size()).forEach(all.get(0)::addSuppressed);
      throw all.get(0);
    }
  }
}
