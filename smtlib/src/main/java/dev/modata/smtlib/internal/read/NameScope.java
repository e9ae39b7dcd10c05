package dev.modata.smtlib.internal.read;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What names mean. A name may be given a new meaning, and meanings are taken back in order. */
final class NameScope<T> {
  private record Shadow<T>(String name, @Nullable T earlier) {}

  private final Map<String, T> meanings = new LinkedHashMap<>();
  private final List<Shadow<T>> history = new ArrayList<>();

  @Nullable T get(String name) {
    return meanings.get(name);
  }

  void put(String name, T meaning) {
    history.add(new Shadow<>(name, meanings.put(name, meaning)));
  }

  /** Returns the meanings, oldest name first. */
  Collection<T> meanings() {
    return meanings.values();
  }

  int mark() {
    return history.size();
  }

  void undo(int mark) {
    while (history.size() > mark) {
      Shadow<T> shadow = history.remove(history.size() - 1);
      if (shadow.earlier == null) {
        meanings.remove(shadow.name);
      } else {
        meanings.put(shadow.name, shadow.earlier);
      }
    }
  }
}
