package dev.modata.solver.internal.pricing;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds a unit of which most cells are nearly small multiples, as with a few tax rates on similar
 * prices. A sum of such cells has gaps that its LP cannot see, and that branching row by row takes
 * exponentially long to find. One branch on the whole number of units finds them (Krishnamoorthy
 * and Pataki, "Column basis reduction and decomposable knapsack problems", 2009). Any integer
 * multiples give a valid variable to branch on, so this is only advice.
 */
final class NearMultiples {
  /** With more multiples, or a smaller unit, the gaps between them are too narrow to matter. */
  private static final int MOST_MULTIPLES = 24;

  private static final int LEAST_UNIT = 4;

  /** Fewer cells may lie near the multiples of some unit by chance. */
  private static final int LEAST_EVIDENCE = 16;

  /** The root mean square distance to a multiple, in units. By chance it is 0.29. */
  private static final double CLOSE = 0.15;

  private NearMultiples() {}

  /**
   * Returns each cell's nearest multiple, or null if there is no unit, or it is exact.
   *
   * @param leading how many of the first cells decide
   */
  static long @Nullable [] multiples(long[] cells, int leading) {
    long[] sample = Arrays.copyOf(cells, Math.min(leading, cells.length));
    double largest = 0;
    for (long cell : sample) {
      largest = Math.max(largest, Math.abs((double) cell));
    }
    for (int multiple = 1;
        multiple <= MOST_MULTIPLES && LEAST_UNIT * multiple < largest;
        multiple++) {
      double unit = refine(sample, refine(sample, largest / multiple));
      double distance = distance(sample, unit);
      if (distance < CLOSE) {
        long[] multiples = new long[cells.length];
        for (int i = 0; i < cells.length; i++) {
          multiples[i] = Math.round((double) cells[i] / unit);
        }
        return distance == 0 ? null : multiples;
      }
    }
    return null;
  }

  /** Fits the unit by least squares, with each cell's multiple as it is now. */
  private static double refine(long[] cells, double unit) {
    double products = 0;
    double squares = 0;
    for (long cell : cells) {
      double multiple = Math.rint((double) cell / unit);
      products += multiple * (double) cell;
      squares += multiple * multiple;
    }
    return products / squares;
  }

  /** Cells near zero fit any large unit, so they count only against one. */
  private static double distance(long[] cells, double unit) {
    double squares = 0;
    int evidence = 0;
    for (long cell : cells) {
      double multiple = Math.rint((double) cell / unit);
      double rest = (double) cell / unit - multiple;
      squares += rest * rest;
      evidence += multiple == 0 ? 0 : 1;
    }
    return evidence < LEAST_EVIDENCE ? 1 : Math.sqrt(squares / evidence);
  }
}
