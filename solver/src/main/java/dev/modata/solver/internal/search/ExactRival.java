package dev.modata.solver.internal.search;

import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.theory.exact.ExactRestatement;
import dev.modata.solver.internal.theory.exact.ExactTheories;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A second search of a narrow model, which gives its rows to exact arithmetic. Bounds and an LP do
 * not see that sums wrap around or step in strides; a lattice does.
 */
final class ExactRival implements Contender {
  /** A few milliseconds, so that an easy model never pays for it. */
  private static final long HEAD_START = 1_000_000;

  /** The first search does this many times its work, whose steps are in fractions and so dearer. */
  private static final int WORK_RATIO = 2;

  /** Each turn adds one part in this many to its work, so the turns are few. */
  private static final int TURN_DIVISOR = 4;

  private final Scheduler scheduler;
  private long due = HEAD_START;
  private @Nullable Incumbent incumbent;
  private @Nullable LearningSearch search;

  ExactRival(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  @Override
  public long due() {
    return due;
  }

  @Override
  public boolean takeTurn() {
    if (search == null || incumbent == null) {
      Model wide = ExactRestatement.of(scheduler.model());
      Loader.Loaded loaded =
          wide == null
              ? null
              : new Loader(wide, scheduler.run(), null).load(List.of(ExactTheories::install));
      if (loaded == null) {
        due = NEVER;
        return true;
      }
      incumbent = new Incumbent(loaded, scheduler.found());
      search = new LearningSearch(loaded, incumbent);
    }
    due += Math.max(HEAD_START, due / TURN_DIVISOR);
    incumbent.conclude(search.search(due / WORK_RATIO, null));
    return !scheduler.found().isSettled(0);
  }
}
