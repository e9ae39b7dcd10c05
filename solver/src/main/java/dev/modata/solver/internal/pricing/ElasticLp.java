package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.pricing.SumProgram.SumForm;
import dev.modata.solver.internal.pricing.SumProgram.TermTotal;
import java.util.Arrays;

/** The linear program over the cores as they stand. It only advises: any prices give a bound. */
final class ElasticLp {
  /** Only a stalled solve takes so many, and its prices are then used as they are. */
  private static final long ITERATIONS = 100_000;

  /** What it costs to break a limit by one row's worth, in the cost of the dearest row. */
  private static final double PENALTY = 10;

  private final SumProgram program;
  private final double[] costs;
  private final double[][] entries;
  private final double[] most;
  private boolean meetsLimits;

  ElasticLp(SumProgram program) {
    this.program = program;
    most = new double[program.tables().stream().mapToInt(Candidates::coreSize).sum()];
    int at = 0;
    for (Candidates table : program.tables()) {
      Arrays.fill(most, at, at + table.coreSize(), table.most());
      at += table.coreSize();
    }
    costs = program.cost() == null ? new double[most.length] : values(program.cost());
    entries = program.limits().stream().map(limit -> values(limit.form())).toArray(double[][]::new);
  }

  /** Returns what each row of the cores adds to a form. */
  private double[] values(SumForm form) {
    double[] values = new double[most.length];
    int at = 0;
    for (int index = 0; index < program.tables().size(); index++) {
      Candidates table = program.tables().get(index);
      for (int term = 0; term < table.termCount(); term++) {
        var multiple = form.multiples().get(new TermTotal(index, term));
        double factor = multiple == null ? 0 : multiple.doubleValue();
        for (int row = 0; factor != 0 && row < table.coreSize(); row++) {
          values[at + row] += factor * table.term(row, term).doubleValue();
        }
      }
      at += table.coreSize();
    }
    return values;
  }

  /**
   * Returns the optimal prices. Where the cores cannot meet the limits, a limit may be broken at a
   * penalty, and the prices then point to the rows that would mend it.
   *
   * @param costMatters whether the cost still counts in that case; if not, the prices are a ray
   */
  PricedCost solve(boolean costMatters) {
    Simplex strict = build(true);
    meetsLimits = strict.solve(ITERATIONS) != Simplex.Result.INFEASIBLE;
    if (meetsLimits) {
      return prices(strict, false);
    }
    boolean ray = !costMatters || largest(costs, 0) == 0;
    Simplex elastic = build(!ray);
    for (int i = 0; i < entries.length; i++) {
      double excess = Math.abs(program.limits().get(i).form().constant().doubleValue());
      double worth = largest(entries[i], 1);
      double penalty = ray ? 1 : PENALTY * largest(costs, 1);
      elastic.addColumn(penalty, 0, 1 + 2 * excess / worth, new int[] {i}, new double[] {-worth});
    }
    elastic.solve(ITERATIONS);
    return prices(elastic, ray);
  }

  /** Tells whether the last solve broke no limit. */
  boolean meetsLimits() {
    return meetsLimits;
  }

  private static double largest(double[] values, double ifNone) {
    double largest = 0;
    for (double value : values) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest == 0 ? ifNone : largest;
  }

  private Simplex build(boolean withCosts) {
    Simplex lp = new Simplex();
    int[] columns = new int[most.length];
    for (int column = 0; column < most.length; column++) {
      columns[column] = lp.addColumn(withCosts ? costs[column] : 0, 0, most[column]);
    }
    for (int i = 0; i < entries.length; i++) {
      double side = -program.limits().get(i).form().constant().doubleValue();
      lp.addRow(Double.NEGATIVE_INFINITY, side, columns, entries[i]);
    }
    return lp;
  }

  private PricedCost prices(Simplex lp, boolean ray) {
    double[] multiples = new double[entries.length];
    Arrays.setAll(multiples, row -> -lp.dual(row));
    return new PricedCost(program, multiples, ray);
  }
}
