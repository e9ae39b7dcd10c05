package dev.modata.solver.internal.pricing;

import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Bounds;
import java.util.function.BooleanSupplier;

/**
 * Prices rows, and then solves ever wider cores. A solution lies either in the core, which its
 * search bounds, or outside it, where the prices do. The lesser of the two bounds the whole
 * problem, and the proof closes once that reaches the best solution.
 */
public final class PricingLoop {
  /** Each core is about this many times the last, so all before it cost a third of it. */
  static final int GROWTH = 4;

  private PricingLoop() {}

  /**
   * Adds to the findings until they are within the gap, the rows give up, or it is told to stop.
   */
  public static <S> void solve(
      PricedRows<S> rows, Bounds<S> found, double gap, BooleanSupplier stop) {
    prove(found, price(rows, stop));
    widen(rows, found, gap, stop);
  }

  /** Prices rows for as long as that pays, and returns what that proves. */
  static CostFloor price(PricedRows<?> rows, BooleanSupplier stop) {
    boolean open = true;
    while (open && !stop.getAsBoolean()) {
      open = rows.priceRound();
    }
    return rows.endPricing();
  }

  /** Solves the cores of rows that are priced. */
  static <S> void widen(PricedRows<S> rows, Bounds<S> found, double gap, BooleanSupplier stop) {
    while (!stop.getAsBoolean()
        && (!found.isSettled(gap) || (found.best() != null && rows.wantsRunnersUp()))) {
      CostFloor outside = rows.nextCore(found);
      if (outside == null || !solveCore(rows, found, outside)) {
        return;
      }
    }
  }

  /** Tells whether a wider core could add anything. */
  static <S> boolean solveCore(PricedRows<S> rows, Bounds<S> found, CostFloor outside) {
    PricedRows.CoreAnswer<S> core =
        rows.solveCore(found, bound -> prove(found, outside.with(CostFloor.at(bound))));
    Status status = core.status();
    if (status == Status.UNBOUNDED) {
      found.runAway();
    }
    S solution = core.solution();
    if (solution != null) {
      found.offer(solution, core.cost());
    }
    boolean exhausted = status == Status.OPTIMAL || status == Status.INFEASIBLE;
    prove(found, outside.with(exhausted ? CostFloor.EMPTY : CostFloor.at(core.bound())));
    // A core that the search left open, on a limit of its own, would be no easier with more rows.
    return !outside.isEmpty()
        && (status != Status.UNKNOWN || rows.leftCoreEarly())
        && status != Status.UNBOUNDED;
  }

  /** Takes a floor of the solutions that are better than the best. */
  public static void prove(Bounds<?> found, CostFloor better) {
    synchronized (found) {
      if (better.isEmpty()) {
        found.exhaust();
      } else {
        found.raise(better.least());
      }
    }
  }
}
