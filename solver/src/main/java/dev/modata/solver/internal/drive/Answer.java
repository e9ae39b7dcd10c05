package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.GoalPlan;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What solving a problem in normal form gave.
 *
 * @param assignment a solution; present if optimal or feasible
 * @param objectives each objective's value in that solution
 * @param bounds proven bounds for the first objectives, as far as there are any; each holds among
 *     the solutions that are best in the objectives before it
 * @param engine who answered: {@code lazy}, {@code eager} or {@code cp-sat}
 * @param dearest if a limit ended the search, the goals in the order of what they cost
 */
public record Answer(
    Status status,
    @Nullable Assignment assignment,
    List<Rational> objectives,
    List<Rational> bounds,
    long nodes,
    String engine,
    List<GoalPlan.Key> dearest) {
  public Answer(
      Status status,
      @Nullable Assignment assignment,
      List<Rational> objectives,
      List<Rational> bounds,
      long nodes,
      String engine) {
    this(status, assignment, objectives, bounds, nodes, engine, List.of());
  }

  Answer blaming(List<GoalPlan.Key> goals) {
    return new Answer(status, assignment, objectives, bounds, nodes, engine, goals);
  }
}
