package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Weighted sums over whole families, whose members then need no variables. Members that have one
 * anyway, because something else reads them, are left out of the pool and added beside it.
 */
public final class Pools {
  /** Bounds are added up in floating point, and this covers the rounding many times over. */
  private static final double MARGIN = 1.001;

  /** Pricing is slow to take more rows than this under gates, each with a row of the LP. */
  private static final int FEW_TAKEN = 5_000;

  /** Up to this many groups can each have a column instead. */
  private static final int FEW_GROUPS = 64;

  /** A sum, whose weights are all 1 if null. */
  private record Total(long @Nullable [] weights, int variable, long low, long high) {}

  private final Model model;
  private final UnknownCells cells;
  private final Map<FamilyVariables, List<Total>> pools = new LinkedHashMap<>();

  private final Map<FamilyVariables, List<MemberGroups>> groupings = new HashMap<>();

  Pools(Model model, UnknownCells cells) {
    this.model = model;
    this.cells = cells;
  }

  /** Returns the sum of each member times its weight, or null if it might not be narrow. */
  public @Nullable LinearForm total(Unknowns unknowns, long @Nullable [] weights) {
    if (weights != null && Arrays.stream(weights).allMatch(weight -> weight == 1)) {
      return total(unknowns, null);
    }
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
   * Returns the range of a variable that is a sum over a family with no negative member, given the
   * model's implied bounds; or null if it is no such sum.
   */
  public @Nullable ColumnSpan spanOf(int variable, Unknowns unknowns, Model bounds) {
    ColumnSpan span = null;
    List<Total> totals = pools.getOrDefault(cells.family(unknowns), List.of());
    long count =
        totals.stream()
            .filter(total -> total.weights == null)
            .mapToLong(total -> bounds.narrowHigh(total.variable))
            .findAny()
            .orElse(Long.MAX_VALUE);
    for (Total total : totals) {
      if (total.variable == variable) {
        ColumnSpan weights =
            total.weights == null ? new ColumnSpan(1, 1) : ColumnSpan.of(total.weights);
        span =
            new ColumnSpan(
                Math.max(bounds.narrowLow(variable), times(count, Math.min(0, weights.low()))),
                Math.min(bounds.narrowHigh(variable), times(count, Math.max(0, weights.high()))));
      }
    }
    return span;
  }

  /** Multiplies, with the ends of a long for all that lies beyond them. */
  private static long times(long count, long weight) {
    return Math.multiplyHigh(count, weight) == (count * weight) >> 63
        ? count * weight
        : weight < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
  }

  /** Tells whether any sum over the family has been asked for. */
  public boolean has(Unknowns unknowns) {
    return pools.containsKey(cells.family(unknowns));
  }

  /**
   * Returns a grouping that has these groups, or null if the family cannot be pooled. No member may
   * be negative.
   *
   * @param groupOf each member's group, or -1
   * @param exactly whether its groups may have no further members
   */
  public @Nullable MemberGroups groups(
      Unknowns unknowns, int[] groupOf, int count, boolean exactly) {
    if (total(unknowns, null) == null) {
      return null;
    }
    List<MemberGroups> known =
        groupings.computeIfAbsent(cells.family(unknowns), unused -> new ArrayList<>());
    for (MemberGroups groups : known) {
      if (groups.holds(groupOf, count, exactly)) {
        return groups;
      }
    }
    known.add(new MemberGroups(model, groupOf, count));
    return known.get(known.size() - 1);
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

  /** Gives variables to the members that cannot stay under their gates in the pool. */
  public void completeGroups() {
    for (FamilyVariables family : pools.keySet()) {
      for (int before = -1; before < family.usedCount(); ) {
        before = family.usedCount();
        groupings.getOrDefault(family, List.of()).forEach(groups -> groups.complete(family));
      }
    }
  }

  /** Adds the constraints to a copy of the model, given the bounds that the copy implies. */
  public void addTo(Model copy, Lazy<Model> bounds) {
    int id = 0;
    for (Map.Entry<FamilyVariables, List<Total>> pool : pools.entrySet()) {
      add(copy, id++, pool.getKey(), pool.getValue(), bounds);
    }
  }

  private void add(
      Model copy, int id, FamilyVariables family, List<Total> totals, Lazy<Model> bounds) {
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
    IntArrayList sums = new IntArrayList();
    for (Total total : totals) {
      int pooled = count;
      if (total.weights != null) {
        pooled = cap == 0 ? copy.addInteger(0, 0) : copy.addInteger(total.low, total.high);
        sums.add(pooled);
        columns.add(total.weights);
      }
      LinearForm.Builder excess = outside(family, total.weights);
      excess.add(pooled, Rational.ONE).add(total.variable, Rational.MINUS_ONE);
      Linears.addZero(copy, Literals.TRUE, excess.build());
    }
    List<RowGroups> gated = new ArrayList<>();
    for (MemberGroups members : groupings.getOrDefault(family, List.of())) {
      Optional.ofNullable(members.addTo(copy, family)).ifPresent(gated::add);
    }
    // A column for each group is far weaker than a gate, and pays only if it spares the pool all
    // gates.
    boolean keepsGates =
        gated.isEmpty()
            || (cap > 0
                && (gated.stream()
                        .anyMatch(
                            groups ->
                                groups.gates().length > FEW_GROUPS || !groups.limits().isEmpty())
                    || capacity <= FEW_TAKEN
                    || takesFew(totals, bounds.get())));
    while (!keepsGates && !gated.isEmpty()) {
      RowGroups groups = gated.remove(gated.size() - 1);
      for (int group = 0; group < groups.gates().length; group++) {
        int own = group;
        if (cap > 0) {
          columns.add(
              Arrays.stream(groups.groupOf()).mapToLong(each -> each == own ? 1 : 0).toArray());
          sums.add(copy.addInteger(0, capacity));
        }
        groups.tie(copy, group, new int[0], cap > 0 ? new int[] {sums.topInt()} : new int[0]);
      }
    }
    if (cap > 0) {
      Rows rows = new Rows(size, columns.toArray(new long[0][]));
      copy.add(new Constraint.Pool(id, rows, caps, cap, count, sums.toIntArray(), gated));
    }
  }

  /** Tells whether the bound on some sum of positive weights leaves room for only a few members. */
  private static boolean takesFew(List<Total> totals, Model bounds) {
    for (Total total : totals) {
      long lightest = total.weights == null ? 1 : ColumnSpan.of(total.weights).low();
      if (lightest > 0 && bounds.narrowHigh(total.variable) / lightest <= FEW_TAKEN) {
        return true;
      }
    }
    return false;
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
      if (total == null || !factor.isLong()) {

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
        if (!family.hasVariable(row)) {
          assignment.set(unknowns, row, Rational.of(family.low(row) + picks.times()[k]));
        }
      }
    }
  }
}
