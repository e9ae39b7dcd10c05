package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Duals and the reduced costs that follow from them, exactly, all multiplied by a power of two that
 * makes the duals integers.
 */
final class ExactDuals {
  /** Duals are rounded to so many binary places, which keeps the integers short. */
  private static final int MOST_SCALE_BITS = 200;

  /** The elimination is cubic in the variables that it repairs. */
  private static final int MOST_REPAIRS = 300;

  /** A reduced cost below this share of its terms is taken for a basic variable's rounding. */
  private static final double NOISE = 1e-6;

  /** Over a narrower range, or at a smaller loss to the bound, noise is not worth a repair. */
  private static final double WIDE_RANGE = 1e6;

  private static final double HARMLESS = 1e-4;

  private final BlockModel whole;
  private final LinearRelaxation relaxation;
  private final int scaleBits;
  private final Rational scale;
  private final Rational[] duals;
  private final Rational[] reduced;

  ExactDuals(BlockModel whole, LinearRelaxation relaxation, DualPrices prices) {
    this.whole = whole;
    this.relaxation = relaxation;
    int bits = 0;
    for (double dual : prices.duals()) {
      bits = Math.max(bits, fractionBits(dual));
    }
    scaleBits = Math.min(bits, MOST_SCALE_BITS);
    scale = exactly(Math.scalb(1.0, scaleBits));
    duals = new Rational[prices.duals().length];
    reduced = new Rational[relaxation.costs.length];
    Arrays.fill(duals, Rational.ZERO);
    Arrays.fill(reduced, Rational.ZERO);
    Objective objective = prices.isRay() ? null : whole.rest.objective();
    for (int i = 0; objective != null && i < objective.variables().length; i++) {
      int variable = objective.variables()[i];
      reduced[variable] = reduced[variable].add(scale.multiply(objective.coefficients()[i]));
    }
    for (int row = 0; row < duals.length; row++) {
      Rational dual = exactly(Math.rint(Math.scalb(prices.duals()[row], scaleBits)));
      if (side(row, dual) != null) {
        addToDual(row, dual);
      }
    }
    repair();
  }

  private static int fractionBits(double value) {
    if (value == 0) {
      return 0;
    }
    int exponent = Math.getExponent(value) - 52;
    return -exponent - Long.numberOfTrailingZeros((long) Math.scalb(value, -exponent));
  }

  /** Returns the value of a finite double. */
  static Rational exactly(double value) {
    int bits = fractionBits(value);
    BigInteger digits = BigInteger.valueOf((long) Math.scalb(value, bits));
    return bits <= 0
        ? Rational.of(digits.shiftLeft(-bits))
        : Rational.of(digits, BigInteger.ONE.shiftLeft(bits));
  }

  private @Nullable Rational side(int row, Rational dual) {
    Linear linear = relaxation.rows.get(row);
    return dual.signum() == 0 ? dual : dual.signum() > 0 ? linear.low() : linear.high();
  }

  private void addToDual(int row, Rational change) {
    duals[row] = duals[row].add(change);
    Linear linear = relaxation.rows.get(row);
    for (int i = 0; change.signum() != 0 && i < linear.variables().length; i++) {
      int variable = linear.variables()[i];
      reduced[variable] = reduced[variable].subtract(change.multiply(linear.coefficients()[i]));
    }
  }

  /** Returns the scaled reduced cost. */
  Rational reducedCost(int variable) {
    return reduced[variable];
  }

  Rational unscale(Rational scaled) {
    return scaled.divide(scale);
  }

  /** Returns the variable's true reduced cost to within 2^-52 of its size. */
  double weight(int variable) {
    return approximate(reduced[variable]);
  }

  private double approximate(Rational scaled) {
    boolean direct = scaled.isInteger() && !scaled.isLong();
    return Math.scalb(direct ? scaled.numerator().doubleValue() : scaled.doubleValue(), -scaleBits);
  }

  /**
   * Returns the scaled share of the rows' sides and of the variables outside all blocks, gates
   * apart, in the dual bound, or null if one of them is open in the direction that counts.
   */
  @Nullable Rational boundOutsideBlocks() {
    Rational total = Rational.ZERO;
    for (int row = 0; row < duals.length; row++) {
      Rational side = side(row, duals[row]);
      if (side == null) {
        return null;
      }
      total = total.add(duals[row].multiply(side));
    }
    for (int variable = 0; variable < reduced.length; variable++) {
      int sign = reduced[variable].signum();
      if (sign != 0 && whole.blockOf(variable) == BlockModel.NO_BLOCK && !whole.isGate(variable)) {
        Rational best = sign > 0 ? whole.rest.low(variable) : whole.rest.high(variable);
        if (best == null) {
          return null;
        }
        total = total.add(reduced[variable].multiply(best));
      }
    }
    return total;
  }

  /**
   * A basic variable's reduced cost is rounding noise, which a wide range would blow up into a
   * useless bound. This makes it exactly zero by Gaussian elimination: each such variable gets a
   * change of the duals that moves its reduced cost and none of the earlier ones'.
   */
  private void repair() {
    List<Map<Integer, Rational>> changes = new ArrayList<>();
    List<Integer> noisy = noisyVariables();
    for (int row = 0; !noisy.isEmpty() && row < duals.length; row++) {
      Linear linear = relaxation.rows.get(row);
      if (duals[row].signum() != 0
          || (linear.low() != null && linear.low().equals(linear.high()))) {
        changes.add(new TreeMap<>(Map.of(row, Rational.ONE)));
      }
    }
    for (int variable : noisy) {
      Map<Integer, Rational> pivot = null;
      Rational pivotEffect = Rational.ONE;
      Map<Integer, Rational> column = column(variable);
      for (var each = changes.iterator(); each.hasNext(); ) {
        Map<Integer, Rational> change = each.next();
        Rational effect = dot(change, column);
        if (effect.signum() != 0 && pivot == null) {
          pivot = change;
          pivotEffect = effect;
          each.remove();
        } else if (effect.signum() != 0 && pivot != null) {
          Rational factor = effect.divide(pivotEffect).negate();
          pivot.forEach((row, value) -> change.merge(row, factor.multiply(value), Rational::add));
        }
      }
      if (pivot != null) {
        Rational factor = reduced[variable].divide(pivotEffect);
        pivot.forEach((row, value) -> addToDual(row, factor.multiply(value)));
      }
    }
  }

  private List<Integer> noisyVariables() {
    Model model = whole.rest;
    List<Integer> noisy = new ArrayList<>();
    boolean harmful = false;
    for (int variable = 1; variable < reduced.length; variable++) {
      if (whole.blockOf(variable) != BlockModel.NO_BLOCK) {
        continue;
      }
      double size = 0;
      for (int i = 0; i < relaxation.rowsOf[variable].length; i++) {
        double dual = approximate(duals[relaxation.rowsOf[variable][i]]);
        size += Math.abs(dual * relaxation.coefficientsOf[variable][i]);
      }
      double range =
          LinearRelaxation.high(model.high(variable)) - LinearRelaxation.low(model.low(variable));
      double cost = Math.abs(weight(variable));
      if (range > WIDE_RANGE && cost <= NOISE * size && relaxation.rowsOf[variable].length > 0) {
        noisy.add(variable);
        harmful |= cost != 0 && cost * range > HARMLESS;
      }
    }
    return harmful && noisy.size() <= MOST_REPAIRS ? noisy : List.of();
  }

  private Map<Integer, Rational> column(int variable) {
    Map<Integer, Rational> column = new TreeMap<>();
    for (int row : relaxation.rowsOf[variable]) {
      Linear linear = relaxation.rows.get(row);
      for (int i = 0; i < linear.variables().length; i++) {
        if (linear.variables()[i] == variable) {
          column.put(row, linear.coefficients()[i]);
        }
      }
    }
    return column;
  }

  private static Rational dot(Map<Integer, Rational> first, Map<Integer, Rational> second) {
    Rational total = Rational.ZERO;
    for (Map.Entry<Integer, Rational> entry : first.entrySet()) {
      Rational other = second.get(entry.getKey());
      total = other == null ? total : total.add(other.multiply(entry.getValue()));
    }
    return total;
  }
}
