package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.List;

/**
 * Integers for the choices and maxima that were made real only because they read a quotient, whose
 * divisor has turned out to be fixed. A model of integers has stronger bounds and more engines.
 */
final class Grids {
  private final Int2ObjectOpenHashMap<LinearForm> multiples = new Int2ObjectOpenHashMap<>();

  Grids(Model model, Operands operands) {
    for (Hull hull : operands.realHulls()) {
      List<LinearForm> options =
          hull.options().stream().map(operands::resolve).map(this::apply).toList();
      if (options.stream()
          .allMatch(
              option ->
                  option.hasOnlyIntegers(model) && operands.terms.isLinear(option.variables()))) {
        Rational common =
            options.stream()
                .map(option -> option.scale().gcd(option.offset()))
                .reduce(Rational.ZERO, Rational::gcd);
        Rational unit = common.signum() == 0 ? Rational.ONE : common;
        LinearForm own = LinearForm.variable(hull.variable());
        Interval range = operands.range(own).times(Rational.ONE.divide(unit)).integers();
        int count = model.addVariable(true, range.low(), null);
        model.restrict(count, null, range.high());
        LinearForm multiple = LinearForm.variable(count).times(unit);
        Linears.addZero(model, Literals.TRUE, multiple.minus(own));
        multiples.put(hull.variable(), multiple);
      }
    }
  }

  boolean touches(int[] variables) {
    return !multiples.isEmpty() && Arrays.stream(variables).anyMatch(multiples::containsKey);
  }

  LinearForm apply(LinearForm form) {
    return touches(form.variables()) ? form.substituted(multiples::get) : form;
  }
}
