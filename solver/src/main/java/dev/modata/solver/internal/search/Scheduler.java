package dev.modata.solver.internal.search;

import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Shares one model between contenders, and holds what they have found together. The turn goes to
 * whichever is due first. Time is counted in work and never by the clock, so on one thread a seed
 * fixes the answer.
 */
public final class Scheduler {
  private final Model model;
  private final Run run;
  private final Bounds<Solution> found;
  private volatile boolean over;
  private boolean closed;
  private String rival = Outcome.OWN_SEARCH;
  private @Nullable Solution rivalsBest;
  private boolean rivalSettled;
  private @Nullable IllegalStateException contradiction;

  public Scheduler(Model model, Run run) {
    this.model = model;
    this.run = run.orUntil(() -> over);
    found = new Bounds<>(model.objective() != null, run.observer());
  }

  public Model model() {
    return model;
  }

  /** Returns the run, which also stops once the model is settled. */
  public Run run() {
    return run;
  }

  public Bounds<Solution> found() {
    return found;
  }

  /** Adds another engine's finding, from any thread. The answer is credited to it if it decides. */
  public synchronized void report(String engine, Consumer<Bounds<Solution>> finding) {
    if (closed || found.isSettled(0)) {
      return;
    }
    Solution before = found.best();
    try {
      finding.accept(found);
    } catch (IllegalStateException fault) {
      contradiction = fault;
    }
    boolean settled = found.isSettled(run.gap());
    if (settled || !Objects.equals(before, found.best())) {
      rival = engine;
      rivalsBest = found.best();
      rivalSettled = settled;
    }
    if (settled || contradiction != null) {
      over = true;
    }
  }

  /**
   * Gives out turns until one ends the search. Of those due at once, the first in the list goes.
   */
  public Outcome solve(List<Contender> contenders) {
    try {
      for (boolean going = true; going; ) {
        Contender next = Collections.min(contenders, Comparator.comparingLong(Contender::due));
        going = next.takeTurn() && !run.shouldStop();
      }
    } finally {
      over = true;
      contenders.forEach(Contender::close);
    }
    return outcome();
  }

  private synchronized Outcome outcome() {
    closed = true;
    if (contradiction != null) {
      throw contradiction;
    }
    boolean decided = rivalSettled || (rivalsBest != null && rivalsBest.equals(found.best()));
    return Outcome.of(found, decided ? rival : Outcome.OWN_SEARCH);
  }
}
