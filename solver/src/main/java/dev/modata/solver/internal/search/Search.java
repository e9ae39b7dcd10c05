package dev.modata.solver.internal.search;

import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import org.jspecify.annotations.Nullable;

/** Branch-and-cut with theories, on one thread. It takes any model that has no pool. */
public final class Search implements ModelSolver {
  private final @Nullable Auditor auditor;
  private final double pace;

  public Search() {
    this(null);
  }

  /** Makes a slower search that shows every inference to an auditor. */
  public Search(@Nullable Auditor auditor) {
    this(auditor, 1);
  }

  /**
   * At a small pace the turns are short, so that even a tiny model meets every way of searching.
   */
  Search(@Nullable Auditor auditor, double pace) {
    this.auditor = auditor;
    this.pace = pace;
  }

  @Override
  public Outcome solve(Model model, Run run) {
    ExactRival rival = new ExactRival(model, run);
    Loader.Loaded loaded = new Loader(model, run.orUntil(rival::poll), auditor).load();
    if (loaded == null) {
      return Outcome.unknown();
    }
    rival.follow(loaded);
    Incumbent incumbent = new Incumbent(loaded);
    Ending ending = new Strategy(loaded, incumbent).search(pace);
    Outcome other = rival.outcome();
    return other != null ? other : incumbent.outcome(ending == Ending.EXHAUSTED);
  }
}
