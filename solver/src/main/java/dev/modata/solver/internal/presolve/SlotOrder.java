package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Orders witnesses that can trade rows. Two can if they range over one table and, column by column,
 * their variables have the same bounds and cost and stand alike in the same constraints. Any
 * solution can then be sorted, so the search need see only the sorted one.
 */
final class SlotOrder {
  private static final Rational[] DIFFERENCE = {Rational.ONE, Rational.MINUS_ONE};

  /** A place in a constraint that treats all its variables of one coefficient alike. */
  private record Place(int constraint, Rational coefficient) {}

  private record Role(long low, long high, Rational cost, List<Place> places) {}

  private final Int2ObjectOpenHashMap<List<Place>> places = new Int2ObjectOpenHashMap<>();
  private final IntSet inKey = new IntOpenHashSet();

  private SlotOrder() {}

  /** Returns the constraints to add. */
  static List<Constraint> find(
      @Nullable Constraint[] constraints, Domains domains, Occurrences occurrences) {
    SlotOrder order = new SlotOrder();
    List<Membership> slots = new ArrayList<>();
    for (Constraint constraint : constraints) {
      if (constraint instanceof Membership c
          && TableRules.isPlain(c)
          && c.guard() == Literals.TRUE) {
        slots.add(c);
        c.forEachOperand(variable -> order.places.put(variable, new ArrayList<>()));
      }
    }
    if (slots.size() < 2) {
      return List.of();
    }
    for (int i = 0; i < constraints.length; i++) {
      order.addPlaces(i, constraints[i]);
    }
    Map<List<Object>, List<Membership>> alike = new LinkedHashMap<>();
    for (Membership slot : slots) {
      alike
          .computeIfAbsent(order.roles(slot, domains, occurrences), key -> new ArrayList<>())
          .add(slot);
    }
    List<Constraint> added = new ArrayList<>();
    alike.values().forEach(group -> order.sort(group, added));
    domains.note(PresolveRule.ORDER_SLOTS, !added.isEmpty());
    return added;
  }

  private void addPlaces(int index, @Nullable Constraint constraint) {
    if (constraint instanceof Linear linear) {
      for (int i = 0; i < linear.variables().length; i++) {
        addPlace(linear.variables()[i], index, linear.coefficients()[i]);
      }
    } else if (constraint instanceof Constraint.Clause clause) {
      for (int literal : clause.literals()) {
        addPlace(Literals.variable(literal), index, Rational.of(literal & 1));
      }
    } else if (constraint instanceof AllDifferent different) {
      for (int variable : different.variables()) {
        addPlace(variable, index, Rational.ONE);
        inKey.add(variable);
      }
    }
  }

  private void addPlace(int variable, int constraint, Rational coefficient) {
    List<Place> own = places.get(variable);
    if (own != null) {
      own.add(new Place(constraint, coefficient));
    }
  }

  /** A variable with any other use stands for itself, so it matches only where it is shared. */
  private List<Object> roles(Membership slot, Domains domains, Occurrences occurrences) {
    List<Object> roles = new ArrayList<>(List.of(slot.rows()));
    for (int variable : slot.witness()) {
      List<Place> own = places.get(variable);
      roles.add(
          occurrences.count(variable) > own.size() + 1
              ? (Object) variable
              : new Role(
                  domains.model.narrowLow(variable),
                  domains.model.narrowHigh(variable),
                  occurrences.cost(variable),
                  own));
    }
    return roles;
  }

  private void sort(List<Membership> slots, List<Constraint> added) {
    int column = -1;
    int[] first = slots.get(0).witness();
    for (int j = 0; j < first.length && slots.size() > 1; j++) {
      // Slots that share no constraint are solved apart, which an order would prevent.
      if (first[j] != slots.get(1).witness()[j]
          && !places.get(first[j]).isEmpty()
          && (column < 0 || inKey.contains(first[j]))) {
        column = j;
      }
    }
    for (int k = 1; column >= 0 && k < slots.size(); k++) {
      int[] pair = {slots.get(k - 1).witness()[column], slots.get(k).witness()[column]};
      Rational most = inKey.contains(pair[0]) ? Rational.MINUS_ONE : Rational.ZERO;
      added.add(new Linear(Literals.TRUE, pair, DIFFERENCE, null, most, false));
    }
  }
}
