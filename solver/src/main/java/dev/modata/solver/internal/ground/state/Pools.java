package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Weighted sums over whole families, whose members then need no variables. Members that have one
 * anyway, because something else reads them, are left out of the pool and added beside it.
 */
public final class Pools {
  /** Bounds are added up in floating point, and this covers the rounding many times over. */
  private static final double MARGIN = 1.001;

  /** A sum, whose weights are all 1 if null. */
  private record Total(long @Nullable [] weights, int variable, long low, long high) {}

  private final Model model;
  private final UnknownCells cells;
  private final Map<FamilyVariables, List<Total>> pools = new LinkedHashMap<>();

  Pools(Model model, UnknownCells cells) {
    this.model = model;
    this.cells = cells;
  }

  /** Returns the sum of each member times its weight, or null if it might not be narrow. */
  public @Nullable LinearForm total(Unknowns unknowns, long @Nullable [] weights) {
    FamilyVariables family = cells.family(unknowns);
    List<Total> totals = pools.getOrDefault(family, List.of());
    for (Total total : totals) {
      if (Arrays.equals(total.weights, weights)) {
        return LinearForm.variable(total.variable);
      }
    }
    long[] range = range(family, weights);
    long bytes = (long) Long.BYTES * unknowns.size() * (totals.size() + 1);
    if (range == null
        || (totals.isEmpty() && weights != null && range(family, null) == null)
        || bytes > Runtime.getRuntime().maxMemory() / 2) {
      return null;
    }
    int variable = model.addInteger(range[0], range[1]);
    pools
        .computeIfAbsent(family, unused -> new ArrayList<>())
        .add(new Total(weights, variable, range[0], range[1]));
    return LinearForm.variable(variable);
  }

  /** Returns bounds that hold for the sum over any of the members, shifted to start at 0 or not. */
  private static long @Nullable [] range(FamilyVariables family, long @Nullable [] weights) {
    int size = family.unknowns().size();
    boolean alike = weights == null && !family.hasOwnBounds();
    double below = 0;
    double above = 0;
    for (int i = 0; i < (alike ? 1 : size); i++) {
      double weight = weights == null ? 1 : weights[i];
      double low = weight * family.low(i);
      double high = weight * family.high(i);
      if (family.low(i) == FamilyVariables.NO_LOW
          || family.high(i) == FamilyVariables.NO_HIGH
          || Math.abs(weight) >= Model.NARROW) {
        return null;
      }
      double shifted = weight * (family.high(i) - family.low(i));
      below += Math.min(Math.min(low, high), Math.min(0, shifted));
      above += Math.max(Math.max(low, high), Math.max(0, shifted));
    }
    double times = MARGIN * (alike ? size : 1);
    return (above - below) * times < Model.NARROW
        ? new long[] {(long) Math.floor(below * times), (long) Math.ceil(above * times)}
        : null;
  }

  /** Adds the constraints to a copy of the model. */
  public void addTo(Model copy) {
    int id = 0;
    for (Map.Entry<FamilyVariables, List<Total>> pool : pools.entrySet()) {
      add(copy, id++, pool.getKey(), pool.getValue());
    }
  }

  private static void add(Model copy, int id, FamilyVariables family, List<Total> totals) {
    int size = family.unknowns().size();
    long[] caps = family.hasOwnBounds() || family.usedCount() > 0 ? new long[size] : null;
    long cap = caps == null ? family.high(0) - family.low(0) : 0;
    long capacity = caps == null ? cap * size : 0;
    for (int i = 0; caps != null && i < size; i++) {
      caps[i] = family.hasVariable(i) ? 0 : family.high(i) - family.low(i);
      cap = Math.max(cap, caps[i]);
      capacity += caps[i];
    }
    int count = copy.addInteger(0, capacity);
    List<long[]> columns = new ArrayList<>();
    int[] sums = new int[totals.size()];
    for (Total total : totals) {
      int pooled = count;
      if (total.weights != null) {
        pooled = cap == 0 ? copy.addInteger(0, 0) : copy.addInteger(total.low, total.high);
        sums[columns.size()] = pooled;
        columns.add(total.weights);
      }
      LinearForm.Builder excess = outside(family, total.weights);
      excess.add(pooled, Rational.ONE).add(total.variable, Rational.MINUS_ONE);
      Linears.addZero(copy, Literals.TRUE, excess.build());
    }
    if (cap > 0) {
      Rows rows = new Rows(size, columns.toArray(new long[0][]));
      copy.add(new Constraint.Pool(id, rows, caps, cap, count, Arrays.copyOf(sums, rows.width())));
    }
  }

  /** Returns what the pool leaves out: members with variables, and the others' least values. */
  private static LinearForm.Builder outside(FamilyVariables family, long @Nullable [] weights) {
    LinearForm.Builder sum = new LinearForm.Builder();
    for (int k = 0; k < family.usedCount(); k++) {
      sum.add(
          family.usedVariable(k), Rational.of(weights == null ? 1 : weights[family.usedIndex(k)]));
    }
    long least = 0;
    for (int i = 0; isShifted(family) && i < family.unknowns().size(); i++) {
      least += family.hasVariable(i) ? 0 : family.low(i) * (weights == null ? 1 : weights[i]);
    }
    return sum.add(Rational.of(least));
  }

  private static boolean isShifted(FamilyVariables family) {
    return family.hasOwnBounds() || family.low(0) != 0;
  }

  /** Writes the values of the members that are in pools. */
  public void read(Solution solution, Assignment assignment) {
    int id = 0;
    for (FamilyVariables family : pools.keySet()) {
      Unknowns unknowns = family.unknowns();
      for (int i = 0; isShifted(family) && i < unknowns.size(); i++) {
        if (!family.hasVariable(i)) {
          assignment.set(unknowns, i, Rational.of(family.low(i)));
        }
      }
      Solution.Picks picks = solution.picks().get(id++);
      for (int k = 0; picks != null && k < picks.rows().length; k++) {
        int row = picks.rows()[k];
        if (!family.hasVariable(row)) {
          assignment.set(unknowns, row, Rational.of(family.low(row) + picks.times()[k]));
        }
      }
    }
  }
}
