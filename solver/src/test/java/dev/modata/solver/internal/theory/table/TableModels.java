package dev.modata.solver.internal.theory.table;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/** Builds models with tables, and says what each constraint means in the plainest way. */
public final class TableModels {
  private TableModels() {}

  public static Run run(long seed) {
    return new Run(() -> false, 1, seed, 0, Run.Observer.NONE, new LongAdder(), work -> {});
  }

  public static Rational[] rationals(long... values) {
    return Arrays.stream(values).mapToObj(Rational::of).toArray(Rational[]::new);
  }

  public static Constraint linear(int guard, int[] variables, long[] weights, Long low, Long high) {
    return new Constraint.Linear(
        guard,
        variables,
        rationals(weights),
        low == null ? null : Rational.of(low),
        high == null ? null : Rational.of(high),
        false);
  }

  public static Membership member(Rows rows, int... witness) {
    return new Membership(Literals.TRUE, witness, rows, new SymbolicRow[0]);
  }

  public static int[] variables(Model model, int count, long low, long high) {
    return IntStream.range(0, count).map(i -> model.addInteger(low, high)).toArray();
  }

  public static void minimize(Model model, int[] variables, long... weights) {
    model.minimize(new Objective(variables, rationals(weights), Rational.of(1, 3)));
  }

  /** Tries every assignment of a small model that has no pool. */
  public static List<Rational[]> solutions(Model model) {
    List<Rational[]> solutions = new ArrayList<>();
    Rational[] values = new Rational[model.variableCount()];
    Arrays.setAll(values, model::low);
    for (int variable = 0; variable < values.length; ) {
      if (satisfies(model, new Solution(values))) {
        solutions.add(values.clone());
      }
      for (variable = 0; variable < values.length; variable++) {
        boolean wraps = values[variable].equals(model.high(variable));
        values[variable] = wraps ? model.low(variable) : values[variable].add(Rational.ONE);
        if (!wraps) {
          break;
        }
      }
    }
    return solutions;
  }

  public static boolean satisfies(Model model, Solution solution) {
    Rational[] values = solution.values();
    for (Constraint constraint : model.constraints()) {
      if (!holds(constraint, solution)) {
        return false;
      }
    }
    return values.length == model.variableCount()
        && IntStream.range(0, values.length)
            .allMatch(
                v ->
                    within(values[v], model.low(v), model.high(v), false)
                        && (values[v].isInteger() || !model.isInteger(v)));
  }

  public static boolean holds(Constraint constraint, Solution solution) {
    Rational[] values = solution.values();
    if (constraint instanceof Constraint.Clause clause) {
      return Arrays.stream(clause.literals()).anyMatch(solution::holds);
    }
    if (constraint instanceof Constraint.Linear linear) {
      Objective sum = new Objective(linear.variables(), linear.coefficients(), Rational.ZERO);
      return !solution.holds(linear.guard())
          || within(sum.valueAt(values), linear.low(), linear.high(), linear.strict());
    }
    if (constraint instanceof Membership membership) {
      return !solution.holds(membership.guard()) || isMember(membership, values);
    }
    if (constraint instanceof Constraint.BoxSum sum) {
      return !solution.holds(sum.guard()) || values[sum.total()].equals(weigh(sum, values));
    }
    if (constraint instanceof Constraint.Pool pool) {
      return addsUp(pool, solution.picks().get(pool.id()), values);
    }
    Constraint.AllDifferent different = (Constraint.AllDifferent) constraint;
    Set<Rational> seen = new HashSet<>(List.of(rationals(different.taken())));
    return Arrays.stream(different.variables()).allMatch(variable -> seen.add(values[variable]));
  }

  private static boolean within(Rational value, Rational low, Rational high, boolean strict) {
    return (low == null || (strict ? low.compareTo(value) < 0 : low.compareTo(value) <= 0))
        && (high == null || (strict ? value.compareTo(high) < 0 : value.compareTo(high) <= 0));
  }

  private static boolean isMember(Membership membership, Rational[] values) {
    int[] witness = membership.witness();
    for (int row = 0; row < membership.rows().size(); row++) {
      boolean equal = true;
      for (int j = 0; equal && j < witness.length; j++) {
        equal = values[witness[j]].longValueExact() == membership.rows().column(j)[row];
      }
      if (equal) {
        return true;
      }
    }
    for (SymbolicRow row : membership.symbolicRows()) {
      boolean equal = true;
      for (int j = 0; equal && j < witness.length; j++) {
        Rational cell = values[row.variables()[j]].add(Rational.of(row.offsets()[j]));
        equal = values[witness[j]].equals(cell);
      }
      if (equal) {
        return true;
      }
    }
    return false;
  }

  private static Rational weigh(Constraint.BoxSum sum, Rational[] values) {
    long total = 0;
    for (int row = 0; row < sum.rows().size(); row++) {
      boolean inside = true;
      for (Constraint.Side side : sum.sides()) {
        Rational cell = Rational.of(sum.rows().column(side.column())[row] - side.offset());
        int order = cell.compareTo(values[side.variable()]);
        inside &= side.atMost() ? order <= 0 : order >= 0;
      }
      total += !inside ? 0 : sum.weights() == null ? 1 : sum.weights()[row];
    }
    return Rational.of(total);
  }

  private static boolean addsUp(Constraint.Pool pool, Solution.Picks picks, Rational[] values) {
    boolean right = Arrays.stream(picks.rows()).distinct().count() == picks.rows().length;
    long[] totals = new long[pool.totals().length];
    for (int i = 0; i < picks.rows().length; i++) {
      int row = picks.rows()[i];
      long times = picks.times()[i];
      right &= times >= 0 && times <= (pool.caps() == null ? pool.cap() : pool.caps()[row]);
      for (int j = 0; j < totals.length; j++) {
        totals[j] += times * pool.rows().column(j)[row];
      }
    }
    for (int j = 0; j < totals.length; j++) {
      right &= values[pool.totals()[j]].longValueExact() == totals[j];
    }
    for (RowGroups groups : pool.groupings()) {
      for (int group = 0; group < groups.gates().length; group++) {
        int own = group;
        int[] taken =
            IntStream.range(0, picks.rows().length)
                .filter(i -> picks.times()[i] > 0 && groups.groupOf()[picks.rows()[i]] == own)
                .toArray();
        boolean open = values[groups.gates()[group]].signum() > 0;
        right &= open ? taken.length > 0 || !groups.covering() : taken.length == 0;
        for (RowGroups.GroupLimit limit : groups.limits()) {
          right &=
              !open
                  || Arrays.stream(taken)
                          .mapToLong(i -> picks.times()[i] * limit.weight(picks.rows()[i]))
                          .sum()
                      <= limit.most()[group];
        }
      }
    }
    return right && values[pool.count()].longValueExact() == Arrays.stream(picks.times()).sum();
  }
}
