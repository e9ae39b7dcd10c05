package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An integer constant plus terms, being built. Each variable is added at most once. */
final class LinearSum {
  private final IntArrayList variables = new IntArrayList();
  private final List<Rational> coefficients = new ArrayList<>();
  private Rational constant = Rational.ZERO;

  LinearSum add(Rational value) {
    constant = constant.add(value);
    return this;
  }

  LinearSum add(int variable, Rational coefficient) {
    if (variable == 0) {
      add(coefficient);
    } else if (coefficient.signum() != 0) {
      variables.add(variable);
      coefficients.add(coefficient);
    }
    return this;
  }

  /** Adds the weight where the literal holds. */
  LinearSum addLiteral(int literal, Rational weight) {
    return Literals.isPositive(literal)
        ? add(Literals.variable(literal), weight)
        : add(weight).add(Literals.variable(literal), weight.negate());
  }

  Objective toObjective(Rational offset) {
    return new Objective(
        variables.toIntArray(), coefficients.toArray(new Rational[0]), offset.add(constant));
  }

  Constraint.Linear within(
      int guard, @Nullable Rational low, @Nullable Rational high, boolean strict) {
    return new Constraint.Linear(
        guard,
        variables.toIntArray(),
        coefficients.toArray(new Rational[0]),
        low == null ? null : low.subtract(constant),
        high == null ? null : high.subtract(constant),
        strict);
  }

  void require(Model model, @Nullable Rational low, @Nullable Rational high) {
    require(model, Literals.TRUE, low, high, false);
  }

  /** Adds the constraint to the model; over a constant it is settled here. */
  void require(
      Model model, int guard, @Nullable Rational low, @Nullable Rational high, boolean strict) {
    if (!variables.isEmpty() && (low != null || high != null)) {
      model.add(within(guard, low, high, strict));
    } else if (!isWithin(constant, low, high, strict)) {
      model.add(new Constraint.Clause(new int[] {Literals.not(guard)}));
    }
  }

  static boolean isWithin(
      Rational value, @Nullable Rational low, @Nullable Rational high, boolean strict) {
    int margin = strict ? 1 : 0;
    return (low == null || value.compareTo(low) >= margin)
        && (high == null || high.compareTo(value) >= margin);
  }
}
