package dev.modata.sql.internal.pushdown;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.StoppedException;
import dev.modata.solver.Options;
import dev.modata.solver.Progress;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.source.Sifter;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.db.Watchdog;
import dev.modata.sql.internal.store.Solution;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One solve, over ever more rows. Mirrors relax the problem, and grow until a solution breaks
 * nothing. Cores restrict it, and grow until no solution outside them can be as good. Values are
 * compared as costs: the first objective, negated if it is a maximum.
 */
final class Rounds {
  private record State(Optional<Rational> best, Optional<Rational> bound, long nodes, long rowsLeft)
      implements Progress {}

  private final Catalog catalog;
  private final List<BoundGoal> goals;
  private final Attempt.Solver solver;
  private final Mirrors mirrors;
  private final List<OpenPick> picks;
  private final Options options;
  private final int wanted;
  private final List<Goal> objectives;
  private final Rational sign;
  private @Nullable Sifter sifter;
  private @Nullable Attempt best;
  private @Nullable Rational bound;
  private long nodes;

  /** Prepares to find so many solutions. */
  Rounds(
      Catalog catalog,
      List<BoundGoal> goals,
      Attempt.Solver solver,
      Mirrors mirrors,
      List<OpenPick> picks,
      Options options,
      int wanted) {
    this.catalog = catalog;
    this.goals = goals;
    this.solver = solver;
    this.mirrors = mirrors;
    this.picks = picks;
    this.options = options;
    this.wanted = wanted;
    objectives =
        goals.stream().map(BoundGoal::goal).filter(g -> g.sense() != Goal.Sense.HOLD).toList();
    boolean most = !objectives.isEmpty() && objectives.get(0).sense() == Goal.Sense.MAXIMIZE;
    sign = most ? Rational.MINUS_ONE : Rational.ONE;
  }

  /** Solves; with no sifter, every pick must be complete. */
  Attempt run(@Nullable Sifter sifter) {
    this.sifter = sifter;
    if (sifter == null) {
      return unbroken();
    }
    try {
      sifter.price();
      return widening(sifter);
    } catch (Watchdog.Expired | StoppedException | LimitExceededException limit) {
      if (best == null) {
        throw limit;
      }
      return soFar(best);
    }
  }

  private Attempt widening(Sifter sifter) {
    Attempt attempt = null;
    for (long solvedRows = -1; ; ) {
      long rows = picks.stream().mapToLong(pick -> pick.rows().size()).sum();
      if (attempt == null || rows > solvedRows) {
        attempt = unbroken();
        solvedRows = rows;
      }
      Answer answer = attempt.best();
      if (answer.status() == Status.UNKNOWN) {
        return best == null ? attempt.withOnly(restated(answer, Status.UNKNOWN)) : soFar(best);
      }
      Rational worst = worstWanted(attempt);
      if (answer.status() == Status.UNBOUNDED || isSettled(sifter, worst)) {
        // A limit may end a later round with a worse solution than an earlier one.
        return best == null || isNoWorse(attempt) ? attempt : soFar(best);
      }
      keep(attempt, sifter.outside());
      if (best != null && wanted == 1 && isWithinGap(best)) {
        return soFar(best);
      }
      catalog.database().watchdog().check();
      if (!sifter.widen(worst)) {
        if (best != null) {
          options.warnings().accept("a proof would need more rows than fit in memory");
          return soFar(best);
        }
        picks.forEach(OpenPick::fetchAll);
      }
    }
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
    Solution solution = new Solution(catalog, attempt.translation().members(), answer.assignment());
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

  /** Tells whether what was found over the cores also holds over the tables. */
  private boolean isSettled(Sifter sifter, @Nullable Rational worst) {
    if (sifter.isClosed() || (worst != null && objectives.isEmpty())) {
      return true;
    }
    Rational outside = sifter.outside();
    // A later objective could prefer a solution outside that ties in the first.
    return worst != null
        && outside != null
        && outside.compareTo(worst) >= (objectives.size() > 1 ? 1 : 0);
  }

  private boolean isNoWorse(Attempt attempt) {
    return attempt.best().assignment() == null
        || cost(attempt.best()).compareTo(cost(Objects.requireNonNull(best).best())) <= 0;
  }

  private void keep(Attempt attempt, @Nullable Rational outside) {
    Answer answer = attempt.best();
    if (answer.assignment() != null && (best == null || isNoWorse(attempt))) {
      best = attempt;
    }
    Rational inside = answer.bounds().isEmpty() ? null : answer.bounds().get(0).multiply(sign);
    if (outside != null && (inside != null || answer.status() == Status.INFEASIBLE)) {
      Rational both = inside == null ? outside : inside.min(outside);
      bound = bound == null ? both : bound.max(both);
    }
  }

  private boolean isWithinGap(Attempt attempt) {
    Rational value = cost(attempt.best());
    return options.gap() > 0
        && objectives.size() == 1
        && bound != null
        && value.subtract(bound).doubleValue() <= options.gap() * value.abs().doubleValue();
  }

  private Attempt soFar(Attempt attempt) {
    boolean proven = objectives.size() == 1 && cost(attempt.best()).equals(bound);
    return attempt.withOnly(restated(attempt.best(), proven ? Status.OPTIMAL : Status.FEASIBLE));
  }

  /** Returns an answer over the cores with the bound that holds over the tables. */
  private Answer restated(Answer answer, Status status) {
    List<Rational> bounds = bound == null ? List.of() : List.of(bound.multiply(sign));
    return new Answer(
        status, answer.assignment(), answer.objectives(), bounds, nodes, answer.engine());
  }

  /** A solution of a relaxation is none, and a bound over the cores is none over the tables. */
  private Options withTrueProgress(Options given) {
    boolean relaxed = mirrors.isRelaxed();
    boolean closed = sifter == null || sifter.isClosed();
    Rational outside = sifter == null || objectives.size() != 1 ? null : sifter.outside();
    long before = nodes;
    return given.withProgress(
        progress ->
            given
                .progress()
                .accept(
                    new State(
                        progress.best().filter(unused -> !relaxed),
                        closed
                            ? progress.bound()
                            : outside == null
                                ? Optional.empty()
                                : progress
                                    .bound()
                                    .map(b -> b.multiply(sign).min(outside).multiply(sign)),
                        before + progress.nodes(),
                        progress.rowsLeft())));
  }
}
