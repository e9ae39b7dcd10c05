package dev.modata.solver.internal.ground.state;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Variables for the numbers that are not linear: choices, maxima and floors. Each is made once. */
public final class DefinedNumbers {
  private static final int MOST_STEPS = 2_000; // Longer chains propagate too slowly.

  /** A number that counts only where its guard holds. */
  public record Option(int guard, LinearForm value) {}

  private record Choice(int condition, LinearForm then, LinearForm otherwise) {}

  /** A defined number, and which of its two sides are tied down so far. */
  private static final class Defined {
    final LinearForm form;
    boolean capped;
    boolean floored;

    Defined(LinearForm form) {
      this.form = form;
    }
  }

  private final Model model;
  private final Circuit circuit;
  private final List<Hull> hulls = new ArrayList<>();
  private final Map<Choice, Defined> choices = new HashMap<>();
  private final Map<List<Option>, Defined> maxima = new HashMap<>();
  private final Map<LinearForm, LinearForm> floors = new HashMap<>();
  private final Map<LinearForm, LinearForm> distances = new HashMap<>();
  private final Map<LinearForm, Integer> names = new HashMap<>();

  DefinedNumbers(Model model, Circuit circuit) {
    this.model = model;
    this.circuit = circuit;
  }

  public List<Hull> hulls() {
    return hulls;
  }

  /** Returns one of two numbers. The caller ties the literal to its condition. */
  public LinearForm choice(
      int condition, LinearForm then, LinearForm otherwise, Polarity polarity) {
    if (condition == TRUE || condition == FALSE) {
      return condition == TRUE ? then : otherwise;
    }
    LinearForm gain = then.minus(otherwise);
    if (gain.isConstant()) {
      return otherwise.plus(LinearForm.literal(condition).times(gain.offset()));
    }
    Defined result =
        choices.computeIfAbsent(
            new Choice(condition, then, otherwise), key -> among(List.of(then, otherwise)));
    boolean cap = polarity.hasPositive() && !result.capped;
    boolean floor = polarity.hasNegative() && !result.floored;
    tie(condition, result.form.minus(then), cap, floor);
    tie(not(condition), result.form.minus(otherwise), cap, floor);
    result.capped |= cap;
    result.floored |= floor;
    return result.form;
  }

  private void tie(int guard, LinearForm excess, boolean cap, boolean floor) {
    if (cap && floor) {
      Linears.addZero(model, guard, excess);
    } else if (cap || floor) {
      Linears.addAtMostZero(model, guard, cap ? excess : excess.negate(), false);
    }
  }

  /** Returns the greatest option whose guard holds, or 0. The guards must be exact. */
  public LinearForm max(List<Option> given, Polarity polarity) {
    if (given.isEmpty()) {
      return LinearForm.ZERO;
    }
    if (given.size() == 2 && given.get(0).guard == TRUE && given.get(1).guard == TRUE) {
      LinearForm simpler = greaterOf(given.get(0).value, given.get(1).value, polarity);
      if (simpler != null) {
        return simpler;
      }
    }
    if (given.size() > 1
        && given.size() <= MOST_STEPS
        && given.stream().allMatch(option -> option.value.isConstant())) {
      return steps(given, polarity);
    }
    if (given.stream().anyMatch(option -> option.guard != TRUE)
        && given.stream().allMatch(this::needsNoGuard)) {
      return max(given.stream().map(option -> new Option(TRUE, option.value)).toList(), polarity);
    }
    int[] guards = given.stream().mapToInt(Option::guard).toArray();
    int none = not(circuit.or(guards));
    circuit.use(none, Polarity.BOTH);
    for (int guard : guards) {
      circuit.use(guard, Polarity.BOTH);
    }
    if (given.size() == 1) {
      return choice(guards[0], given.get(0).value, LinearForm.ZERO, polarity);
    }
    List<Option> options = new ArrayList<>(given);
    if (none != FALSE) {
      options.add(new Option(none, LinearForm.ZERO));
    }
    Defined result =
        maxima.computeIfAbsent(options, key -> among(key.stream().map(Option::value).toList()));
    if (polarity.hasNegative() && !result.floored) {
      result.floored = true;
      options.forEach(option -> tie(option.guard, result.form.minus(option.value), false, true));
      if (options.stream().allMatch(option -> option.guard == TRUE)) {
        circuit.valueLiterals.noteMaximum(
            result.form, options.stream().map(Option::value).toList());
      }
      if (isMagnitude(options)) {
        circuit.require(circuit.atMostZero(result.form.negate()));
      }
    }
    if (polarity.hasPositive() && !result.capped) {
      result.capped = true;
      int[] reached = new int[options.size()];
      for (int i = 0; i < reached.length; i++) {
        Option option = options.get(i);
        reached[i] = circuit.and(option.guard, circuit.atMostZero(result.form.minus(option.value)));
      }
      circuit.clause(TRUE, reached);
    }
    return result.form;
  }

  /** An option that is never negative, and zero where it does not count, may always count. */
  private boolean needsNoGuard(Option option) {
    Rational least = option.value.low(model);
    return least != null
        && least.signum() >= 0
        && (option.guard == TRUE || circuit.vanishesWithout(option.guard, option.value));
  }

  /**
   * Writes the greatest of known values as a sum of the steps between them, each taken if an option
   * at least that high counts. For the nearest open site this is as tight as assigning to one
   * (Elloumi, 2010), and it needs no big coefficient.
   */
  private LinearForm steps(List<Option> options, Polarity polarity) {
    TreeMap<Rational, IntArrayList> guards = new TreeMap<>();
    options.forEach(
        option ->
            guards
                .computeIfAbsent(option.value.offset(), unused -> new IntArrayList())
                .add(option.guard));
    int any = circuit.or(options.stream().mapToInt(Option::guard).toArray());
    Rational lowest = guards.firstKey();
    LinearForm.Builder sum = new LinearForm.Builder();
    if (lowest.signum() != 0) {
      sum.add(circuit.indicator(any, polarity.times(lowest.signum())).times(lowest));
    }
    int reached = FALSE;
    for (var level : guards.tailMap(lowest, false).descendingMap().entrySet()) {
      level.getValue().add(reached);
      reached = circuit.or(level.getValue().toIntArray());
      Rational step = level.getKey().subtract(guards.lowerKey(level.getKey()));
      sum.add(circuit.indicator(reached, polarity).times(step));
    }
    return sum.build();
  }

  /**
   * Finds the greater of two forms without inequalities: by bounds; or, where it may be
   * overestimated and they differ by one integer variable or are a real and its negation, by
   * splitting their difference into a rise and a fall.
   */
  private @Nullable LinearForm greaterOf(LinearForm first, LinearForm second, Polarity polarity) {
    LinearForm gap = first.minus(second);
    Rational least = gap.low(model);
    Rational most = gap.high(model);
    if ((least != null && least.signum() >= 0) || (most != null && most.signum() <= 0)) {
      return least != null && least.signum() >= 0 ? first : second;
    }
    LinearForm steps = gap.times(Rational.ONE.divide(gap.scale().abs()));
    boolean splits =
        steps.hasOnlyIntegers(model)
            ? gap.size() == 1 && isWhole(steps)
            : first.equals(second.negate());
    if (polarity != Polarity.NEGATIVE || !splits) {
      return null;
    }
    LinearForm distance = distances.computeIfAbsent(steps, this::distance);
    return first.plus(second).plus(distance.times(gap.scale().abs())).times(Rational.of(1, 2));
  }

  private LinearForm distance(LinearForm steps) {
    LinearForm rise = among(List.of(steps, LinearForm.ZERO)).form;
    LinearForm fall = among(List.of(steps.negate(), LinearForm.ZERO)).form;
    model.restrict(rise.variables()[0], Rational.ZERO, null);
    model.restrict(fall.variables()[0], Rational.ZERO, null);
    Linears.addZero(model, TRUE, steps.minus(rise).plus(fall));
    return rise.plus(fall);
  }

  private static boolean isMagnitude(List<Option> options) {
    return options.size() == 2
        && options.get(0).guard == TRUE
        && options.get(1).equals(new Option(TRUE, options.get(0).value.negate()));
  }

  /** Returns a new number that can take the value of any of the forms. */
  private Defined among(List<LinearForm> forms) {
    Rational unit = unit(forms);
    List<LinearForm> options = new ArrayList<>();
    for (LinearForm form : forms) {
      options.add(unit == null ? form : form.times(Rational.ONE.divide(unit)));
    }
    Rational low = options.get(0).low(model);
    Rational high = options.get(0).high(model);
    for (LinearForm option : options.subList(1, options.size())) {
      Rational least = option.low(model);
      Rational most = option.high(model);
      low = low == null || least == null ? null : low.min(least);
      high = high == null || most == null ? null : high.max(most);
    }
    int variable = model.addVariable(unit != null, low, high);
    hulls.add(new Hull(variable, options));
    return new Defined(LinearForm.variable(variable).times(unit == null ? Rational.ONE : unit));
  }

  /** Returns a number of which every value of the forms is a multiple, or null if they are real. */
  @Nullable Rational unit(List<LinearForm> forms) {
    Rational unit = Rational.ZERO;
    for (LinearForm form : forms) {
      if (!form.hasOnlyIntegers(model)) {
        return null;
      }
      unit = unit.gcd(form.scale()).gcd(form.offset());
    }
    return unit.signum() == 0 ? Rational.ONE : unit;
  }

  private boolean isWhole(LinearForm form) {
    Rational unit = unit(List.of(form));
    return unit != null && unit.isInteger();
  }

  public LinearForm floor(LinearForm form) {
    Rational whole = form.offset().floor();
    if (isWhole(form.plus(form.offset().negate()))) {
      return form.plus(whole.subtract(form.offset()));
    }
    LinearForm floor = floors.get(form);
    if (floor == null) {
      Rational low = form.low(model);
      Rational high = form.high(model);
      floor =
          LinearForm.variable(
              model.addVariable(
                  true, low == null ? null : low.floor(), high == null ? null : high.floor()));
      Linears.addAtMostZero(model, TRUE, floor.minus(form), false);
      Linears.addAtMostZero(model, TRUE, form.minus(floor).plus(Rational.MINUS_ONE), true);
      floors.put(form, floor);
    }
    return floor;
  }

  /** Returns a variable that equals the form. */
  public int variableFor(LinearForm form) {
    if (form.isShiftedVariable() && form.offset().signum() == 0) {
      return form.variables()[0];
    }
    return names.computeIfAbsent(form, key -> define(model, key, isWhole(key)));
  }

  /** Adds a variable that equals the form. */
  static int define(Model model, LinearForm form, boolean integer) {
    int variable = model.addVariable(integer, form.low(model), form.high(model));
    Linears.addZero(model, Literals.TRUE, form.minus(LinearForm.variable(variable)));
    return variable;
  }
}
