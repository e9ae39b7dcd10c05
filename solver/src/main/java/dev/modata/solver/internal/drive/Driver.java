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
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Threads;
import dev.modata.solver.internal.nonlinear.NonlinearSolver;
import dev.modata.solver.internal.patterns.PatternRival;
import dev.modata.solver.internal.presolve.MachineLoads;
import dev.modata.solver.internal.presolve.PartSolver;
import dev.modata.solver.internal.presolve.Presolver;
import dev.modata.solver.internal.pricing.PricedSearch;
import dev.modata.solver.internal.pricing.PricingLoop;
import dev.modata.solver.internal.search.ChargeRival;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.FineGridRival;
import dev.modata.solver.internal.search.HandOff;
import dev.modata.solver.internal.search.Search;
import dev.modata.solver.internal.search.ThresholdRival;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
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
    Bottleneck bottleneck = Bottleneck.of(problem, thresholds.pool());
    Answer answer =
        bottleneck == null
            ? inSteps(problem)
            : bottleneck.solve(part -> optimize(part, List.of(), 1, options.progress()).get(0));
    return answer == null
        ? optimize(problem, families, count, options.progress())
        : List.of(answer);
  }

  /**
   * Returns each goal's method and size, without solving. Throws {@link StoppedException} at a
   * limit.
   */
  public static List<GoalPlan> plan(NormalProblem problem, Options options) {
    return Threads.callDeep(() -> new Driver(options, Thresholds.TUNED).plan(problem));
  }

  private List<GoalPlan> plan(NormalProblem problem) {
    NormalProblem direct = problem;
    List<Assertion> assertions = problem.assertions();
    boolean single = problem.objectives().size() == 1;
    if (options.engine() == Engine.EAGER) {
      direct = EagerReduction.reduce(problem, run.stop());
      assertions.forEach(each -> noteMethod(GoalPlan.Key.of(each.name()), "eager"));
      IntStream.range(0, problem.objectives().size())
          .forEach(i -> noteMethod(GoalPlan.Key.ofObjective(i), "eager"));
    } else if (Bottleneck.of(problem, thresholds.pool()) != null) {
      direct = new NormalProblem(assertions, List.of());
      noteMethod(GoalPlan.Key.ofObjective(0), "bisection");
    } else if (single && TwoExtremes.of(problem, thresholds, run.stop()) != null) {
      direct = new NormalProblem(assertions, List.of());
      noteMethod(GoalPlan.Key.ofObjective(0), "sliding window");
    } else if (single
        && FewestChanges.of(
                problem,
                thresholds,
                run.stop(),
                part -> optimize(part, List.of(), 1, unused -> {}).get(0))
            != null) {
      direct = new NormalProblem(List.of(), List.of());
      assertions.forEach(each -> noteMethod(GoalPlan.Key.of(each.name()), "priced changes"));
      noteMethod(GoalPlan.Key.ofObjective(0), "priced changes");
    }
    return new Grounding(direct, thresholds, run.stop(), ledger).plans();
  }

  private void noteMethod(GoalPlan.Key goal, String method) {
    ledger.account(goal).note(method, List.of());
  }

  /** Returns the first objective as a number to minimise. */
  static Expr costOf(NormalProblem problem) {
    NormalProblem.Objective first = problem.objectives().get(0);
    return first.maximize() ? Exprs.negate(first.value()) : first.value();
  }

  /** Solves by a series of easier problems, or gives null if the objective leads to none. */
  private @Nullable Answer inSteps(NormalProblem problem) {
    if (problem.objectives().size() != 1) {
      return null;
    }
    Rational sign = problem.objectives().get(0).maximize() ? Rational.MINUS_ONE : Rational.ONE;
    Bounds<Answer> found =
        new Bounds<>(true, new Reporter(options.progress(), sign, run.nodes(), () -> false));
    // What a step reports is about another problem.
    Function<NormalProblem, Answer> step =
        part -> optimize(part, List.of(), 1, unused -> {}).get(0);
    try {
      TwoExtremes extremes = TwoExtremes.of(problem, thresholds, run.stop());
      FewestChanges changes =
          extremes == null ? FewestChanges.of(problem, thresholds, run.stop(), step) : null;
      if (extremes != null) {
        extremes.solve(step, found, run.gap());
      } else if (changes != null) {
        PricingLoop.solve(changes, found, run.gap(), run.stop());
      } else {
        return null;
      }
    } catch (StoppedException stopped) {
      // What was found so far stands.
    } catch (LimitExceededException tooLarge) {
      if (found.best() == null) {
        throw tooLarge;
      }
    }
    Answer best = found.best();
    return new Answer(
        found.status(),
        best == null ? null : best.assignment(),
        Stream.ofNullable(found.cost()).map(sign::multiply).toList(),
        Stream.ofNullable(found.bound()).map(sign::multiply).toList(),
        run.nodes().sum(),
        best == null ? Outcome.OWN_SEARCH : best.engine());
  }

  private List<Answer> optimize(
      NormalProblem problem, List<Unknowns> families, int count, Consumer<Progress> listener) {
    boolean eager = options.engine() == Engine.EAGER;
    String engine = eager ? "eager" : Outcome.OWN_SEARCH;
    List<Answer> answers = new ArrayList<>();
    try {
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
        answers.add(new Answer(Status.UNKNOWN, null, List.of(), List.of(), 0, engine));
      }
    }
    return answers;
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
              Optimizer.nonlinear(grounding, new Search(), Map.of(), () -> false)
                  .linearize(grounding.model(true), grounding.costs());
          return new Flat(linear.model(), linear.costs(), grounding.names());
        });
  }
}
