package dev.modata.sql.internal.pushdown;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.StoppedException;
import dev.modata.solver.Options;
import dev.modata.solver.Progress;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.pricing.CostFloor;
import dev.modata.solver.internal.pricing.PricedRows;
import dev.modata.solver.internal.pricing.PricingLoop;
import dev.modata.solver.internal.pricing.SourcePricing;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.db.Watchdog;
import dev.modata.sql.internal.store.SolvedTables;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One solve, over ever more rows. Mirrors relax the problem, and grow until a solution breaks
 * nothing. Cores restrict it, and grow until no solution outside them can be as good. Values are
 * compared as costs: the first objective, negated if it is a maximum.
 */
final class SourceSolve implements PricedRows<Attempt> {
  private record WholeProgress(
      Optional<Rational> best, Optional<Rational> bound, long nodes, long rowsLeft)
      implements Progress {}

  private final Catalog catalog;
  private final List<BoundGoal> goals;
  private final Attempt.Attempts solver;
  private final Mirrors mirrors;
  private final List<OpenPick> picks;
  private final Options options;
  private final int wanted;
  private final List<Goal> objectives;
  private final Rational sign;
  private final @Nullable SourcePricing pricing;
  private @Nullable Attempt last;
  private long lastRows;

  /** Whether what the last attempt found over the cores also holds over the tables. */
  private boolean lastHolds;

  private long nodes;

  /** Prepares to find so many solutions. With no pricing, every pick must be complete. */
  SourceSolve(
      Catalog catalog,
      List<BoundGoal> goals,
      Attempt.Attempts solver,
      Mirrors mirrors,
      List<OpenPick> picks,
      @Nullable SourcePricing pricing,
      Options options,
      int wanted) {
    this.catalog = catalog;
    this.goals = goals;
    this.solver = solver;
    this.mirrors = mirrors;
    this.picks = picks;
    this.pricing = pricing;
    this.options = options;
    this.wanted = wanted;
    objectives =
        goals.stream().map(BoundGoal::goal).filter(g -> g.sense() != Goal.Sense.HOLD).toList();
    boolean most = !objectives.isEmpty() && objectives.get(0).sense() == Goal.Sense.MAXIMIZE;
    sign = most ? Rational.MINUS_ONE : Rational.ONE;
  }

  Attempt run() {
    if (pricing == null) {
      return unbroken();
    }
    Bounds<Attempt> found = new Bounds<>(!objectives.isEmpty());
    try {
      // Every step runs a query, which throws once the time is up.
      PricingLoop.solve(this, found, options.gap(), () -> false);
    } catch (Watchdog.Expired | StoppedException | LimitExceededException limit) {
      if (found.best() == null) {
        throw limit;
      }
    }
    Attempt best = Objects.requireNonNull(found.best() == null ? last : found.best());
    // A limit may end a later round with a worse solution than an earlier one.
    if (last != null && lastHolds && (best.equals(last) || found.status() == Status.UNBOUNDED)) {
      return last;
    }
    Answer answer = best.best();
    Rational bound = found.bound();
    boolean partly = found.status() == Status.OPTIMAL && objectives.size() > 1;
    return best.withOnly(
        new Answer(
            partly ? Status.FEASIBLE : found.status(),
            answer.assignment(),
            answer.objectives(),
            bound == null ? List.of() : List.of(bound.multiply(sign)),
            nodes,
            answer.engine()));
  }

  @Override
  public boolean priceRound() {
    return pricing != null && pricing.round();
  }

  @Override
  public boolean wantsRunnersUp() {
    return wanted > 1 || objectives.size() > 1;
  }

  private CostFloor outside() {
    return pricing == null ? CostFloor.EMPTY : pricing.outside();
  }

  @Override
  public @Nullable CostFloor nextCore(Bounds<Attempt> found) {
    if (lastHolds) {
      return null;
    }
    if (last != null && pricing != null && !pricing.widen(worstWanted(last))) {
      if (found.best() != null) {
        options.warnings().accept("a proof would need more rows than fit in memory");
        return null;
      }
      picks.forEach(OpenPick::fetchAll);
    }
    return outside();
  }

  @Override
  public CoreAnswer<Attempt> solveCore(Bounds<Attempt> found, Consumer<Rational> bounds) {
    long rows = picks.stream().mapToLong(pick -> pick.rows().size()).sum();
    Attempt attempt = last != null && rows == lastRows ? last : unbroken();
    Answer answer = attempt.best();
    if (answer.status() == Status.UNBOUNDED && !picks.stream().allMatch(OpenPick::isComplete)) {
      // It is a later objective that runs away, and other rows may be better in the first.
      picks.forEach(OpenPick::fetchAll);
      return solveCore(found, bounds);
    }
    last = attempt;
    lastRows = rows;
    lastHolds = answer.status() != Status.UNKNOWN && rulesOutOutside(worstWanted(attempt));
    boolean solved = answer.assignment() != null;
    return new CoreAnswer<>(
        answer.status(),
        solved || answer.status() == Status.UNBOUNDED ? attempt : null,
        solved ? cost(answer) : Rational.ZERO,
        answer.bounds().isEmpty() ? null : answer.bounds().get(0).multiply(sign));
  }

  /**
   * Solves over the cores, with enough rows in the mirrors that no solution breaks an assertion.
   */
  private Attempt unbroken() {
    while (true) {
      Attempt attempt = solver.solve(goals, this::withTrueProgress);
      nodes += attempt.best().nodes();
      if (!mirrors.isRelaxed()) {
        return attempt;
      }
      if (attempt.best().status() == Status.UNBOUNDED) {
        mirrors.widen();
      } else if (attempt.answers().stream().noneMatch(answer -> addBreaches(attempt, answer))) {
        return attempt;
      }
    }
  }

  private boolean addBreaches(Attempt attempt, Answer answer) {
    if (answer.assignment() == null) {
      return false;
    }
    SolvedTables solution =
        new SolvedTables(catalog, attempt.translation().members(), answer.assignment());
    return mirrors.addBreaches(solution);
  }

  private Rational cost(Answer answer) {
    return objectives.isEmpty() ? Rational.ZERO : answer.objectives().get(0).multiply(sign);
  }

  /** Returns the cost of the last solution that is wanted, or null if there are too few. */
  private @Nullable Rational worstWanted(Attempt attempt) {
    return attempt.best().assignment() == null || attempt.answers().size() < wanted
        ? null
        : attempt.answers().stream().map(this::cost).reduce(Rational::max).orElseThrow();
  }

  /** Tells whether no solution outside could take the place of one that costs this much. */
  private boolean rulesOutOutside(@Nullable Rational worst) {
    Rational least = outside().least();
    // A later objective could prefer a solution outside that ties in the first.
    return outside().isEmpty()
        || (worst != null
            && (objectives.isEmpty()
                || (least != null && least.compareTo(worst) >= (objectives.size() > 1 ? 1 : 0))));
  }

  /** A solution of a relaxation is none, and a bound over the cores is none over the tables. */
  private Options withTrueProgress(Options given) {
    boolean relaxed = mirrors.isRelaxed();
    CostFloor outside =
        objectives.size() == 1 || outside().isEmpty() ? outside() : CostFloor.UNKNOWN;

    long before = nodes;
    return given.withProgress(
        progress ->
            given
                .progress()
                .accept(
                    new WholeProgress(
                        progress.best().filter(unused -> !relaxed),
                        progress
                            .bound()
                            .map(
                                inside -> outside.with(CostFloor.at(inside.multiply(sign))).least())
                            .map(sign::multiply),
                        before + progress.nodes(),
                        progress.rowsLeft())));
  }
}
