package dev.modata.ortools.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the sets of tasks that may not overlap. A model says that pair by pair, as "this one ends
 * before that one starts, or the other way round", and no pair shows that a machine is overloaded.
 */
final class Machines {
  private static final int LEAST_TASKS = 3; // Of two, the pair says it all.

  /** The first variable is at least so far below the second. */
  private record Order(int first, int second, long distance) {}

  /** For each start, the starts that it must keep apart from, and its length if it comes first. */
  private final Map<Integer, Map<Integer, Long>> lengths = new TreeMap<>();

  private Machines() {}

  /** Returns, for each machine, each task's start and a length that it has against every other. */
  static List<Map<Integer, Long>> of(Model model) {
    Map<Integer, List<Order>> byGuard = new HashMap<>();
    List<int[]> splits = new ArrayList<>();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Clause clause && clause.literals().length == 2) {
        splits.add(clause.literals());
      } else if (constraint instanceof Constraint.Linear row && isGuardedDifference(row)) {
        int plus = row.variables()[row.coefficients()[0].signum() > 0 ? 0 : 1];
        int minus = row.variables()[0] + row.variables()[1] - plus;
        List<Order> orders = byGuard.computeIfAbsent(row.guard(), unused -> new ArrayList<>());
        addOrder(plus, minus, row.high() == null ? null : row.high().negate(), orders);
        addOrder(minus, plus, row.low(), orders);
        splits.add(new int[] {row.guard(), Literals.not(row.guard())});
      }
    }
    Machines machines = new Machines();
    for (int[] split : splits) {
      for (Order one : byGuard.getOrDefault(split[0], List.of())) {
        for (Order other : byGuard.getOrDefault(split[1], List.of())) {
          if (one.first == other.second && one.second == other.first) {
            machines.note(one);
            machines.note(other);
          }
        }
      }
    }
    return machines.cliques();
  }

  private static boolean isGuardedDifference(Constraint.Linear row) {
    return row.guard() != Literals.TRUE
        && row.variables().length == 2
        && row.coefficients()[0].abs().equals(Rational.ONE)
        && row.coefficients()[0].equals(row.coefficients()[1].negate());
  }

  private static void addOrder(int first, int second, @Nullable Rational distance, List<Order> to) {
    if (distance != null && distance.signum() > 0 && distance.doubleValue() < Suitability.RANGE) {
      to.add(new Order(first, second, distance.longValueExact()));
    }
  }

  /** Two disjunctions on one pair may differ, and the lesser length holds under both. */
  private void note(Order order) {
    lengths
        .computeIfAbsent(order.first, unused -> new TreeMap<>())
        .merge(order.second, order.distance, Math::min);
  }

  private List<Map<Integer, Long>> cliques() {
    List<Map<Integer, Long>> machines = new ArrayList<>();
    Set<List<Integer>> covered = new HashSet<>();
    lengths.forEach(
        (start, others) -> {
          for (int other : others.keySet()) {
            if (!covered.contains(List.of(start, other))) {
              Map<Integer, Long> tasks = grow(start, other);
              tasks.keySet().forEach(a -> tasks.keySet().forEach(b -> covered.add(List.of(a, b))));
              machines.add(tasks);
            }
          }
        });
    machines.removeIf(tasks -> tasks.size() < LEAST_TASKS);
    return machines;
  }

  private Map<Integer, Long> grow(int start, int other) {
    List<Integer> starts = new ArrayList<>(List.of(start, other));
    for (int candidate : apartFrom(start).keySet()) {
      if (apartFrom(candidate).keySet().containsAll(starts)) {
        starts.add(candidate);
      }
    }
    Map<Integer, Long> tasks = new LinkedHashMap<>();
    for (int own : starts) {
      tasks.put(
          own,
          starts.stream()
              .mapToLong(next -> apartFrom(own).getOrDefault(next, Long.MAX_VALUE))
              .min()
              .orElseThrow());
    }
    return tasks;
  }

  private Map<Integer, Long> apartFrom(int start) {
    return lengths.getOrDefault(start, Map.of());
  }
}
