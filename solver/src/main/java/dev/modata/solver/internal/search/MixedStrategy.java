package dev.modata.solver.internal.search;

import dev.modata.solver.internal.mixed.MixedSearch;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares a linear model with reals between branch-and-cut and the learning search over an exact
 * tableau. The first is far quicker wherever the LP says much. The second is complete, and better
 * where conditions and open integers matter more than sums; but it cannot break off a long run of
 * exact pivots, so it gets turns in a large model only once the first is stuck.
 */
final class MixedStrategy implements Contender {
  /** Up to so many terms, an exact pivot is cheap, and no floating LP need be built to start. */
  private static final int TINY = 200;

  /** Beyond so many terms, one check of the exact tableau may take seconds. */
  private static final int LARGE = 20_000;

  /** A step in fractions takes about as long as so many in doubles. */
  private static final int EXACT_COST = 8;

  /** Where the LP is expected to decide, it gets so many times the other's time, and goes first. */
  private static final int LEAD = 10;

  private static final long HEAD_START = 100_000_000;

  private final Scheduler scheduler;
  private final MixedSearch floating;
  private final Supplier<@Nullable Contender> loader;
  private final long terms;
  private final boolean needsLogic;
  private @Nullable Contender exact;

  /** Takes a way to start the exact search, which gives null if the run was stopped. */
  MixedStrategy(Scheduler scheduler, MixedModel model, Supplier<@Nullable Contender> loader) {
    this.scheduler = scheduler;
    this.loader = loader;
    floating = new MixedSearch(model, scheduler.run(), scheduler.found(), cut -> {});
    terms = model.rows().stream().mapToLong(row -> row.columns.length).sum();
    int[] integers = model.openIntegers();
    needsLogic =
        (model.model().objective() == null
                && model.rows().stream().anyMatch(row -> row.guard != Literals.TRUE))
            || (integers.length > 0 && !model.strict().isEmpty())
            || Arrays.stream(integers).anyMatch(j -> !model.model().isNarrow(j));
  }

  /** With no objective and mostly conditions, an LP would have nothing to go by. */
  static boolean suits(Model model) {
    long conditions =
        model.constraints().stream()
            .filter(c -> !(c instanceof Constraint.Linear row) || row.guard() != Literals.TRUE)
            .count();
    return MixedModel.suits(model)
        && (model.objective() != null || 2 * conditions <= model.constraints().size());
  }

  private long exactWork() {
    return exact == null ? 0 : EXACT_COST * exact.due();
  }

  @Override
  public long due() {
    return floating.work() + exactWork();
  }

  private boolean isExactDue() {
    if (floating.isStuck() || (terms <= TINY && exactWork() <= floating.work())) {
      return true;
    }
    return (needsLogic || floating.hasGuardedRows())
        && terms <= LARGE
        && HEAD_START + LEAD * exactWork() <= floating.work();
  }

  @Override
  public boolean takeTurn() {
    if (isExactDue()) {
      exact = exact == null ? loader.get() : exact;
      return exact != null && exact.takeTurn();
    }
    long before = floating.work();
    boolean going = floating.step() || floating.isStuck();
    scheduler.run().meter().accept(floating.work() - before);
    return going;
  }
}
