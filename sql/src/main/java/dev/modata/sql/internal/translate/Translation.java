package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.tree.Family;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * A problem in normal form, and the way back from its unknowns to the script's.
 *
 * @param rowsFetched how many rows were taken out of the database for it
 * @param warnings the digits that its tables of values lose
 * @param separable the same problem, in which no assertion relies on another
 */
public record Translation(
    NormalProblem problem,
    FamilyUnknowns members,
    long rowsFetched,
    Set<String> warnings,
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
    try (Scaffolding scaffolding = new Scaffolding(catalog.database())) {
      FlatGoals flat = new FlatGoals(catalog, scaffolding, goals, domains);
      boolean relies = domains.isUsed() || flat.needsTables();
      Translation whole = flat.translate(FlatGoals.Reliance.FULL, more, spareStrings);
      return relies
          ? new Translation(
              whole.problem,
              whole.members,
              whole.rowsFetched,
              flat.warnings(),
              () -> apart(catalog, goals).problem)
          : whole;
    }
  }

  /** Translates goals each by itself, so that any of them can be left out or loosened. */
  public static Translation apart(Catalog catalog, List<BoundGoal> goals) {
    return apart(catalog, goals, FlatGoals.Reliance.NONE, Set.of());
  }

  static Translation apart(
      Catalog catalog, List<BoundGoal> goals, FlatGoals.Reliance reliance, Set<Family> more) {
    try (Scaffolding scaffolding = new Scaffolding(catalog.database())) {
      return new FlatGoals(catalog, scaffolding, goals, Flattener.Domains.NONE)
          .translate(reliance, more, 0);
    }
  }
}
