package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Variables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The literals that say "this variable has that value". Where they cover most of a variable's few
 * values, the model says that exactly one holds and that they add up to the variable. That takes
 * the place of each literal's own definition, and leaves the 0/1 model of an assignment.
 */
public final class ValueLiterals {
  private static final int LEAST_VALUES = 2; // One literal says nothing of the others.
  private static final int MOST_VALUES = 1000; // The sum grows dense and badly scaled.
  private static final int MOST_PAIR_CLAUSES = 500_000; // More would slow every propagation.

  /** The clause that makes a form differ from zero where the guard holds: it is above or below. */
  private record Difference(int guard, LinearForm form, Constraint.Clause clause) {}

  private record Maximum(LinearForm result, List<LinearForm> options) {}

  private final Map<Integer, Map<Rational, Integer>> byVariable = new LinkedHashMap<>();
  private final List<Difference> differences = new ArrayList<>();
  private final List<Maximum> maxima = new ArrayList<>();

  void add(int variable, Rational value, int literal) {
    byVariable
        .computeIfAbsent(variable, unused -> new LinkedHashMap<>())
        .putIfAbsent(value, literal);
  }

  void noteDifference(int guard, LinearForm form, Constraint.Clause clause) {
    if (form.size() <= 2) {
      differences.add(new Difference(guard, form, clause));
    }
  }

  /** Notes that a number is at least each of the options. */
  void noteMaximum(LinearForm result, List<LinearForm> options) {
    if (options.stream().allMatch(x -> x.isShiftedVariable() && x.offset().signum() == 0)) {
      maxima.add(new Maximum(result, options));
    }
  }

  /**
   * Restates a copy of the model.
   *
   * @param bounds the copy's implied bounds
   * @param listed gives the values of a table that is sure to hold a number, or null
   * @param outside the forms outside the model that read its variables
   */
  public void addTo(
      Model copy,
      Lazy<Model> bounds,
      Function<LinearForm, long @Nullable []> listed,
      List<LinearForm> outside) {
    Map<Integer, SortedMap<Rational, Integer>> encoded = new HashMap<>();
    byVariable.forEach(
        (variable, literals) -> {
          if (literals.size() >= LEAST_VALUES && bounds.get().isNarrow(variable)) {
            long[] values = values(variable, bounds.get(), listed, 2 * literals.size());
            if (values.length > 0) {
              encoded.put(variable, encode(copy, variable, values, literals));
            }
          }
        });
    if (!encoded.isEmpty()) {
      Set<Constraint> replaced = restateDifferences(copy, encoded);
      copy.constraints().removeIf(each -> replaced.contains(each) || isImplied(each, encoded));
      dropUnreadSides(copy, replaced, outside);
      maxima.forEach(maximum -> countValuesBelow(copy, maximum, encoded));
    }
  }

  /** Returns every value that the variable can have, or none if there are too many. */
  private static long[] values(
      int variable, Model bounds, Function<LinearForm, long @Nullable []> listed, int wanted) {
    long low = bounds.narrowLow(variable);
    long high = bounds.narrowHigh(variable);
    int most = Math.min(MOST_VALUES, wanted);
    if (high - low < most) {
      return LongStream.rangeClosed(low, high).toArray();
    }
    long[] table = listed.apply(LinearForm.variable(variable));
    return table == null || table.length > most
        ? new long[0]
        : LongStream.of(table).sorted().toArray();
  }

  private static SortedMap<Rational, Integer> encode(
      Model copy, int variable, long[] values, Map<Rational, Integer> known) {
    SortedMap<Rational, Integer> literals = new TreeMap<>();
    LinearForm.Builder count = new LinearForm.Builder().add(Rational.MINUS_ONE);
    LinearForm.Builder sum =
        new LinearForm.Builder().add(variable, Rational.MINUS_ONE).add(Rational.of(values[0]));
    for (long value : values) {
      Integer given = known.get(Rational.of(value));
      int literal = given == null ? copy.addLiteral() : given;
      literals.put(Rational.of(value), literal);
      count.add(LinearForm.literal(literal));
      sum.add(LinearForm.literal(literal).times(Rational.of(value - values[0])));
    }
    Linears.addZero(copy, Literals.TRUE, count.build());
    Linears.addZero(copy, Literals.TRUE, sum.build());
    return literals;
  }

  /** Tells whether a constraint bounds an encoded variable just as its guard does anyway. */
  private static boolean isImplied(
      Constraint constraint, Map<Integer, SortedMap<Rational, Integer>> encoded) {
    if (!(constraint instanceof Constraint.Linear row)
        || row.variables().length != 1
        || !row.coefficients()[0].equals(Rational.ONE)) {
      return false;
    }
    SortedMap<Rational, Integer> literals = encoded.get(row.variables()[0]);
    Rational low = row.low();
    Rational high = row.high();
    if (literals == null) {
      return false;
    }
    // The guard is the literal of a value within the bounds, or denies the only value beyond them.
    Rational side = low == null ? high : low;
    Integer guard = row.guard();
    Integer denial = Literals.not(guard);
    SortedMap<Rational, Integer> beyond =
        low == null
            ? literals.tailMap(Objects.requireNonNull(high).add(Rational.ONE))
            : literals.headMap(low);
    return guard.equals(literals.get(side))
        || ((low == null || high == null) && beyond.values().stream().allMatch(denial::equals));
  }

  /** Says in literals that encoded variables differ, and returns the clauses that this replaces. */
  private Set<Constraint> restateDifferences(
      Model copy, Map<Integer, SortedMap<Rational, Integer>> encoded) {
    Set<Constraint> replaced = Collections.newSetFromMap(new IdentityHashMap<>());
    int room = MOST_PAIR_CLAUSES;
    for (Difference difference : differences) {
      LinearForm form = difference.form;
      int off = Literals.not(difference.guard);
      SortedMap<Rational, Integer> first = encoded.get(form.variables()[0]);
      SortedMap<Rational, Integer> last = encoded.get(form.variables()[form.size() - 1]);
      if (first == null || last == null) {
        continue;
      }
      if (form.isShiftedVariable()) {
        if (Integer.valueOf(off).equals(first.get(form.offset().negate()))) {
          replaced.add(difference.clause);
        }
      } else if (form.size() == 2 && first.size() <= room) {
        room -= first.size();
        first.forEach(
            (value, literal) -> {
              Rational rest = form.offset().add(value.multiply(form.coefficients()[0]));
              Integer other = last.get(rest.negate().divide(form.coefficients()[1]));
              if (other != null) {
                copy.add(
                    new Constraint.Clause(
                        new int[] {off, Literals.not(literal), Literals.not(other)}));
              }
            });
        replaced.add(difference.clause);
      }
    }
    return replaced;
  }

  /** Drops the definitions of the literals for "above" and "below" that only those clauses read. */
  private void dropUnreadSides(Model copy, Set<Constraint> replaced, List<LinearForm> outside) {
    Map<Integer, int[]> compared = new HashMap<>();
    for (Difference each : differences) {
      for (int side = 0; side < 2 && replaced.contains(each.clause); side++) {
        compared.put(Literals.variable(each.clause.literals()[side]), each.form.variables());
      }
    }
    Predicate<Constraint> defines =
        each ->
            each instanceof Constraint.Linear row
                && Arrays.equals(row.variables(), compared.get(Literals.variable(row.guard())));
    BitSet read = new BitSet();
    read.set(0);
    outside.forEach(form -> Variables.visit(form.variables(), read::set));
    copy.constraints().stream()
        .filter(defines.negate())
        .forEach(each -> each.forEachVariable(read::set));
    copy.constraints().removeIf(each -> !read.get(Literals.variable(each.guard())));
  }

  /**
   * The greatest of some keys leaves room below it for each different one. So the highest bin's
   * number bounds the count of bins, which unlike it does not depend on how they are numbered.
   */
  private static void countValuesBelow(
      Model copy, Maximum maximum, Map<Integer, SortedMap<Rational, Integer>> encoded) {
    if (!maximum.options.stream().allMatch(option -> encoded.containsKey(option.variables()[0]))) {
      return;
    }
    SortedMap<Rational, Integer> used = new TreeMap<>();
    for (LinearForm option : maximum.options) {
      Objects.requireNonNull(encoded.get(option.variables()[0]))
          .forEach(
              (value, literal) -> {
                int some = used.computeIfAbsent(value, unused -> copy.addLiteral());
                copy.add(new Constraint.Clause(new int[] {Literals.not(literal), some}));
              });
    }
    LinearForm.Builder least =
        new LinearForm.Builder().add(used.firstKey()).add(Rational.MINUS_ONE);
    used.values().forEach(some -> least.add(LinearForm.literal(some)));
    Linears.addAtMostZero(copy, Literals.TRUE, least.build().minus(maximum.result), false);
  }
}
