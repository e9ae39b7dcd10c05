package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the few values that a family of unknowns can have, so that a grouping on it can list its
 * groups instead of comparing each row with every other. They are the values that are left by the
 * assertions and constraints which read that family alone, so they hold in every solution.
 */
final class KeyDomains {
  private static final int MOST_MEMBERS = 20_000;
  private static final int MOST_VALUES = 1000;

  private final Catalog catalog;
  private final List<BoundGoal> goals;
  private final Map<Family, List<Scalar>> domains = new HashMap<>();

  KeyDomains(Catalog catalog, List<BoundGoal> goals) {
    this.catalog = catalog;
    this.goals = goals;
  }

  /** With more groups than this, comparing the rows makes the smaller problem. */
  static int mostValues(Family family) {
    return (int) Math.min(MOST_VALUES, 2L * family.size());
  }

  /** Returns constants among which every member is, or none if there would be too many. */
  List<Scalar> of(Family family) {
    return family.size() < 2 || family.size() > MOST_MEMBERS
        ? List.of()
        : domains.computeIfAbsent(family, this::find);
  }

  boolean isUsed() {
    return domains.values().stream().anyMatch(values -> !values.isEmpty());
  }

  private List<Scalar> find(Family family) {
    Translation own =
        Translation.apart(
            catalog,
            goals.stream().filter(goal -> onlyLimits(goal, family)).toList(),
            Set.of(family));
    long[] codes =
        Driver.fewValues(
            own.problem(),
            own.members().unknowns(family),
            mostValues(family),
            catalog.database().watchdog()::isExpired);
    SqlType type = family.type();
    List<Scalar> values = new ArrayList<>();
    for (long code : codes) {
      Rational units = Rational.of(code);
      if (type.is(Kind.TEXT) && own.members().isMadeUp(units)) {
        return List.of();
      }
      Object value =
          type.is(Kind.TEXT)
              ? own.members().text(units)
              : type.is(Kind.BOOLEAN) ? (Object) (code != 0) : units.multiply(type.unit());
      values.add(Scalars.constant(value, type));
    }
    return values;
  }

  /** Tells whether a goal is a condition on the family alone, with no grouping on unknowns. */
  private static boolean onlyLimits(BoundGoal goal, Family family) {
    if (goal.goal().sense() != Goal.Sense.HOLD || goal.key() != null) {
      return false;
    }
    List<Family> grouped = new ArrayList<>();
    Scalar flat =
        new Flattener(
                goal.goal().query(),
                key -> {
                  grouped.add(key);
                  return List.of();
                })
            .flatten(goal.value());
    List<Scalar> unknowns = Rewrite.find(List.of(flat), s -> s.is(Op.MEMBER) || s.is(Op.APPLY));
    return grouped.isEmpty()
        && !unknowns.isEmpty()
        && unknowns.stream().allMatch(s -> s.family().equals(family));
  }
}
