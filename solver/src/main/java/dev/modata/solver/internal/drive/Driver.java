package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.StoppedException;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.logic.internal.reduce.EagerReduction;
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Progress;
import dev.modata.solver.Status;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.rewrite.PickForm;
import dev.modata.solver.internal.ground.rewrite.PickForms;
import dev.modata.solver.internal.ground.state.Ledger;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Deadline;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.MemoryReserve;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Threads;
import dev.modata.solver.internal.nonlinear.NonlinearSolver;
import dev.modata.solver.internal.patterns.PatternRival;
import dev.modata.solver.internal.presolve.MachineLoads;
import dev.modata.solver.internal.presolve.PartSolver;
import dev.modata.solver.internal.presolve.Presolver;
import dev.modata.solver.internal.pricing.PricedSearch;
import dev.modata.solver.internal.search.ChargeRival;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.FineGridRival;
import dev.modata.solver.internal.search.HandOff;
import dev.modata.solver.internal.search.Search;
import dev.modata.solver.internal.search.ThresholdRival;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Solves problems in normal form. It is the one way in for SQL, SMT-LIB and the Java API. */
public final class Driver {
  /**
   * A problem's eager form.
   *
   * @param model clauses, linear constraints and applications, with no objective
   * @param costs each objective as a form to minimise, so negated if it is a maximum
   * @param names a name for each variable that stands for an unknown or a function's result
   */
  public record Flat(Model model, List<LinearForm> costs, Map<Integer, String> names) {
    /** Returns the variables, with the bounds that the constraints imply. */
    public Model impliedBounds() {
      return Presolver.bounds(model, List.of());
    }
  }

  private final Options options;
  private final Thresholds thresholds;
  private final ModelSolver stages;
  private final Run run;
  private final Run checks;
  private final Ledger ledger = new Ledger();

  private Driver(Options options, Thresholds thresholds) {
    this.options = options;
    this.thresholds = thresholds;
    stages = stages(options);
    Deadline deadline = new Deadline(options, System::nanoTime);
    run = Run.of(options, deadline);
    checks = Run.of(options, deadline::isLongPast);
  }

  /** Throws {@link dev.modata.logic.internal.LimitExceededException} if the problem is too big. */
  public static Answer solve(NormalProblem problem, Options options) {
    return solve(problem, options, Thresholds.TUNED);
  }

  /** Solves with given thresholds, which must not change the status or the optimum. */
  public static Answer solve(NormalProblem problem, Options options, Thresholds thresholds) {
    return solve(problem, List.of(), 1, options, thresholds).get(0);
  }

  /**
   * Returns the answer and then the next best solutions, up to {@code count} in all. Any two differ
   * in a member of one of the families. There are fewer if no more exist, or a limit comes first.
   */
  public static List<Answer> solve(
      NormalProblem problem, List<Unknowns> families, int count, Options options) {
    return solve(problem, families, count, options, Thresholds.TUNED);
  }

  static List<Answer> solve(
      NormalProblem problem,
      List<Unknowns> families,
      int count,
      Options options,
      Thresholds thresholds) {
    Driver driver = new Driver(options, thresholds);
    List<Answer> answers = Threads.callDeep(() -> driver.answers(problem, families, count));
    if (answers.size() < count && answers.get(0).assignment() != null && driver.run.shouldStop()) {
      options.warnings().accept("a limit ended the search for alternatives, so there may be more");
    }
    Answer first = answers.get(0);
    boolean isOpen =
        first.status() == Status.UNKNOWN
            || (first.status() == Status.FEASIBLE && !problem.objectives().isEmpty());
    if (isOpen && driver.run.shouldStop()) {
      answers = new ArrayList<>(answers);
      answers.set(0, first.blaming(driver.ledger.dearestFirst()));
    }
    return answers;
  }

  private List<Answer> answers(NormalProblem problem, List<Unknowns> families, int count) {
    if (count > 1 || options.engine() == Engine.EAGER) {
      return optimize(problem, families, count, options.progress());
    }
    try {
      PickForm pick = PickForms.of(problem, thresholds, run.stop());
      Answer answer = answer(pick.problem(), options.progress());
      Optional.ofNullable(answer.assignment()).ifPresent(pick.lift());
      return List.of(answer);
    } catch (StoppedException stopped) {
      return List.of(unknown(Outcome.OWN_SEARCH));
    }
  }

  private static Answer unknown(String engine) {
    return new Answer(Status.UNKNOWN, null, List.of(), List.of(), 0, engine);
  }

  /** Takes the first of the methods for a whole problem that fits, and else grounds it as it is. */
  private Answer answer(NormalProblem problem, Consumer<Progress> listener) {
    try {

      Bottleneck bottleneck = Bottleneck.of(problem, thresholds.pool());
      if (bottleneck != null) {
        return bottleneck.solve(part -> answer(part, listener));
      }
      Steps steps = steps(problem);
      return steps == null
          ? optimize(problem, List.of(), 1, listener).get(0)
          : inSteps(problem, steps, listener);
    } catch (StoppedException stopped) {
      return unknown(Outcome.OWN_SEARCH);
    }
  }

  private @Nullable Steps steps(NormalProblem problem) {
    NormalProblem first =
        new NormalProblem(problem.assertions(), problem.objectives().stream().limit(1).toList());
    // What a step reports is about another problem.
    return Steps.of(
        first, thresholds, run.stop(), part -> optimize(part, List.of(), 1, unused -> {}).get(0));
  }

  /**
   * Returns each goal's method and size, without solving. Throws {@link StoppedException} at a
   * limit.
   */
  public static List<GoalPlan> plan(NormalProblem problem, Options options) {
    return Threads.callDeep(() -> new Driver(options, Thresholds.TUNED).plan(problem));
  }

  private List<GoalPlan> plan(NormalProblem given) {
    NormalProblem problem =
        options.engine() == Engine.EAGER
            ? given
            : PickForms.of(given, thresholds, run.stop()).problem();
    NormalProblem direct = problem;
    List<Assertion> assertions = problem.assertions();
    if (options.engine() == Engine.EAGER) {
      direct = EagerReduction.reduce(problem, run.stop());
      assertions.forEach(each -> noteMethod(GoalPlan.Key.of(each.name()), "eager"));
      IntStream.range(0, problem.objectives().size())
          .forEach(i -> noteMethod(GoalPlan.Key.ofObjective(i), "eager"));
    } else if (Bottleneck.of(problem, thresholds.pool()) != null) {
      direct = new NormalProblem(assertions, List.of());
      noteMethod(GoalPlan.Key.ofObjective(0), "bisection");
    } else {
      Steps steps = steps(problem);
      direct = steps == null ? problem : steps.plan(this::noteMethod);
    }
    // A try that fails must leave nothing in the ledger.
    Grounding pooled =
        options.engine() == Engine.EAGER
                || Grounding.withRealRows(direct, thresholds, run.stop(), new Ledger()) == null
            ? null
            : Grounding.withRealRows(direct, thresholds, run.stop(), ledger);
    return (pooled == null ? new Grounding(direct, thresholds, run.stop(), ledger) : pooled)
        .plans();
  }

  private void noteMethod(GoalPlan.Key goal, String method) {
    ledger.account(goal).note(method, List.of());
  }

  /** Returns the first objective as a number to minimise. */
  static Expr costOf(NormalProblem problem) {
    NormalProblem.Objective first = problem.objectives().get(0);
    return first.maximize() ? Exprs.negate(first.value()) : first.value();
  }

  private Answer inSteps(NormalProblem problem, Steps steps, Consumer<Progress> listener) {
    List<NormalProblem.Objective> objectives = problem.objectives();
    Rational sign =
        !objectives.isEmpty() && objectives.get(0).maximize() ? Rational.MINUS_ONE : Rational.ONE;
    Bounds<Answer> found =
        new Bounds<>(!objectives.isEmpty(), new Reporter(listener, sign, run.nodes(), () -> false));
    try {
      steps.solve(found, run.gap(), run.stop());
    } catch (StoppedException stopped) {
      // What was found so far stands.
    } catch (LimitExceededException tooLarge) {
      if (found.best() == null) {
        throw tooLarge;
      }
    }
    Answer best = found.best();
    Status status = found.status();
    if (!found.isSettled(run.gap()) && found.bound() == null && !run.shouldStop()) {
      // Some step ran away, which only the problem as a whole can confirm.
      return optimize(problem, List.of(), 1, listener).get(0);
    }
    List<Rational> bounds =
        new ArrayList<>(Stream.ofNullable(found.bound()).map(sign::multiply).toList());
    if (status == Status.OPTIMAL && objectives.size() > 1) {
      Rational least = Objects.requireNonNull(found.cost());
      Expr tied =
          Exprs.and(Exprs.atMost(costOf(problem), Exprs.constant(least)), steps.narrowing(least));
      Answer later =
          answer(
              new NormalProblem(problem.assertions(), objectives.subList(1, objectives.size()))
                  .with("objective", tied),
              listener);
      if (later.status() == Status.UNBOUNDED) {
        return later;
      }
      best = later.assignment() == null ? best : later;
      status = later.assignment() == null ? Status.FEASIBLE : later.status();
      bounds.addAll(later.bounds());
    }
    Assignment values = best == null ? null : best.assignment();
    return new Answer(
        status,
        values,
        values == null
            ? List.of()
            : objectives.stream().map(each -> evaluate(each.value(), values)).toList(),
        bounds,
        run.nodes().sum(),
        best == null ? Outcome.OWN_SEARCH : best.engine());
  }

  private List<Answer> optimize(
      NormalProblem problem, List<Unknowns> families, int count, Consumer<Progress> listener) {
    boolean eager = options.engine() == Engine.EAGER;
    String engine = eager ? "eager" : Outcome.OWN_SEARCH;
    List<Answer> answers = new ArrayList<>();
    try {
      Answer sifted = eager || count > 1 ? null : sift(problem, listener);
      if (sifted != null) {
        return List.of(sifted);
      }
      NormalProblem reduced = eager ? EagerReduction.reduce(problem, run.stop()) : problem;
      Grounding grounding = new Grounding(reduced, thresholds, run.stop(), ledger);
      Optimizer optimizer =
          new Optimizer(problem, grounding, stages, run, checks, listener, engine);
      answers.add(optimizer.solve());
      Alternatives.extend(answers, count, families, optimizer);
    } catch (StoppedException | OutOfMemoryError stopped) {
      if (stopped instanceof OutOfMemoryError) {
        options.warnings().accept(MemoryReserve.advice());
      }
      if (answers.isEmpty()) {
        answers.add(unknown(engine));
      }
    }
    return answers;
  }

  /** Solves with large families of reals kept as data, or returns null if they need variables. */
  private @Nullable Answer sift(NormalProblem problem, Consumer<Progress> listener) {
    Grounding grounding = Grounding.withRealRows(problem, thresholds, run.stop(), ledger);
    if (grounding == null) {
      return null;
    }
    try {
      return new Optimizer(problem, grounding, stages, run, checks, listener, Outcome.OWN_SEARCH)
          .solve();
    } catch (RealRows.Unfit unfit) {
      return null;
    }
  }

  /** Returns what solves a presolved model: parts, then pricing, then the search on each core. */
  private static ModelSolver stages(Options options) {
    Contender.Entry patterns = PatternRival.entry(presolved(new Search()));
    List<Contender.Entry> rivals = new ArrayList<>(List.of(patterns));
    rivals.add(ThresholdRival.entry(presolved(new Search().against(List.of(patterns)))));
    rivals.add(ChargeRival.entry(presolved(new Search())));
    rivals.add(FineGridRival.entry(presolved(new Search())));
    if (options.engine() == Engine.AUTO) {
      rivals.addAll(HandOff.installed(options.warnings()));
    }
    Search own = new Search().against(rivals);
    ModelSolver search = (model, run) -> own.solve(MachineLoads.addedTo(model), run);
    ModelSolver coreParts = new PartSolver(search);
    return new PartSolver(
        (part, run) ->
            new PricedSearch(
                    (core, coreRun) ->
                        core.equals(part)
                            ? search.solve(core, coreRun)
                            : Presolver.solve(core, List.of(), coreParts, coreRun))
                .solve(part, run));
  }

  private static ModelSolver presolved(Search search) {
    return (model, run) -> Presolver.solve(model, List.of(), new PartSolver(search), run);
  }

  /** Returns a number's value at an assignment, with no regard to any limit. */
  public static Rational evaluate(Expr number, Assignment assignment) {
    return Grounding.evaluate(number, assignment);
  }

  /** Returns the eager form, with the ranges of machine types as bounds. */
  public static Flat flatten(NormalProblem problem) {
    return Threads.callDeep(
        () -> {
          Grounding grounding =
              new Grounding(EagerReduction.reduce(problem), Thresholds.NEVER, () -> false);
          if (grounding.nonlinearTerms().isEmpty()) {
            return new Flat(grounding.model(true), grounding.costs(), grounding.names());
          }
          NonlinearSolver.Linearized linear =
              Optimizer.nonlinear(grounding, new Search(), Map.of(), Run.of(Options.defaults()))
                  .linearize(grounding.model(true), grounding.costs());
          return new Flat(linear.model(), linear.costs(), grounding.names());
        });
  }
}
