package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Clause;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Bounds wide variables through case splits. If one of some literals must hold, and each switches
 * on a row that bounds a variable, then the loosest of those bounds always holds. Such literals are
 * those of a clause, or what a literal and its negation imply. So {@code x = 1 or x = y} makes x
 * narrow if y is, and the search can then keep it on its trail.
 */
final class CaseBounds {
  /** How many consequences of a literal, and terms of a row, are looked at. */
  private static final int WIDEST = 8;

  private static final int MOST_PASSES = 4; // Two in each direction settle most chains.

  private final Domains domains;
  private final Model model;

  /** By literal, the rows on wide variables that it switches on, directly or by a binary clause. */
  private final Int2ObjectOpenHashMap<List<Linear>> rows = new Int2ObjectOpenHashMap<>();

  private CaseBounds(Domains domains) {
    this.domains = domains;
    model = domains.model;
  }

  static void apply(Domains domains, @Nullable Constraint[] constraints) {
    CaseBounds rule = new CaseBounds(domains);
    List<int[]> splits = rule.findSplits(constraints);
    for (int pass = 0, start = -1; pass < MOST_PASSES && start != domains.clock(); pass++) {
      start = domains.clock();
      for (int i = 0; i < splits.size(); i++) {
        rule.apply(splits.get(pass % 2 == 0 ? i : splits.size() - 1 - i));
      }
      domains.note(PresolveRule.BOUND_BY_CASES, start != domains.clock());
    }
  }

  private List<int[]> findSplits(@Nullable Constraint[] constraints) {
    Int2ObjectOpenHashMap<List<Linear>> guarded = new Int2ObjectOpenHashMap<>();
    IntArrayList guards = new IntArrayList();
    for (Constraint constraint : constraints) {
      if (constraint instanceof Linear linear && isUseful(linear)) {
        add(guarded, linear.guard(), List.of(linear));
        add(rows, linear.guard(), List.of(linear));
        guards.add(linear.guard());
      }
    }
    List<int[]> splits = new ArrayList<>();
    for (int i = 0; i < constraints.length && !guarded.isEmpty(); i++) {
      if (constraints[i] instanceof Clause clause && clause.literals().length > 1) {
        int[] literals = clause.literals();
        splits.add(literals);
        for (int side = 0; literals.length == 2 && side < 2; side++) {
          if (guarded.containsKey(literals[side])) {
            add(rows, Literals.not(literals[1 - side]), guarded.get(literals[side]));
            splits.add(new int[] {literals[1 - side], Literals.not(literals[1 - side])});
          }
        }
      }
    }
    for (int i = 0; i < guards.size(); i++) {
      splits.add(new int[] {guards.getInt(i), Literals.not(guards.getInt(i))});
    }
    return splits;
  }

  private boolean isUseful(Linear linear) {
    boolean wide = false;
    for (int variable : linear.variables()) {
      wide |= !model.isNarrow(variable);
    }
    return wide && linear.guard() != Literals.TRUE && linear.variables().length <= WIDEST;
  }

  private static void add(Int2ObjectOpenHashMap<List<Linear>> to, int literal, List<Linear> more) {
    List<Linear> known = to.computeIfAbsent(literal, unused -> new ArrayList<>(2));
    known.addAll(more.subList(0, Math.min(more.size(), WIDEST - known.size())));
  }

  private void apply(int[] cases) {
    for (int literal : cases) {
      if (!rows.containsKey(literal)) {
        return;
      }
    }
    for (Linear row : rows.get(cases[0])) {
      for (int variable : row.variables()) {
        domains.restrict(variable, hull(cases, variable, -1), hull(cases, variable, 1));
      }
    }
  }

  /** Returns a lower (-1) or upper (1) bound in all cases, if the variable needs and has one. */
  private @Nullable Rational hull(int[] cases, int variable, int side) {
    if (isUsable(variable, end(variable, side))) {
      return null;
    }
    Rational loosest = null;
    for (int literal : cases) {
      Rational tightest = null;
      for (Linear row : rows.get(literal)) {
        Rational bound = implied(row, variable, side);
        tightest = bound == null ? tightest : further(tightest, bound, -side);
      }
      if (tightest == null || !isUsable(variable, tightest.floor())) {
        return null;
      }
      loosest = further(loosest, tightest, side);
    }
    return loosest;
  }

  private boolean isUsable(int variable, @Nullable Rational bound) {
    return model.isInteger(variable) ? Model.isNarrow(bound) : bound != null;
  }

  private static Rational further(@Nullable Rational first, Rational second, int side) {
    return first == null || second.compareTo(first) * side > 0 ? second : first;
  }

  private @Nullable Rational end(int variable, int side) {
    return side > 0 ? domains.high(variable) : domains.low(variable);
  }

  private @Nullable Rational implied(Linear row, int variable, int side) {
    int[] variables = row.variables();
    int position = variables.length - 1;
    while (position >= 0 && variables[position] != variable) {
      position--;
    }
    if (position < 0) {
      return null;
    }
    int direction = side * row.coefficients()[position].signum();
    Rational room = direction > 0 ? row.high() : row.low();
    for (int i = 0; i < variables.length && room != null; i++) {
      Rational end = end(variables[i], -direction * row.coefficients()[i].signum());
      if (i != position) {
        room = end == null ? null : room.subtract(row.coefficients()[i].multiply(end));
      }
    }
    return room == null ? null : room.divide(row.coefficients()[position]);
  }
}
