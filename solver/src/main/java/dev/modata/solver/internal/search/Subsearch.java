package dev.modata.solver.internal.search;

import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import java.util.concurrent.atomic.AtomicLong;

/** Solves models on the side, each within some work, and adds that work up. */
public final class Subsearch {
  /** What presolving and loading a variable or a constraint costs, in the search's steps. */
  private static final long WORK_PER_PART = 300;

  private final ModelSolver solver;
  private final Run run;
  private final AtomicLong work = new AtomicLong();

  public Subsearch(ModelSolver solver, Run run) {
    this.solver = solver;
    this.run = run.withObserver(Run.Observer.NONE).withGap(0).withThreads(1);
  }

  public Outcome solve(Model model, long allowance) {
    charge(WORK_PER_PART * (model.variableCount() + model.constraints().size()));
    long end = work.get() + allowance;
    return solver.solve(model, run.alsoMetered(work::addAndGet).orUntil(() -> work.get() > end));
  }

  public void charge(long more) {
    work.addAndGet(more);
    run.meter().accept(more);
  }

  public long work() {
    return work.get();
  }

  public boolean shouldStop() {
    return run.shouldStop();
  }
}
