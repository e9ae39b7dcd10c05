package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A clause or a linear constraint as {@code form <= 0}, or {@code = 0}, with no guard. */
record PlainRow(LinearForm form, boolean isEquation) {
  /** Returns rows with the same solutions within the bounds, or null for any other constraint. */
  static @Nullable List<PlainRow> of(Constraint constraint, Model model) {
    LinearForm.Builder builder = new LinearForm.Builder();
    if (constraint instanceof Constraint.Clause clause) {
      for (int literal : clause.literals()) {
        builder.add(LinearForm.literal(literal).negate());
      }
      return List.of(new PlainRow(builder.add(Rational.ONE).build(), false));
    }
    if (!(constraint instanceof Constraint.Linear row)) {
      return null;
    }
    for (int i = 0; i < row.variables().length; i++) {
      builder.add(row.variables()[i], row.coefficients()[i]);
    }
    LinearForm sum = builder.build();
    Rational low = row.low();
    Rational high = row.high();
    if (high != null && high.equals(low) && row.guard() == Literals.TRUE) {
      return List.of(new PlainRow(sum.plus(high.negate()), true));
    }
    List<PlainRow> sides = new ArrayList<>();
    if (high != null) {
      sides.add(guarded(sum.plus(high.negate()), row.guard(), model));
    }
    if (low != null) {
      sides.add(guarded(sum.negate().plus(low), row.guard(), model));
    }
    return sides;
  }

  private static PlainRow guarded(LinearForm excess, int guard, Model model) {
    Rational most = Objects.requireNonNull(excess.high(model)).max(Rational.ZERO);
    return new PlainRow(excess.minus(LinearForm.literal(Literals.not(guard)).times(most)), false);
  }

  /** Tells whether this says that exactly one of some 0/1 variables is 1. */
  boolean choosesOne(Model model) {
    return isEquation
        && form.offset().equals(Rational.MINUS_ONE)
        && Arrays.stream(form.coefficients()).allMatch(Rational.ONE::equals)
        && Arrays.stream(form.variables()).allMatch(model::isBoolean);
  }

  void addTo(Model model) {
    if (isEquation) {
      Linears.addZero(model, Literals.TRUE, form);
    } else {
      Linears.addAtMostZero(model, Literals.TRUE, form, false);
    }
  }

  PlainRow renamed(int[] to) {
    return new PlainRow(renamed(form, to), isEquation);
  }

  static LinearForm renamed(LinearForm form, int[] to) {
    LinearForm.Builder builder = new LinearForm.Builder().add(form.offset());
    for (int i = 0; i < form.size(); i++) {
      builder.add(to[form.variables()[i]], form.coefficients()[i]);
    }
    return builder.build();
  }
}
