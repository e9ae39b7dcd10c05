package dev.modata.solver;

import dev.modata.logic.FunctionSymbol;
import dev.modata.logic.Rational;
import dev.modata.logic.Valuation;
import dev.modata.logic.Variable;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.reduce.DeltaLowering;
import dev.modata.solver.internal.drive.Answer;
import java.util.List;

/**
 * What a solve found. If it is {@link Status#OPTIMAL} or {@link Status#FEASIBLE} it gives every
 * unknown a value; otherwise asking for one throws {@link IllegalStateException}.
 */
public final class Result implements Valuation {
  private final Answer answer;
  private final DeltaLowering lowering;

  Result(Answer answer, DeltaLowering lowering) {
    this.answer = answer;
    this.lowering = lowering;
  }

  /** Returns how the solve ended. */
  public Status status() {
    return answer.status();
  }

  /** Returns each objective's value in the solution, or an empty list if there is no solution. */
  public List<Rational> objectives() {
    return List.copyOf(answer.objectives());
  }

  /**
   * Returns values that no solution can beat, for as many of the first objectives as have one. Each
   * holds among the solutions that are best in the objectives before it.
   */
  public List<Rational> bounds() {
    return List.copyOf(answer.bounds());
  }

  /** Returns the number of branches that the search took. */
  public long nodes() {
    return answer.nodes();
  }

  private Assignment solution() {
    Assignment assignment = answer.assignment();
    if (assignment == null) {
      throw new IllegalStateException("there is no solution: the status is " + status());
    }
    return assignment;
  }

  @Override
  public synchronized Rational valueOf(Variable variable) {
    return solution().get(lowering.family(variable), 0);
  }

  @Override
  public synchronized Rational valueOf(FunctionSymbol function, List<Rational> arguments) {
    return solution().get(lowering.function(function), arguments);
  }
}
