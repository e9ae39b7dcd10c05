package dev.modata.solver.internal.pricing;

import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.presolve.Presolver;
import dev.modata.solver.internal.theory.table.WideVariables;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;

/**
 * Solves a model by handing the next engine only the rows that can matter. That engine never sees a
 * pool, nor a box sum or all-different constraint over wide variables.
 */
public final class PricedSearch implements ModelSolver {
  /** A core of fewer rows is solved no faster, and seldom holds a proof. */
  private static final int LEAST_CORE = 100;

  /** The first core grows by the least size for so many rows of the LP. */
  private static final int LP_ROWS_PER_LEAST_CORE = 8;

  /** Leaving rows out pays only if the core is at least so many times smaller than the tables. */
  private static final int WORTHWHILE_SHRINKING = 3;

  /**
   * A first try without pricing gets so many nodes for each row of the least core, and one more for
   * every few variables: enough for a search that hardly backtracks.
   */
  private static final int FIRST_TRY_NODES = 5;

  private static final int VARIABLES_PER_NODE = 25;

  /** An LP with no more rows than this is so cheap that it is worth a try on any table. */
  private static final int TINY_LP = 3;

  /** The search copes with fewer variables than this, and a smaller pool would not shrink. */
  private static final int MANY_VARIABLES = 10_000;

  private static final int LEAST_POOL = 200;

  /**
   * Most models are solved within so many nodes for each row of the least core, and never split.
   */
  private static final int NODES_BEFORE_SPLIT = 30;

  private final ModelSolver next;
  private final int leastCore;

  public PricedSearch(ModelSolver next) {
    this(next, LEAST_CORE);
  }

  /** With a least core of 1 even small tables are priced, and with a huge one none is. */
  PricedSearch(ModelSolver next, int leastCore) {
    this.next = new WideVariables(next);
    this.leastCore = leastCore;
  }

  @Override
  public Outcome solve(Model model, Run run) {
    PoolComplements complements = PoolComplements.of(model);
    return complements == null
        ? solveAsGiven(model, run)
        : Presolver.solve(complements.flipped, List.of(), this::solveAsGiven, run)
            .lift(complements::lift);
  }

  private Outcome solveAsGiven(Model model, Run run) {
    if (model.objective() == null && !BlockModel.membershipsInSums(model).isEmpty()) {
      // Mere feasibility is mostly easy, and then the membership theory is much faster.
      long last =
          run.nodes().sum()
              + (long) leastCore * (FIRST_TRY_NODES + model.variableCount() / VARIABLES_PER_NODE);
      Outcome outcome = price(model, false, run.orUntil(() -> run.nodes().sum() > last));
      if (outcome.status() != Status.UNKNOWN || run.shouldStop()) {
        return outcome;
      }
    }
    ColumnPools pools = ColumnPools.of(model, MANY_VARIABLES, LEAST_POOL);
    if (pools == null) {
      return price(model, true, run);
    }
    return price(pools.pooled, true, run).lift(pools::lift);
  }

  private Outcome price(Model model, boolean memberships, Run run) {
    BlockModel whole = BlockModel.of(model, memberships, run.threads());
    if (whole == null) {
      return next.solve(model, run);
    }
    LinearRelaxation relaxation = new LinearRelaxation(whole);
    int lpRows = relaxation.rows.size() + whole.blocks.size();
    // A basic solution has a fractional row for each row of the LP; a core needs some choice more.
    int firstSize =
        leastCore
            + (int) ((long) Math.min(leastCore, LEAST_CORE) * lpRows / LP_ROWS_PER_LEAST_CORE);
    long allFrom = whole.rowCount() / WORTHWHILE_SHRINKING;

    boolean small = firstSize >= allFrom && (lpRows > TINY_LP || leastCore > LEAST_CORE);
    int variables = model.variableCount();
    if (small || !relaxation.suitsFloatingPoint()) {
      return new RowsAtHand(whole, relaxation, variables, firstSize, allFrom, next, run)
          .solveWhole();
    }
    run.observer().rowsLeft(whole.rowCount());
    BiFunction<Model, Run, RowsAtHand> prepare =
        (branch, own) -> {
          boolean isRoot = branch.equals(model);
          BlockModel blocks =
              isRoot
                  ? whole
                  : Objects.requireNonNull(BlockModel.of(branch, memberships, run.threads()));
          return new RowsAtHand(
              blocks,
              isRoot ? relaxation : new LinearRelaxation(blocks),
              variables,
              firstSize,
              allFrom,
              next,
              own);
        };
    return new UnitBranching(model, prepare, (long) (leastCore - 1) * NODES_BEFORE_SPLIT, run)
        .solve();
  }
}
