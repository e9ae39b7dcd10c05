package dev.modata.ortools.internal;

import com.google.ortools.Loader;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.HandOff;
import java.util.function.Consumer;

/** The service that lets GLOP and SCIP advise on models with reals. */
public final class FloatingHandOff implements HandOff {
  private final long headStart;
  private final Runnable loader;

  public FloatingHandOff() {
    this(FloatingRival.HEAD_START, () -> Loader.loadNativeLibraries());
  }

  FloatingHandOff(long headStart, Runnable loader) {
    this.headStart = headStart;
    this.loader = loader;
  }

  @Override
  public Contender.Entry entry(Consumer<String> warnings) {
    NativeLibrary library = new NativeLibrary("OR-Tools", loader, warnings);
    return scheduler -> new FloatingRival(scheduler, headStart, library);
  }
}
