package dev.modata.solver.internal.ground;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.ground.rewrite.CellBounds;
import dev.modata.solver.internal.ground.rewrite.Normalizer;
import dev.modata.solver.internal.ground.state.Deferred;
import dev.modata.solver.internal.ground.state.DistinctTuples.Tuple;
import dev.modata.solver.internal.ground.state.KeyColumns;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.Ledger;
import dev.modata.solver.internal.ground.state.OffenderSearch;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.RealPools;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.ground.sum.GroupRule;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.presolve.Presolver;
import it.unimi.dsi.fastutil.longs.LongAVLTreeSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongSortedSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * One problem as a flat model. The model is a relaxation for as long as {@link #refine} finds more
 * to add. Methods throw {@link dev.modata.logic.internal.StoppedException} once told to stop.
 */
public final class Grounding {
  private final Workspace workspace;
  private final Terms terms;
  private final List<LinearForm> costs = new ArrayList<>();
  private final Normalizer normalizer;
  private final List<Expr> conditions = new ArrayList<>();
  private int seeded;
  private @Nullable RealRows realRows;

  /** For each deferred condition, the account of the goal that it is a part of. */
  private final List<Ledger.Account> owners = new ArrayList<>();

  private record Conjunct(Expr condition, Ledger.Account owner) {}

  public Grounding(NormalProblem problem, Thresholds thresholds, BooleanSupplier stop) {
    this(problem, thresholds, stop, new Ledger());
  }

  /** Also charges each goal's part to a ledger. */
  public Grounding(
      NormalProblem problem, Thresholds thresholds, BooleanSupplier stop, Ledger ledger) {
    this(problem, List.of(), thresholds, stop, ledger);
  }

  /**
   * Returns a grounding in which large families of reals have no variables, or null if the problem
   * does not suit that. Its models hold only together with {@link #realRows}, and nothing further
   * may be required of it.
   */
  public static @Nullable Grounding withRealRows(
      NormalProblem problem, Thresholds thresholds, BooleanSupplier stop, Ledger ledger) {
    List<Unknowns> families = RealPools.candidates(problem, thresholds);
    if (families.isEmpty()) {
      return null;
    }
    try {
      Grounding grounding = new Grounding(problem, families, thresholds, stop, ledger);
      if (!grounding.workspace.deferred.isEmpty()
          || !grounding.nonlinearTerms().isEmpty()
          || grounding.hasSoftRanges()) {
        return null;
      }
      grounding.realRows = grounding.workspace.realPools.close();
      return grounding;
    } catch (RealRows.Unfit unfit) {
      return null;
    }
  }

  private Grounding(
      NormalProblem problem,
      List<Unknowns> pooledReals,
      Thresholds thresholds,
      BooleanSupplier stop,
      Ledger ledger) {
    workspace = new Workspace(thresholds, stop, ledger);
    workspace.realPools.open(pooledReals, thresholds);
    workspace.nonlinear.expect(problem);
    terms = new TermGrounder(workspace);
    normalizer = new Normalizer(workspace.calculator, thresholds);
    List<Conjunct> open = new ArrayList<>();
    CellBounds bounds = new CellBounds(workspace);
    for (NormalProblem.Assertion assertion : problem.assertions()) {
      Ledger.Account owner = ledger.account(GoalPlan.Key.of(assertion.name()));
      charge(
          owner,
          () -> {
            for (Expr condition : Conjuncts.of(normalizer.normalize(assertion.condition()))) {
              if (bounds.absorb(condition)) {
                owner.note("bounds", condition.arg(0).arg(0).rows());
              } else {
                open.add(new Conjunct(condition, owner));
                conditions.add(condition);
              }
            }
          });
    }
    conditions.forEach(bounds::boundBySum);
    // Conditions without tables go first, as the bounds that they set simplify the others.
    open.sort(Comparator.comparing(each -> each.condition.scans()));
    Map<Conjunct, GroupRule> rules = implyAllButGroupRules(open);
    for (NormalProblem.Objective objective : problem.objectives()) {
      Rational sign = objective.maximize() ? Rational.MINUS_ONE : Rational.ONE;
      Ledger.Account owner = ledger.account(GoalPlan.Key.ofObjective(costs.size()));
      charge(
          owner,
          () ->
              costs.add(
                  workspace.nonlinear.total(
                      terms.times(
                          sign, normalizer.normalize(objective.value()), Polarity.NEGATIVE))));
      owner.addTerms(costs.get(costs.size() - 1).size());
    }
    // These come last, so that they find the groups that others have made.
    rules.forEach((each, rule) -> charge(each.owner, () -> rule.enforce(terms)));
  }

  /**
   * Returns the rules that are left. Groups that nothing else ties together, or that make a
   * matching, are better written out.
   */
  private Map<Conjunct, GroupRule> implyAllButGroupRules(List<Conjunct> open) {
    Map<Conjunct, GroupRule> rules = new LinkedHashMap<>();
    for (Conjunct each : open) {
      GroupRule rule = GroupRule.of(each.condition, workspace);
      if (rule == null) {
        imply(each);
      } else {
        rules.put(each, rule);
      }
    }
    List<Conjunct> apart = new ArrayList<>(rules.keySet());
    Lazy<Model> bounds = new Lazy<>(() -> Presolver.bounds(workspace.model, hulls()));
    apart.removeIf(
        each -> {
          GroupRule rule = Objects.requireNonNull(rules.get(each));
          return rule.isOnPool()
              && rules.values().stream().noneMatch(other -> rule.makesAMatchingWith(other, bounds));
        });
    apart.forEach(rules::remove);
    apart.forEach(this::imply);
    return rules;
  }

  private void imply(Conjunct each) {
    if (each.condition.scans()) {
      charge(each.owner, () -> terms.require(each.condition, true));
    } else {
      charge(each.owner, () -> terms.imply(Literals.TRUE, each.condition));
    }
  }

  private void charge(Ledger.Account owner, Runnable step) {
    assignNewDeferred(workspace.ledger.current());
    workspace.ledger.charge(owner, workspace.model, step);
    assignNewDeferred(owner);
  }

  private void assignNewDeferred(Ledger.Account owner) {
    while (owners.size() < workspace.deferred.size()) {
      owners.add(owner);
    }
  }

  /** Runs a step on each deferred condition from an index on, at the cost of its goal. */
  private void forEachDeferred(int from, Consumer<Deferred> step) {
    assignNewDeferred(workspace.ledger.current());
    for (int i = from, end = owners.size(); i < end; i++) {
      Deferred condition = workspace.deferred.get(i);
      charge(owners.get(i), () -> step.accept(condition));
    }
  }

  private void seed() {
    int from = seeded;
    seeded = workspace.deferred.size();
    forEachDeferred(from, Deferred::seed);
  }

  /** Returns each goal's method, and its part of the first model. */
  public List<GoalPlan> plans() {
    seed();
    return workspace.ledger.plans(goal -> Rewordings.advice(goal, workspace));
  }

  /**
   * Returns each objective as a form to minimise, so negated if it is a maximum. A form may exceed
   * the true cost in a solution, but not in one that minimises it.
   */
  public List<LinearForm> costs() {
    return costs;
  }

  /** Returns the picked rows of a comprehension over one table, or null if it is more than that. */
  public @Nullable PickedRows pickedRows(Expr each) {
    return PickedRows.of(normalizer.normalize(each), workspace);
  }

  /** Returns the limits that the assertions put on sums over the picked rows. */
  public List<PickedRows.MemberLimit> limitsOn(PickedRows rows) {
    return PickedRows.limits(rows.family(), conditions, workspace.pools, terms);
  }

  /** Makes a further condition hold, from now on. */
  public void require(Expr condition) {
    terms.imply(Literals.TRUE, condition);
  }

  /** Returns a new model with no objective, with or without the ranges of machine types. */
  public Model model(boolean softRanges) {

    seed();
    workspace.pools.completeGroups();
    Model model = workspace.model.copy();
    if (softRanges && !workspace.cells.addSoftRanges(model)) {
      model.add(new Constraint.Clause(new int[0]));
    }
    List<KeyColumns.Lookup> lookups = workspace.lookups.addTo(model);
    workspace.pools.addTo(model, new Lazy<>(() -> Presolver.bounds(model, hulls())));
    Lazy<Model> bounds = new Lazy<>(() -> Presolver.bounds(model, hulls()));
    workspace.keys.addTo(model, bounds, workspace.nonlinear.squaresSums());
    List<LinearForm> outside = new ArrayList<>(costs);
    outside.addAll(workspace.cells.parameterMeanings());
    nonlinearTerms().forEach(term -> Collections.addAll(outside, term.left(), term.right()));
    workspace.circuit.valueLiterals.addTo(model, bounds, workspace::valuesOf, lookups, outside);
    return model;
  }

  /**
   * Returns, in ascending order, values among which every member of the family is in every
   * solution; or none, if that would take more than so many.
   */
  public long[] fewValues(Unknowns family, int most) {
    List<LinearForm> members = new ArrayList<>();
    for (int index = 0; index < family.size(); index++) {
      members.add(workspace.cells.member(family, index));
    }
    Model bounds = Presolver.bounds(model(false), hulls());
    Map<Integer, long[]> inClauses = workspace.circuit.valueLiterals.listedIn(workspace.model);
    LongSortedSet values = new LongAVLTreeSet();
    for (LinearForm member : members) {
      int variable = member.variables()[0];
      long[] listed = inClauses.getOrDefault(variable, workspace.valuesOf(member));
      if (listed != null && listed.length <= most) {
        values.addAll(LongArrayList.wrap(listed));
      } else if (bounds.isNarrow(variable)
          && bounds.narrowHigh(variable) - bounds.narrowLow(variable) < most) {
        LongStream.rangeClosed(bounds.narrowLow(variable), bounds.narrowHigh(variable))
            .forEach(values::add);
      } else {
        return new long[0];
      }
      if (values.size() > most) {
        return new long[0];
      }
    }
    return values.toLongArray();
  }

  /**
   * Returns, for each list of comprehensions, ends between which all that they yield is in every
   * solution.
   */
  public List<Unknowns.Range> ranges(List<List<Expr>> numbers) {
    List<List<Tuple>> forms = new ArrayList<>();
    for (List<Expr> comprehensions : numbers) {
      List<Tuple> tuples = new ArrayList<>();
      comprehensions.forEach(each -> terms.addTuples(each, Polarity.BOTH, tuples));
      forms.add(tuples);
    }
    Model bounds = Presolver.bounds(model(false), hulls());
    return forms.stream().map(tuples -> range(tuples, bounds)).toList();
  }

  private static Unknowns.Range range(List<Tuple> tuples, Model bounds) {
    Rational low = null;
    Rational high = null;
    for (Tuple tuple : tuples) {
      Rational least = tuple.values().get(0).low(bounds);
      Rational most = tuple.values().get(0).high(bounds);
      if (least == null || most == null) {
        return Unknowns.Range.REALS;
      }
      low = low == null ? least : low.min(least);
      high = high == null ? most : high.max(most);
    }
    return tuples.isEmpty()
        ? Unknowns.Range.integers(0, 0)
        : new Unknowns.Range(false, low, high, false);
  }

  /** Tells whether some conditions may be missing from the model. */
  public boolean isRelaxed() {
    return !workspace.deferred.stream().allMatch(Deferred::isComplete);
  }

  /** Tells whether the ranges of machine types make a difference to the model. */
  public boolean hasSoftRanges() {
    return workspace.cells.hasSoftRanges();
  }

  /** Tells whether the variables' own bounds, apart from machine ranges, bound the form below. */
  public boolean isBoundedBelow(LinearForm form) {
    return form.low(workspace.model) != null;
  }

  /** Returns what the variables stand for that the model leaves free. */
  public List<NonlinearTerm> nonlinearTerms() {
    return workspace.nonlinear.terms();
  }

  /** Returns the family that a variable is a member of, if any. */
  public @Nullable Unknowns familyOf(int variable) {
    return workspace.cells.familyOf(variable);
  }

  /** Tells whether all is to be written out that can be. */
  public boolean writesOut() {
    return workspace.thresholds.equals(Thresholds.NEVER);
  }

  /** Returns the real cells that stand beside the model, if any. */
  public @Nullable RealRows realRows() {
    return realRows;
  }

  public List<Hull> hulls() {
    return workspace.definitions.hulls();
  }

  /** Returns a name for each variable that stands for an unknown or a function's result. */
  public Map<Integer, String> names() {
    return workspace.cells.names();
  }

  /** Returns the unknowns' values in a solution of the latest model. */
  public Assignment assignment(Solution solution) {
    Assignment assignment = new Assignment();
    workspace.cells.read(solution.values(), assignment);
    workspace.pools.read(solution, assignment);
    workspace.realPools.read(solution, assignment);
    return assignment;
  }

  /**
   * Adds conditions that a solution of the latest model breaks, and tells whether there are any.
   */
  public boolean refine(Solution solution, Run run) {
    if (!isRelaxed()) {
      return false;
    }
    Assignment assignment = assignment(solution);
    workspace.cells.readParameters(solution.values(), assignment);
    OffenderSearch search = new OffenderSearch(assignment, run);
    List<Runnable> repairs = new ArrayList<>();
    forEachDeferred(
        0,
        condition -> {
          Ledger.Account owner = workspace.ledger.current();
          Runnable repair = condition.repair(solution, search);
          if (repair != null) {
            repairs.add(() -> charge(owner, repair));
          }
        });
    repairs.forEach(Runnable::run);
    return !repairs.isEmpty();
  }

  /** Tells whether {@link #cut} may find anything. */
  public boolean cutsFractions() {
    return workspace.deferred.stream().anyMatch(Deferred::cutsFractions);
  }

  /**
   * Adds conditions that a solution of the latest model's linear relaxation breaks, and tells
   * whether there are any.
   */
  public boolean cut(double[] values) {
    boolean any = false;
    for (Deferred condition : new ArrayList<>(workspace.deferred)) {
      any |= condition.cut(values);
    }
    return any;
  }

  /** Adds more of the conditions that are left out, and tells whether there were any. */
  public boolean widen() {
    boolean[] any = {false};
    forEachDeferred(0, condition -> any[0] |= condition.widen());
    return any[0];
  }

  /** Returns a known value of the problem's at an assignment, with no regard to any limit. */
  public static Rational evaluate(Expr number, Assignment assignment) {
    return new Calculator(assignment, new Bindings(() -> false)).value(number);
  }
}
