package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.StoppedException;
import dev.modata.logic.internal.normal.SquareRoots;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.LpVerdict;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.NonlinearTerm.Kind;
import dev.modata.solver.internal.presolve.Presolver;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a model implies of the terms' operands: their ranges, and which terms are linear after all
 * because a factor or a divisor is fixed. The model has no ranges of machine types.
 */
final class Operands {
  /** A form that is a constant plus a quotient. */
  record Ratio(LinearForm dividend, LinearForm divisor, Rational offset, Written written) {}

  /** A form that is a constant plus a multiple of a root. */
  record ScaledRoot(Rational factor, LinearForm square, Rational offset, NonlinearTerm term) {}

  final TermTable terms;
  private final Model model;
  private final Model bounds;
  private final IntFunction<@Nullable Unknowns> families;
  private final BooleanSupplier stop;
  private final List<Constraint.Linear> inForce = new ArrayList<>();
  private final Equations equations;
  private final IdentityHashMap<LinearForm, LinearForm> simplified = new IdentityHashMap<>();
  private final Map<LinearForm, Interval> sides = new HashMap<>();
  private final Int2ObjectOpenHashMap<Hull> hulls = new Int2ObjectOpenHashMap<>();
  private final Int2ObjectOpenHashMap<Interval> ranges = new Int2ObjectOpenHashMap<>();
  private final Int2ObjectOpenHashMap<LinearForm> meanings = new Int2ObjectOpenHashMap<>();
  private final IdentityHashMap<LinearForm, LinearForm> resolved = new IdentityHashMap<>();
  private final Map<LinearForm, Interval> formRanges = new HashMap<>();

  Operands(
      Model model,
      List<Hull> hints,
      TermTable terms,
      IntFunction<@Nullable Unknowns> families,
      BooleanSupplier stop) {
    this.model = model;
    this.terms = terms;
    this.families = families;
    this.stop = stop;
    bounds = Presolver.bounds(model, hints);
    hints.forEach(hull -> hulls.put(hull.variable(), hull));
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Linear row && isFalse(Literals.not(row.guard()))) {
        inForce.add(row);
        LinearForm form = row.form();
        sides.merge(
            form.primitive(),
            new Interval(row.low(), row.high()).times(Rational.ONE.divide(form.scale())),
            Interval::meet);
      }
    }
    equations = new Equations(model, inForce, hulls::containsKey, terms);
  }

  /** Returns the hulls of real variables, in order. */
  List<Hull> realHulls() {
    return hulls.values().stream()
        .filter(hull -> !model.isInteger(hull.variable()))
        .sorted(Comparator.comparingInt(Hull::variable))
        .toList();
  }

  boolean isFalse(int literal) {
    int variable = Literals.variable(literal);
    return variable < bounds.variableCount()
        && (Literals.isPositive(literal)
            ? Rational.ZERO.equals(bounds.high(variable))
            : Rational.ONE.equals(bounds.low(variable)));
  }

  /** Returns a term's first operand, resolved and as simple as the model's equations make it. */
  LinearForm left(NonlinearTerm term) {
    return simplify(term.left());
  }

  LinearForm right(NonlinearTerm term) {
    return simplify(term.right());
  }

  private LinearForm simplify(LinearForm operand) {
    LinearForm simple = simplified.get(operand);
    if (simple == null) {
      simple = equations.shorten(resolve(equations.expand(operand)));
      simplified.put(operand, simple);
    }
    return simple;
  }

  /**
   * Tells whether a form rests on integers alone, so that within bounds it has finitely many
   * values.
   */
  boolean isCountable(LinearForm form) {
    return Arrays.stream(form.variables())
        .allMatch(
            variable -> {
              NonlinearTerm term = terms.get(variable);
              return term == null
                  ? model.isInteger(variable)
                  : isCountable(left(term)) && isCountable(right(term));
            });
  }

  /** Returns the form with each term that is linear after all written out. */
  LinearForm resolve(LinearForm form) {
    if (terms.isLinear(form.variables())) {
      return form;
    }
    LinearForm result = resolved.get(form);
    if (result == null) {
      result = form.substituted(this::meaning);
      resolved.put(form, result);
    }
    return result;
  }

  private LinearForm meaning(int variable) {
    NonlinearTerm term = terms.get(variable);
    LinearForm meaning = term == null ? LinearForm.variable(variable) : meanings.get(variable);
    if (meaning == null) {
      meaning =
          Objects.requireNonNullElse(
              linearMeaning(Objects.requireNonNull(term)), LinearForm.variable(variable));
      meanings.put(variable, meaning);
    }
    return meaning;
  }

  private @Nullable LinearForm linearMeaning(NonlinearTerm term) {
    LinearForm left = left(term);
    LinearForm right = right(term);
    return switch (term.kind()) {
      case TOTAL -> left;
      case ROOT ->
          left.isConstant() ? LinearForm.constant(SquareRoots.nearest(left.offset())) : null;
      case QUOTIENT -> {
        Interval divisor = range(right);
        yield !divisor.isPoint()
            ? null
            : divisor.least().signum() == 0
                ? LinearForm.ZERO
                : left.times(Rational.ONE.divide(divisor.least()));
      }
      case PRODUCT ->
          isFixed(left)
              ? right.times(range(left).least())
              : isFixed(right) ? left.times(range(right).least()) : null;
    };
  }

  /** A square of reals stays one, or a sum that is convex as a whole might cease to look so. */
  private boolean isFixed(LinearForm factor) {
    return isDiscrete(factor) && range(factor).isPoint();
  }

  boolean isDiscrete(LinearForm form) {
    return form.hasOnlyIntegers(model);
  }

  /** Returns the values that a resolved form may have. */
  Interval range(LinearForm form) {
    if (form.isConstant()) {
      return Interval.at(form.offset());
    }
    LinearForm primitive = form.primitive();
    Interval range = formRanges.get(primitive);
    if (range == null) {
      range = Interval.at(Rational.ZERO);
      for (int k = 0; k < primitive.size() && !range.equals(Interval.ALL); k++) {
        range = range.plus(range(primitive.variables()[k]).times(primitive.coefficients()[k]));
      }
      range = range.meet(sides.getOrDefault(primitive, Interval.ALL));
      range = isDiscrete(primitive) ? range.integers() : range;
      formRanges.put(primitive, range);
    }
    return range.times(form.scale()).plus(Interval.at(form.offset()));
  }

  private Interval range(int variable) {
    Interval range = ranges.get(variable);
    if (range == null) {
      range = new Interval(bounds.low(variable), bounds.high(variable));
      NonlinearTerm term = terms.get(variable);
      Hull hull = hulls.get(variable);
      if (term != null) {
        range = range.meet(range(term));
      } else if (hull != null
          && hull.options().stream().anyMatch(option -> !terms.isLinear(option.variables()))) {
        range =
            range.meet(
                hull.options().stream()
                    .map(this::resolve)
                    .map(this::range)
                    .reduce(Interval::hull)
                    .orElseThrow());
      }
      ranges.put(variable, range);
    }
    return range;
  }

  /** Returns the values that follow from a term's operands. */
  Interval range(NonlinearTerm term) {
    Interval left = range(left(term));
    LinearForm right = right(term);
    return switch (term.kind()) {
      case TOTAL -> left;
      case ROOT -> Interval.NOT_NEGATIVE;
      case PRODUCT ->
          left.times(range(right))
              .meet(term.left().equals(term.right()) ? Interval.NOT_NEGATIVE : Interval.ALL);
      case QUOTIENT -> {
        Interval divisor = range(right);
        if (!isDiscrete(right)) {
          yield Interval.ALL;
        }
        Rational smallest = divisor.low() == null ? step(right) : step(right).max(divisor.least());
        Rational most = Rational.ONE.divide(smallest);
        yield left.times(
            new Interval(
                divisor.allows(-1) ? most.negate() : Rational.ZERO,
                divisor.allows(1) ? most : Rational.ZERO));
      }
    };
  }

  /** Returns a positive number of which each value of a discrete form is a multiple. */
  static Rational step(LinearForm form) {
    Rational step = form.scale().gcd(form.offset());
    return step.signum() == 0 ? Rational.ONE : step;
  }

  /** Returns how many steps a form can take, or null unless it is discrete and bounded. */
  @Nullable BigInteger width(LinearForm form) {
    Interval range = isDiscrete(form) ? range(form.primitive()) : Interval.ALL;
    return range.isBounded()
        ? range.most().subtract(range.least()).numerator().max(BigInteger.ZERO)
        : null;
  }

  /**
   * Asks the linear program for the bounds that propagation missed, and tells whether it has both.
   */
  boolean bound(LinearForm form) {
    if (!isDiscrete(form) || width(form) != null) {
      return isDiscrete(form);
    }
    LinearForm primitive = form.primitive();
    Rational low = least(primitive);
    Rational negatedHigh = low == null ? null : least(primitive.negate());
    if (negatedHigh != null) {
      formRanges.put(primitive, new Interval(low, negatedHigh.negate()).integers());
    }
    return negatedHigh != null;
  }

  private @Nullable Rational least(LinearForm form) {
    Rational[] costs = new Rational[bounds.variableCount()];
    Rational[] lows = new Rational[costs.length];
    Rational[] highs = new Rational[costs.length];
    Arrays.fill(costs, Rational.ZERO);
    Arrays.setAll(lows, bounds::low);
    Arrays.setAll(highs, bounds::high);
    for (int k = 0; k < form.size(); k++) {
      costs[form.variables()[k]] = form.coefficients()[k];
    }
    List<ExactProgram.Range> rows = new ArrayList<>();
    inForce.forEach(
        row ->
            rows.add(
                new ExactProgram.Range(
                    row.variables(), row.coefficients(), row.low(), row.high())));
    LpVerdict verdict = new Certifier(stop).solve(new ExactProgram(costs, lows, highs, rows));
    if (stop.getAsBoolean()) {
      throw new StoppedException();
    }
    // With no solution, any bound holds.
    return verdict instanceof LpVerdict.Optimum optimum
        ? optimum.value()
        : verdict == LpVerdict.Pointless.INFEASIBLE ? Rational.ZERO : null;
  }

  /** Returns a resolved form as a ratio, if it has nothing but quotients by one divisor. */
  @Nullable Ratio ratio(LinearForm form) {
    LinearForm.Builder dividend = new LinearForm.Builder();
    NonlinearTerm first = null;
    for (int k = 0; k < form.size(); k++) {
      NonlinearTerm term = terms.get(form.variables()[k]);
      first = first == null ? term : first;
      if (term == null
          || first == null
          || term.kind() != Kind.QUOTIENT
          || !right(term).equals(right(first))) {
        return null;
      }
      dividend.add(left(term).times(form.coefficients()[k]));
    }
    return first == null
        ? null
        : new Ratio(dividend.build(), right(first), form.offset(), first.written());
  }

  /** Returns a resolved form as a multiple of a root, if it has nothing else. */
  @Nullable ScaledRoot root(LinearForm form) {
    NonlinearTerm term = form.size() == 1 ? terms.get(form.variables()[0]) : null;
    return term == null || term.kind() != Kind.ROOT
        ? null
        : new ScaledRoot(form.coefficients()[0], left(term), form.offset(), term);
  }

  /** Returns why a product or a quotient has no linear form. */
  Written.Refusal refusal(NonlinearTerm term, Written.Obstacle ifReal) {
    List<LinearForm> wanted =
        term.kind() == Kind.PRODUCT ? List.of(left(term), right(term)) : List.of(right(term));
    for (LinearForm operand : wanted) {
      if (isDiscrete(operand)) {
        return new Written.Refusal(
            term.written().error(Written.Obstacle.UNBOUNDED, unboundedIn(operand)));
      }
    }
    return new Written.Refusal(term.written().error(ifReal, null));
  }

  private @Nullable Unknowns unboundedIn(LinearForm form) {
    for (int variable : form.variables()) {
      if (!range(variable).isBounded()) {
        NonlinearTerm term = terms.get(variable);
        Hull hull = hulls.get(variable);
        List<LinearForm> parts =
            term != null
                ? List.of(term.left(), term.right())
                : hull != null ? hull.options() : List.of();
        return parts.isEmpty()
            ? families.apply(variable)
            : parts.stream()
                .map(this::unboundedIn)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
      }
    }
    return null;
  }
}
