package dev.modata.sql.internal.run;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Conflicts;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.drive.ShadowPrices.Unpriced;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.ScriptException;
import dev.modata.sql.ShadowPrice;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.check.AnswerCheck;
import dev.modata.sql.internal.check.Witnesses;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.db.Watchdog;
import dev.modata.sql.internal.explain.ConflictRows;
import dev.modata.sql.internal.explain.Remedies;
import dev.modata.sql.internal.explain.RowSplit;
import dev.modata.sql.internal.explain.Runaway;
import dev.modata.sql.internal.explain.Sensitivity;
import dev.modata.sql.internal.pushdown.Attempt;
import dev.modata.sql.internal.pushdown.Pushdown;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.store.SolvedTables;
import dev.modata.sql.internal.store.Tables;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.translate.FamilyUnknowns;
import dev.modata.sql.internal.translate.LostDigits;
import dev.modata.sql.internal.translate.Translation;
import dev.modata.sql.internal.tree.Family;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Solves the session's problem, and keeps the answer for as long as the problem stays the same. */
final class SessionSolver {
  private final Catalog catalog;
  private final Database database;
  private final Tables tables;
  private final Snapshots snapshots;
  private final Pushdown pushdown;
  private final BiFunction<NormalProblem, Options, Answer> driver;
  private final Map<SqlText, Node> trees = new HashMap<>();
  private final Set<String> warned = new HashSet<>();
  private final List<QueryResult> results = new ArrayList<>();
  private final List<Long> rowsChanged = new ArrayList<>();
  private Settings settings = Settings.PLAIN;
  private boolean isFromEarlierScript;
  private boolean changed;
  private boolean current;

  /** The last solve's solutions, best first. While they are current, the best is installed. */
  private List<CheckedSolution> found = List.of();

  private Answer answer = without(Status.FEASIBLE);
  private List<String> conflict = List.of();
  private List<String> objectiveTypes = List.of();
  private List<GoalReport> findings = List.of();
  private Optional<String> runaway = Optional.empty();
  private long rowsFetched;

  SessionSolver(
      Catalog catalog,
      Tables tables,
      Snapshots snapshots,
      Pushdown pushdown,
      BiFunction<NormalProblem, Options, Answer> driver) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.tables = tables;
    this.snapshots = snapshots;
    this.pushdown = pushdown;
    this.driver = driver;
  }

  static Answer without(Status status) {
    return new Answer(status, null, List.of(), List.of(), 0, "");
  }

  /** Begins a script, whose report describes only its own queries and solves. */
  void begin(Settings wanted) {
    if (!settings.equals(wanted)) {
      forget();
    }
    settings = wanted;
    results.clear();
    rowsChanged.clear();
    isFromEarlierScript = true;
    rowsFetched = 0;
    pushdown.takeRowCount();
    found.forEach(each -> each.results().clear());
    if (!current) {
      reset(Status.FEASIBLE);
    }
  }

  void beginStatement() {
    rowsChanged.add(0L);
  }

  void noteRowsChanged(long count) {
    rowsChanged.set(rowsChanged.size() - 1, count);
  }

  /** Drops a solution that an earlier script's limit left unproven, since this one has its own. */
  void forgetUnproven() {
    if (isFromEarlierScript
        && answer.status() == Status.FEASIBLE
        && !answer.objectives().isEmpty()) {
      forget();
    }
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
    return current;
  }

  /** Notes that the problem has changed. */
  void invalidate() {
    changed = true;
    forget();
  }

  private void forget() {
    if (current) {
      current = false;
      tables.unsolve();
      found.forEach(each -> each.solution().drop());
    }
  }

  /** Drops the last answer, and reports the status instead. */
  void reset(Status status) {
    forget();
    answer = without(status);
    found = List.of();
    conflict = List.of();
    objectiveTypes = List.of();
    findings = List.of();
    runaway = Optional.empty();
  }

  void solve(Clock clock) {
    clock.setHasSolution(false);
    isFromEarlierScript = false;
    reset(Status.UNKNOWN);
    database.execute("SET preserve_insertion_order = true");
    List<BoundGoal> goals = new ArrayList<>();
    for (Goal goal : catalog.allGoals()) {
      try {
        goals.add(BoundGoal.of(catalog, goal, this::tree));
      } catch (DatabaseException refused) {
        throw refused.at(goal.query());
      }
    }
    objectiveTypes =
        goals.stream()
            .filter(bound -> bound.goal().sense() != Goal.Sense.HOLD)
            .map(bound -> bound.value().type().sql())
            .toList();
    Pushdown.Conclusion outcome =
        pushdown.solve(
            goals,
            (atHand, adjustment) -> attempt(atHand, () -> adjustment.apply(clock.remaining())),
            clock.remaining(),
            settings.solutions(),
            settings.explains());
    Translation translation = outcome.attempt().translation();
    List<Answer> answers = outcome.attempt().answers();
    Status status = answers.get(0).status();
    findings =
        goals.stream()
            .map(BoundGoal::goal)
            .filter(goal -> goal.sense() == Goal.Sense.HOLD)
            .map(GoalReport::of)
            .toList();
    if (status != Status.UNKNOWN) {
      clock.uninterrupted(pushdown::verify);
    }
    if (status == Status.INFEASIBLE) {
      conflict =
          outcome.widened(
              Conflicts.shrink(
                  translation.separable().get(), clock.remaining(), settings.explains()));
      if (settings.explains() && outcome.hasAllRows()) {
        explain(goals, clock);
      } else if (settings.explains()) {
        clock.remaining().warnings().accept("the conflict's tables are too large to explain it");
      }
    } else if (status == Status.UNBOUNDED) {
      runaway = Runaway.find(translation, catalog.families(), clock::remaining);
    } else if (status != Status.UNKNOWN) {
      clock.uninterrupted(() -> accept(answers, translation.members(), outcome.attempt().goals()));
      clock.setHasSolution(true);
      if (settings.findsPrices()) {
        price(goals, outcome, clock);
      }
    }
    answer = answers.get(0);
    PlannedGoal.blame(catalog.allGoals(), answer.dearest()).ifPresent(clock.remaining().warnings());
    changed = false;
  }

  /** Solves over the rows at hand. */
  private Attempt attempt(List<BoundGoal> goals, Supplier<Options> remaining) {
    int count = settings.solutions();
    Set<Family> all = count == 1 ? Set.of() : catalog.families().keySet();
    List<BoundGoal> witnessed = goals.stream().map(new Witnesses(database)::name).toList();
    Translation translation = Translation.of(catalog, witnessed, all, count - 1);
    NormalProblem problem = translation.problem();
    FamilyUnknowns members = translation.members();
    rowsFetched += translation.rowsFetched();
    Options options = remaining.get();
    translation.warnings().stream().filter(warned::add).forEach(options.warnings());
    LostDigits.find(database, goals).stream().filter(warned::add).forEach(options.warnings());
    List<Answer> answers =
        count == 1
            ? List.of(driver.apply(problem, options))
            : Driver.solve(problem, all.stream().map(members::unknowns).toList(), count, options);
    return new Attempt(witnessed, translation, answers);
  }

  private void explain(List<BoundGoal> goals, Clock clock) {
    List<BoundGoal> all =
        goals.stream().filter(bound -> bound.goal().sense() == Goal.Sense.HOLD).toList();
    List<BoundGoal> involved =
        all.stream().filter(bound -> conflict.contains(bound.goal().name())).toList();
    Map<Goal, List<String>> rows = new HashMap<>();
    Map<Goal, List<String>> remedies = new HashMap<>();
    try {
      rows.putAll(new ConflictRows(catalog, splitter()).find(involved, clock::remaining));
      for (BoundGoal bound : involved) {
        remedies.put(bound.goal(), Remedies.find(catalog, bound, all, involved, clock::remaining));
      }
    } catch (Watchdog.Expired | LimitExceededException cutShort) {
      clock.remaining().warnings().accept("a limit cut the explanation of the conflict short");
    }
    findings =
        all.stream()
            .map(BoundGoal::goal)
            .map(
                goal ->
                    new GoalReport(
                        goal.name(),
                        goal.origin(),
                        Optional.empty(),
                        rows.getOrDefault(goal, List.of()),
                        remedies.getOrDefault(goal, List.of())))
            .toList();
  }

  private RowSplit.Splitter splitter() {
    return new RowSplit.Splitter(catalog, snapshots, this::tree);
  }

  /** Adds the shadow prices to the best solution, which stands even if there are none. */
  private void price(List<BoundGoal> goals, Pushdown.Conclusion outcome, Clock clock) {
    Map<Goal, List<ShadowPrice>> prices = Map.of();
    CheckedSolution best = found.get(0);
    try {
      if (!outcome.hasAllRows()) {
        throw new Unpriced("the tables are too large to fetch");
      }
      prices =
          new Sensitivity(catalog, splitter())
              .find(
                  goals,
                  outcome.attempt().translation().members(),
                  best.answer(),
                  clock::remaining);
    } catch (Unpriced none) {
      clock.remaining().warnings().accept(none.getMessage());
    } catch (ScriptException refused) {
      clock.remaining().warnings().accept(new Unpriced(refused.reason()).getMessage());
    } catch (Watchdog.Expired | LimitExceededException cutShort) {
      clock.remaining().warnings().accept(new Unpriced("a limit came first").getMessage());
    }
    List<GoalReport> priced = new ArrayList<>();
    for (BoundGoal bound : goals) {
      if (bound.goal().sense() == Goal.Sense.HOLD) {
        priced.add(
            best.findings().get(priced.size()).with(prices.getOrDefault(bound.goal(), List.of())));
      }
    }
    found.set(
        0,
        new CheckedSolution(
            best.answer(),
            best.solution(),
            best.unknowns(),
            best.changes(),
            priced,
            best.results()));
  }

  /** Checks each answer. The best comes last, and so stays installed. */
  private void accept(List<Answer> answers, FamilyUnknowns members, List<BoundGoal> goals) {
    List<CheckedSolution> checked = new ArrayList<>();
    for (int i = answers.size() - 1; i >= 0; i--) {
      Answer each = answers.get(i);
      Assignment assignment = Objects.requireNonNull(each.assignment());
      Optional<Family> stray = members.outOfRange(assignment);
      if (stray.isPresent()) {
        throw new AnswerCheckException(
            "the solver's answer puts " + stray.get().name() + " outside its range");
      }
      SolvedTables solution = new SolvedTables(catalog, members, assignment);
      Map<String, Object> unknowns = solution.install();
      AnswerCheck check = new AnswerCheck(database, solution);
      check.check(goals, each.objectives());
      List<GoalReport> measured = findings;
      if (settings.measuresSlack()) {
        measured =
            goals.stream()
                .filter(bound -> bound.goal().sense() == Goal.Sense.HOLD)
                .map(
                    bound ->
                        new GoalReport(
                            bound.goal().name(),
                            bound.goal().origin(),
                            check.slack(bound),
                            List.of(),
                            List.of()))
                .toList();
      }
      checked.add(
          0,
          new CheckedSolution(
              each, solution, unknowns, solution.changes(), measured, new ArrayList<>(results)));
    }
    found = checked;
    current = true;
  }

  /** Runs a top-level query, under each solution if it reads unknowns, and keeps its rows. */
  void show(SqlText query, boolean readsUnknowns) {
    Optional<QueryResult> best = database.execute(query);
    best.ifPresent(results::add);
    boolean switches = readsUnknowns && found.size() > 1 && best.isPresent();
    for (CheckedSolution other : found.subList(Math.min(1, found.size()), found.size())) {
      if (switches) {
        other.solution().install();
      }
      (switches ? database.execute(query) : best).ifPresent(other.results()::add);
    }
    if (switches) {
      found.get(0).solution().install();
    }
  }

  Report report(Clock clock) {
    rowsFetched += pushdown.takeRowCount();
    List<Report> alternatives = new ArrayList<>();
    for (CheckedSolution other : found.subList(Math.min(1, found.size()), found.size())) {
      alternatives.add(report(other.answer(), other, other.results(), List.of(), clock));
    }
    return report(answer, found.isEmpty() ? null : found.get(0), results, alternatives, clock);
  }

  private Report report(
      Answer of,
      @Nullable CheckedSolution solved,
      List<QueryResult> rows,
      List<Report> alternatives,
      Clock clock) {
    return new ScriptReport(
        of.status(),
        of.objectives(),
        objectiveTypes,
        of.bounds(),
        solved == null ? Map.of() : solved.unknowns(),
        rows,
        rowsChanged,
        solved == null ? List.of() : solved.changes(),
        List.copyOf(solved == null ? findings : solved.findings()),
        alternatives,
        conflict,
        runaway,
        clock.loadTime(),
        clock.solveTime(),
        of.nodes(),
        of.engine(),
        rowsFetched);
  }
}
