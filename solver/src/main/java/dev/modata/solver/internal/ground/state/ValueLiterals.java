package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The literals that say "this variable has that value". Where they cover most of a small range, the
 * model also says that exactly one holds and that they add up to the variable. That is implied once
 * each literal takes its true value, but it is what an LP needs to see an assignment problem.
 */
public final class ValueLiterals {
  private static final int LEAST_VALUES = 2; // One literal says nothing of the others.
  private static final int MOST_VALUES = 512; // The sum grows dense and badly scaled.

  private final Map<Integer, Map<Rational, Integer>> byVariable = new LinkedHashMap<>();

  void add(int variable, Rational value, int literal) {
    byVariable
        .computeIfAbsent(variable, unused -> new LinkedHashMap<>())
        .putIfAbsent(value, literal);
  }

  /** Adds the constraints to a copy of the model, given that copy's implied bounds. */
  public void addTo(Model copy, Lazy<Model> bounds) {
    byVariable.forEach(
        (variable, literals) -> {
          if (literals.size() >= LEAST_VALUES && bounds.get().isNarrow(variable)) {
            long low = bounds.get().narrowLow(variable);
            long high = bounds.get().narrowHigh(variable);
            if (high - low < Math.min(MOST_VALUES, 2 * literals.size())) {
              add(copy, variable, low, high, literals);
            }
          }
        });
  }

  private static void add(
      Model copy, int variable, long low, long high, Map<Rational, Integer> literals) {
    LinearForm.Builder count = new LinearForm.Builder().add(Rational.MINUS_ONE);
    LinearForm.Builder value =
        new LinearForm.Builder().add(variable, Rational.MINUS_ONE).add(Rational.of(low));
    for (long candidate = low; candidate <= high; candidate++) {
      Integer known = literals.get(Rational.of(candidate));
      LinearForm holds = LinearForm.literal(known == null ? copy.addLiteral() : known);
      count.add(holds);
      value.add(holds.times(Rational.of(candidate - low)));
    }
    Linears.addZero(copy, Literals.TRUE, count.build());
    Linears.addZero(copy, Literals.TRUE, value.build());
  }
}
