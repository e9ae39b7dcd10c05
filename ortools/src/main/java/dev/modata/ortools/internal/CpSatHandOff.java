package dev.modata.ortools.internal;

import com.google.ortools.Loader;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.search.HandOff;
import java.util.function.Consumer;

/** The service that lets CP-SAT race our own search. */
public final class CpSatHandOff implements HandOff {
  private final Race.HeadStart headStart;
  private final Runnable loader;

  public CpSatHandOff() {
    this(Race.HeadStart.USUAL, () -> Loader.loadNativeLibraries());
  }

  CpSatHandOff(Race.HeadStart headStart, Runnable loader) {
    this.headStart = headStart;
    this.loader = loader;
  }

  @Override
  public ModelSolver around(ModelSolver own, Consumer<String> warnings) {
    NativeLibrary library = new NativeLibrary(loader, warnings);
    return (model, run) -> new Race(model, run, headStart, library).against(own);
  }
}
