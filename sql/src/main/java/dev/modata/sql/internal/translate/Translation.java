package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * A problem in normal form, and the way back from its unknowns to the script's.
 *
 * @param rowsFetched how many rows were taken out of the database for it
 * @param separable the same problem, in which no assertion relies on another
 */
public record Translation(
    NormalProblem problem,
    FamilyUnknowns members,
    long rowsFetched,
    Supplier<NormalProblem> separable) {
  /**
   * Translates goals that must all hold, so that one may rely on what another says.
   *
   * @param more families that need values of their own even if no goal reads them
   * @param spareStrings how many made-up strings to allow beyond those that one solution can need
   */
  public static Translation of(
      Catalog catalog, List<BoundGoal> goals, Set<Family> more, int spareStrings) {
    KeyDomains domains = new KeyDomains(catalog, goals);
    Translation whole = of(catalog, goals, more, spareStrings, domains);
    return domains.isUsed()
        ? new Translation(
            whole.problem, whole.members, whole.rowsFetched, () -> apart(catalog, goals).problem)
        : whole;
  }

  /** Translates goals each by itself, so that any of them can be left out or loosened. */
  public static Translation apart(Catalog catalog, List<BoundGoal> goals) {
    return apart(catalog, goals, Set.of());
  }

  static Translation apart(Catalog catalog, List<BoundGoal> goals, Set<Family> more) {
    return of(catalog, goals, more, 0, Flattener.Domains.NONE);
  }

  private static Translation of(
      Catalog catalog,
      List<BoundGoal> goals,
      Set<Family> more,
      int spareStrings,
      Flattener.Domains domains) {
    Dictionary dictionary = new Dictionary();
    Sources sources = new Sources(catalog.database(), dictionary);
    Planner planner = new Planner(catalog.database());
    FamilyUnknowns members = new FamilyUnknowns(dictionary);
    List<BiConsumer<List<NormalProblem.Assertion>, List<NormalProblem.Objective>>> steps =
        new ArrayList<>();
    for (BoundGoal bound : goals) {
      Goal goal = bound.goal();
      Flattener flattener = new Flattener(goal.query(), domains);
      Rel key = bound.key();
      List<Rel.Select> tuples = key == null ? null : flattener.flatten(key, Flattener.Need.BAG);
      Scalar flat = key == null ? flattener.flatten(bound.value()) : Scalars.TRUE;
      steps.add(
          (assertions, objectives) -> {
            Lowering lowering =
                new Lowering(catalog, sources, planner, dictionary, members, goal.query());
            Value value = lowering.lower(flat);
            Expr holds = tuples == null ? value.number() : lowering.distinct(tuples);
            if (goal.sense() != Goal.Sense.HOLD) {
              Expr number = lowering.guarded(() -> Operations.plain(value, goal.query())).number();
              objectives.add(
                  new NormalProblem.Objective(number, goal.sense() == Goal.Sense.MAXIMIZE));
              holds = Exprs.not(value.isNull());
            }
            holds = Exprs.and(holds, lowering.isDefined());
            if (!holds.isTrue()) {
              assertions.add(new NormalProblem.Assertion(goal.name(), holds));
            }
          });
    }
    steps.forEach(step -> step.accept(new ArrayList<>(), new ArrayList<>()));
    sources.fetch();
    more.forEach(members::unknowns);
    members.settle(spareStrings);
    List<NormalProblem.Assertion> assertions = new ArrayList<>();
    List<NormalProblem.Objective> objectives = new ArrayList<>();
    steps.forEach(step -> step.accept(assertions, objectives));
    NormalProblem problem = new NormalProblem(assertions, objectives);
    return new Translation(problem, members, sources.rowsFetched(), () -> problem);
  }
}
