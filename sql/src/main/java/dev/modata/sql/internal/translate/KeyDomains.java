package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.drive.ImpliedRanges;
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
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the few values that a family of unknowns can have, so that a grouping on it can list its
 * groups instead of comparing each row with every other. They are the values that are left by
 * assertions and constraints, so they hold in every solution.
 */
final class KeyDomains implements Flattener.Domains {

  private static final int MOST_VALUES = 1000;

  /** Pairs of more blocks than this cost more than grounding all the other assertions twice. */
  private static final int FEW_BLOCKS = 16;

  private record Grounded(FamilyUnknowns members, ImpliedRanges ranges) {}

  private final Catalog catalog;
  private final List<BoundGoal> goals;
  private final Map<Family, List<Scalar>> byOwnGoals = new HashMap<>();
  private final Map<Family, List<Scalar>> byAllGoals = new HashMap<>();
  private @Nullable Grounded all;
  private boolean used;

  KeyDomains(Catalog catalog, List<BoundGoal> goals) {
    this.catalog = catalog;
    this.goals = goals;
  }

  /** With more groups than this, comparing the rows makes the smaller problem. */
  static int mostValues(Family family, int blocks) {
    return (int)
        Math.min(MOST_VALUES, 2L * Math.max(family.size(), blocks > FEW_BLOCKS ? blocks : 0));
  }

  @Override
  public List<Scalar> of(Family family, int blocks) {
    List<Scalar> values = List.of();
    if (blocks > FEW_BLOCKS) {
      values = byAllGoals.computeIfAbsent(family, key -> find(family, all(), MOST_VALUES));
    } else if (family.size() > 1) {
      values =
          byOwnGoals.computeIfAbsent(
              family, key -> find(family, ground(Set.of(family)::equals), mostValues(family, 0)));
    }
    used |= !values.isEmpty();
    return values;
  }

  boolean isUsed() {
    return used;
  }

  private Grounded all() {
    if (all == null) {
      all = ground(read -> !read.isEmpty());
    }
    return all;
  }

  /** Grounds the conditions whose families pass a test. */
  private Grounded ground(Predicate<Set<Family>> wanted) {
    Translation own =
        Translation.apart(
            catalog,
            goals.stream().filter(goal -> wanted.test(limitedBy(goal))).toList(),
            FlatGoals.Reliance.RELAXED,
            catalog.families().keySet());
    return new Grounded(
        own.members(), new ImpliedRanges(own.problem(), catalog.database().watchdog()::isExpired));
  }

  private static List<Scalar> find(Family family, Grounded own, int most) {
    return find(family, own.members, own.ranges, most);
  }

  /** Returns constants among which every member is, or none if there are more than so many. */
  static List<Scalar> find(Family family, FamilyUnknowns members, ImpliedRanges ranges, int most) {
    SqlType type = family.type();
    List<Scalar> values = new ArrayList<>();
    for (long code : ranges.fewValues(members.unknowns(family), most)) {
      Rational units = Rational.of(code);
      if (type.is(Kind.TEXT) && members.isMadeUp(units)) {
        return List.of();
      }
      Object value =
          type.is(Kind.TEXT)
              ? members.text(units)
              : type.is(Kind.BOOLEAN) ? (Object) (code != 0) : units.multiply(type.unit());
      values.add(Scalars.constant(value, type));
    }
    return values;
  }

  /** Returns the families of a goal that is a condition with no grouping on unknowns, or none. */
  private static Set<Family> limitedBy(BoundGoal goal) {
    if (goal.goal().sense() != Goal.Sense.HOLD || goal.key() != null) {
      return Set.of();
    }
    try {
      Flattener.Domains refusing =
          (family, blocks) -> {
            throw new Circular();
          };
      Scalar flat = new Flattener(goal.goal().query(), refusing, null).flatten(goal.value());
      Set<Family> read = new HashSet<>();
      Rewrite.find(List.of(flat), s -> s.is(Op.MEMBER) || s.is(Op.APPLY))
          .forEach(s -> read.add(s.family()));
      return read;
    } catch (Circular grouped) {
      return Set.of();
    }
  }

  /** A goal that is to give domains needs some itself. */
  private static final class Circular extends RuntimeException {
    private static final long serialVersionUID = 1;
  }
}
