package dev.modata.solver.internal.ground.state;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.ValueSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Tuples that must differ. An asserted key becomes an all-different constraint on one number for
 * each tuple, in mixed radix; that needs bounds, so it waits until the rest of the model is there.
 * Any other is written pair by pair.
 */
public final class DistinctTuples {
  /** A tuple that is yielded where the guard holds. The guard may be used both ways. */
  public record Tuple(int guard, List<LinearForm> values) {}

  private final Model model;
  private final Circuit circuit;
  private final DefinedNumbers definitions;
  private final Lookups lookups;
  private final int leastTuples;
  private final List<List<Tuple>> asserted = new ArrayList<>();

  DistinctTuples(
      Model model, Circuit circuit, DefinedNumbers definitions, Lookups lookups, int leastTuples) {
    this.lookups = lookups;
    this.leastTuples = leastTuples;
    this.model = model;
    this.circuit = circuit;
    this.definitions = definitions;
  }

  public int distinct(List<Tuple> tuples) {
    return tuples.size() < 2
        ? TRUE
        : circuit.literal((guard, value) -> emit(guard, value, partition(tuples)));
  }

  /** Groups the tuples by the cells that are constant in all of them, and drops those cells. */
  private static Collection<List<Tuple>> partition(List<Tuple> tuples) {
    boolean[] open = new boolean[tuples.get(0).values().size()];
    for (Tuple tuple : tuples) {
      for (int j = 0; j < open.length; j++) {
        open[j] |= !tuple.values().get(j).isConstant();
      }
    }
    Map<List<LinearForm>, List<Tuple>> groups = new LinkedHashMap<>();
    for (Tuple tuple : tuples) {
      List<LinearForm> constants = new ArrayList<>();
      List<LinearForm> others = new ArrayList<>();
      for (int j = 0; j < open.length; j++) {
        (open[j] ? others : constants).add(tuple.values().get(j));
      }
      groups
          .computeIfAbsent(constants, unused -> new ArrayList<>())
          .add(new Tuple(tuple.guard(), others));
    }
    groups.values().removeIf(group -> group.size() < 2);
    return groups.values();
  }

  private void emit(int guard, boolean value, Collection<List<Tuple>> groups) {
    IntArrayList repeats = IntArrayList.of(not(guard));
    for (List<Tuple> group : groups) {
      group.forEach(tuple -> circuit.use(tuple.guard(), Polarity.BOTH));
      if (group.get(0).values().isEmpty()) {
        LinearForm.Builder present = new LinearForm.Builder().add(Rational.MINUS_ONE);
        group.forEach(tuple -> present.add(LinearForm.literal(tuple.guard())));
        if (value) {
          Linears.addAtMostZero(model, guard, present.build(), false);
        } else {
          repeats.add(model.addLiteral());
          Linears.addAtMostZero(model, repeats.topInt(), present.build().negate(), true);
        }
      } else if (value && guard == TRUE && group.size() >= leastTuples) {
        asserted.add(group);
      } else {
        addPairs(model, guard, group, value ? null : repeats);
      }
    }
    if (!value) {
      model.add(new Constraint.Clause(repeats.toIntArray()));
    }
  }

  /** Makes each pair differ under the guard; or lists for each a literal that makes it equal. */
  private static void addPairs(
      Model model, int guard, List<Tuple> tuples, @Nullable IntArrayList repeats) {
    LimitExceededException.checkExpansion(2L * tuples.size() * tuples.size());
    for (int i = 0; i < tuples.size(); i++) {
      for (Tuple other : tuples.subList(0, i)) {
        Tuple one = tuples.get(i);
        int same = repeats == null ? TRUE : model.addLiteral();
        IntArrayList apart = IntArrayList.of(not(guard), not(one.guard()), not(other.guard()));
        for (int j = 0; j < one.values().size(); j++) {
          LinearForm gap = one.values().get(j).minus(other.values().get(j));
          if (repeats != null) {
            Linears.addZero(model, same, gap);
            continue;
          }
          for (LinearForm side : List.of(gap, gap.negate())) {
            apart.add(model.addLiteral());
            Linears.addAtMostZero(model, apart.topInt(), side, true);
          }
        }
        if (repeats == null) {
          model.add(new Constraint.Clause(apart.toIntArray()));
        } else {
          model.add(new Constraint.Clause(new int[] {not(same), one.guard()}));
          model.add(new Constraint.Clause(new int[] {not(same), other.guard()}));
          repeats.add(same);
        }
      }
    }
  }

  /** Adds the asserted keys to a copy of the model, given that copy's implied bounds. */
  public void addTo(Model copy, Lazy<Model> bounds, boolean inKeyColumns) {
    for (List<Tuple> tuples : asserted) {
      List<LinearForm> codes = codes(copy, tuples, bounds);
      if (codes == null || !addAllDifferent(copy, tuples, codes, bounds, inKeyColumns)) {
        addPairs(copy, TRUE, tuples, null);
      }
    }
  }

  /** Returns whole numbers that are equal exactly where the tuples are, or null. */
  private @Nullable List<LinearForm> codes(Model copy, List<Tuple> tuples, Lazy<Model> bounds) {
    List<LinearForm> codes = new ArrayList<>();
    // One column is counted in its table's values anyway, and bounds know nothing of ranks.
    boolean plain =
        tuples.get(0).values().size() == 1
            || tuples.stream().anyMatch(tuple -> tuple.guard() != TRUE);
    for (int j = 0; j < tuples.get(0).values().size(); j++) {
      List<LinearForm> cells = new ArrayList<>();
      for (Tuple tuple : tuples) {
        cells.add(tuple.values().get(j));
      }
      Rational unit = definitions.unit(cells);
      if (unit == null) {
        return null;
      }
      boolean ranked = !plain && replaceByRanks(copy, cells);
      if (!ranked) {
        cells.replaceAll(cell -> cell.times(Rational.ONE.divide(unit)));
      }
      if (j == 0) {
        codes = cells;
        continue;
      }
      Rational[] range = range(cells, ranked ? copy : bounds.get());
      if (range == null) {
        return null;
      }
      Rational radix = range[1].subtract(range[0]).add(Rational.ONE);
      for (int i = 0; i < cells.size(); i++) {
        codes.set(i, codes.get(i).times(radix).plus(cells.get(i)));
      }
    }
    return codes;
  }

  /**
   * Where all cells must be among the same values with gaps, as foreign keys are, puts their ranks
   * in their place, so that the codes have no gaps and can be counted. Tells whether it did.
   */
  private boolean replaceByRanks(Model copy, List<LinearForm> cells) {
    long[] table = null;
    for (LinearForm cell : cells) {
      long[] own = cell.isConstant() ? table : lookups.valuesOf(cell);
      if (!cell.isConstant() && (own == null || (table != null && !Arrays.equals(own, table)))) {
        return false;
      }
      table = own;
    }
    long[] values = table == null ? new long[0] : new ValueSet(table).values();
    int count = values.length;
    if (count == 0
        || values[count - 1] - values[0] < count
        || !cells.stream()
            .allMatch(cell -> !cell.isConstant() || rankOf(cell.offset(), values) >= 0)) {
      return false;
    }
    Rows rows = new Rows(count, new long[][] {values, LongStream.range(0, count).toArray()});
    cells.replaceAll(
        cell -> {
          if (cell.isConstant()) {
            return LinearForm.constant(Rational.of(rankOf(cell.offset(), values)));
          }
          int[] witness = {
            copy.addInteger(values[0], values[count - 1]), copy.addInteger(0, count - 1)
          };
          Linears.addZero(copy, TRUE, cell.minus(LinearForm.variable(witness[0])));
          copy.add(new Constraint.Membership(TRUE, witness, rows, new Constraint.SymbolicRow[0]));
          return LinearForm.variable(witness[1]);
        });
    return true;
  }

  private static int rankOf(Rational value, long[] values) {
    return value.isLong() ? Arrays.binarySearch(values, value.longValueExact()) : -1;
  }

  private static Rational @Nullable [] range(List<LinearForm> forms, Model bounds) {
    Rational[] range = null;
    for (LinearForm form : forms) {
      Rational low = form.low(bounds);
      Rational high = form.high(bounds);
      if (low == null || high == null) {
        return null;
      }
      range =
          range == null
              ? new Rational[] {low, high}
              : new Rational[] {range[0].min(low), range[1].max(high)};
    }
    return range;
  }

  /** A tuple that is absent gets a code of its own, below all others. */
  private static boolean addAllDifferent(
      Model copy,
      List<Tuple> tuples,
      List<LinearForm> codes,
      Lazy<Model> bounds,
      boolean inKeyColumns) {
    boolean guarded = tuples.stream().anyMatch(tuple -> tuple.guard() != TRUE);
    Rational[] range = guarded ? range(codes, bounds.get()) : null;
    if (guarded && range == null) {
      return false;
    }
    IntArrayList variables = new IntArrayList();
    LongOpenHashSet taken = new LongOpenHashSet();
    for (int i = 0; i < codes.size(); i++) {
      LinearForm code = codes.get(i);
      int guard = tuples.get(i).guard();
      if (range != null && guard != TRUE) {
        Rational absent = range[0].subtract(Rational.of(i + 1L));
        variables.add(copy.addVariable(true, absent, range[1]));
        LinearForm variable = LinearForm.variable(variables.topInt());
        Linears.addZero(copy, guard, variable.minus(code));
        Linears.addZero(copy, not(guard), variable.plus(absent.negate()));
      } else if (!code.isConstant()
          || !Model.isNarrow(code.offset())
          || !taken.add(code.offset().longValueExact())) {
        // A key that stands for itself is restated in its columns; a copy keeps the constraint
        // whole.
        boolean own =
            inKeyColumns
                && code.isShiftedVariable()
                && code.offset().signum() == 0
                && !variables.contains(code.variables()[0]);
        variables.add(own ? code.variables()[0] : DefinedNumbers.define(copy, code, true));
      }
    }
    long[] sorted = taken.toLongArray();
    Arrays.sort(sorted);
    copy.add(new Constraint.AllDifferent(variables.toIntArray(), sorted));
    return true;
  }
}
