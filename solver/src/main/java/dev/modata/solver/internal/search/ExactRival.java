package dev.modata.solver.internal.search;

import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.theory.exact.ExactRestatement;
import org.jspecify.annotations.Nullable;

/**
 * A second search of a narrow model, which gives its rows to exact arithmetic. Bounds and an LP do
 * not see that sums wrap around or step in strides; a lattice does. It takes its turns inside the
 * first search's stop poll, by counted work, so an easy model never pays for it.
 */
final class ExactRival {
  private static final long HEAD_START = 1_000_000;
  private static final int WORK_RATIO = 2;

  private final Model model;
  private final Run run;
  private long nextTurn = HEAD_START;
  private @Nullable Propagation first;
  private @Nullable Incumbent incumbent;
  private @Nullable LearningSearch search;
  private @Nullable Outcome outcome;

  ExactRival(Model model, Run run) {
    this.model = model;
    this.run = run;
  }

  /** Starts keeping pace with the first search. */
  void follow(Loader.Loaded loaded) {
    if (loaded.linear() && loaded.cost() == null) {
      first = loaded.propagation();
    }
  }

  /** Returns the model's outcome, once this search has found it. */
  @Nullable Outcome outcome() {
    return outcome;
  }

  /** Takes a turn if one is due, and tells whether the first search may stop. */
  boolean poll() {
    if (first != null && outcome == null && first.work() >= nextTurn) {
      long work = first.work();
      nextTurn = work + Math.max(HEAD_START, work / 4);
      takeTurn(nextTurn / WORK_RATIO);
    }
    return outcome != null;
  }

  private void takeTurn(long workLimit) {
    if (search == null || incumbent == null) {
      Model widened = ExactRestatement.of(model);
      Loader.Loaded loaded = widened == null ? null : new Loader(widened, run, null).load();
      if (loaded == null) {
        first = null;
        return;
      }
      incumbent = new Incumbent(loaded);
      search = new LearningSearch(loaded, incumbent);
    }
    Ending ending = search.search(workLimit, null);
    Outcome found = incumbent.outcome(ending == Ending.EXHAUSTED);
    outcome = found.status() == Status.UNKNOWN ? null : found;
  }
}
