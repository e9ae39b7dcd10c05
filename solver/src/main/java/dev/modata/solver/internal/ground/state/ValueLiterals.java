package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The literals that say "this variable has that value". A variable is a <i>key</i> if they cover
 * most of its few values, or if it has very few and must differ from others. Keys are restated as
 * {@link KeyColumns}.
 */
public final class ValueLiterals {
  private static final int LEAST_USES = 2; // One literal or difference says nothing of the rest.
  private static final int MOST_VALUES = 1000; // The sum grows dense and badly scaled.

  /** A variable with so few values is a key even if most of them are never named. */
  private static final int FEW_VALUES = 12;

  /** With more values, "above or below" is the smaller way to differ. */
  private static final int MOST_COLOURS = 64;

  /** That a variable has a value. */
  record Value(int variable, Rational value) {}

  private record Maximum(LinearForm result, List<LinearForm> options) {}

  private final Map<Integer, Map<Rational, Integer>> byVariable = new LinkedHashMap<>();
  private final Map<Integer, Value> meanings = new HashMap<>();
  private final List<KeyColumns.Difference> differences = new ArrayList<>();
  private final Map<LinearForm, long[]> domains = new HashMap<>();
  private final List<Maximum> maxima = new ArrayList<>();

  /** For each variable, from how many others it may have to differ. */
  private final Int2IntOpenHashMap rivals = new Int2IntOpenHashMap();

  void add(int variable, Rational value, int literal) {
    if (literalsOf(variable).putIfAbsent(value, literal) == null) {
      meanings.put(literal, new Value(variable, value));
    }
  }

  /** Returns the values of each variable that a clause lists, as {@code x IN (1, 5)} does. */
  public Map<Integer, long[]> listedIn(Model model) {
    Map<Integer, long[]> listed = new HashMap<>();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Clause clause) {
        List<Value> values =
            Arrays.stream(clause.literals())
                .filter(literal -> literal != Literals.FALSE)
                .mapToObj(meanings::get)
                .toList();
        if (!values.isEmpty()
            && values.stream()
                .allMatch(
                    value ->
                        value != null
                            && value.variable == values.get(0).variable
                            && value.value.isLong())) {
          listed.putIfAbsent(
              values.get(0).variable,
              values.stream().mapToLong(value -> value.value.longValueExact()).toArray());
        }
      }
    }
    return listed;
  }

  private Map<Rational, Integer> literalsOf(int variable) {
    return byVariable.computeIfAbsent(variable, unused -> new LinkedHashMap<>());
  }

  /** Returns what the literal says, if it says that a variable has a value. */
  @Nullable Value meaning(int literal) {
    return meanings.get(literal);
  }

  /** Notes that one of the literals always holds, which may list a variable's values. */
  void noteOneOf(int[] literals) {
    Value first = literals.length == 0 ? null : meanings.get(literals[0]);
    long[] values = new long[literals.length];
    for (int i = 0; first != null && i < values.length; i++) {
      Value each = meanings.get(literals[i]);
      if (each == null || each.variable != first.variable || !each.value.isLong()) {
        return;
      }
      values[i] = each.value.longValueExact();
    }
    if (first != null) {
      domains.putIfAbsent(
          LinearForm.variable(first.variable), LongStream.of(values).distinct().toArray());
    }
  }

  /** Returns values of which the number is asserted to be one, or null. */
  long @Nullable [] valuesOf(LinearForm number) {
    return domains.get(number);
  }

  void noteDifference(KeyColumns.Difference difference) {
    int[] variables = difference.form().variables();
    if (variables.length <= 2) {
      differences.add(difference);
    }
    for (int i = 0; variables.length == 2 && i < 2; i++) {
      literalsOf(variables[i]);
      rivals.addTo(variables[i], 1);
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
   * @param listed gives values of which a number is sure to be one, or null
   * @param lookups those that the copy holds
   * @param outside the forms outside the model that read its variables
   */
  public void addTo(
      Model copy,
      Lazy<Model> bounds,
      Function<LinearForm, long @Nullable []> listed,
      List<KeyColumns.Lookup> lookups,
      List<LinearForm> outside) {
    KeyColumns columns = new KeyColumns(copy, outside);
    int colours = Math.min(MOST_COLOURS, KeyColumns.MOST_PAIR_CLAUSES / (1 + differences.size()));
    byVariable.forEach(
        (variable, literals) -> {
          int most =
              Math.max(
                  literals.size() < LEAST_USES ? 0 : Math.max(FEW_VALUES, 2 * literals.size()),
                  rivals.get((int) variable) < LEAST_USES ? 0 : colours);
          if (most > 0 && copy.isInteger(variable) && !copy.isBoolean(variable)) {
            long[] values = values(variable, bounds.get(), listed, Math.min(MOST_VALUES, most));
            if (values.length > 0) {
              columns.add(variable, values, literals);
            }
          }
        });
    if (!columns.isEmpty()) {
      columns.restate(differences, lookups);
      maxima.forEach(maximum -> columns.countValuesBelow(maximum.result, maximum.options));
    }
  }

  /** Returns every value that the variable can have, or none if there are too many. */
  private static long[] values(
      int variable, Model bounds, Function<LinearForm, long @Nullable []> listed, int most) {
    if (!bounds.isNarrow(variable)) {
      return new long[0];
    }
    long low = bounds.narrowLow(variable);
    long high = bounds.narrowHigh(variable);
    long[] table = listed.apply(LinearForm.variable(variable));
    if (table != null && table.length <= most) {
      return LongStream.of(table).filter(value -> low <= value && value <= high).sorted().toArray();
    }
    return high - low < most ? LongStream.rangeClosed(low, high).toArray() : new long[0];
  }
}
