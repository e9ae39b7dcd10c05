package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;

/** A multiple of the product of two forms. */
public record WeightedProduct(Rational weight, LinearForm left, LinearForm right) {
  public boolean isConvexSquare() {
    return weight.signum() > 0 && left.equals(right);
  }

  public WeightedProduct times(Rational factor) {
    return new WeightedProduct(weight.multiply(factor), left, right);
  }
}
