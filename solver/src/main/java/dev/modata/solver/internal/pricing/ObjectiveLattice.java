package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Objective;

/** The values that an objective can take: its offset plus multiples of a step, if it has one. */
final class ObjectiveLattice {
  private final Objective objective;

  /** Zero if a real variable leaves no step. */
  private final Rational step;

  ObjectiveLattice(BlockModel whole, Objective objective) {
    this.objective = objective;
    Rational common = Rational.ZERO;
    boolean integral = true;
    for (int i = 0; i < objective.variables().length; i++) {
      int variable = objective.variables()[i];
      integral &= whole.rest.isInteger(variable);
      common = common.gcd(objective.coefficients()[i].multiply(stepOf(whole, variable)));
    }
    step = integral ? common.max(Rational.ONE) : Rational.ZERO;
  }

  private static Rational stepOf(BlockModel whole, int variable) {
    if (whole.blockOf(variable) == BlockModel.NO_BLOCK) {
      return Rational.ONE;
    }
    Block block = whole.blocks.get(whole.blockOf(variable));
    long common = 0;
    for (int row = 0; row < block.rows().size() && common != 1; row++) {
      long rest = Math.abs(block.cell(whole.termOf(variable), row));
      while (common != 0 && rest % common != 0) {
        long remainder = rest % common;
        rest = common;
        common = remainder;
      }
      common = common == 0 ? rest : common;
    }
    return Rational.of(common);
  }

  Rational valueAt(Rational[] values) {
    return objective.valueAt(values);
  }

  Rational roundUp(Rational bound) {
    if (step.signum() == 0) {
      return bound;
    }
    Rational steps = bound.subtract(objective.offset()).divide(step).ceiling();
    return objective.offset().add(steps.multiply(step));
  }

  /** Returns a limit that every value better than this one keeps to. */
  Rational justBelow(Rational value) {
    return value.subtract(step);
  }

  Linear betterThan(Rational value) {
    LinearSum sum = new LinearSum();
    for (int i = 0; i < objective.variables().length; i++) {
      sum.add(objective.variables()[i], objective.coefficients()[i]);
    }
    Rational high = justBelow(value).subtract(objective.offset());
    return sum.within(Literals.TRUE, null, high, step.signum() == 0);
  }
}
