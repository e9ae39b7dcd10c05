package dev.modata.sql.linear.internal;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Conflicts;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.drive.ShadowPrices;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.Assertion;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ShadowPrice;
import dev.modata.sql.internal.catalog.Origin;
import dev.modata.sql.internal.run.GoalReport;
import dev.modata.sql.internal.run.ScriptReport;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.linear.internal.LinearProgram.Activity;
import dev.modata.sql.linear.internal.LinearProgram.Restriction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An MPS or LP file as a problem for the solver, and the solver's answer as a report. */
public final class LinearFile {
  private static final Pattern NAME = Pattern.compile("(?is).*\\.(mps|lp)(\\.gz)?");

  /** In a name, one of these would make another variable that looks the same. */
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cntrl}&&[^\\s\\x1A]]");

  private final long start = System.nanoTime();
  private final LinearProgram program;
  private final Map<Activity, Unknowns> unknowns = new LinkedHashMap<>();
  private final Map<Activity, Expr> variables = new HashMap<>();
  private final List<NormalProblem.Assertion> conditions = new ArrayList<>();
  private final Map<String, Span> places = new LinkedHashMap<>();
  private final NormalProblem problem;
  private final long loaded;

  /** Reads a script that {@link #isLinear} accepts the name of. */
  public LinearFile(Script script, Consumer<String> warnings) {
    Matcher control = CONTROL.matcher(script.text());
    if (control.find()) {
      throw Span.of(script, control.start(), control.end())
          .error(
              "this is not plain text: it holds the control character "
                  + (int) control.group().charAt(0));
    }
    boolean mps = Sql.fold(script.name()).matches("(?s).*\\.mps(\\.gz)?");
    program = mps ? MpsReader.read(script) : LpReader.read(script);
    program.warnings.forEach(warnings);
    program.columns.values().forEach(this::declare);
    program.rows.forEach(row -> require(row.name, row.place, holds(row, Exprs.ZERO)));
    Restriction objective = program.objective;
    problem =
        new NormalProblem(
            conditions,
            objective == null
                ? List.of()
                : List.of(new NormalProblem.Objective(sum(objective), program.maximize)));
    loaded = System.nanoTime();
  }

  public static boolean isLinear(String fileName) {
    return NAME.matcher(fileName).matches();
  }

  public NormalProblem problem() {
    return problem;
  }

  /**
   * Bounds that are no plain range, since they leave no value or allow 0 too, become a condition.
   */
  private void declare(Activity column) {
    Rational low = column.integer && column.low != null ? column.low.ceiling() : column.low;
    Rational high = column.integer && column.high != null ? column.high.floor() : column.high;
    boolean plain = !column.optional && (low == null || high == null || low.compareTo(high) <= 0);
    Rational least = plain || low == null ? low : low.min(Rational.ZERO);
    Rational most = plain || high == null ? high : high.max(Rational.ZERO);
    Unknowns unknown =
        new Unknowns(column.name, 1, new Unknowns.Range(column.integer, least, most, false));
    Expr variable = Exprs.unknown(unknown);
    unknowns.put(column, unknown);
    variables.put(column, variable);
    if (!plain) {
      Expr off = column.optional ? Exprs.equal(variable, Exprs.ZERO) : Exprs.FALSE;
      require(
          "bounds of " + column.name, column.place, Exprs.or(off, between(variable, low, high)));
    }
  }

  /** Returns that a row holds once its sides have risen by an amount. */
  private Expr holds(Restriction row, Expr rise) {
    Expr holds = between(Exprs.subtract(sum(row), rise), row.low, row.high);
    return row.indicator == null
        ? holds
        : Exprs.or(
            Exprs.not(Exprs.equal(variable(row.indicator), Exprs.constant(row.switchedOnAt))),
            holds);
  }

  private void require(String name, Span place, Expr condition) {
    conditions.add(new NormalProblem.Assertion(name, condition));
    places.putIfAbsent(name, place);
  }

  private Expr variable(Activity column) {
    return Objects.requireNonNull(variables.get(column));
  }

  private Expr sum(Restriction row) {
    List<Expr> terms = new ArrayList<>(List.of(Exprs.constant(row.constant)));
    row.terms.forEach(
        (column, factor) -> terms.add(Exprs.multiply(Exprs.constant(factor), variable(column))));
    return Exprs.add(terms);
  }

  private static Expr between(Expr sum, @Nullable Rational low, @Nullable Rational high) {
    if (low != null && low.equals(high)) {
      return Exprs.equal(sum, Exprs.constant(low));
    }
    return Exprs.and(
        low == null ? Exprs.TRUE : Exprs.atMost(Exprs.constant(low), sum),
        high == null ? Exprs.TRUE : Exprs.atMost(sum, Exprs.constant(high)));
  }

  /**
   * Solves it within what reading has left of the time limit.
   *
   * @param count how many of the best solutions to give
   * @param minimalConflict whether to shrink a conflict until no row can be left out
   * @param priced whether to find the rows' shadow prices
   * @param tabulated whether the values also come as a query's rows
   */
  public Report solve(
      Options options, int count, boolean minimalConflict, boolean priced, boolean tabulated) {
    List<Answer> answers =
        Driver.solve(problem, List.copyOf(unknowns.values()), count, left(options));
    List<Report> further =
        answers.stream()
            .skip(1)
            .map(answer -> report(answer, List.of(), List.of(), Map.of(), tabulated))
            .toList();
    boolean infeasible = answers.get(0).status() == Status.INFEASIBLE;
    List<String> conflict =
        infeasible ? Conflicts.shrink(problem, left(options), minimalConflict) : List.of();
    Map<String, List<ShadowPrice>> prices = priced ? prices(answers.get(0), options) : Map.of();
    return report(answers.get(0), further, conflict, prices, tabulated);
  }

  /** Returns the prices by the names of their rows. Both sides of a range rise together. */
  private Map<String, List<ShadowPrice>> prices(Answer answer, Options options) {
    Map<String, List<ShadowPrice>> prices = new HashMap<>();
    Assignment solution = answer.assignment();
    if (solution == null || answer.status() == Status.UNBOUNDED) {
      return prices;
    }
    List<Restriction> rows = program.rows;
    Unknowns moves = new Unknowns("move", rows.size(), Unknowns.Range.REALS);
    List<NormalProblem.Assertion> marked =
        new ArrayList<>(conditions.subList(0, conditions.size() - rows.size()));
    for (int i = 0; i < rows.size(); i++) {
      marked.add(
          new NormalProblem.Assertion(
              "", holds(rows.get(i), Exprs.unknown(moves, Exprs.constant(i)))));
    }
    try {
      ShadowPrices.of(
              new NormalProblem(marked, problem.objectives()),
              solution,
              answer.objectives(),
              moves,
              Set.of(),
              left(options))
          .forEach(
              (mark, price) -> {
                Restriction row = rows.get(mark.move());
                prices
                    .computeIfAbsent(row.name, name -> new ArrayList<>())
                    .add(new ShadowPrice("", row.place.quote().strip(), "right-hand side", price));
              });
    } catch (ShadowPrices.Unpriced none) {
      options.warnings().accept(none.getMessage());
    }
    return prices;
  }

  private Options left(Options options) {
    return options
        .timeLimit()
        .map(limit -> limit.minusNanos(System.nanoTime() - start))
        .map(left -> options.withTimeLimit(left.isNegative() ? Duration.ZERO : left))
        .orElse(options);
  }

  private Report report(
      Answer answer,
      List<Report> further,
      List<String> conflict,
      Map<String, List<ShadowPrice>> prices,
      boolean tabulated) {
    Map<String, Object> values = new LinkedHashMap<>();
    Assignment solution = answer.status() == Status.UNBOUNDED ? null : answer.assignment();
    if (solution != null) {
      Function<Activity, Rational> valueOf =
          column -> solution.get(Objects.requireNonNull(unknowns.get(column)), 0);
      check(valueOf, answer.objectives());
      unknowns
          .keySet()
          .forEach(column -> values.put(column.name, shown(column, valueOf.apply(column))));
    }
    List<List<@Nullable Object>> rows = new ArrayList<>();
    values.forEach((name, value) -> rows.add(List.of(name, value)));
    return new ScriptReport(
        answer.status(),
        answer.objectives(),
        List.of("DOUBLE"),
        answer.bounds(),
        values,
        tabulated && solution != null
            ? List.of(new QueryResult(List.of("variable", "value"), rows))
            : List.of(),
        List.of(),
        List.of(),
        assertions(prices.isEmpty() ? conflict : prices.keySet(), prices),
        further,
        conflict,
        Optional.empty(),
        Duration.ofNanos(loaded - start),
        Duration.ofNanos(System.nanoTime() - loaded),
        answer.nodes(),
        answer.engine(),
        0);
  }

  /** Checks a solution against the file's own numbers, which share nothing with the normal form. */
  private void check(Function<Activity, Rational> valueOf, List<Rational> objectives) {
    for (Activity column : unknowns.keySet()) {
      if (!column.admits(valueOf.apply(column))) {
        throw new AnswerCheckException("it breaks the bounds of " + column.name);
      }
    }
    for (Restriction row : program.rows) {
      if (!row.holdsAt(valueOf)) {
        throw new AnswerCheckException("it breaks the row " + row.name);
      }
    }
    if (program.objective != null
        && !objectives.equals(List.of(program.objective.valueAt(valueOf)))) {
      throw new AnswerCheckException("its objective has another value");
    }
  }

  /** Returns a value of the types that {@link QueryResult} promises. */
  private static Object shown(Activity column, Rational value) {
    if (column.integer) {
      return value.isLong() ? (Object) value.longValueExact() : value.numerator();
    }
    return value.toDecimal().map(Object.class::cast).orElseGet(value::doubleValue);
  }

  /**
   * Returns the rows of a conflict, or with a price. A report lists no others, as a file may have
   * millions.
   */
  private List<Assertion> assertions(
      Collection<String> names, Map<String, List<ShadowPrice>> prices) {
    List<Assertion> stated = new ArrayList<>();
    int line = 1;
    int counted = 0;
    for (String name :
        names.stream().sorted(Comparator.comparing(each -> place(each).start())).toList()) {
      Span place = place(name);
      line += Span.lineEnds(place.script().text(), counted, place.start());
      counted = place.start();
      stated.add(
          GoalReport.of(name, new Origin(place.script().name(), line, place.text()))
              .with(prices.getOrDefault(name, List.of())));
    }
    return stated;
  }

  private Span place(String name) {
    return Objects.requireNonNull(places.get(name));
  }
}
