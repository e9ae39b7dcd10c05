package dev.modata.sql.internal.source;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The versions of data as it was first read. A proof that spans several scans rests on them. */
public final class Versions {
  /** Data that others may change, under the name that its user knows. */
  public record Changeable(String name, Supplier<String> version) {}

  private final Map<Changeable, String> first = new LinkedHashMap<>();

  /** Notes the version, unless one was noted before. */
  public synchronized void note(Changeable data) {
    first.computeIfAbsent(data, unused -> data.version.get());
  }

  /** Throws {@link SourceException} if any of the data has another version now. */
  public synchronized void verify() {
    first.forEach(
        (data, version) -> {
          if (!data.version.get().equals(version)) {
            throw new SourceException(
                data.name + " changed while it was in use, so no answer can be proven");
          }
        });
  }
}
