package dev.modata.solver.internal.theory.table;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.search.PlantedSolution;
import java.util.List;

/** Plants every solution at once. */
final class AllSolutions implements Auditor {
  private final List<PlantedSolution> planted;

  AllSolutions(Model model, List<Rational[]> solutions) {
    planted = solutions.stream().map(values -> new PlantedSolution(model, values)).toList();
  }

  @Override
  public void nogood(Reason facts) {
    planted.forEach(solution -> solution.nogood(facts));
  }

  @Override
  public void inequality(int[] variables, long[] coefficients, int size, long high) {
    planted.forEach(solution -> solution.inequality(variables, coefficients, size, high));
  }

  @Override
  public void solution(Rational[] values) {
    planted.forEach(solution -> solution.solution(values));
  }
}
