package dev.modata.ortools.internal;

import com.google.ortools.Loader;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.HandOff;
import java.util.function.Consumer;

/** The service that lets CP-SAT race our own search. */
public final class CpSatHandOff implements HandOff {
  private final long headStart;
  private final Runnable loader;

  public CpSatHandOff() {
    this(CpSatRival.HEAD_START, () -> Loader.loadNativeLibraries());
  }

  CpSatHandOff(long headStart, Runnable loader) {
    this.headStart = headStart;
    this.loader = loader;
  }

  @Override
  public Contender.Entry entry(Consumer<String> warnings) {
    NativeLibrary library = new NativeLibrary("CP-SAT", loader, warnings);
    return scheduler -> new CpSatRival(scheduler, headStart, library);
  }
}
