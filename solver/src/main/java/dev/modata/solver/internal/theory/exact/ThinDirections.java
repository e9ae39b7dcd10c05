package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lenstra's step ("Integer Programming with a Fixed Number of Variables", 1983). A polyhedron
 * either has a whole point near its centre or is thin along some whole direction, and a basis that
 * is reduced in the norm of its ellipsoid shows which.
 *
 * <p>All this is advice. The polyhedron is widened a little and cut to a box so that it has a
 * centre, but the point is checked by the simplex, and any whole form is sound to split on.
 */
final class ThinDirections {
  static final int MOST_DIMENSIONS = 96; // Reduction is quartic in them.
  private static final int MOST_PASSES = 4;
  private static final double MARGIN = 0.1;

  private final ExactSimplex simplex;
  private final ExactTableau tableau;
  private final Component component;
  private final Lattice lattice;
  private final List<ExactVariable> reals = new ArrayList<>();

  /** The ellipsoid's matrix over the free axes, with the image of its centre as a last column. */
  private double[][] shape = new double[0][];

  ThinDirections(ExactSimplex simplex, Component component, Lattice lattice) {
    this.simplex = simplex;
    this.component = component;
    this.lattice = lattice;
    tableau = simplex.tableau;
    for (ExactVariable column : component.columns) {
      if (!column.integer && !column.isFixed()) {
        reals.add(column);
      }
    }
  }

  /** Reduces the lattice's free axes, looking this far from the present point; false on failure. */
  boolean reduce(double radius) {
    int count = lattice.free.size();
    if (count == 0 || reals.size() + count > MOST_DIMENSIONS) {
      return false;
    }
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      Ellipsoid ellipsoid = ellipsoid(radius);
      if (!ellipsoid.fit(simplex)) {
        return false;
      }
      shape = new double[count][count + 1];
      for (int i = 0; i < count; i++) {
        for (int j = i; j < count; j++) {
          shape[i][j] = ellipsoid.shape[reals.size() + i][reals.size() + j];
          shape[i][count] += shape[i][j] * ellipsoid.centre[reals.size() + j];
        }
      }
      BasisReduction reduction = new BasisReduction(shape);
      boolean finished = reduction.run(simplex);
      lattice.changeBasis(reduction.columns, reduction.coordinates);
      if (finished) {
        return true;
      }
    }
    return false;
  }

  /** The reals come first, so that the last rows describe the shadow on the free axes. */
  private Ellipsoid ellipsoid(double radius) {
    int dimension = reals.size() + lattice.free.size();
    Ellipsoid ellipsoid = new Ellipsoid(dimension);
    for (ExactVariable member : component.members()) {
      double[] normal = new double[dimension];
      double length = 0;
      for (int j = 0; j < dimension; j++) {
        boolean real = j < reals.size();
        Form form = real ? member.definition : lattice.free.get(j - reals.size()).step;
        int position = form.find(real ? reals.get(j).index : member.index);
        normal[j] = position < 0 ? 0 : form.approximateAt(position);
        length += Math.abs(normal[j]);
      }
      if (length > 0) {
        double far = member.slack ? Double.POSITIVE_INFINITY : radius;
        ellipsoid.addSlab(normal, room(member, member.low, far), room(member, member.high, far));
      }
      simplex.spend(dimension);
    }
    return ellipsoid;
  }

  private static double room(ExactVariable member, @Nullable GuardedBound bound, double far) {
    return bound == null
        ? far
        : Math.min(far, MARGIN + Math.abs(bound.value().minus(member.value()).approximate()));
  }

  /** Returns whole coordinates near the centre, by Babai's nearest planes; null on failure. */
  @Nullable List<Rational> nearCentre() {
    int count = shape.length;
    double[] offsets = new double[count];
    Rational[] coordinates = new Rational[count];
    for (int i = count - 1; i >= 0; i--) {
      double rest = shape[i][count];
      for (int j = i + 1; j < count; j++) {
        rest -= shape[i][j] * offsets[j];
      }
      EpsilonNumber now = tableau.value(lattice.free.get(i).coordinate);
      double fraction = now.minus(EpsilonNumber.of(now.floor())).approximate();
      double whole = Math.rint(fraction + rest / shape[i][i]);
      if (!(Math.abs(whole) < 1e18)) {
        return null;
      }
      offsets[i] = whole - fraction;
      coordinates[i] = now.floor().add(Rational.of((long) whole));
    }
    return List.of(coordinates);
  }

  /** Returns the free coordinates, those over which the ellipsoid is thinnest first. */
  List<Form> thinnestFirst() {
    int count = shape.length;
    double[] widths = new double[count];
    double[] inverseRow = new double[count];
    Integer[] order = new Integer[count];
    for (int k = 0; k < count; k++) {
      order[k] = k;
      for (int j = k; j < count; j++) {
        double rest = j == k ? 1 : 0;
        for (int i = k; i < j; i++) {
          rest -= inverseRow[i] * shape[i][j];
        }
        inverseRow[j] = rest / shape[j][j];
        widths[k] += inverseRow[j] * inverseRow[j];
      }
    }
    Arrays.sort(order, (first, second) -> Double.compare(widths[first], widths[second]));
    List<Form> forms = new ArrayList<>();
    for (int k : order) {
      forms.add(lattice.free.get(k).coordinate);
    }
    return forms;
  }
}
