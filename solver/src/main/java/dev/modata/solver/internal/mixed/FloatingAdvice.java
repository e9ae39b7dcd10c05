package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.lp.Simplex.Standing;
import dev.modata.solver.internal.mixed.FixedIntegers.Leaf;
import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.Cutoff;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.Reformulation;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A model with reals as a floating solver takes it, and the way back from what that suggests. Its
 * values and bases are only starting points: what is reported is found and proven exactly here.
 */
public final class FloatingAdvice {
  /** A row with its largest entry of size one. */
  public record Line(int[] columns, double[] entries, double low, double high) {}

  /** Stands in for the coefficient of a guard that no bound gives; advice may be wrong. */
  private static final double GUESSED_BIG_M = 1e5;

  private final MixedModel model;
  private final MixedBox box;
  private final List<Line> rows = new ArrayList<>();
  private final boolean hasIntegers;

  private FloatingAdvice(MixedModel model) {
    this.model = model;
    box = new MixedBox(model.model());
    hasIntegers = model.openIntegers().length > 0;
    if (hasIntegers) {
      new BoxPropagator(box, model.rows(), model.cost(), new Cutoff()).propagate();
    }
    for (MixedRow row : hasIntegers ? Reformulation.of(model.rows(), box) : model.rows()) {
      add(lineOf(row), row.guard);
    }
  }

  /** Tells, at little cost, whether a model may take advice. */
  public static boolean suits(Model model) {
    return MixedModel.suits(model);
  }

  /** Returns null if the model's numbers are too large for doubles. */
  public static @Nullable FloatingAdvice on(Model model) {
    MixedModel mixed = MixedModel.of(model);
    return mixed == null ? null : new FloatingAdvice(mixed);
  }

  private static Line lineOf(MixedRow row) {
    double largest = Arrays.stream(row.entries).map(Math::abs).max().orElse(1);
    double[] entries = Arrays.stream(row.entries).map(entry -> entry / largest).toArray();
    return new Line(row.columns, entries, row.low / largest, row.high / largest);
  }

  private void add(Line line, int guard) {
    if (box.holds(guard)) {
      rows.add(line);
      return;
    }
    // Only a model with integers has open guards, and its guarded rows have one side each.
    int[] columns = Arrays.copyOf(line.columns, line.columns.length + 1);
    double[] entries = Arrays.copyOf(line.entries, columns.length);
    double bigM = Double.isFinite(line.high) ? GUESSED_BIG_M : -GUESSED_BIG_M;
    double shift = Literals.isPositive(guard) ? bigM : 0;
    columns[line.columns.length] = Literals.variable(guard);
    entries[line.columns.length] = Literals.isPositive(guard) ? bigM : -bigM;
    boolean repeats = Arrays.stream(line.columns).anyMatch(j -> j == Literals.variable(guard));
    rows.add(
        hasIntegers && !repeats
            ? new Line(columns, entries, line.low + shift, line.high + shift)
            : new Line(
                line.columns, line.entries, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY));
  }

  public boolean hasIntegers() {
    return hasIntegers;
  }

  public int columnCount() {
    return box.columnCount();
  }

  public double low(int column) {
    return box.lows[column];
  }

  public double high(int column) {
    return box.highs[column];
  }

  public boolean isInteger(int column) {
    return hasIntegers && box.isInteger[column];
  }

  public List<Line> rows() {
    return rows;
  }

  /** Returns a multiple of each column's cost, such that they are typically near one. */
  public double[] costs() {
    double[] costs = ExactProgram.nearest(model.costs());
    double exponent =
        Arrays.stream(model.cost().entries).mapToInt(Math::getExponent).average().orElse(0);
    Arrays.setAll(costs, j -> Math.scalb(costs[j], (int) -exponent));
    return costs;
  }

  /** Fixes the integers at about these values, and returns the finding of the best for the rest. */
  public Consumer<Bounds<Solution>> repair(double[] values, BooleanSupplier stop) {
    FixedIntegers program = new FixedIntegers(model, stop);
    Leaf leaf = program.fix(values) ? program.decide(program.estimate()) : Leaf.UNDECIDED;
    return found -> leaf.offerTo(found, model);
  }

  /** Solves a model without integers from a basis and its point, and returns the finding. */
  public Consumer<Bounds<Solution>> certify(
      BitSet basicColumns, BitSet basicRows, double[] values, BooleanSupplier stop) {
    Standing[] columns = new Standing[values.length];
    Standing[] sums = new Standing[rows.size()];
    Arrays.setAll(columns, j -> standing(basicColumns.get(j), values[j], low(j), high(j)));
    for (int i = 0; i < sums.length; i++) {
      MixedRow row = model.rows().get(i);
      sums[i] = standing(basicRows.get(i), row.sumAt(values), row.low, row.high);
    }
    FixedIntegers program = new FixedIntegers(model, stop);
    program.simplex().restore(columns, sums);
    Leaf leaf = program.decide(program.estimate());
    return found -> leaf.concludeIn(found, model);
  }

  private static Standing standing(boolean basic, double value, double low, double high) {
    return basic ? Standing.BASIC : value - low <= high - value ? Standing.LOW : Standing.HIGH;
  }
}
