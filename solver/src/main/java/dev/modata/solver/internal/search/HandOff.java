package dev.modata.solver.internal.search;

import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Consumer;

/** Another engine that helps with hard cores, if a module on the class path offers one. */
public interface HandOff {
  /** Starts a solve. Whatever keeps the engine from running is a warning, not a failure. */
  Contender.Entry entry(Consumer<String> warnings);

  static List<Contender.Entry> installed(Consumer<String> warnings) {
    return ServiceLoader.load(HandOff.class, HandOff.class.getClassLoader()).stream()
        .map(provider -> provider.get().entry(warnings))
        .toList();
  }
}
