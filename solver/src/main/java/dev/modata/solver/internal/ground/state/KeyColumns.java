package dev.modata.solver.internal.ground.state;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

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
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keys as a 0/1 column for each value. Exactly one holds and they add up to the key, so each is
 * exact. What reads a key is then said in its columns, which leaves the 0/1 model of an assignment:
 * its LP is strong, and its groups differ in nothing but the keys' own equations.
 */
public final class KeyColumns {
  static final int MOST_PAIR_CLAUSES = 500_000; // More would slow every propagation.
  private static final int MOST_EXCLUDED = 64; // A longer row costs more than a bound on the key.

  /** The clause that makes a form differ from zero where the guard holds: it is above or below. */
  record Difference(int guard, LinearForm form, Constraint.Clause clause) {}

  /**
   * The constraints that make some numbers functions of one variable.
   *
   * @param numbers each one's value, given the variable's
   */
  public record Lookup(
      int variable,
      List<Constraint> constraints,
      Supplier<Map<LinearForm, Function<Rational, Rational>>> numbers) {}

  /** The literals of two values, one of each of two keys. */
  private record Meeting(int first, int second) {}

  private final Model model;
  private final List<LinearForm> outside;
  private final Map<Integer, SortedMap<Rational, Integer>> keys = new HashMap<>();
  private final Set<Constraint> replaced = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Each key's literals, of which a clause need not say again that one holds. */
  private final Set<Set<Integer>> choices = new HashSet<>();

  private final Map<Meeting, Integer> meetings = new HashMap<>();

  /** The variables that some linear row reads. */
  private final BitSet inRows = new BitSet();

  /** Those, and the ones that a form outside reads. */
  private final BitSet counted = new BitSet();

  /** The constraints from here on are this class's own. */
  private final int givenCount;

  private int room = MOST_PAIR_CLAUSES;

  /** Takes the model to restate, and the forms outside it that read its variables. */
  KeyColumns(Model model, List<LinearForm> outside) {
    this.model = model;
    this.outside = outside;
    givenCount = model.constraints().size();
  }

  boolean isEmpty() {
    return keys.isEmpty();
  }

  /** Makes a key of a variable, given all that it can be and the literals that it has so far. */
  void add(int variable, long[] values, Map<Rational, Integer> known) {
    SortedMap<Rational, Integer> literals = new TreeMap<>();
    LinearForm.Builder count = new LinearForm.Builder().add(Rational.MINUS_ONE);
    LinearForm.Builder sum =
        new LinearForm.Builder().add(variable, Rational.MINUS_ONE).add(Rational.of(values[0]));
    for (long value : values) {
      Integer given = known.get(Rational.of(value));
      int literal = given == null ? model.addLiteral() : given;
      literals.put(Rational.of(value), literal);
      count.add(LinearForm.literal(literal));
      sum.add(LinearForm.literal(literal).times(Rational.of(value - values[0])));
    }
    Linears.addZero(model, TRUE, count.build());
    Linears.addZero(model, TRUE, sum.build());
    keys.put(variable, literals);
    choices.add(literalSet(literals.values()));
  }

  private static Set<Integer> literalSet(Collection<Integer> literals) {
    Set<Integer> set = new HashSet<>(literals);
    set.remove(Literals.FALSE);
    return set;
  }

  void restate(List<Difference> differences, List<Lookup> lookups) {
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Linear) {
        constraint.forEachOperand(inRows::set);
      }
    }
    counted.or(inRows);
    outside.forEach(form -> Variables.visit(form.variables(), counted::set));
    lookups.forEach(this::restate);
    differences.forEach(this::restate);
    dropUnreadSides(differences);
    for (Constraint constraint : List.copyOf(model.constraints().subList(0, givenCount))) {
      if (!replaced.contains(constraint) && restates(constraint)) {
        replaced.add(constraint);
      }
    }
    model.constraints().removeIf(replaced::contains);
  }

  private void restate(Lookup lookup) {
    SortedMap<Rational, Integer> literals = keys.get(lookup.variable);
    if (literals == null) {
      return;
    }
    replaced.addAll(lookup.constraints);
    lookup
        .numbers
        .get()
        .forEach(
            (number, function) -> {
              // Counting from the commonest result keeps the row short.
              Map<Rational, Integer> times = new TreeMap<>();
              literals
                  .keySet()
                  .forEach(value -> times.merge(function.apply(value), 1, Integer::sum));
              Rational usual =
                  Collections.max(times.entrySet(), Map.Entry.comparingByValue()).getKey();
              Rational base = times.size() <= 2 ? usual : Rational.ZERO;
              LinearForm.Builder sum = new LinearForm.Builder().add(base).add(number.negate());
              literals.forEach(
                  (value, literal) ->
                      sum.add(
                          LinearForm.literal(literal).times(function.apply(value).subtract(base))));
              LinearForm excess = sum.build();
              Linears.addZero(model, TRUE, excess);
              loosen(number, excess.plus(number));
            });
  }

  /**
   * Presolve puts a sum in the place of a variable in the cost only if that has no tighter bounds.
   */
  private void loosen(LinearForm number, LinearForm sum) {
    int variable = number.isShiftedVariable() ? number.variables()[0] : 0;
    if (!model.isBoolean(variable)
        && !inRows.get(variable)
        && Model.isNarrow(sum.low(model))
        && Model.isNarrow(sum.high(model))) {
      model.setBounds(variable, sum.low(model), sum.high(model));
    }
  }

  private void restate(Difference difference) {
    LinearForm form = difference.form;
    int guard = difference.guard;
    SortedMap<Rational, Integer> only =
        form.isShiftedVariable() ? keys.get(form.variables()[0]) : null;
    if (only != null) {
      Integer equal = only.get(form.offset().negate());
      if (equal != null && equal != not(guard)) {
        addClause(not(guard), not(equal));
      }
      replaced.add(difference.clause);
      return;
    }
    List<Meeting> zeros = zeros(form);
    if (zeros == null) {
      return;
    }
    replaced.add(difference.clause);
    if (!isCounted(guard)) {
      zeros.forEach(zero -> addClause(not(guard), not(zero.first), not(zero.second)));
      return;
    }
    zeros.forEach(zero -> addClause(literal(zero), not(zero.first), not(zero.second)));
    Linears.addAtMostZero(model, TRUE, count(zeros).minus(LinearForm.literal(not(guard))), false);
  }

  /** A condition that is added up gets a literal in each group, so that it splits by groups. */
  private boolean isCounted(int guard) {
    return guard != TRUE && counted.get(Literals.variable(guard));
  }

  /**
   * Returns the ways in which a form in two keys is zero; null for another form, or out of room.
   */
  private @Nullable List<Meeting> zeros(LinearForm form) {
    SortedMap<Rational, Integer> first = form.size() == 2 ? keys.get(form.variables()[0]) : null;
    SortedMap<Rational, Integer> second = first == null ? null : keys.get(form.variables()[1]);
    if (first == null || second == null || first.size() > room) {
      return null;
    }
    room -= first.size();
    List<Meeting> zeros = new ArrayList<>();
    first.forEach(
        (value, literal) -> {
          Rational rest = form.offset().add(value.multiply(form.coefficients()[0]));
          Integer other = second.get(rest.negate().divide(form.coefficients()[1]));
          if (other != null) {
            zeros.add(new Meeting(literal, other));
          }
        });
    return zeros;
  }

  private int literal(Meeting meeting) {
    return meetings.computeIfAbsent(meeting, unused -> model.addLiteral());
  }

  private LinearForm count(List<Meeting> zeros) {
    LinearForm.Builder sum = new LinearForm.Builder();
    zeros.forEach(zero -> sum.add(LinearForm.literal(literal(zero))));
    return sum.build();
  }

  /** Drops the definitions of the literals for "above" and "below" that nothing reads any more. */
  private void dropUnreadSides(List<Difference> differences) {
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
    model.constraints().stream()
        .filter(defines.negate().and(each -> !replaced.contains(each)))
        .forEach(each -> each.forEachVariable(read::set));
    model.constraints().stream()
        .filter(defines.and(each -> !read.get(Literals.variable(each.guard()))))
        .forEach(replaced::add);
  }

  /** Says a constraint on keys in their columns, and tells whether it could. */
  private boolean restates(Constraint constraint) {
    if (constraint instanceof Constraint.Clause clause) {
      return clause.literals().length > 2
          && choices.contains(literalSet(Arrays.stream(clause.literals()).boxed().toList()));
    }
    if (constraint instanceof Constraint.AllDifferent different) {
      return restates(different);
    }
    if (!(constraint instanceof Constraint.Linear row)
        || row.variables().length > 2
        || !Arrays.stream(row.variables()).allMatch(keys::containsKey)) {
      return false;
    }
    return row.variables().length == 1 ? restatesBound(row) : restatesEquation(row);
  }

  private SortedMap<Rational, Integer> columns(int key) {
    return Objects.requireNonNull(keys.get(key));
  }

  private boolean restatesBound(Constraint.Linear row) {
    SortedMap<Rational, Integer> literals = columns(row.variables()[0]);
    Rational low = row.low();
    Rational high = row.high();
    if (!row.coefficients()[0].equals(Rational.ONE)) {
      return false;
    }
    if (Integer.valueOf(row.guard()).equals(literals.get(low == null ? high : low))) {
      return true;
    }
    List<Integer> excluded =
        new ArrayList<>(low == null ? List.of() : literals.headMap(low).values());
    excluded.addAll(high == null ? List.of() : literals.tailMap(high.add(Rational.ONE)).values());
    if (excluded.size() > MOST_EXCLUDED) {
      return false;
    }
    LinearForm.Builder sum =
        new LinearForm.Builder().add(LinearForm.literal(not(row.guard())).negate());
    excluded.forEach(literal -> sum.add(LinearForm.literal(literal)));
    Linears.addAtMostZero(model, TRUE, sum.build(), false);
    return true;
  }

  private boolean restatesEquation(Constraint.Linear row) {
    Rational side = row.low();
    if (side == null || !side.equals(row.high())) {
      return false;
    }
    LinearForm form =
        new LinearForm.Builder()
            .add(row.variables()[0], row.coefficients()[0])
            .add(row.variables()[1], row.coefficients()[1])
            .add(side.negate())
            .build();
    List<Meeting> zeros = zeros(form);
    if (zeros == null) {
      return false;
    }
    int guard = row.guard();
    if (isCounted(guard)) {
      for (Meeting zero : zeros) {
        addClause(not(literal(zero)), zero.first);
        addClause(not(literal(zero)), zero.second);
      }
      Linears.addAtMostZero(model, TRUE, LinearForm.literal(guard).minus(count(zeros)), false);
      return true;
    }
    Map<Integer, Integer> partners = new HashMap<>();
    zeros.forEach(zero -> partners.put(zero.first, zero.second));
    zeros.forEach(zero -> partners.put(zero.second, zero.first));
    for (int key : row.variables()) {
      for (int literal : columns(key).values()) {
        int partner = partners.getOrDefault(literal, Literals.FALSE);
        if (guard == TRUE) {
          Linears.addZero(
              model, TRUE, LinearForm.literal(literal).minus(LinearForm.literal(partner)));
        } else {
          addClause(not(guard), not(literal), partner);
        }
      }
    }
    return true;
  }

  private boolean restates(Constraint.AllDifferent different) {
    if (!Arrays.stream(different.variables()).allMatch(keys::containsKey)) {
      return false;
    }
    Map<Rational, LinearForm.Builder> takers = new TreeMap<>();
    for (int key : different.variables()) {
      columns(key)
          .forEach(
              (value, literal) ->
                  takers
                      .computeIfAbsent(value, unused -> new LinearForm.Builder())
                      .add(LinearForm.literal(literal)));
    }
    takers.forEach(
        (value, sum) -> {
          boolean free = Arrays.binarySearch(different.taken(), value.longValueExact()) < 0;
          Linears.addAtMostZero(model, TRUE, sum.add(Rational.of(free ? -1 : 0)).build(), false);
        });
    return true;
  }

  /**
   * The greatest of some keys leaves room below it for each different one. So the highest bin's
   * number bounds the count of bins, which unlike it does not depend on how they are numbered.
   */
  void countValuesBelow(LinearForm greatest, List<LinearForm> options) {
    if (!options.stream().allMatch(option -> keys.containsKey(option.variables()[0]))) {
      return;
    }
    SortedMap<Rational, Integer> used = new TreeMap<>();
    for (LinearForm option : options) {
      columns(option.variables()[0])
          .forEach(
              (value, literal) ->
                  addClause(
                      not(literal), used.computeIfAbsent(value, unused -> model.addLiteral())));
    }
    LinearForm.Builder least =
        new LinearForm.Builder().add(used.firstKey()).add(Rational.MINUS_ONE);
    used.values().forEach(some -> least.add(LinearForm.literal(some)));
    Linears.addAtMostZero(model, TRUE, least.build().minus(greatest), false);
  }

  private void addClause(int... literals) {
    model.add(new Constraint.Clause(literals));
  }
}
