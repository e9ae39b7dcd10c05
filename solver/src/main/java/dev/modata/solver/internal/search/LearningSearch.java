package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Relaxation;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Run;
import org.jspecify.annotations.Nullable;

/**
 * Conflict-driven search with restarts. Each solution lowers the cost's root bound, so every clause
 * learned holds for all solutions still sought, and a conflict at the root is a proof.
 */
final class LearningSearch {
  private static final int FIRST_REDUCTION = 2000; // In conflicts, as in Glucose.
  private static final int REDUCTION_STEP = 300; // Lets the store of clauses grow slowly.
  private static final double SMALL_LP_SHARE = 0.2; // Enough to find out whether the LP helps.
  private static final int RECORD_MARGIN = 256; // A record must pass the last by this part.
  private static final int RECORD_DECAY = 16; // So that an old record can be beaten.
  private static final int STRIDE_DECAY = 4; // A restart shows that the aim was too low.

  private final Propagation propagation;
  private final Trail trail;
  private final Brancher brancher;
  private final Run run;
  private final Incumbent incumbent;
  private final int costVariable;
  private final double lpShare;
  private final ConflictAnalysis analysis;
  private final Restarts restarts = new Restarts();

  private long reductionInterval = FIRST_REDUCTION;
  private long nextReduction = FIRST_REDUCTION;
  private int longestTrail;
  private @Nullable LpAdvice advice;

  /** How far below the best cost to aim first. It doubles while solutions come easily. */
  private long stride;

  LearningSearch(Loader.Loaded loaded, Incumbent incumbent) {
    propagation = loaded.propagation();
    trail = propagation.trail();
    brancher = propagation.brancher();
    run = propagation.run();
    costVariable = loaded.costVariable();
    // A linear model has its tree search for the LP to shine in.
    lpShare = costVariable >= 0 && !loaded.linear() ? 1 : SMALL_LP_SHARE;
    this.incumbent = incumbent;
    analysis = new ConflictAnalysis(propagation);
  }

  /** Searches from the root until the work, the LP's included, passes a limit. */
  Ending search(long workLimit, @Nullable Relaxation relaxation) {
    if (relaxation != null) {
      advice = advice == null ? new LpAdvice(propagation, relaxation, lpShare) : advice;
      advice.resume();
    }
    while (true) {
      if (!propagation.propagate() || (advice != null && !advice.propagate(workLimit))) {
        if (!learn()) {
          return Ending.EXHAUSTED;
        }
      } else if (run.shouldStop() || (trail.level() == 0 && !tidyRoot())) {
        return Ending.STOPPED;
      } else if (propagation.work() + (relaxation == null ? 0 : relaxation.work()) > workLimit) {
        propagation.backtrack(0);
        return Ending.PAUSED;
      } else if (trail.level() > 0 && (restarts.isDue() || restarts.conflicts() >= nextReduction)) {
        restart();
      } else if (!branch() && !checkAssignment()) {
        return Ending.STOPPED;
      }
    }
  }

  private boolean learn() {
    int glue = analysis.learn();
    restarts.conflict(glue);
    if (restarts.isSteady() && !incumbent.exists() && trail.size() > longestTrail) {
      longestTrail = trail.size() + trail.variableCount() / RECORD_MARGIN;
      brancher.rememberAssignment();
    }
    return glue > 0;
  }

  /** Returns false if the bound has come close enough. */
  private boolean tidyRoot() {
    if (restarts.conflicts() >= nextReduction) {
      reductionInterval += REDUCTION_STEP;
      nextReduction = restarts.conflicts() + reductionInterval;
      propagation.clauses().reduce();
    }
    incumbent.raiseBoundToRoot();
    return !incumbent.suffices();
  }

  private void restart() {
    propagation.backtrack(0);
    restarts.restarted();
    brancher.setSteady(restarts.isSteady());
    longestTrail = restarts.isSteady() ? longestTrail - longestTrail / RECORD_DECAY : 0;
    stride /= STRIDE_DECAY;
    if (advice != null) {
      advice.restarted();
    }
  }

  /** Opens a level, unless every variable is fixed. */
  private boolean branch() {
    if (trail.level() == 0 && stride > 0) {
      long high = trail.high(costVariable);
      stride = Math.min(stride, (high - trail.low(costVariable) + 1) / 2);
      if (stride > 0) {
        trail.decide(Views.minus(costVariable), stride - high);
        return true;
      }
    }
    int variable = brancher.nextVariable();
    if (variable < 0) {
      return false;
    }
    run.nodes().increment();
    if ((advice == null || !advice.branch(variable)) && !propagation.branchByGuide(variable)) {
      brancher.split(variable, brancher.target(variable));
    }
    return true;
  }

  /** Asks the theories about a full assignment; returns false if the search should end. */
  private boolean checkAssignment() {
    Theory.Verdict verdict = propagation.finalCheck();
    if (verdict != Theory.Verdict.ACCEPT) {
      return verdict == Theory.Verdict.CONTINUE;
    }
    long previous = incumbent.cost();
    if (!incumbent.recordUnlessStopped() || incumbent.suffices()) {
      return false;
    }
    if (previous != Long.MAX_VALUE) {
      stride = 2 * (previous - incumbent.cost()) - 1;
    }
    propagation.backtrack(0);
    incumbent.demandBetter();
    return true;
  }
}
