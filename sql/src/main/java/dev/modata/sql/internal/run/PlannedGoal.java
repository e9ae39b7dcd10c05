package dev.modata.sql.internal.run;

import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.sql.internal.catalog.Goal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** An assertion, table constraint or objective, with its method and size as in {@link GoalPlan}. */
public record PlannedGoal(
    String name,
    int line,
    List<String> methods,
    long tableRows,
    long writtenRows,
    long variables,
    long constraints,
    long terms,
    String advice) {
  /** Returns a plan for each name, in the order of the goals. */
  static List<PlannedGoal> of(List<Goal> goals, List<GoalPlan> plans) {
    Map<String, PlannedGoal> byName = new LinkedHashMap<>();
    for (Goal goal : goals) {
      byName.putIfAbsent(
          goal.name(),
          new PlannedGoal(goal.name(), goal.origin().line(), List.of(), 0, 0, 0, 0, 0, ""));
    }
    Map<GoalPlan.Key, Goal> owners = owners(goals);
    for (GoalPlan plan : plans) {
      Goal owner = owners.get(plan.key());
      if (owner != null) {
        byName.computeIfPresent(owner.name(), (name, sum) -> sum.plus(plan));
      }
    }
    return new ArrayList<>(byName.values());
  }

  /** Returns a sentence that names the first of these that is one of the goals. */
  static Optional<String> blame(List<Goal> goals, List<GoalPlan.Key> dearestFirst) {
    Map<GoalPlan.Key, Goal> owners = owners(goals);
    return dearestFirst.stream()
        .filter(owners::containsKey)
        .findFirst()
        .map(owners::get)
        .map(
            goal ->
                "a limit ended the search; "
                    + goal.name()
                    + (goal.name().equals("line " + goal.origin().line())
                        ? ""
                        : " (line " + goal.origin().line() + ")")
                    + " cost most, and --plan shows its size");
  }

  /** An objective also asserts, under its name, that it is not NULL. */
  private static Map<GoalPlan.Key, Goal> owners(List<Goal> goals) {
    Map<GoalPlan.Key, Goal> owners = new LinkedHashMap<>();
    int objectives = 0;
    for (Goal goal : goals) {
      owners.putIfAbsent(GoalPlan.Key.of(goal.name()), goal);
      if (goal.sense() != Goal.Sense.HOLD) {
        owners.put(GoalPlan.Key.ofObjective(objectives++), goal);
      }
    }
    return owners;
  }

  private PlannedGoal plus(GoalPlan more) {
    Set<String> all = new LinkedHashSet<>(methods);
    all.addAll(more.methods());
    return new PlannedGoal(
        name,
        line,
        List.copyOf(all),
        Math.max(tableRows, more.tableRows()),
        writtenRows + more.writtenRows(),
        variables + more.variables(),
        constraints + more.constraints(),
        terms + more.terms(),
        advice.isEmpty() ? more.advice() : advice);
  }
}
