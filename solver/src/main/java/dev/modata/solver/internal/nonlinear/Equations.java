package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Simplifies forms by equations that every solution meets. The total of all groups then shows as
 * the constant that it is, and a group's distance from the mean as a multiple of its own total.
 */
final class Equations {
  /** A variable in more equations than this is no mere choice among a key's values. */
  private static final int MOST_PER_VARIABLE = 4;

  /** For a choice whose condition is settled, the form of earlier variables that it equals. */
  private final Int2ObjectOpenHashMap<LinearForm> choices = new Int2ObjectOpenHashMap<>();

  /** By variable, forms of integers that are 0. */
  private final Int2ObjectOpenHashMap<List<LinearForm>> zeros = new Int2ObjectOpenHashMap<>();

  private final Model model;

  Equations(Model model, List<Constraint.Linear> inForce, IntPredicate isChoice, TermTable terms) {
    this.model = model;
    for (Constraint.Linear row : inForce) {
      if (row.low() != null && row.low().equals(row.high())) {
        LinearForm zero = row.form().plus(row.low().negate());
        int last = zero.variables()[zero.size() - 1];
        if (row.guard() != Literals.TRUE && isChoice.test(last)) {
          choices.put(
              last,
              LinearForm.variable(last)
                  .minus(zero.times(Rational.ONE.divide(zero.coefficients()[zero.size() - 1]))));
        } else if (zero.size() > 1
            && zero.hasOnlyIntegers(model)
            && terms.isLinear(zero.variables())) {
          Variables.visit(
              zero.variables(),
              variable -> zeros.computeIfAbsent(variable, unused -> new ArrayList<>(1)).add(zero));
        }
      }
    }
  }

  /** Writes out the choices that are settled. */
  LinearForm expand(LinearForm form) {
    if (choices.isEmpty() || Arrays.stream(form.variables()).noneMatch(choices::containsKey)) {
      return form;
    }
    return form.substituted(
        variable -> choices.containsKey(variable) ? expand(choices.get(variable)) : null);
  }

  /** Subtracts each multiple of an equation that cancels most of that equation's variables. */
  LinearForm shorten(LinearForm form) {
    if (form.size() < 2 || zeros.isEmpty() || !form.hasOnlyIntegers(model)) {
      return form;
    }
    LinearForm.Builder sum = new LinearForm.Builder().add(form);
    Set<LinearForm> tried = Collections.newSetFromMap(new IdentityHashMap<>());
    BitSet changed = new BitSet();
    for (int variable : form.variables()) {
      List<LinearForm> own = zeros.getOrDefault(variable, List.of());
      for (LinearForm zero : own.size() <= MOST_PER_VARIABLE ? own : List.<LinearForm>of()) {
        Rational multiple =
            zero.size() < 2 * form.size() && tried.add(zero) ? commonMultiple(form, zero) : null;
        if (multiple != null && Arrays.stream(zero.variables()).noneMatch(changed::get)) {
          sum.add(zero.times(multiple.negate()));
          Variables.visit(zero.variables(), changed::set);
        }
      }
    }
    return changed.isEmpty() ? form : sum.build();
  }

  private static @Nullable Rational commonMultiple(LinearForm form, LinearForm zero) {
    Map<Rational, Integer> counts = new HashMap<>();
    for (int k = 0; k < zero.size(); k++) {
      int place = Arrays.binarySearch(form.variables(), zero.variables()[k]);
      Rational multiple =
          place < 0 ? null : form.coefficients()[place].divide(zero.coefficients()[k]);
      if (multiple != null && 2 * counts.merge(multiple, 1, Integer::sum) > zero.size()) {
        return multiple;
      }
    }
    return null;
  }
}
