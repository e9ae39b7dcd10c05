package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Machines;
import dev.modata.solver.internal.model.Machines.Task;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Precedence;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Says that a schedule ends no sooner than any machine can do its work: after the earliest start
 * come all its tasks in turn, and then the least that must follow one. The pairs imply that, but
 * neither their LP nor propagation sees it.
 */
public final class MachineLoads {
  private static final int MOST_VISITS = 20; // For each precedence; any path found is a true bound.
  private static final int MOST_TASKS_FOR_SUBSETS = 2_000; // Trying subsets is quadratic.

  /** A task, its earliest start, and how far the schedule goes on after it. */
  private record Work(Task task, long length, long head, long tail) {}

  private MachineLoads() {}

  /** Returns a model with the same solutions, which is this one unless its cost ends a schedule. */
  public static Model addedTo(Model model) {
    Objective objective = model.objective();
    if (objective == null
        || objective.variables().length != 1
        || objective.coefficients()[0].signum() < 0) {
      return model;
    }
    List<Map<Task, Long>> machines = Machines.of(model);
    if (machines.isEmpty()) {
      return model;
    }
    int end = objective.variables()[0];
    Map<Integer, Long> toEnd = distancesTo(end, model);
    Model loaded = model.copy();
    for (Map<Task, Long> machine : machines) {
      List<Work> all = new ArrayList<>();
      machine.forEach(
          (task, length) -> {
            Long distance = toEnd.get(task.start());
            if (distance != null) {
              all.add(new Work(task, length, model.narrowLow(task.start()), distance - length));
            }
          });
      addLoad(all, end, loaded);
      addLoad(
          heaviest(all.stream().filter(work -> work.task.present() == Literals.TRUE).toList()),
          end,
          loaded);
    }
    return loaded;
  }

  /** With no task present it still holds, as each precedes the end wherever it is. */
  private static void addLoad(List<Work> tasks, int end, Model model) {
    if (tasks.size() > 1) {
      LinearForm.Builder excess = new LinearForm.Builder().add(end, Rational.MINUS_ONE);
      excess.add(Rational.of(tasks.stream().mapToLong(Work::head).min().orElseThrow()));
      excess.add(Rational.of(tasks.stream().mapToLong(Work::tail).min().orElseThrow()));
      tasks.forEach(
          work ->
              excess.add(LinearForm.literal(work.task.present()).times(Rational.of(work.length))));
      Linears.addAtMostZero(model, Literals.TRUE, excess.build(), false);
    }
  }

  /** Returns the tasks above some head and tail that give the latest end (Carlier, 1982). */
  private static List<Work> heaviest(List<Work> tasks) {
    List<Work> byTail =
        tasks.stream().sorted(Comparator.comparingLong(work -> -work.tail)).toList();
    long latest = Long.MIN_VALUE;
    long[] least = {Long.MIN_VALUE, Long.MIN_VALUE};
    for (Work first : tasks.size() <= MOST_TASKS_FOR_SUBSETS ? tasks : List.<Work>of()) {
      long done = first.head;
      for (Work work : byTail) {
        done += work.head >= first.head ? work.length : 0;
        if (work.head >= first.head && done + work.tail > latest) {
          latest = done + work.tail;
          least[0] = first.head;
          least[1] = work.tail;
        }
      }
    }
    return tasks.stream().filter(work -> work.head >= least[0] && work.tail >= least[1]).toList();
  }

  /** Returns how far each variable is sure to be below the end, by chains of precedences. */
  private static Map<Integer, Long> distancesTo(int end, Model model) {
    Map<Integer, List<Precedence>> bySecond = new HashMap<>();
    long visits = 0;
    for (Constraint constraint : model.constraints()) {
      for (Precedence order :
          constraint.guard() == Literals.TRUE
              ? Precedence.of(constraint, model)
              : List.<Precedence>of()) {
        bySecond.computeIfAbsent(order.second(), unused -> new ArrayList<>()).add(order);
        visits += MOST_VISITS;
      }
    }
    Map<Integer, Long> distances = new HashMap<>(Map.of(end, 0L));
    Deque<Integer> changed = new ArrayDeque<>(List.of(end));
    while (!changed.isEmpty() && visits > 0) {
      int second = changed.remove();
      for (Precedence order : bySecond.getOrDefault(second, List.of())) {
        long distance = distances.getOrDefault(second, 0L) + order.distance();
        visits--;
        if (distance > distances.getOrDefault(order.first(), -Model.NARROW)
            && distance < Model.NARROW) {
          distances.put(order.first(), distance);
          changed.add(order.first());
        }
      }
    }
    return distances;
  }
}
