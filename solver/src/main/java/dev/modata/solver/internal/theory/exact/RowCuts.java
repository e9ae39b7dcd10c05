package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one row says about its basic variable, an integer whose value is fractional. */
final class RowCuts {
  private RowCuts() {}

  /**
   * The GCD test. The terms that are not fixed sum to a multiple of their coefficients' greatest
   * common divisor, and so the fixed ones must too.
   */
  static Step.@Nullable Lemma divisibility(ExactTableau tableau, Form row) {
    Rational divisor = Rational.ZERO;
    for (int i = 0; i < row.size(); i++) {
      ExactVariable variable = tableau.variable(row, i);
      if (!variable.isFixed()) {
        divisor = divisor.gcd(row.at(i));
        if (!variable.integer || divisor.equals(Rational.ONE)) {
          return null;
        }
      }
    }
    EpsilonNumber fixed = EpsilonNumber.ZERO;
    List<GuardedBound> premises = new ArrayList<>();
    for (int i = 0; i < row.size(); i++) {
      ExactVariable variable = tableau.variable(row, i);
      if (variable.isFixed() && !(variable.integer && row.at(i).divide(divisor).isInteger())) {
        fixed = fixed.plus(row.at(i), variable.value());
        premises.add(Objects.requireNonNull(variable.low));
        premises.add(Objects.requireNonNull(variable.high));
      }
    }
    return fixed.over(divisor).isInteger()
        ? null
        : new Step.Lemma(premises, Form.EMPTY, Rational.ZERO);
  }

  /**
   * Gomory's mixed-integer cut. With each nonbasic variable written as its distance from the bound
   * it is at, the distances must grow enough to take the basic variable to an integer either side.
   * There is none if a variable that matters is between its bounds, or at a strict one.
   */
  static Step.@Nullable Lemma gomory(ExactTableau tableau, ExactTableau.Row row) {
    EpsilonNumber value = row.basic.value();
    if (!value.isPlain()) {
      return null;
    }
    Rational below = fraction(value.real());
    Rational above = Rational.ONE.subtract(below);
    List<GuardedBound> premises = new ArrayList<>();
    List<Rational> weights = new ArrayList<>();
    Rational unit = Rational.ONE;
    for (int i = 0; i < row.form.size(); i++) {
      ExactVariable variable = tableau.variable(row.form, i);
      Rational rate = row.form.at(i).divide(row.basic.denominator);
      if (variable.integer && rate.isInteger()) {
        continue;
      }
      boolean upper = variable.isAt(true);
      if (!(upper || variable.isAt(false)) || !variable.numerator.isPlain()) {
        return null;
      }
      Rational rise = upper ? rate.negate() : rate;
      Rational weight;
      if (variable.integer) {
        weight = fraction(rise).divide(above).min(fraction(rise.negate()).divide(below));
      } else {
        weight = rise.abs().divide(rise.signum() > 0 ? above : below);
      }
      premises.add(Objects.requireNonNull(variable.bound(upper)));
      weights.add(upper ? weight : weight.negate());
      unit = unit.gcd(weight);
    }
    Form form = Form.EMPTY;
    Rational limit = Rational.MINUS_ONE.divide(unit);
    for (int i = 0; i < premises.size(); i++) {
      Rational weight = weights.get(i).divide(unit);
      form = form.plus(weight, premises.get(i).variable().definition);
      limit = limit.add(weight.multiply(premises.get(i).value().real()));
    }
    tableau.work += 40L * row.form.cost();
    return new Step.Lemma(premises, form, limit);
  }

  private static Rational fraction(Rational value) {
    return value.subtract(value.floor());
  }

  /**
   * Patching. Shifts one nonbasic variable so that the basic one becomes whole, if that breaks no
   * bound and makes no other whole variable fractional.
   */
  static boolean patch(ExactTableau tableau, ExactTableau.Row row) {
    ExactVariable basic = row.basic;
    for (int i = 0; i < row.form.size(); i++) {
      ExactVariable variable = tableau.variable(row.form, i);
      if (variable.row == null && !variable.isFixed()) {
        for (EpsilonNumber shift : shifts(basic, row.form.at(i), variable.integer)) {
          if (isHarmless(tableau, variable, shift)) {
            tableau.move(variable, variable.numerator.plus(Rational.ONE, shift));
            return true;
          }
        }
      }
    }
    return false;
  }

  /** Returns the least shifts either way, of a term with this weight, that make a value whole. */
  private static List<EpsilonNumber> shifts(ExactVariable basic, Rational weight, boolean whole) {
    if (!whole) {
      EpsilonNumber value = basic.value();
      Rational rate = weight.divide(basic.denominator);
      return List.of(
          EpsilonNumber.of(value.floor()).minus(value).over(rate),
          EpsilonNumber.of(value.ceiling()).minus(value).over(rate));
    }
    Rational common = weight.gcd(basic.denominator);
    EpsilonNumber rest = basic.numerator.over(common);
    if (!rest.isInteger()) {
      return List.of();
    }
    BigInteger period = basic.denominator.divide(common).numerator();
    BigInteger inverse = weight.divide(common).numerator().modInverse(period);
    BigInteger up = rest.real().numerator().negate().multiply(inverse).mod(period);
    EpsilonNumber rise = EpsilonNumber.of(Rational.of(up));
    EpsilonNumber fall = EpsilonNumber.of(Rational.of(up.subtract(period)));
    return up.shiftLeft(1).compareTo(period) <= 0 ? List.of(rise, fall) : List.of(fall, rise);
  }

  private static boolean isHarmless(
      ExactTableau tableau, ExactVariable variable, EpsilonNumber shift) {
    if (!variable.admits(variable.numerator.plus(Rational.ONE, shift))) {
      return false;
    }
    for (ExactTableau.Row row : tableau.column(variable)) {
      ExactVariable basic = row.basic;
      boolean counts = basic.integer && !basic.slack;
      if (counts || basic.isBounded()) {
        EpsilonNumber after = row.valueAfter(variable, shift);
        if (!basic.admits(after) || (counts && !after.isInteger() && basic.value().isInteger())) {
          return false;
        }
      }
    }
    return true;
  }
}
