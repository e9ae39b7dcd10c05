package dev.modata.solver.internal.theory.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An ellipsoid with roughly the shape of a polytope around the origin: Dikin's, at the analytic
 * centre. It is the points t with {@code |shape * (t - centre)| <= 1}, in floating point.
 */
final class Ellipsoid {
  private static final int MOST_STEPS = 40; // Newton's method converges well before.
  private static final int BISECTIONS = 12; // A step's length need only be rough.
  private static final double CENTRED = 0.2; // The shape barely changes after this.

  final double[] centre;

  /** Upper triangular. */
  final double[][] shape;

  private final List<double[]> normals = new ArrayList<>();
  private double[] room = new double[16];

  Ellipsoid(int dimension) {
    centre = new double[dimension];
    shape = new double[dimension][dimension + 1];
  }

  /** Adds the faces {@code -below <= normal * t <= above}; both distances are positive. */
  void addSlab(double[] normal, double below, double above) {
    if (2 * normals.size() == room.length) {
      room = Arrays.copyOf(room, 2 * room.length);
    }
    room[2 * normals.size()] = below;
    room[2 * normals.size() + 1] = above;
    normals.add(normal);
  }

  /** Moves to the centre by Newton's method; returns false if the numbers break down. */
  boolean fit(ExactSimplex meter) {
    int n = centre.length;
    double[] direction = new double[n];
    double[] rates = new double[normals.size()];
    for (int step = 0; ; step++) {
      factor();
      meter.spend((long) rates.length * n * (n + 8) / 16);
      double decrement = 0;
      for (int i = n - 1; i >= 0; i--) {
        double rest = shape[i][n];
        decrement += rest * rest;
        for (int j = i + 1; j < n; j++) {
          rest -= shape[i][j] * direction[j];
        }
        direction[i] = rest / shape[i][i];
        if (!Double.isFinite(direction[i])) {
          return false;
        }
      }
      if (decrement < CENTRED || step == MOST_STEPS) {
        return true;
      }
      for (int k = 0; k < rates.length; k++) {
        double[] normal = normals.get(k);
        rates[k] = 0;
        for (int j = 0; j < n; j++) {
          rates[k] += normal[j] * direction[j];
        }
      }
      double length = bestLength(rates);
      for (int j = 0; j < n; j++) {
        centre[j] += length * direction[j];
      }
      for (int k = 0; k < rates.length; k++) {
        room[2 * k] += length * rates[k];
        room[2 * k + 1] -= length * rates[k];
      }
    }
  }

  /**
   * Triangularises the weighted normals by Givens rotations, which unlike the normal equations do
   * not square the condition number. The last column is the right-hand side of Newton's step.
   */
  private void factor() {
    int n = centre.length;
    double[] row = new double[n + 1];
    for (double[] line : shape) {
      Arrays.fill(line, 0);
    }
    for (int k = 0; k < normals.size(); k++) {
      double below = 1 / room[2 * k];
      double above = 1 / room[2 * k + 1];
      double weight = Math.sqrt(below * below + above * above);
      double[] normal = normals.get(k);
      for (int j = 0; j < n; j++) {
        row[j] = weight * normal[j];
      }
      row[n] = (below - above) / weight;
      for (int i = 0; i < n; i++) {
        rotate(shape[i], row, i);
      }
    }
  }

  /** Rotates two rows, zero before a column, so that the second is zero there too. */
  static void rotate(double[] first, double[] second, int column) {
    if (second[column] == 0) {
      return;
    }
    double length = Math.sqrt(first[column] * first[column] + second[column] * second[column]);
    double cosine = first[column] / length;
    double sine = second[column] / length;
    for (int j = column; j < first.length; j++) {
      double old = first[j];
      first[j] = cosine * old + sine * second[j];
      second[j] = cosine * second[j] - sine * old;
    }
    second[column] = 0;
  }

  /** Returns how far to go for the greatest product of the distances to all faces. */
  private double bestLength(double[] rates) {
    double far = Double.MAX_VALUE;
    for (int k = 0; k < rates.length; k++) {
      if (rates[k] != 0) {
        far = Math.min(far, room[2 * k + (rates[k] > 0 ? 1 : 0)] / Math.abs(rates[k]));
      }
    }
    double near = Math.min(0.1, far / 2);
    for (int i = 0; i < BISECTIONS; i++) {
      double length = Math.sqrt(near * far);
      double slope = 0;
      for (int k = 0; k < rates.length; k++) {
        double change = length * rates[k];
        slope += rates[k] / (room[2 * k] + change) - rates[k] / (room[2 * k + 1] - change);
      }
      if (slope > 0) {
        near = length;
      } else {
        far = length;
      }
    }
    return near;
  }
}
