package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.StoppedException;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.internal.model.Deadline;
import dev.modata.solver.internal.model.Threads;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Finds how fast the first objective follows the bounds of comparisons, with a solution's discrete
 * choices fixed. A front end adds a <em>move</em>, a real unknown that is 0, to each bound that it
 * wants priced. The prices are exact duals of the {@link LocalProgram}, which is grounded plainly
 * and apart from the search, since presolve and lazy grounding lose where a row came from.
 */
public final class ShadowPrices {
  /** The row of a comparison that stands under no tag. */
  public static final int NO_ROW = -1;

  /** A member of the moves, in the comprehension's binding at which a tag has this index. */
  public record Mark(int move, int row) {}

  /** Says why a solution has no prices. */
  public static final class Unpriced extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Unpriced(String reason) {
      super("there are no shadow prices: " + reason);
    }
  }

  private ShadowPrices() {}

  /**
   * Returns a price for each mark that bounds real unknowns at the solution.
   *
   * @param reached the objectives at the solution
   * @param tags families that are 1 throughout. One that a filter tests numbers the filter's rows
   * @throws Unpriced if there are none
   */
  public static Map<Mark, Rational> of(
      NormalProblem problem,
      Assignment solution,
      List<Rational> reached,
      Unknowns moves,
      Set<Unknowns> tags,
      Options options) {
    if (reached.isEmpty()) {
      throw new Unpriced("the model has no objective");
    }
    BooleanSupplier stop = new Deadline(options, System::nanoTime);
    NormalProblem.Objective first = problem.objectives().get(0);
    Expr cost = first.maximize() ? Exprs.negate(first.value()) : first.value();
    Rational sign = first.maximize() ? Rational.MINUS_ONE : Rational.ONE;
    return Threads.callDeep(
        () -> {
          MovingRows rows = new MovingRows();
          LocalProgram program = new LocalProgram(rows, solution, moves, tags, stop);
          try {
            problem.assertions().forEach(assertion -> program.assume(assertion.condition()));
            Map<Mark, Rational> prices =
                rows.prices(program.cost(cost), reached.get(0).multiply(sign), stop);
            prices.replaceAll((mark, price) -> price.multiply(sign));
            return prices;
          } catch (StoppedException cutShort) {
            throw new Unpriced("a limit came first");
          }
        });
  }
}
