package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.lp.Simplex.Standing;
import dev.modata.solver.internal.mixed.FixedIntegers;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Solution;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The conditions of Karush, Kuhn and Tucker for a convex quadratic under linear rows, which just
 * its least points meet. They are linear once it is decided which sides bind: a side either holds
 * with equality, or has no price. Sides are numbered as in {@link InteriorPoint}.
 */
final class OptimalityConditions {
  private final ContinuousProgram program;
  private final List<Constraint.Linear> rows;
  private final int variables;

  /** By member, its value and its price, in the program's variables and one more for each row. */
  private final List<LinearForm> values = new ArrayList<>();

  private final List<LinearForm> prices = new ArrayList<>();

  OptimalityConditions(ContinuousProgram program) {
    this.program = program;
    rows = program.rows();
    variables = program.model().variableCount();
    Quadratic cost = program.cost();
    LinearForm.Builder[] slopes = new LinearForm.Builder[variables];
    Arrays.setAll(slopes, variable -> new LinearForm.Builder().add(cost.row(variable)));
    LinearForm linear = cost.linear().times(Rational.ONE.divide(cost.scale().add(cost.scale())));
    for (int k = 0; k < linear.size(); k++) {
      slopes[linear.variables()[k]].add(linear.coefficients()[k]);
    }
    int costBits = cost.bits();
    for (int i = 0; i < rows.size(); i++) {
      // A row's price is counted in a unit that makes its entries as large as the cost's.
      LinearForm row = rows.get(i).form();
      Rational unit =
          Rational.of(
              BigInteger.ONE.shiftLeft(Math.max(0, costBits - Quadratic.bits(row))).negate());
      for (int k = 0; k < row.size(); k++) {
        slopes[row.variables()[k]].add(variables + i, row.coefficients()[k].multiply(unit));
      }
    }
    for (int member = 0; member < variables + rows.size(); member++) {
      values.add(
          member < variables ? LinearForm.variable(member) : rows.get(member - variables).form());
      prices.add(member < variables ? slopes[member].build() : LinearForm.variable(member));
    }
  }

  private @Nullable Rational bound(int side) {
    int member = side >> 1;
    if (member < variables) {
      return side % 2 == 0 ? program.model().low(member) : program.model().high(member);
    }
    return side % 2 == 0 ? rows.get(member - variables).low() : rows.get(member - variables).high();
  }

  private boolean isEquation(int member) {
    return bound(2 * member) != null && Objects.equals(bound(2 * member), bound(2 * member + 1));
  }

  /** Returns the sides that may bind or not. */
  int[] choices() {
    return IntStream.range(0, 2 * values.size())
        .filter(side -> bound(side) != null && !isEquation(side >> 1))
        .toArray();
  }

  /** Returns the conditions, in which each open side is a case split and the others are decided. */
  Model model(BitSet binding, BitSet open) {
    Model model = program.model().copyOfVariables();
    rows.forEach(row -> model.addVariable(false, null, null));
    for (int member = 1; member < values.size(); member++) {
      int low = binds(2 * member, binding, open, model);
      int high = binds(2 * member + 1, binding, open, model);
      Rational least = high == Literals.TRUE ? bound(2 * member + 1) : bound(2 * member);
      Rational most = low == Literals.TRUE ? bound(2 * member) : bound(2 * member + 1);
      require(model, values.get(member), least, most);
      require(
          model,
          prices.get(member),
          high == Literals.FALSE ? Rational.ZERO : null,
          low == Literals.FALSE ? Rational.ZERO : null);
    }
    return model;
  }

  private int binds(int side, BitSet binding, BitSet open, Model model) {
    Rational bound = bound(side);
    if (bound == null || isEquation(side >> 1) || !open.get(side)) {
      return bound != null && (isEquation(side >> 1) || binding.get(side))
          ? Literals.TRUE
          : Literals.FALSE;
    }
    int literal = model.addLiteral();
    Rational sign = side % 2 == 0 ? Rational.ONE : Rational.MINUS_ONE;
    Linears.addAtMostZero(
        model, literal, values.get(side >> 1).plus(bound.negate()).times(sign), false);
    Linears.addAtMostZero(model, Literals.not(literal), prices.get(side >> 1).times(sign), false);
    return literal;
  }

  private static void require(
      Model model, LinearForm form, @Nullable Rational low, @Nullable Rational high) {
    boolean isVariable = form.isShiftedVariable() && form.offset().signum() == 0;
    Constraint row =
        isVariable && model.restrict(form.variables()[0], low, high)
            ? null
            : Linears.between(model, Literals.TRUE, form, low, high, false);
    if (row != null) {
      model.add(row);
    }
  }

  /** Solves conditions with no open side, from the basis in which the equations decide the rest. */
  static @Nullable Solution solveDecided(Model model, BooleanSupplier stop) {
    MixedModel mixed = MixedModel.of(model);
    if (mixed == null) {
      return null;
    }
    Standing[] columns = new Standing[model.variableCount()];
    Standing[] sums = new Standing[mixed.rows().size()];
    Arrays.setAll(columns, j -> Restriction.isFixed(model, j) ? Standing.LOW : Standing.BASIC);
    Arrays.setAll(
        sums,
        i ->
            Objects.equals(mixed.rows().get(i).exact().low(), mixed.rows().get(i).exact().high())
                ? Standing.LOW
                : Standing.BASIC);
    FixedIntegers program = new FixedIntegers(mixed, stop);
    program.simplex().restore(columns, sums);
    return program.decide(program.estimate()).solution();
  }
}
