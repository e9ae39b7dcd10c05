package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fixes the variables whose bounds meet, and numbers the others that are in use afresh from 1. */
final class Restriction {
  private final Model box;
  private final int[] places;
  private final Model model = new Model();

  /** The new variables are real. */
  Restriction(Model box, BitSet used) {
    this.box = box;
    places = new int[box.variableCount()];
    used.stream()
        .filter(variable -> !isFixed(box, variable))
        .forEach(
            variable ->
                places[variable] = model.addVariable(false, box.low(variable), box.high(variable)));
  }

  static boolean isFixed(Model box, int variable) {
    Rational low = box.low(variable);
    return low != null && low.equals(box.high(variable));
  }

  /** Returns the model of the new variables, to which the caller adds rows. */
  Model model() {
    return model;
  }

  int place(int variable) {
    return places[variable];
  }

  @Nullable Rational fixedValue(int variable) {
    return places[variable] > 0
        ? null
        : new Unknowns.Range(false, box.low(variable), box.high(variable), false).plainest();
  }

  LinearForm apply(LinearForm form) {
    LinearForm.Builder rest = new LinearForm.Builder().add(form.offset());
    for (int k = 0; k < form.size(); k++) {
      int variable = form.variables()[k];
      Rational value = fixedValue(variable);
      if (value == null) {
        rest.add(places[variable], form.coefficients()[k]);
      } else if (value.signum() != 0) {
        rest.add(value.multiply(form.coefficients()[k]));
      }
    }
    return rest.build();
  }

  /** Returns the values of all the variables, given those of the new ones. */
  Rational[] lift(Rational[] values) {
    Rational[] all = new Rational[places.length];
    Arrays.setAll(
        all,
        variable -> Objects.requireNonNullElse(fixedValue(variable), values[places[variable]]));
    return all;
  }
}
