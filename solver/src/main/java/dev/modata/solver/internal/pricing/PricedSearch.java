package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.theory.WideVariables;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Solves models with pools by an engine that knows none. */
public final class PricedSearch implements ModelSolver {
  private final ModelSolver next;

  public PricedSearch(ModelSolver next) {
    this.next = new WideVariables(next);
  }

  @Override
  public Outcome solve(Model model, Run run) {
    Model plain = model.copyOfVariables();
    plain.minimize(model.objective());
    List<Constraint.Pool> pools = new ArrayList<>();
    IntArrayList firsts = new IntArrayList();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Pool pool) {
        int first = plain.variableCount();
        pools.add(pool);
        firsts.add(first);
        long[] caps = pool.caps();
        long[] ones = new long[pool.rows().size()];
        for (int row = 0; row < ones.length; row++) {
          plain.addInteger(0, caps == null ? pool.cap() : caps[row]);
          ones[row] = 1;
        }
        plain.add(sum(first, ones, pool.count()));
        for (int j = 0; j < pool.totals().length; j++) {
          plain.add(sum(first, pool.rows().column(j), pool.totals()[j]));
        }
      } else {
        plain.add(constraint);
      }
    }
    Outcome outcome = next.solve(plain, run);
    Solution solution = outcome.solution();
    if (solution == null) {
      return outcome;
    }
    Map<Integer, Solution.Picks> picks = new HashMap<>();
    for (int p = 0; p < pools.size(); p++) {
      IntArrayList rows = new IntArrayList();
      LongArrayList times = new LongArrayList();
      for (int row = 0; row < pools.get(p).rows().size(); row++) {
        long taken = solution.values()[firsts.getInt(p) + row].longValueExact();
        if (taken > 0) {
          rows.add(row);
          times.add(taken);
        }
      }
      picks.put(pools.get(p).id(), new Solution.Picks(rows.toIntArray(), times.toLongArray()));
    }
    Solution mapped = new Solution(Arrays.copyOf(solution.values(), model.variableCount()), picks);
    return new Outcome(outcome.status(), mapped, outcome.bound(), outcome.engine());
  }

  private static Constraint sum(int first, long[] cells, int total) {
    IntArrayList variables = IntArrayList.of(total);
    List<Rational> coefficients = new ArrayList<>(List.of(Rational.MINUS_ONE));
    for (int row = 0; row < cells.length; row++) {
      if (cells[row] != 0) {
        variables.add(first + row);
        coefficients.add(Rational.of(cells[row]));
      }
    }
    return new Constraint.Linear(
        Literals.TRUE,
        variables.toIntArray(),
        coefficients.toArray(new Rational[0]),
        Rational.ZERO,
        Rational.ZERO,
        false);
  }
}
