package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import org.jspecify.annotations.Nullable;

/**
 * Turns bounds on any linear form into a constraint that keeps {@link Constraint.Linear}'s rules.
 */
public final class Linears {
  private Linears() {}

  /** Adds {@code guard -> form = 0}. */
  public static void addZero(Model model, int guard, LinearForm form) {
    add(model, between(model, guard, form, Rational.ZERO, Rational.ZERO, false));
  }

  /** Adds {@code guard -> form <= 0}, or {@code < 0} if strict. */
  public static void addAtMostZero(Model model, int guard, LinearForm form, boolean strict) {
    add(model, between(model, guard, form, null, Rational.ZERO, strict));
  }

  private static void add(Model model, @Nullable Constraint constraint) {
    if (constraint != null) {
      model.add(constraint);
    }
  }

  /**
   * Returns {@code guard -> low <= form <= high} with coprime coefficients: a linear constraint, a
   * clause against the guard if no value can meet it, or null if every value does.
   */
  public static @Nullable Constraint between(
      Model model,
      int guard,
      LinearForm form,
      @Nullable Rational low,
      @Nullable Rational high,
      boolean strict) {
    if (guard == Literals.FALSE || (low == null && high == null)) {
      return null;
    }
    Rational scale = form.isConstant() ? Rational.ONE : form.scale();
    Rational a = low == null ? null : low.subtract(form.offset()).divide(scale);
    Rational b = high == null ? null : high.subtract(form.offset()).divide(scale);
    Rational least = scale.signum() > 0 ? a : b;
    Rational most = scale.signum() > 0 ? b : a;
    if (form.hasOnlyIntegers(model)) {
      if (least != null) {
        least = strict ? least.floor().add(Rational.ONE) : least.ceiling();
      }
      if (most != null) {
        most = strict ? most.ceiling().subtract(Rational.ONE) : most.floor();
      }
      strict = false;
    }
    boolean impossible =
        form.isConstant()
            ? (least != null && least.signum() > 0) || (most != null && most.signum() < 0)
            : least != null && most != null && least.compareTo(most) >= (strict ? 0 : 1);
    if (impossible) {
      return new Constraint.Clause(new int[] {Literals.not(guard)});
    }
    if (form.isConstant()) {
      return null;
    }
    Rational[] coefficients = form.times(Rational.ONE.divide(scale)).coefficients();
    return new Constraint.Linear(guard, form.variables(), coefficients, least, most, strict);
  }
}
