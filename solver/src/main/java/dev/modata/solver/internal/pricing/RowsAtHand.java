package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of a model, whose rows are all in memory. A solution outside a core exceeds the dual
 * bound by at least the cost of leaving it.
 */
final class RowsAtHand implements PricedRows<Solution> {
  /**
   * A core that cannot close the proof is left after so many branches with no better solution, and
   * each later one after twice as many. A narrow core can be hard to refute where a wider one is
   * easy to satisfy.
   */
  private static final long FIRST_PATIENCE = 10_000;

  private final BlockModel whole;
  private final int variableCount;
  private final ModelSolver next;
  private final Run run;
  private final @Nullable ObjectiveLattice lattice;
  private final LinearRelaxation relaxation;
  private final ColumnGeneration generation;
  private final int firstSize;

  /** A core this large or larger might as well hold every row. */
  private final long allFrom;

  private @Nullable DualBound dual;
  private @Nullable Rational dualValue;
  private long size;
  private long patience = FIRST_PATIENCE;

  /** The count of branches at which the present core is left. */
  private volatile long lastNode;

  private boolean leftEarly;
  private boolean triesSupport;
  private CoreChoice choice = new CoreChoice(List.of(), 0);
  private String engine = Outcome.OWN_SEARCH;

  /** The last core, if it is known to hold nothing better than the best. */
  private @Nullable CoreChoice searched;

  /**
   * Prepares cores from a first size on.
   *
   * @param variableCount solutions get this many: those of the model that was taken apart
   */
  RowsAtHand(
      BlockModel whole,
      LinearRelaxation relaxation,
      int variableCount,
      int firstSize,
      long allFrom,
      ModelSolver next,
      Run run) {
    this.whole = whole;
    this.relaxation = relaxation;
    this.variableCount = variableCount;
    this.firstSize = firstSize;
    this.size = firstSize;
    this.allFrom = allFrom;
    this.next = next;
    this.run = run;
    Objective objective = whole.rest.objective();
    lattice = objective == null ? null : new ObjectiveLattice(whole, objective);
    generation = new ColumnGeneration(whole, relaxation, run);
  }

  /** Solves with every row in one core. */
  Outcome solveWhole() {
    Bounds<Solution> found = new Bounds<>(lattice != null, run.observer());
    choose(CoreChoice.everything(whole), found);
    PricingLoop.solveCore(this, found, CostFloor.EMPTY);
    return Outcome.of(found, engine);
  }

  /** Solves the LP over all rows, and returns its bound. */
  CostFloor price() {
    generation.start();
    return PricingLoop.price(this, run.stop());
  }

  String engine() {
    return engine;
  }

  /** Returns the working set of each block, with its part of the LP's solution. */
  List<WorkingSet> sets() {
    return generation.sets();
  }

  /** Returns, cheapest first, the rows of a pool that the LP has seen. */
  int[] rowsInLp(int block) {
    int[] rows = sets().get(block).rows.toIntArray();
    DualBound prices = Objects.requireNonNull(dual);
    IntArrays.mergeSort(
        rows, (a, b) -> Double.compare(prices.magnitude(block, a), prices.magnitude(block, b)));
    return rows;
  }

  /** Tells whether some row of the LP with a price reads the variable. */
  boolean isPriced(int variable) {
    DualPrices prices = generation.prices();
    return !prices.isRay()
        && Arrays.stream(relaxation.rowsOf[variable]).anyMatch(row -> prices.duals()[row] != 0);
  }

  @Override
  public boolean priceRound() {
    return generation.round();
  }

  @Override
  public CostFloor endPricing() {
    triesSupport = true;
    for (WorkingSet set : generation.sets()) {
      if (!set.block.isPool() && set.rows.isEmpty()) {
        return CostFloor.EMPTY; // Asked for its best rows, the membership had none.
      }
      triesSupport &= set.isIntegral();
    }
    DualPrices prices = generation.prices();
    if (prices.isRay()) {
      Rational excess = new DualBound(whole, relaxation, prices).value();
      if (excess != null && excess.signum() > 0) {
        return CostFloor.EMPTY;
      }
      prices = DualPrices.none(relaxation.rows.size(), whole.blocks.size());
    }
    dual = new DualBound(whole, relaxation, prices);
    dualValue = dual.value();
    return above(0);
  }

  /** Bounds the solutions that exceed the dual bound by this much or more. */
  private CostFloor above(double excess) {
    if (excess == Double.POSITIVE_INFINITY || dualValue == null) {
      return excess == Double.POSITIVE_INFINITY ? CostFloor.EMPTY : CostFloor.UNKNOWN;
    }
    Rational least = dualValue.add(ExactDuals.exactly(excess));
    // With no objective every solution has the value zero.
    return lattice == null && least.signum() > 0 ? CostFloor.EMPTY : CostFloor.at(roundUp(least));
  }

  private Rational roundUp(Rational bound) {
    return lattice == null ? bound : lattice.roundUp(bound);
  }

  @Override
  public @Nullable CostFloor nextCore(Bounds<Solution> found) {
    if (triesSupport) {
      return choose(CoreChoice.support(generation.sets()), found);
    }
    double gap = gap(found.cost());
    boolean all = size >= allFrom;
    if (all && (Double.isInfinite(gap) || size > PricingLoop.GROWTH * whole.rowCount())) {
      return choose(CoreChoice.everything(whole), found);
    }
    int wanted =
        (int)
            Math.min(
                Integer.MAX_VALUE / 2, all ? whole.rowCount() * PricingLoop.GROWTH + size : size);
    double slack = found.best() == null && size > firstSize ? gap : slack(found.bound());
    size *= PricingLoop.GROWTH;
    return choose(
        CoreChoice.cheapest(Objects.requireNonNull(dual), generation.sets(), wanted, gap, slack),
        found);
  }

  private @Nullable CostFloor choose(CoreChoice chosen, Bounds<Solution> found) {
    long terms = 0;
    for (int index = 0; index < whole.blocks.size(); index++) {
      terms += whole.blocks.get(index).isPool() ? chosen.selections().get(index).open().length : 0;
    }
    try {
      LimitExceededException.checkExpansion(terms);
    } catch (LimitExceededException tooLarge) {
      if (found.best() == null) {
        throw tooLarge;
      }
      return null;
    }
    choice = chosen;
    return above(chosen.costToLeave());
  }

  /** Returns the most that a row may cost if it is to be part of a solution better than this. */
  private double gap(@Nullable Rational best) {
    Rational sought =
        lattice == null ? Rational.ZERO : best == null ? null : lattice.justBelow(best);
    return sought == null || dualValue == null
        ? Double.POSITIVE_INFINITY
        : Math.nextUp(sought.subtract(dualValue).doubleValue());
  }

  /** Returns the most that a row may cost in a solution that meets the proven bound. */
  private double slack(@Nullable Rational proven) {
    return proven == null || dualValue == null ? 0 : proven.subtract(dualValue).doubleValue();
  }

  @Override
  public CoreAnswer<Solution> solveCore(Bounds<Solution> found, Consumer<Rational> bounds) {
    Rational best = found.cost();
    reportRowsLeft(best);
    List<Linear> cutoff =
        lattice == null || best == null ? List.of() : List.of(lattice.betterThan(best));
    CoreModel core = new CoreModel(whole, choice.selections(), cutoff);
    if (searched != null) {
      core.exclude(searched.selections());
    }
    Run.Observer observer =
        new Run.Observer() {
          @Override
          public void solution(Rational objective) {
            run.observer().solution(objective);
            renewPatience(objective);
          }

          @Override
          public void bound(Rational bound) {
            bounds.accept(roundUp(bound));
          }
        };
    renewPatience(best);
    Outcome outcome =
        next.solve(
                core.model, run.withObserver(observer).orUntil(() -> run.nodes().sum() > lastNode))
            .lift(inCore -> core.lift(inCore, variableCount));
    Status status = outcome.status();
    leftEarly = run.nodes().sum() > lastNode;
    patience *= leftEarly ? 2 : 1;
    // The support closes rows as the LP does, and later cores as their scores do.
    searched =
        !triesSupport && (status == Status.INFEASIBLE || status == Status.OPTIMAL) ? choice : null;
    triesSupport = false;
    Solution solution = outcome.solution();
    engine =
        solution != null || (best == null && status == Status.INFEASIBLE)
            ? outcome.engine()
            : engine;
    Rational cost = Rational.ZERO;
    if (solution != null && lattice != null) {
      cost = lattice.valueAt(solution.values());
      reportRowsLeft(cost);
    }
    return new CoreAnswer<>(
        status, solution, cost, outcome.bound() == null ? null : roundUp(outcome.bound()));
  }

  @Override
  public boolean leftCoreEarly() {
    return leftEarly;
  }

  private void renewPatience(@Nullable Rational best) {
    lastNode = holdsAllBetter(best) ? Long.MAX_VALUE : run.nodes().sum() + patience;
  }

  /** Tells whether no rows but the core's can be part of a solution better than this. */
  private boolean holdsAllBetter(@Nullable Rational best) {
    return choice.costToLeave() == Double.POSITIVE_INFINITY || choice.costToLeave() > gap(best);
  }

  private void reportRowsLeft(@Nullable Rational best) {
    if (holdsAllBetter(best)) {
      run.observer().rowsLeft(choice.rowsKept());
    }
  }
}
