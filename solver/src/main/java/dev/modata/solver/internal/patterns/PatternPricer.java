package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.model.Variables;
import dev.modata.solver.internal.search.Subsearch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the cheapest way to fill a group of one kind: in its diagram, or else by a search. */
final class PatternPricer {
  private static final long SEARCH_ALLOWANCE = 5_000_000; // The best by then is good enough.

  /**
   * The cheapest pattern found, if any.
   *
   * @param least a proven bound on every pattern's weight, if there is one
   */
  record Priced(long @Nullable [] values, @Nullable Rational least) {}

  final GroupKind kind;
  private final Subsearch search;
  private final @Nullable PatternDiagram diagram;

  PatternPricer(GroupKind kind, Subsearch search, boolean byDiagram) {
    this.kind = kind;
    this.search = search;
    diagram = byDiagram ? PatternDiagram.of(kind, search::charge) : null;
  }

  boolean hasDiagram() {
    return diagram != null;
  }

  /** As {@link PatternDiagram#near}, or null if there is no diagram. */
  @Nullable List<long[]> near(long[] weights, long slack) {
    BitSet shared = new BitSet();
    kind.shares().forEach(share -> Variables.visit(share.variables(), shared::set));
    return diagram == null ? null : diagram.near(weights, slack, shared);
  }

  static long weigh(long[] pattern, long[] weights) {
    long weight = 0;
    for (int variable = 1; variable < pattern.length; variable++) {
      weight += weights[variable] * pattern[variable];
    }
    return weight;
  }

  /** Takes weights whose sum over any pattern fits a long, and each variable's highest value. */
  Priced cheapest(long[] weights, long[] highs) {
    if (diagram != null) {
      search.charge(diagram.size());
      long[] values = diagram.cheapest(weights, highs);
      return new Priced(values, values == null ? null : Rational.of(weigh(values, weights)));
    }
    Model model = kind.bounds().copy();
    LinearForm.Builder sum = new LinearForm.Builder();
    for (int variable = 1; variable < weights.length; variable++) {
      if (!model.restrict(variable, null, Rational.of(highs[variable]))) {
        return new Priced(null, null);
      }
      sum.add(variable, Rational.of(weights[variable]));
    }
    kind.rows().forEach(row -> row.addTo(model));
    LinearForm cost = sum.build();
    model.minimize(new Objective(cost.variables(), cost.coefficients(), Rational.ZERO));
    Outcome outcome = search.solve(model, SEARCH_ALLOWANCE);
    Solution best = outcome.solution();
    return new Priced(
        best == null
            ? null
            : Arrays.stream(best.values()).mapToLong(Rational::longValueExact).toArray(),
        outcome.bound());
  }
}
