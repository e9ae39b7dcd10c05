package dev.modata.solver.internal.ground.state;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is worked out when it is first needed. */
public final class Lazy<T extends @Nullable Object> {
  private Supplier<T> source;

  public Lazy(Supplier<T> work) {
    source =
        () -> {
          T value = work.get();
          source = () -> value;
          return value;
        };
  }

  public T get() {
    return source.get();
  }
}
