package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A model of clauses and linear constraints as rows over columns, which are its variables.
 *
 * @param strict the rows whose sides are excluded
 * @param cost the objective without its offset, which is empty if there is none
 */
public record MixedModel(Model model, List<MixedRow> rows, BitSet strict, MixedRow cost) {
  /** Products of a few numbers below this stay far within the range of doubles. */
  private static final double LARGEST = 1e60;

  /** Tells whether a model has reals, and nothing but clauses and linear constraints. */
  public static boolean suits(Model model) {
    return IntStream.range(0, model.variableCount()).anyMatch(j -> !model.isInteger(j))
        && model.constraints().stream()
            .allMatch(c -> c instanceof Constraint.Linear || c instanceof Constraint.Clause);
  }

  /** Returns null if a number is too large for doubles to work with. */
  public static @Nullable MixedModel of(Model model) {
    List<MixedRow> rows = new ArrayList<>();
    BitSet strict = new BitSet();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Linear row) {
        strict.set(rows.size(), row.strict());
        Range range = new Range(row.variables(), row.coefficients(), row.low(), row.high());
        rows.add(new MixedRow(range, row.guard()));
      } else {
        rows.add(rowOf((Constraint.Clause) constraint));
      }
    }
    Objective objective = model.objective();
    Range cost =
        objective == null
            ? new Range(new int[0], new Rational[0], null, null)
            : new Range(objective.variables(), objective.coefficients(), null, null);
    MixedModel mixed = new MixedModel(model, rows, strict, new MixedRow(cost, Literals.TRUE));
    return mixed.fitsDoubles() ? mixed : null;
  }

  private static MixedRow rowOf(Constraint.Clause clause) {
    LinearForm.Builder holding = new LinearForm.Builder();
    for (int literal : clause.literals()) {
      holding.add(LinearForm.literal(literal));
    }
    LinearForm form = holding.build();
    Rational least = Rational.ONE.subtract(form.offset());
    return new MixedRow(
        new Range(form.variables(), form.coefficients(), least, null), Literals.TRUE);
  }

  private boolean fitsDoubles() {
    for (int j = 0; j < columnCount(); j++) {
      if (!fits(model.low(j)) || !fits(model.high(j))) {
        return false;
      }
    }
    return fits(cost) && rows.stream().allMatch(MixedModel::fits);
  }

  private static boolean fits(MixedRow row) {
    for (double entry : row.entries) {
      if (Math.abs(entry) > LARGEST) {
        return false;
      }
    }
    return fits(row.exact().low()) && fits(row.exact().high());
  }

  private static boolean fits(@Nullable Rational bound) {
    return bound == null || bound.isLong() || Math.abs(bound.doubleValue()) < LARGEST;
  }

  public int columnCount() {
    return model.variableCount();
  }

  /** Returns the integer columns that are not fixed. */
  public int[] openIntegers() {
    return IntStream.range(0, columnCount())
        .filter(
            j ->
                model.isInteger(j)
                    && (model.low(j) == null || !Objects.equals(model.low(j), model.high(j))))
        .toArray();
  }

  /** Returns a cost for every column. */
  public Rational[] costs() {
    Rational[] costs = new Rational[columnCount()];
    Arrays.fill(costs, Rational.ZERO);
    for (int k = 0; k < cost.columns.length; k++) {
      costs[cost.columns[k]] = cost.exact().coefficients()[k];
    }
    return costs;
  }

  public Rational offset() {
    Objective objective = model.objective();
    return objective == null ? Rational.ZERO : objective.offset();
  }
}
