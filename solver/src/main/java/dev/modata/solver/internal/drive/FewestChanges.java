package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.NormalProblem.Objective;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Status;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.rewrite.CellBounds;
import dev.modata.solver.internal.ground.rewrite.Normalizer;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.solver.internal.pricing.CostFloor;
import dev.modata.solver.internal.pricing.PricedRows;
import dev.modata.solver.internal.pricing.PricingLoop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A how-to query: it charges for each cell of a large table that differs from its old value, and so
 * changes few. Which cells to change is a pick, if each assertion may have its own way with them
 * ({@link EditedCells}). That bounds the cost, and its cells are the first core: the problem with
 * all other cells as they were. Wider cores add cells from all over the table.
 */
final class FewestChanges implements PricedRows<Answer>, Steps {
  /** A core of more than one cell in this many is hardly quicker than the whole problem. */
  private static final int WORTHWHILE_SHRINKING = 8;

  /** Each core has about this many times the last one's cells. */
  private static final int GROWTH = 4;

  private static final Set<Op> SEARCHED =
      EnumSet.of(Op.ADD, Op.MULTIPLY, Op.SUM, Op.EACH, Op.IF, Op.NOT, Op.AND, Op.OR);

  private final NormalProblem problem;
  private final List<Expr> conditions;
  private final Expr cost;
  private final EditedCells cells;
  private final NormalProblem relaxed;
  private final Function<NormalProblem, Answer> solver;
  private final SplittableRandom random = new SplittableRandom(0);

  /** 1 for each cell of the core. */
  private long[] free;

  private CostFloor floor = CostFloor.UNKNOWN;
  private int cores;
  private long size;

  private FewestChanges(
      NormalProblem problem,
      List<Expr> conditions,
      Expr cost,
      EditedCells cells,
      Function<NormalProblem, Answer> solver) {
    this.problem = problem;
    this.conditions = conditions;
    this.cost = cost;
    this.cells = cells;
    this.solver = solver;
    free = new long[cells.changes.size()];
    relaxed = restated(condition -> cells.bound(condition, true), cells.bound(cost, false));
    // A cell that cannot be told from the others shows now, and not half-way.
    conditions.forEach(condition -> cells.freeing(free, condition));
  }

  /** Returns null unless the only objective charges for changes. */
  static @Nullable FewestChanges of(
      NormalProblem problem,
      Thresholds thresholds,
      BooleanSupplier stop,
      Function<NormalProblem, Answer> solver) {
    if (comparison(Driver.costOf(problem), true, thresholds.pool()) == null) {
      return null;
    }
    Workspace workspace = new Workspace(thresholds, stop);
    Normalizer normalizer = new Normalizer(workspace.calculator, thresholds);
    Expr cost = normalizer.normalize(Driver.costOf(problem));
    Expr same = comparison(cost, true, thresholds.pool());
    if (same == null || !isBounded(cost)) {
      return null;
    }
    List<Expr> conditions = new ArrayList<>();
    problem
        .assertions()
        .forEach(each -> conditions.addAll(Conjuncts.of(normalizer.normalize(each.condition()))));
    CellBounds ranges = new CellBounds(workspace);
    conditions.forEach(ranges::absorb);
    Expr cell = same.arg(same.arg(0).isKnown() ? 1 : 0);
    long[] old = oldValues(cell, same.arg(same.arg(0).isKnown() ? 0 : 1), workspace.calculator);
    try {
      return old == null
          ? null
          : new FewestChanges(
              problem, conditions, cost, new EditedCells(cell.family(), old, workspace), solver);
    } catch (EditedCells.NoBound unsuited) {
      return null;
    }
  }

  /**
   * Finds an equality of a row's cell and a known value whose failure is charged for, or null.
   *
   * @param rises whether the cost rises with the node
   */
  private static @Nullable Expr comparison(Expr node, boolean rises, int leastCells) {
    if (node.op() == Op.EQUAL && node.freeRows().size() == 1) {
      Expr cell = node.arg(node.arg(0).isKnown() ? 1 : 0);
      boolean fits =
          !rises
              && cell.op() == Op.UNKNOWN
              && node.args().stream().anyMatch(Expr::isKnown)
              && cell.family().size() >= leastCells
              && cell.family().range().integer()
              && !cell.family().range().equals(Unknowns.Range.BOOLEAN);
      return fits ? node : null;
    }
    List<Expr> args = node.isKnown() ? List.of() : node.args();
    boolean turns =
        switch (node.op()) {
          case NOT -> true;
          case MULTIPLY -> node.arg(0).isConstant() && node.arg(0).constant().signum() < 0;
          case IF -> node.arg(1).isFalse();
          default -> false;
        };
    Expr found = null;
    for (int i = 0; found == null && i < args.size() && SEARCHED.contains(node.op()); i++) {
      found = comparison(args.get(i), rises != turns, leastCells);
    }
    return found;
  }

  /**
   * Tells whether unknowns bear on a number only through conditions, so that it cannot run away.
   */
  private static boolean isBounded(Expr node) {
    return node.isKnown()
        || node.isCondition()
        || (SEARCHED.contains(node.op())
            && node.args().stream().allMatch(FewestChanges::isBounded));
  }

  /** Any values in range would be sound, so a cell that has no such old value gets the plainest. */
  private static long @Nullable [] oldValues(Expr cell, Expr value, Calculator calculator) {
    Unknowns.Range range = cell.family().range();
    if (cell.freeRows().size() != 1 || !range.plainest().isLong()) {
      return null;
    }
    long[] old = new long[cell.family().size()];
    Arrays.fill(old, range.plainest().longValueExact());
    Frame rows = Frame.all(cell.freeRows().get(0));
    Column members = calculator.column(cell.arg(0), rows);
    Column values = calculator.column(value, rows);
    for (int row = 0; row < rows.size(); row++) {
      Rational given = values.get(row);
      if (given.isLong() && range.contains(given)) {
        old[(int) members.get(row).longValueExact()] = given.longValueExact();
      }
    }
    return old;
  }

  private NormalProblem restated(UnaryOperator<Expr> restate, @Nullable Expr least) {
    return new NormalProblem(
        conditions.stream().map(condition -> new Assertion("", restate.apply(condition))).toList(),
        least == null ? List.of() : List.of(new Objective(least, false)));
  }

  @Override
  public void solve(Bounds<Answer> found, double gap, BooleanSupplier stop) {
    PricingLoop.solve(this, found, gap, stop);
  }

  @Override
  public NormalProblem plan(BiConsumer<GoalPlan.Key, String> method) {
    problem
        .assertions()
        .forEach(each -> method.accept(GoalPlan.Key.of(each.name()), "priced changes"));
    method.accept(GoalPlan.Key.ofObjective(0), "priced changes");
    return new NormalProblem(List.of(), List.of());
  }

  @Override
  public boolean priceRound() {
    Answer answer = solver.apply(relaxed);
    if (answer.assignment() != null) {
      answer.assignment().notPlain(cells.changes).keySet().forEach(member -> free[member] = 1);
    }
    size = Math.max(1, Arrays.stream(free).sum());
    floor =
        answer.status() == Status.INFEASIBLE
            ? CostFloor.EMPTY
            : CostFloor.at(answer.bounds().isEmpty() ? null : answer.bounds().get(0));
    return false;
  }

  @Override
  public CostFloor endPricing() {
    return floor;
  }

  private boolean isWhole() {
    return cores > 1 && size * WORTHWHILE_SHRINKING > free.length;
  }

  @Override
  public CostFloor nextCore(Bounds<Answer> found) {
    if (cores++ > 0) {
      size *= GROWTH;
      free = free.clone();
      random.ints(Math.min(size, free.length), 0, free.length).forEach(member -> free[member] = 1);
    }
    return isWhole() ? CostFloor.EMPTY : floor;
  }

  @Override
  public CoreAnswer<Answer> solveCore(Bounds<Answer> found, Consumer<Rational> bounds) {
    // Any solution of the first core changes only what the bound has paid for, and so mostly meets
    // it.
    Answer answer =
        solver.apply(
            isWhole()
                ? new NormalProblem(problem.assertions(), List.of(new Objective(cost, false)))
                : restated(
                    condition -> cells.freeing(free, condition),
                    cores == 1 ? null : cells.freeing(free, cost)));
    Assignment values = answer.assignment();
    Rational inside = answer.bounds().isEmpty() ? floor.least() : answer.bounds().get(0);
    if (values == null) {
      return new CoreAnswer<>(answer.status(), null, Rational.ZERO, inside);
    }
    if (!isWhole()) {
      cells.restore(free, values);
    }
    return new CoreAnswer<>(answer.status(), answer, Grounding.evaluate(cost, values), inside);
  }
}
