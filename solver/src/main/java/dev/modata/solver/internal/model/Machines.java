package dev.modata.solver.internal.model;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the sets of tasks that may not overlap. A model says that pair by pair, as "this one ends
 * before that one starts, or the other way round, or they are not both here", and no pair shows
 * that a machine is overloaded.
 */
public final class Machines {
  private static final int LEAST_TASKS = 3; // Of two, the pair says it all.
  private static final int MOST_EXCUSES = 2; // One for each task: that it is elsewhere.

  /** A start, and the literal under which it takes up the machine. */
  public record Task(int start, int present) {}

  /** One of two precedences holds where both literals do. */
  private record Apart(Precedence one, Precedence other, int present, int alsoPresent) {}

  private final Map<Integer, List<Precedence>> byGuard = new HashMap<>();

  /** For each literal, the short clauses that hold it. */
  private final Map<Integer, List<int[]>> clausesOf = new HashMap<>();

  private final List<Apart> pairs = new ArrayList<>();

  /** For each task, those that it must keep apart from, and its length if it comes first. */
  private final Map<Task, Map<Task, Long>> lengths = new LinkedHashMap<>();

  private Machines() {}

  /** Returns, for each machine, its tasks and a length that each has against every other. */
  public static List<Map<Task, Long>> of(Model model) {
    Machines machines = new Machines();
    List<int[]> clauses = new ArrayList<>();
    for (Constraint constraint : model.constraints()) {
      int guard = constraint.guard();
      for (Precedence order :
          guard == TRUE ? List.<Precedence>of() : Precedence.of(constraint, model)) {
        if (order.distance() > 0) {
          machines.byGuard.computeIfAbsent(guard, unused -> new ArrayList<>()).add(order);
          clauses.add(new int[] {guard, not(guard)});
        }
      }
    }
    if (clauses.isEmpty()) {
      return List.of();
    }
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Clause clause
          && clause.literals().length <= 2 + MOST_EXCUSES) {
        clauses.add(clause.literals());
        for (int literal : clause.literals()) {
          machines
              .clausesOf
              .computeIfAbsent(literal, unused -> new ArrayList<>())
              .add(clause.literals());
        }
      }
    }
    clauses.forEach(machines::addPairs);
    machines.nameTasks();
    return machines.cliques();
  }

  private void addPairs(int[] clause) {
    for (int i = 0; i < clause.length; i++) {
      for (int j = 0; j < i; j++) {
        for (Precedence one : byGuard.getOrDefault(clause[i], List.of())) {
          for (Precedence other : byGuard.getOrDefault(clause[j], List.of())) {
            if (one.first() == other.second() && one.second() == other.first()) {
              addPairs(one, other, without(without(clause, clause[i]), clause[j]));
            }
          }
        }
      }
    }
  }

  /** A lone excuse such as "their machines differ" is spelled out by the clauses that define it. */
  private void addPairs(Precedence one, Precedence other, int[] excuses) {
    List<int[]> ways = new ArrayList<>();
    if (excuses.length == 1) {
      clausesOf
          .getOrDefault(not(excuses[0]), List.of())
          .forEach(clause -> ways.add(without(clause, not(excuses[0]))));
      ways.removeIf(way -> way.length > MOST_EXCUSES);
    }
    for (int[] way : ways.isEmpty() ? List.of(excuses) : ways) {
      pairs.add(
          new Apart(
              one,
              other,
              way.length > 0 ? not(way[0]) : TRUE,
              way.length > 1 ? not(way[1]) : TRUE));
    }
  }

  private static int[] without(int[] literals, int dropped) {
    return Arrays.stream(literals).filter(literal -> literal != dropped).toArray();
  }

  /**
   * Either literal of a pair may go with either start. Each goes with the one that it meets more.
   */
  private void nameTasks() {
    Map<Task, Integer> meetings = new HashMap<>();
    for (Apart pair : pairs) {
      for (int start : new int[] {pair.one.first(), pair.other.first()}) {
        for (int present : without(new int[] {pair.present, pair.alsoPresent}, TRUE)) {
          meetings.merge(new Task(start, present), 1, Integer::sum);
        }
      }
    }
    for (Apart pair : pairs) {
      Task[] straight = {
        new Task(pair.one.first(), pair.present), new Task(pair.other.first(), pair.alsoPresent)
      };
      Task[] crossed = {
        new Task(pair.one.first(), pair.alsoPresent), new Task(pair.other.first(), pair.present)
      };
      int lead = 0;
      for (int i = 0; i < 2; i++) {
        lead += meetings.getOrDefault(straight[i], 0) - meetings.getOrDefault(crossed[i], 0);
      }
      Task[] tasks = lead >= 0 ? straight : crossed;
      note(tasks[0], tasks[1], pair.one.distance());
      note(tasks[1], tasks[0], pair.other.distance());
    }
  }

  /** Two disjunctions on one pair may differ, and the lesser length holds under both. */
  private void note(Task first, Task second, long length) {
    lengths
        .computeIfAbsent(first, unused -> new LinkedHashMap<>())
        .merge(second, length, Math::min);
  }

  private List<Map<Task, Long>> cliques() {
    List<Map<Task, Long>> machines = new ArrayList<>();
    Set<List<Task>> covered = new HashSet<>();
    lengths.forEach(
        (task, others) -> {
          for (Task other : others.keySet()) {
            if (!covered.contains(List.of(task, other))) {
              Map<Task, Long> tasks = grow(task, other);
              tasks.keySet().forEach(a -> tasks.keySet().forEach(b -> covered.add(List.of(a, b))));
              machines.add(tasks);
            }
          }
        });
    machines.removeIf(tasks -> tasks.size() < LEAST_TASKS);
    return machines;
  }

  private Map<Task, Long> grow(Task task, Task other) {
    List<Task> members = new ArrayList<>(List.of(task, other));
    for (Task candidate : apartFrom(task).keySet()) {
      if (apartFrom(candidate).keySet().containsAll(members)) {
        members.add(candidate);
      }
    }
    Map<Task, Long> tasks = new LinkedHashMap<>();
    for (Task own : members) {
      tasks.put(
          own,
          members.stream()
              .mapToLong(next -> apartFrom(own).getOrDefault(next, Long.MAX_VALUE))
              .min()
              .orElseThrow());
    }
    return tasks;
  }

  private Map<Task, Long> apartFrom(Task task) {
    return lengths.getOrDefault(task, Map.of());
  }
}
