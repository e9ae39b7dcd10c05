package dev.modata.sql.internal.run;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.Assignment;
import dev.modata.logic.internal.NormalProblem;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.Answer;
import dev.modata.solver.internal.Conflicts;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.check.AnswerCheck;
import dev.modata.sql.internal.check.LostDigits;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.store.Solution;
import dev.modata.sql.internal.store.Tables;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.translate.Members;
import dev.modata.sql.internal.translate.Translation;
import dev.modata.sql.internal.tree.Family;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Solves the session's problem, and keeps the answer for as long as the problem stays the same. */
final class Solver {
  private final Catalog catalog;
  private final Database database;
  private final Tables tables;
  private final BiFunction<NormalProblem, Options, Answer> driver;
  private final Map<SqlText, Node> trees = new HashMap<>();
  private final Set<String> warned = new HashSet<>();
  private boolean minimalConflicts;
  private boolean changed;
  private @Nullable Solution solution;
  private Answer answer = without(Status.FEASIBLE);
  private Map<String, Object> unknowns = Map.of();
  private List<String> conflict = List.of();
  private long rowsFetched;

  Solver(Catalog catalog, Tables tables, BiFunction<NormalProblem, Options, Answer> driver) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.tables = tables;
    this.driver = driver;
  }

  static Answer without(Status status) {
    return new Answer(status, null, List.of(), List.of(), 0, "");
  }

  void setMinimalConflicts(boolean minimal) {
    minimalConflicts = minimal;
  }

  /** Returns the parse tree of a goal's text. */
  Node tree(SqlText text) {
    return trees.computeIfAbsent(text, database::parse);
  }

  /** Tells whether the problem has changed since it was last solved. */
  boolean isChanged() {
    return changed;
  }

  boolean hasSolution() {
    return solution != null;
  }

  /** Notes that the problem has changed. */
  void invalidate() {
    changed = true;
    if (solution != null) {
      tables.unsolve();
      solution.drop();
      solution = null;
    }
  }

  /** Notes that a limit has cut the script short. */
  void giveUp() {
    answer = without(Status.UNKNOWN);
    unknowns = Map.of();
    conflict = List.of();
  }

  /** Solves, and tells whether there is a solution. */
  boolean solve(Clock clock) {
    clock.setHasSolution(false);
    invalidate();
    giveUp();
    database.execute("SET preserve_insertion_order = true");
    List<BoundGoal> goals = new ArrayList<>();
    for (Goal goal : catalog.allGoals()) {
      try {
        goals.add(BoundGoal.of(catalog, goal, this::tree));
      } catch (DatabaseException refused) {
        throw refused.at(goal.query());
      }
    }
    Translation translation = Translation.of(catalog, goals);
    rowsFetched += translation.rowsFetched();
    Options options = clock.remaining();
    LostDigits.find(database, goals).stream().filter(warned::add).forEach(options.warnings());
    Answer found = driver.apply(translation.problem(), options);
    Assignment assignment = found.assignment();
    if (found.status() == Status.INFEASIBLE) {
      conflict = Conflicts.shrink(translation.problem(), clock.remaining(), minimalConflicts);
    } else if (assignment != null && found.status() != Status.UNBOUNDED) {
      clock.uninterrupted(
          () -> accept(translation.members(), assignment, goals, found.objectives()));
      clock.setHasSolution(true);
    }
    answer = found;
    changed = false;
    return solution != null;
  }

  private void accept(
      Members members, Assignment assignment, List<BoundGoal> goals, List<Rational> objectives) {
    Optional<Family> stray = members.outOfRange(assignment);
    if (stray.isPresent()) {
      throw new AnswerCheckException(
          "the solver's answer puts " + stray.get().name() + " outside its range");
    }
    Solution candidate = new Solution(catalog, members, assignment);
    Map<String, Object> values = candidate.install();
    new AnswerCheck(database, candidate).check(goals, objectives);
    solution = candidate;
    unknowns = values;
  }

  Report report(List<QueryResult> results, Clock clock) {
    return new Outcome(
        answer.status(),
        answer.objectives(),
        answer.bounds(),
        unknowns,
        results,
        conflict,
        clock.loadTime(),
        clock.solveTime(),
        answer.nodes(),
        answer.engine(),
        rowsFetched);
  }
}
