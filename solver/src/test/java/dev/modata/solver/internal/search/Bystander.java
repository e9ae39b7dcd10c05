package dev.modata.solver.internal.search;

import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import java.util.List;

/** Finds nothing, and ends the run once its rival is done. */
public final class Bystander implements Contender {
  /** Returns what an engine makes of a model with no help. */
  public static Outcome watch(Model model, Contender.Entry entry) {
    Scheduler scheduler = new Scheduler(model, Models.run(0));
    return scheduler.solve(List.of(entry.enter(scheduler), new Bystander()));
  }

  @Override
  public long due() {
    return NEVER - 1;
  }

  @Override
  public boolean takeTurn() {
    return false;
  }
}
