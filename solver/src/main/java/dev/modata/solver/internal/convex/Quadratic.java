package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The function {@code scale * x'Rx + linear}, where R is a symmetric matrix of integers, with a row
 * for each of the ascending variables, and the scale is positive.
 */
public record Quadratic(int[] variables, LinearForm[] rows, Rational scale, LinearForm linear) {
  static Quadratic of(LinearForm linear) {
    return new Quadratic(new int[0], new LinearForm[0], Rational.ONE, linear);
  }

  public static Quadratic of(List<WeightedProduct> terms) {
    LinearForm.Builder linear = new LinearForm.Builder();
    for (WeightedProduct term : terms) {
      Rational left = term.weight().multiply(term.left().offset());
      Rational right = term.weight().multiply(term.right().offset());
      if (term.left().equals(term.right())) {
        linear.add(term.left().times(left.add(right)));
      } else {
        linear.add(term.right().times(left)).add(term.left().times(right));
      }
      linear.add(left.multiply(term.right().offset()).negate());
    }
    Gram gram = new Gram(terms);
    return new Quadratic(gram.variables, gram.rows, gram.scale, linear.build());
  }

  boolean isLinear() {
    return Arrays.stream(rows).allMatch(LinearForm::isConstant);
  }

  Quadratic plus(LinearForm form) {
    return new Quadratic(variables, rows, scale, linear.plus(form));
  }

  /** Adds a positive multiple of another. */
  Quadratic plus(Rational factor, Quadratic other) {
    Rational otherScale = other.scale.multiply(factor);
    Rational unit = isLinear() ? otherScale : scale.gcd(otherScale);
    int[] both =
        IntStream.concat(Arrays.stream(variables), Arrays.stream(other.variables))
            .sorted()
            .distinct()
            .toArray();
    LinearForm[] sums = new LinearForm[both.length];
    Arrays.setAll(
        sums,
        k ->
            row(both[k])
                .times(scale.divide(unit))
                .plus(other.row(both[k]).times(otherScale.divide(unit))));
    return new Quadratic(both, sums, unit, linear.plus(other.linear.times(factor)));
  }

  /** Returns the length of the matrix's largest entry. */
  public int bits() {
    return Arrays.stream(rows).mapToInt(Quadratic::bits).max().orElse(0);
  }

  static int bits(LinearForm form) {
    return Arrays.stream(form.coefficients())
        .mapToInt(entry -> entry.numerator().bitLength())
        .max()
        .orElse(0);
  }

  LinearForm row(int variable) {
    int place = Arrays.binarySearch(variables, variable);
    return place < 0 ? LinearForm.ZERO : rows[place];
  }

  /** Returns the function of the variables that a restriction leaves. */
  Quadratic under(Restriction restriction) {
    IntArrayList kept = new IntArrayList();
    List<LinearForm> keptRows = new ArrayList<>();
    LinearForm.Builder more = new LinearForm.Builder();
    for (int k = 0; k < variables.length; k++) {
      Rational value = restriction.fixedValue(variables[k]);
      if (value == null) {
        LinearForm row = restriction.apply(rows[k]);
        kept.add(restriction.place(variables[k]));
        keptRows.add(row.plus(row.offset().negate()));
        more.add(kept.topInt(), row.offset());
      } else if (value.signum() != 0) {
        more.add(restriction.apply(rows[k]).times(value));
      }
    }
    return new Quadratic(
        kept.toIntArray(),
        keptRows.toArray(new LinearForm[0]),
        scale,
        restriction.apply(linear).plus(more.build().times(scale)));
  }

  /** A point as integers over one denominator, and the matrix times those integers. */
  private record Image(Rational[] numerators, Rational[] products, Rational denominator) {
    Rational square() {
      Rational total = Rational.ZERO;
      for (int k = 0; k < products.length; k++) {
        total = total.add(numerators[k].multiply(products[k]));
      }
      return total.divide(denominator.multiply(denominator));
    }
  }

  /** Sums of integers need no common divisors, which on long fractions cost far more. */
  private Image image(Rational[] values, boolean allRows) {
    BigInteger common = BigInteger.ONE;
    for (int variable : variables) {
      BigInteger own = values[variable].denominator();
      common =
          common.mod(own).signum() == 0
              ? common
              : common.multiply(Rational.of(common, own).denominator());
    }
    BigInteger[] whole =
        new BigInteger[variables.length == 0 ? 0 : variables[variables.length - 1] + 1];
    for (int variable : variables) {
      whole[variable] =
          values[variable].numerator().multiply(common.divide(values[variable].denominator()));
    }
    Rational[] numerators = new Rational[variables.length];
    Rational[] products = new Rational[variables.length];
    for (int k = 0; k < variables.length; k++) {
      numerators[k] = Rational.of(whole[variables[k]]);
      BigInteger sum = BigInteger.ZERO;
      for (int i = 0; i < rows[k].size() && (allRows || numerators[k].signum() != 0); i++) {
        BigInteger value = whole[rows[k].variables()[i]];
        sum =
            value.signum() == 0
                ? sum
                : sum.add(value.multiply(rows[k].coefficients()[i].numerator()));
      }
      products[k] = Rational.of(sum);
    }
    return new Image(numerators, products, Rational.of(common));
  }

  public Rational valueAt(Rational[] values) {
    return image(values, false).square().multiply(scale).add(linear.valueAt(values));
  }

  LinearForm tangentAt(Rational[] values) {
    Image image = image(values, true);
    Rational factor = scale.add(scale).divide(image.denominator);
    LinearForm.Builder tangent = new LinearForm.Builder().add(linear);
    for (int k = 0; k < variables.length; k++) {
      tangent.add(variables[k], image.products[k].multiply(factor));
    }
    return tangent.add(image.square().multiply(scale).negate()).build();
  }

  /** Keeps a model to the points at which a convex function's quadratic part is as at this one. */
  void freeze(Model model, Rational[] values) {
    Image image = image(values, true);
    for (int k = 0; k < rows.length; k++) {
      Linears.addZero(
          model, Literals.TRUE, rows[k].plus(image.products[k].divide(image.denominator).negate()));
    }
  }

  /** Keeps a model to the points that minimise a convex function in it, given one of them. */
  void keepToLeast(Model model, Rational[] values) {
    freeze(model, values);
    Linears.addAtMostZero(
        model, Literals.TRUE, linear.plus(linear.valueAt(values).negate()), false);
  }

  /** Returns the matrix with the scale, to within two roundings. */
  double[][] toDoubles() {
    double[][] matrix = new double[variables.length][variables.length];
    double factor = scale.doubleValue();
    for (int k = 0; k < rows.length; k++) {
      for (int i = 0; i < rows[k].size(); i++) {
        matrix[k][Arrays.binarySearch(variables, rows[k].variables()[i])] =
            factor * rows[k].coefficients()[i].doubleValue();
      }
    }
    return matrix;
  }
}
