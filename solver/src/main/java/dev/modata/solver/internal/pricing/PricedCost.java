package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.ScoreError;
import dev.modata.solver.internal.pricing.SumProgram.SumForm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The cost plus a multiple of each limit, worked out exactly. No multiple is negative, so in a
 * solution this is at most the cost, whatever the multiples are. It is a constant plus a score for
 * each picked row. A <em>ray</em> leaves out the cost, and is then at most zero in a solution.
 */
final class PricedCost {

  private final SumProgram program;
  private final boolean ray;
  private final Rational[][] weights;
  private final List<String> names = new ArrayList<>();
  private Rational constant = Rational.ZERO;

  PricedCost(SumProgram program, double[] multiples, boolean ray) {
    this.program = program;
    this.ray = ray || program.cost() == null;
    weights = new Rational[program.tables().size()][];
    for (int table = 0; table < weights.length; table++) {
      weights[table] = new Rational[program.tables().get(table).termCount()];
      Arrays.fill(weights[table], Rational.ZERO);
    }
    if (!ray && program.cost() != null) {
      add(program.cost(), Rational.ONE);
    }
    for (int i = 0; i < multiples.length; i++) {
      if (multiples[i] > 0 && Double.isFinite(multiples[i])) {
        add(program.limits().get(i).form(), ExactDuals.exactly(multiples[i]));
        names.add(program.limits().get(i).name());
      }
    }
  }

  private void add(SumForm form, Rational factor) {
    constant = constant.add(form.constant().multiply(factor));
    form.multiples()
        .forEach(
            (total, multiple) -> {
              Rational[] own = weights[total.table()];
              own[total.term()] = own[total.term()].add(multiple.multiply(factor));
            });
  }

  boolean isRay() {
    return ray;
  }

  /** Returns the assertions whose limits have a price. */
  List<String> names() {
    return names;
  }

  double[] weights(int table) {
    return Arrays.stream(weights[table]).mapToDouble(Rational::doubleValue).toArray();
  }

  /** Returns the least value over all picks from the cores: each takes its negative rows. */
  Rational leastInCores() {
    Rational least = constant;
    for (int table = 0; table < weights.length; table++) {
      Candidates rows = program.tables().get(table);
      double[] rough = weights(table);
      Rational[] totals = new Rational[rough.length];
      Arrays.fill(totals, Rational.ZERO);
      for (int row = 0; row < rows.coreSize(); row++) {
        if (isNegative(table, row, rough)) {
          for (int term = 0; term < totals.length; term++) {
            totals[term] = totals[term].add(rows.term(row, term));
          }
        }
      }
      for (int term = 0; term < totals.length; term++) {
        least =
            least.add(
                totals[term].multiply(weights[table][term]).multiply(Rational.of(rows.most())));
      }
    }
    return least;
  }

  private boolean isNegative(int table, int row, double[] rough) {
    Candidates rows = program.tables().get(table);
    double score = 0;
    double size = 0;
    for (int term = 0; term < rough.length; term++) {
      double part = rough[term] * rows.term(row, term).doubleValue();
      score += part;
      size += Math.abs(part);
    }
    if (Math.abs(score) > ScoreError.ofSum(size, rough.length) + Double.MIN_NORMAL) {
      return score < 0;
    }
    Rational exact = Rational.ZERO;
    for (int term = 0; term < rough.length; term++) {
      exact = exact.add(weights[table][term].multiply(rows.term(row, term)));
    }
    return exact.signum() < 0;
  }
}
