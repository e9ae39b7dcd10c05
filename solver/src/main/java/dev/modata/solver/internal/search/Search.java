package dev.modata.solver.internal.search;

import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.Installer;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.theory.exact.ExactTheories;
import dev.modata.solver.internal.theory.table.TableTheories;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Branch-and-cut with theories, on one thread. It takes any model that has no pool.
 *
 * @param theories each is offered, in order, the constraints that none before it took
 * @param rivals the other engines that take turns with it
 * @param auditor sees every deduction, which slows the search
 * @param pace multiplies the first turns; at a small one even a tiny model meets every method
 */
public record Search(
    List<Installer> theories, List<Contender.Entry> rivals, @Nullable Auditor auditor, double pace)
    implements ModelSolver {
  /** The theories beyond clauses and narrow linear rows. A new one is a line here. */
  static final List<Installer> THEORIES = List.of(ExactTheories::install, TableTheories::install);

  public Search() {
    this(null);
  }

  public Search(@Nullable Auditor auditor) {
    this(auditor, 1);
  }

  Search(@Nullable Auditor auditor, double pace) {
    this(THEORIES, List.of(), auditor, pace);
  }

  public Search against(List<Contender.Entry> others) {
    return new Search(theories, others, auditor, pace);
  }

  @Override
  public Outcome solve(Model model, Run run) {
    Scheduler scheduler = new Scheduler(model, run);
    List<Contender> contenders = new ArrayList<>();
    rivals.forEach(entry -> contenders.add(entry.enter(scheduler)));
    MixedModel mixed = auditor == null && MixedStrategy.suits(model) ? MixedModel.of(model) : null;
    if (mixed != null) {
      contenders.add(
          new MixedStrategy(
              scheduler,
              mixed,
              () -> {
                Loader.Loaded late = load(scheduler);
                return late == null ? null : strategy(scheduler, late);
              }));
      return scheduler.solve(contenders);
    }
    Loader.Loaded loaded = load(scheduler);
    if (loaded == null) {
      return Outcome.unknown();
    }
    if (loaded.linear() && loaded.cost() == null) {
      contenders.add(new ExactRival(scheduler));
    }
    contenders.add(strategy(scheduler, loaded));
    return scheduler.solve(contenders);
  }

  private Loader.@Nullable Loaded load(Scheduler scheduler) {
    return new Loader(scheduler.model(), scheduler.run(), auditor).load(theories);
  }

  private Strategy strategy(Scheduler scheduler, Loader.Loaded loaded) {
    return new Strategy(loaded, new Incumbent(loaded, scheduler.found()), pace);
  }
}
