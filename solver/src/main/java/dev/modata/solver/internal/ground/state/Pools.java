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
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Weighted sums over whole families, whose members then need no variables. Members that have one
 * anyway, because something else reads them, are left out of the pool and added beside it.
 */
public final class Pools {
  /** Bounds are added up in floating point, and this covers the rounding many times over. */
  private static final double MARGIN = 1.001;

  /** A sum, whose weights are all 1 if null. Any weights after the members' are those of groups. */
  private record Total(long @Nullable [] weights, int variable, long low, long high) {}

  private final Model model;
  private final UnknownCells cells;
  private final Map<FamilyVariables, List<Total>> pools = new LinkedHashMap<>();

  /** For a family with sums over groups, each member's group. Groups go by their first members. */
  private final Map<FamilyVariables, int[]> groups = new HashMap<>();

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

  /**
   * Returns the sum of the weights of the groups that have a member above 0, or null if it might
   * not be narrow or the family is grouped in another way already. No member may be negative.
   *
   * @param groupOf each member's index among the weights, or -1
   */
  public @Nullable LinearForm groupTotal(Unknowns unknowns, int[] groupOf, long[] byGroup) {
    int size = groupOf.length;
    int[] numbers = new int[byGroup.length + 1];
    int[] numbered = new int[size];
    long[] weights = new long[size + numbers.length];
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (numbers[groupOf[i] + 1] == 0) {
        weights[size + count] = groupOf[i] < 0 ? 0 : byGroup[groupOf[i]];
        numbers[groupOf[i] + 1] = ++count;
      }
      numbered[i] = numbers[groupOf[i] + 1] - 1;
    }
    FamilyVariables family = cells.family(unknowns);
    LinearForm total =
        Arrays.equals(groups.getOrDefault(family, numbered), numbered)
            ? total(unknowns, Arrays.copyOf(weights, size + count))
            : null;
    if (total != null) {
      groups.put(family, numbered);
    }
    return total;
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
    for (int i = size; weights != null && i < weights.length; i++) {
      below += (double) Math.min(0, weights[i]);
      above += (double) Math.max(0, weights[i]);
    }
    double times = MARGIN * (alike ? size : 1);
    return (above - below) * times < Model.NARROW
        ? new long[] {(long) Math.floor(below * times), (long) Math.ceil(above * times)}
        : null;
  }

  /**
   * Gives variables to a whole group once a member has one, or must be picked. A gate needs all.
   */
  public void completeGroups() {
    for (FamilyVariables family : pools.keySet()) {
      int[] groupOf = groups.getOrDefault(family, new int[0]);
      BitSet outside = new BitSet();
      for (int i = 0; i < groupOf.length; i++) {
        if (family.hasVariable(i) || family.low(i) > 0) {
          outside.set(groupOf[i]);
        }
      }
      for (int i = 0; i < groupOf.length; i++) {
        if (outside.get(groupOf[i])) {
          family.variable(i, model);
        }
      }
    }
  }

  /** Adds the constraints to a copy of the model. */
  public void addTo(Model copy) {
    int id = 0;
    for (Map.Entry<FamilyVariables, List<Total>> pool : pools.entrySet()) {
      add(copy, id++, pool.getKey(), pool.getValue());
    }
  }

  private void add(Model copy, int id, FamilyVariables family, List<Total> totals) {
    int members = family.unknowns().size();
    int[] groupOf = groups.get(family);
    int size = groupOf == null ? members : members + 1 + Arrays.stream(groupOf).max().orElse(0);
    long[] caps =
        family.hasOwnBounds() || family.usedCount() > 0 || size > members ? new long[size] : null;
    Map<Integer, Integer> gateVariables =
        groupOf == null ? Map.of() : addGates(copy, family, groupOf);
    long cap = caps == null ? family.high(0) - family.low(0) : 0;
    long capacity = caps == null ? cap * size : 0;
    for (int i = 0; caps != null && i < size; i++) {
      if (i < members) {
        caps[i] = family.hasVariable(i) ? 0 : family.high(i) - family.low(i);
      } else {
        caps[i] = gateVariables.containsKey(i - members) ? 0 : 1;
      }
      cap = Math.max(cap, caps[i]);
      capacity += caps[i];
    }
    int count = copy.addInteger(0, capacity);
    List<long[]> columns = new ArrayList<>();
    int[] sums = new int[totals.size()];
    for (Total total : totals) {
      int pooled = count;
      // The pool's own count includes its gates.
      if (total.weights != null || size > members) {
        pooled = cap == 0 ? copy.addInteger(0, 0) : copy.addInteger(total.low, total.high);
        sums[columns.size()] = pooled;
        columns.add(column(total.weights, members, size));
      }
      LinearForm.Builder excess = outside(family, total.weights);
      gateVariables.forEach(
          (group, gate) ->
              excess.add(gate, Rational.of(columns.get(columns.size() - 1)[members + group])));
      excess.add(pooled, Rational.ONE).add(total.variable, Rational.MINUS_ONE);
      Linears.addZero(copy, Literals.TRUE, excess.build());
    }
    if (cap > 0) {
      Rows rows = new Rows(size, columns.toArray(new long[0][]));
      int[] gates =
          groupOf == null ? null : Arrays.stream(groupOf).map(group -> members + group).toArray();
      copy.add(
          new Constraint.Pool(
              id, rows, caps, cap, count, Arrays.copyOf(sums, rows.width()), gates));
    }
  }

  private static long[] column(long @Nullable [] weights, int members, int size) {
    if (weights != null) {
      return weights.length == size ? weights : Arrays.copyOf(weights, size);
    }
    long[] ones = new long[size];
    Arrays.fill(ones, 0, members, 1);
    return ones;
  }

  /** Returns, for each group whose members have variables, one that tells whether it is used. */
  private static Map<Integer, Integer> addGates(Model copy, FamilyVariables family, int[] groupOf) {
    Map<Integer, IntArrayList> variables = new TreeMap<>();
    for (int k = 0; k < family.usedCount(); k++) {
      variables
          .computeIfAbsent(groupOf[family.usedIndex(k)], unused -> new IntArrayList())
          .add(family.usedVariable(k));
    }
    Map<Integer, Integer> gates = new TreeMap<>();
    variables.forEach(
        (group, own) -> {
          gates.put(group, copy.addInteger(0, 1));
          Linears.addGate(copy, copy.variableCount() - 1, own.toIntArray());
        });
    return gates;
  }

  /**
   * Returns each member's weight in a form with whole coefficients, or null unless the form is made
   * of sums over the family's members, and stays narrow.
   */
  public long @Nullable [] weightsIn(LinearForm form, Unknowns unknowns) {
    FamilyVariables family = cells.family(unknowns);
    long[] weights = new long[unknowns.size()];
    for (int j = 0; j < form.size(); j++) {
      int variable = form.variables()[j];
      Total total =
          pools.getOrDefault(family, List.of()).stream()
              .filter(each -> each.variable == variable)
              .findAny()
              .orElse(null);
      Rational factor = form.coefficients()[j];
      if (total == null
          || (total.weights != null && total.weights.length > weights.length)
          || !factor.isLong()) {
        return null;
      }
      try {
        for (int i = 0; i < weights.length; i++) {
          weights[i] =
              Math.addExact(
                  weights[i],
                  Math.multiplyExact(
                      factor.longValueExact(), total.weights == null ? 1 : total.weights[i]));
        }
      } catch (ArithmeticException overflow) {
        return null;
      }
    }
    return range(family, weights) == null ? null : weights;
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
        if (row < unknowns.size() && !family.hasVariable(row)) {
          assignment.set(unknowns, row, Rational.of(family.low(row) + picks.times()[k]));
        }
      }
    }
  }
}
