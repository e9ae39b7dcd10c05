package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A basis for the whole points of a component, changed only by steps that keep it a basis. So a
 * point is whole exactly if all its coordinates are, and every coordinate is a sound thing to split
 * on, whatever the bounds.
 *
 * <p>Eliminating a variable makes it depend on one free coordinate, which is then settled. Doing so
 * for the equalities solves them over the integers. Going on with the bounds that are met gives the
 * Hermite normal form, whose coordinates are the cuts of Dillig, Dillig and Aiken ("Cuts from
 * Proofs", 2009).
 */
final class Lattice {
  /** One direction of the basis. */
  static final class Axis {
    /** How each member of the component changes with a unit step. */
    Form step;

    /** The coordinate, as a sum of the model's variables. */
    Form coordinate;

    Axis(Form step, Form coordinate) {
      this.step = step;
      this.coordinate = coordinate;
    }
  }

  private static final int MOST_BITS = 400; // Beyond this each step costs more than a split.

  private final ExactSimplex simplex;
  private final ExactTableau tableau;
  private final Component component;
  final List<Axis> settled = new ArrayList<>();
  final List<Axis> free = new ArrayList<>();

  Lattice(ExactSimplex simplex, Component component) {
    this.simplex = simplex;
    this.component = component;
    tableau = simplex.tableau;
    Map<ExactVariable, List<ExactVariable>> uses = new HashMap<>();
    for (ExactVariable column : component.columns) {
      uses.put(column, new ArrayList<>(List.of(column)));
    }
    for (ExactVariable slack : component.slacks) {
      for (int i = 0; i < slack.definition.size(); i++) {
        Objects.requireNonNull(uses.get(tableau.variable(slack.definition, i))).add(slack);
      }
    }
    for (ExactVariable column : component.columns) {
      if (column.integer) {
        Axis axis =
            new Axis(step(column, Objects.requireNonNull(uses.get(column))), column.definition);
        (column.isFixed() ? settled : free).add(axis);
      }
    }
    simplex.spend(8 * component.terms);
  }

  private static Form step(ExactVariable column, List<ExactVariable> users) {
    int[] indices = new int[users.size()];
    Rational[] weights = new Rational[indices.length];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = users.get(i).index;
      weights[i] = users.get(i).definition.get(column.index);
    }
    return Form.of(indices, weights);
  }

  /** Solves the equalities; returns a form that they make fractional, if there is one. */
  @Nullable Form solveEqualities() {
    for (ExactVariable slack : component.slacks) {
      if (slack.integer && slack.isFixed()) {
        Axis axis = eliminate(slack, 0);
        if (axis != null && isFractional(axis.coordinate)) {
          return axis.coordinate;
        }
      }
    }
    return null;
  }

  /**
   * Returns a fractional form that shows a bound to fall between two of the values which the
   * equalities allow its variable, if some variable is at such a bound.
   */
  @Nullable Form tightening() {
    Map<ExactVariable, Rational> strides = new HashMap<>();
    for (Axis axis : free) {
      for (int i = 0; i < axis.step.size(); i++) {
        ExactVariable member = tableau.variable(axis.step, i);
        strides.put(member, axis.step.at(i).gcd(strides.getOrDefault(member, Rational.ZERO)));
      }
    }
    for (ExactVariable member : component.members()) {
      Rational stride = strides.get(member);
      if (member.integer && stride != null && !stride.equals(Rational.ONE) && isTight(member)) {
        Form form = Form.EMPTY;
        for (List<Axis> axes : List.of(free, settled)) {
          for (Axis axis : axes) {
            form = form.plus(nearest(axis.step.get(member.index), stride), axis.coordinate);
          }
          simplex.spend(4L * axes.size());
        }
        if (isFractional(form)) {
          return form;
        }
      }
    }
    return null;
  }

  private static boolean isTight(ExactVariable member) {
    EpsilonNumber value = member.value();
    return (member.low != null && member.low.value().equals(value))
        || (member.high != null && member.high.value().equals(value));
  }

  /** Settles the nonbasic variables, those at a bound first; returns a fractional coordinate. */
  @Nullable Form hermiteCoordinate() {
    List<ExactVariable> members = component.members();
    for (boolean tight : new boolean[] {true, false}) {
      for (ExactVariable member : members) {
        if (member.integer && member.isNonbasic() && isTight(member) == tight) {
          Axis axis = eliminate(member, !tight ? 0 : member.isAt(true) ? 1 : -1);
          if (axis != null && axis.step.bits() > MOST_BITS) {
            return null;
          }
          if (axis != null && isFractional(axis.coordinate)) {
            return axis.coordinate;
          }
        }
      }
    }
    return null;
  }

  private boolean isFractional(Form form) {
    return !tableau.value(form).isInteger();
  }

  /**
   * Settles the one coordinate on which a variable is left to depend, if any.
   *
   * @param side 1 or -1 if the variable is at its upper or lower bound, so that the coordinate is
   *     to be at its greatest here; 0 to keep the coordinate short instead
   */
  private @Nullable Axis eliminate(ExactVariable variable, int side) {
    int index = variable.index;
    List<Axis> involved = new ArrayList<>();
    for (Axis axis : free) {
      if (axis.step.find(index) >= 0) {
        involved.add(axis);
      }
    }
    simplex.spend(free.size());
    if (involved.isEmpty()) {
      return null;
    }
    while (involved.size() > 1) {
      involved = euclidStep(involved, index);
    }
    Axis last = involved.get(0);
    if (last.step.get(index).signum() * side < 0) {
      last.step = last.step.negate();
      last.coordinate = last.coordinate.negate();
    }
    Rational pivot = last.step.get(index);
    for (Axis earlier : settled) {
      Rational weight = earlier.step.get(index);
      if (weight.signum() != 0) {
        subtract(
            earlier, side == 0 ? nearest(weight, pivot) : weight.divide(pivot).ceiling(), last);
      }
    }
    simplex.spend(settled.size());
    free.remove(last);
    settled.add(last);
    return last;
  }

  /** Reduces the axes by the one with the least weight, and returns those that still have any. */
  private List<Axis> euclidStep(List<Axis> axes, int index) {
    int least = 0;
    for (int i = 1; i < axes.size(); i++) {
      Form step = axes.get(i).step;
      Form best = axes.get(least).step;
      int order = step.get(index).abs().compareTo(best.get(index).abs());
      if (order < 0 || (order == 0 && step.size() < best.size())) {
        least = i;
      }
    }
    Axis divisor = axes.get(least);
    List<Axis> left = new ArrayList<>();
    for (int i = 0; i < axes.size(); i++) {
      Axis axis = axes.get(i);
      if (i != least) {
        subtract(axis, nearest(axis.step.get(index), divisor.step.get(index)), divisor);
      }
      if (axis.step.find(index) >= 0) {
        left.add(axis);
      }
    }
    return left;
  }

  private static Rational nearest(Rational dividend, Rational divisor) {
    return EpsilonNumber.of(dividend.divide(divisor)).round();
  }

  /** Replaces the free axes by sums of them; each matrix is the other's inverse, transposed. */
  void changeBasis(long[][] steps, long[][] coordinates) {
    List<Axis> old = List.copyOf(free);
    for (int k = 0; k < old.size(); k++) {
      Axis axis = new Axis(Form.EMPTY, Form.EMPTY);
      for (int j = 0; j < old.size(); j++) {
        axis.step = axis.step.plus(Rational.of(steps[k][j]), old.get(j).step);
        axis.coordinate =
            axis.coordinate.plus(Rational.of(coordinates[k][j]), old.get(j).coordinate);
      }
      simplex.spend((long) old.size() * axis.step.cost() / 2);
      free.set(k, axis);
    }
  }

  /** Takes a whole multiple of one axis from another. */
  private void subtract(Axis from, Rational times, Axis other) {
    from.step = from.step.plus(times.negate(), other.step);
    other.coordinate = other.coordinate.plus(times, from.coordinate);
    simplex.spend(16 + from.step.cost() + other.coordinate.cost());
  }
}
